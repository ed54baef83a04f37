"""Splits the text over a column into its name and its unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from propbook.core.errors import InputError
from propbook.core.unit_spellings import TwoReadingsError, plain_text
from propbook.core.units import parse_unit

_IN_BRACKETS = re.compile(r"(.*?) ?\[(.*)\]")
_IN_PARENTHESES = re.compile(r"(.*?) ?\(((?:[^()]|\([^()]*\))*)\)")
# In `Cp (l)` or `H (g)`, the letter is a phase.
_PROPERTY = re.compile(
    r"(?i)c_?[pv]|[hsugpk]|rho|density|enthalpy|entropy|viscosity|conductivity|pressure|heat capacity"
)
_TEMPERATURE = re.compile(r"(?i)^[tθϑ]|temp|point|bubble|dew")
# A unit that starts with one letter and a slash. In any other such text the letter is a symbol: T/K, m/g, P/kPa.
_UNIT_AFTER_A_LETTER = re.compile(r"m/(s|min|h)|[gJWLK]/|N/m|l/(mol|kg|min|s|h)|S/c?m|t/(h|m3)|1/")
# What may stand before the word with the slash and still be part of the unit.
_FACTOR_BEFORE = re.compile(r"[x×]?10\^\S+|1e-?\d+|Btu|BTU|ft|N|lbf|cu\.?|sq\.?|(m|ft)\^?2")
# Units without a slash that need no brackets to be told from the words of a name.
_UNMISTAKABLE = re.compile(
    r"(?:^|(?<=\s)|(?=°))("
    r"° ?[CFRK]|deg(?:rees?)?\.? ?[CFRK]|(?:(?:wt|mass|mole?|vol)\.? ?)?%|ppm|cP|cSt|mm|cm|kg|k?W|kJ|Btu/h"
    r"|[mμu]?Pa[ ·.*-]?s|(?:mm|in) ?(?:Hg|H2O)|[Tt]orr|atm"
    r"|(?:[hkM]?Pa|m?bar|psi|PSI|Bar)(?:[ ]?\(?(?:[gaGA]|abs|gauge)\)?)?"
    r"|\S+(?: \S+\^?-\d)+"
    r")$"
)


@dataclass(frozen=True)
class Heading:
    """`names` are those that the column answers to, the fullest first. `unit` is as written, or None."""

    names: tuple[str, ...]
    unit: str | None = None


def is_unit(text: str) -> bool:
    """Whether the text is a unit, if perhaps an ambiguous one."""
    try:
        return bool(text) and parse_unit(text) is not None
    except InputError as error:
        return isinstance(error, TwoReadingsError)


def unbracketed(text: str) -> str:
    """The text within `[...]` or `(...)`, or else all of it."""
    match = _IN_BRACKETS.fullmatch(text) or _IN_PARENTHESES.fullmatch(text)
    return match[2] if match and not match[1] else text


def _in_parentheses(cell: str) -> Iterator[Heading]:
    """`T (K)`, and the NIST WebBook's `Cp (l, J/g*K)`."""
    if not (match := _IN_PARENTHESES.fullmatch(cell)) or match[1].endswith("/"):
        return
    name, inside = match[1], match[2]
    qualifier, _, unit = inside.rpartition(", ")
    if qualifier and is_unit(unit):
        yield Heading((f"{name} ({qualifier})", f"{name} {qualifier}", name), unit)
    elif is_unit(inside) and not (inside in ("l", "g", "s") and _PROPERTY.fullmatch(name)):
        yield Heading((name,), inside)


def _after_comma(cell: str) -> Iterator[Heading]:
    for comma in re.finditer(", ?", cell):
        if is_unit(cell[comma.end() :]):
            yield Heading((cell[: comma.start()],), cell[comma.end() :])


def _named(words: str, unit: str) -> Heading:
    return Heading((re.sub(r"[ ,:]+(in)?$", "", words.strip()),), unit)


def _after_space(cell: str) -> Iterator[Heading]:
    """`hf kJ/kg` and `Temp °F`; and a unit alone, which is then the column's name too."""
    words = cell.split(" ")
    first = next((i for i, word in enumerate(words) if "/" in word), None)
    if first is None:
        plain = plain_text(cell)
        if (match := _UNMISTAKABLE.search(plain)) and is_unit(match[1]):
            yield _named(plain[: match.start()], match[1])
        elif len(words) > 1 and words[-1] in ("K", "C", "F", "R") and _TEMPERATURE.search(cell):
            yield _named(" ".join(words[:-1]), words[-1])
        return
    before_slash = words[first].partition("/")[0]
    is_symbol = len(before_slash) < 2 or before_slash.lower() == "cp"
    has_factor = first > 0 and _FACTOR_BEFORE.fullmatch(plain_text(words[first - 1]))
    if is_symbol and not has_factor and not _UNIT_AFTER_A_LETTER.match(plain_text(words[first])):
        return
    while first and _FACTOR_BEFORE.fullmatch(plain_text(words[first - 1])):
        first -= 1
    if is_unit(unit := " ".join(words[first:])) and unit != "1/T":
        yield _named(" ".join(words[:first]), unit)


def _after_slash(cell: str) -> Iterator[Heading]:
    """`T/K`; but not `Cp/R`, `H/RT` or `1000/T`, which are ratios of quantities."""
    if match := re.fullmatch(r"(.+?) ?/ ?(.*)", cell):
        name, unit = match[1], match[2]
        is_ratio = unit == "RT" or (unit == "R" and not _TEMPERATURE.search(name)) or (unit == "T" and name != "B")
        if not is_ratio and is_unit(unit):
            yield Heading((name,), unit)


@lru_cache(maxsize=4096)
def read_heading(cell: str) -> Heading:
    """A header cell's names and unit. Square brackets always hold a unit; other forms only if it reads as one.

    >>> read_heading("hf kJ/kg"), read_heading("Cp/R")
    (Heading(names=('hf kJ/kg', 'hf'), unit='kJ/kg'), Heading(names=('Cp/R',), unit=None))
    """
    if match := _IN_BRACKETS.fullmatch(cell):
        return Heading(tuple(filter(None, (cell, match[1]))), match[2])
    # In `p bar (g)` the bracket belongs to the unit before it.
    is_gauge = re.search(r"(Pa|bar|psi|cm\^?[2²]) ?\([ga]\)$", cell)
    for form in (_after_comma, _after_space) if is_gauge else (_in_parentheses, _after_comma, _after_space):
        for found in form(cell):
            return Heading(tuple(filter(None, (cell, *found.names))), found.unit)
    for found in _after_slash(cell):
        return Heading((cell, *found.names), found.unit)
    return Heading((cell,))
