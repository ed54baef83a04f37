"""Splits the text over a column into its name and its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from propbook.core.errors import InputError
from propbook.core.unit_spellings import TwoReadingsError, plain_text
from propbook.core.units import parse_unit

_IN_BRACKETS = re.compile(r"(?P<name>.*?) ?\[(?P<inside>.*)\]")
# The parentheses may hold one more level of them, as in `Cp (J/(g K))`.
_IN_PARENTHESES = re.compile(r"(?P<name>.*?) ?\((?P<inside>(?:[^()]|\([^()]*\))*)\)")
# In `p bar (g)` or `p psi (a)`, the parentheses belong to the unit before them.
_GAUGE_OR_ABSOLUTE = re.compile(r"(Pa|bar|psi|cm\^?[2²]) ?\([ga]\)$")
# In `Cp (l)` or `H (g)`, the letter is a phase.
_PROPERTY = re.compile(
    r"(?i)c_?[pv]|[hsugpk]|rho|density|enthalpy|entropy|viscosity|conductivity|pressure|heat capacity"
)
# The name of a temperature, after which a lone K, C, F or R is a unit.
_TEMPERATURE = re.compile(r"(?i)^[tθϑ]|temp|point|bubble|dew")
# A unit that starts with one letter and a slash. In any other such text the letter is a symbol: T/K, m/g, P/kPa.
_UNIT_AFTER_A_LETTER = re.compile(r"m/(s|min|h)|[gJWLK]/|N/m|l/(mol|kg|min|s|h)|S/c?m|t/(h|m3)|1/")
# What may stand before the word with the slash and still be part of the unit.
_FACTOR_BEFORE = re.compile(r"[x×]?10\^\S+|1e-?\d+|Btu|BTU|ft|N|lbf|cu\.?|sq\.?|(m|ft)\^?2")
# Units without a slash that need no brackets to be told from the words of a name.
_UNMISTAKABLE = re.compile(
    r"(?:^|(?<=\s)|(?=°))"  # at the start of a word, or at a degree sign
    r"(?P<unit>"
    r"° ?[CFRK]|deg(?:rees?)?\.? ?[CFRK]"  # temperatures
    r"|(?:(?:wt|mass|mole?|vol)\.? ?)?%|ppm"  # fractions
    r"|cP|cSt|mm|cm|kg|k?W|kJ|Btu/h"
    r"|[mμu]?Pa[ ·.*-]?s"  # pascal seconds
    r"|(?:mm|in) ?(?:Hg|H2O)|[Tt]orr|atm"  # pressures
    r"|(?:[hkM]?Pa|m?bar|psi|PSI|Bar)(?:[ ]?\(?(?:[gaGA]|abs|gauge)\)?)?"  # those that may say gauge or absolute
    r"|\S+(?: \S+\^?-\d)+"  # products with negative powers, as in J mol-1 K-1
    r")$"
)


@dataclass(frozen=True)
class ColumnHeading:
    """What one cell of a header says about its column.

    `names` are those that the column answers to, the fullest first. `unit` is as written, or None.
    """

    names: tuple[str, ...]
    unit: str | None = None


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a unit, if perhaps an ambiguous one."""
    try:
        return bool(text) and parse_unit(text) is not None
    except InputError as error:
        return isinstance(error, TwoReadingsError)


def unbracketed(text: str) -> str:
    """The text within `[...]` or `(...)`, or else all of it."""
    match = _IN_BRACKETS.fullmatch(text) or _IN_PARENTHESES.fullmatch(text)
    return match["inside"] if match and not match["name"] else text


def _unit_in_parentheses(cell: str) -> ColumnHeading | None:
    """Reads a heading such as `T (K)`, or the NIST WebBook's `Cp (l, J/g*K)`."""
    match = _IN_PARENTHESES.fullmatch(cell)
    if not match or match["name"].endswith("/") or _GAUGE_OR_ABSOLUTE.search(cell):
        return None
    name, inside = match.group("name", "inside")
    qualifier, _, unit = inside.rpartition(", ")
    if qualifier and is_unit(unit):
        return ColumnHeading((f"{name} ({qualifier})", f"{name} {qualifier}", name), unit)
    is_phase = inside in ("l", "g", "s") and _PROPERTY.fullmatch(name)
    if is_unit(inside) and not is_phase:
        return ColumnHeading((name,), inside)
    return None


def _unit_after_comma(cell: str) -> ColumnHeading | None:
    """Reads a heading such as `Pressure, kPa`."""
    for comma in re.finditer(", ?", cell):
        unit = cell[comma.end() :]
        if is_unit(unit):
            return ColumnHeading((cell[: comma.start()],), unit)
    return None


def _heading_of(words: str, unit: str) -> ColumnHeading:
    """The heading whose name is the words before the unit, less a closing comma, colon or `in`."""
    name = re.sub(r"[ ,:]+(in)?$", "", words.strip())
    return ColumnHeading((name,), unit)


def _plain_unit_after_space(cell: str) -> ColumnHeading | None:
    """Reads a heading without a slash, such as `Temp °F`; or a unit alone, which is then the column's name too."""
    plain = plain_text(cell)
    match = _UNMISTAKABLE.search(plain)
    if match and is_unit(match["unit"]):
        return _heading_of(plain[: match.start()], match["unit"])
    name, space, last_word = cell.rpartition(" ")
    if space and last_word in ("K", "C", "F", "R") and _TEMPERATURE.search(cell):
        return _heading_of(name, last_word)
    return None


def _quotient_after_space(cell: str) -> ColumnHeading | None:
    """Reads a heading whose unit has a slash, such as `hf kJ/kg`; or such a unit alone."""
    words = cell.split(" ")
    slashed = next(i for i, word in enumerate(words) if "/" in word)
    unit_start = slashed
    while unit_start > 0 and _FACTOR_BEFORE.fullmatch(plain_text(words[unit_start - 1])):
        unit_start -= 1
    has_factor = unit_start < slashed
    before_slash = words[slashed].partition("/")[0]
    is_symbol = len(before_slash) < 2 or before_slash.lower() == "cp"
    if is_symbol and not has_factor and not _UNIT_AFTER_A_LETTER.match(plain_text(words[slashed])):
        return None
    unit = " ".join(words[unit_start:])
    if is_unit(unit) and unit != "1/T":
        return _heading_of(" ".join(words[:unit_start]), unit)
    return None


def _unit_after_space(cell: str) -> ColumnHeading | None:
    return _quotient_after_space(cell) if "/" in cell else _plain_unit_after_space(cell)


def _unit_after_slash(cell: str) -> ColumnHeading | None:
    """Reads a heading such as `T/K`; but not `Cp/R`, `H/RT` or `1000/T`, which are ratios of quantities."""
    match = re.fullmatch(r"(.+?) ?/ ?(.*)", cell)
    if not match:
        return None
    name, unit = match.groups()
    is_ratio = unit == "RT" or (unit == "R" and not _TEMPERATURE.search(name)) or (unit == "T" and name != "B")
    if not is_ratio and is_unit(unit):
        return ColumnHeading((name,), unit)
    return None


@lru_cache(maxsize=4096)
def read_heading(cell: str) -> ColumnHeading:
    """A header cell's names and unit. Square brackets always hold a unit; other forms only if it reads as one.

    >>> read_heading("hf kJ/kg")
    ColumnHeading(names=('hf kJ/kg', 'hf'), unit='kJ/kg')
    >>> read_heading("Cp/R")
    ColumnHeading(names=('Cp/R',), unit=None)
    """
    found: ColumnHeading | None
    if match := _IN_BRACKETS.fullmatch(cell):
        found = ColumnHeading((match["name"],), match["inside"])
    else:
        found = (
            _unit_in_parentheses(cell) or _unit_after_comma(cell) or _unit_after_space(cell) or _unit_after_slash(cell)
        )
    if found is None:
        return ColumnHeading((cell,))
    names = tuple(name for name in (cell, *found.names) if name)
    return ColumnHeading(names, found.unit)
