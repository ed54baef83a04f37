"""Short text with italics, subscripts and links, in a form that pages, charts and cells can all show."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from html import escape, unescape
from itertools import groupby
from typing import Literal
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from propbook.core.equations import DEFINITION
from propbook.core.limits import FORMULA_CHARACTERS

Script = Literal["", "sub", "sup"]

# An opening dollar touches what follows and a closing one what precedes, so "$5 and $6" is not mathematics.
MATH = re.compile(r"(?<![\\\w$])\$(?=\S)([^$]+?)(?<=\S)\$(?![\d$])")
# A line would otherwise break after the slash of "5 kJ/kg".
_UNIT_WITH_SLASH = re.compile(r"(?<=[\d⁰¹²³⁴-⁹][ \u00a0])[\w°·]{1,10}/[\w°·()]{1,20}")
_SPACED = set("=<>≤≥≈≠→+−×±")
_SYMBOL_VARIANTS = {"ϵ": "ε", "ϕ": "φ", "∗": "*"}


@dataclass(frozen=True)
class Run:
    """Text in one style. `link` is the anchor of an item, an equation or a reference."""

    text: str
    italic: bool = False
    script: Script = ""
    link: str = ""


Rich = tuple[Run, ...]


def rich(*parts: str | Rich) -> Rich:
    """Join literal strings and rich text, merging neighbours of one style."""
    runs: list[Run] = []
    for run in (run for part in parts for run in ((Run(part),) if isinstance(part, str) else part) if run.text):
        if runs and replace(runs[-1], text=run.text) == run:
            runs[-1] = replace(run, text=runs[-1].text + run.text)
        else:
            runs.append(run)
    return tuple(runs)


def joined(separator: str, parts: Iterable[str | Rich]) -> Rich:
    return rich(*[piece for part in parts if part for piece in (separator, part)][1:])


def plain(text: Rich) -> str:
    """The text without styles, for a CSV file or a bookmark."""
    prefix = {"": "", "sub": "_", "sup": "^"}
    return "".join(prefix[run.script] + run.text for run in text).replace("\u00a0", " ").replace("\u202f", " ")


class _NeedsLayoutError(Exception):
    """The formula has fractions, roots or the like, which a line of text cannot hold."""


def _runs(element: Element, script: Script) -> Iterator[Run]:
    children = list(element)
    text = unescape(element.text or "")
    if element.tag in ("math", "mrow"):
        for position, child in enumerate(children):
            sign = unescape(child.text or "")
            follows_operator = position == 0 or unescape(children[position - 1].text or "") in (*_SPACED, "(")
            if sign in _SPACED and not script and not follows_operator:
                yield Run(f"\u00a0{sign}\u00a0")
            else:
                yield from _runs(child, script)
    elif element.tag in ("mi", "mn", "mo", "mtext"):
        letter = _SYMBOL_VARIANTS.get(text, text)
        upright = element.get("mathvariant") == "normal" or not letter.isalpha() or len(letter) > 1
        upright = upright or unicodedata.name(letter).startswith("GREEK CAPITAL")
        yield Run(letter, element.tag == "mi" and not upright, script)
        if letter in ("ln", "log", "exp", ",") and not script:
            yield Run("\u00a0" if letter == "," else "\u202f")
    elif element.tag == "mspace":
        yield Run("\u202f", script=script)
    elif element.tag in ("msub", "msup", "msubsup") and not script:
        yield from _runs(children[0], "")
        positions: tuple[Script, ...] = ("sup",) if element.tag == "msup" else ("sub", "sup")
        for child, place in zip(children[1:], positions, strict=False):
            runs = tuple(_runs(child, place))
            already_raised = plain(runs) in ("^′", "^*")
            yield from (replace(run, script="") if already_raised else run for run in runs)
    else:
        raise _NeedsLayoutError


@cache
def from_tex(tex: str) -> Rich | None:
    r"""A simple TeX formula as rich text, or None if it is not that simple.

    >>> from_tex(r"\alpha_{12}")
    (Run(text='α', italic=True, script='', link=''), Run(text='12', italic=False, script='sub', link=''))
    """
    if len(tex) > FORMULA_CHARACTERS or DEFINITION.search(tex):
        return None
    try:
        runs = rich(tuple(_runs(convert_to_element(tex), "")))
    except Exception:  # latex2mathml's errors share no base class
        return None
    return None if any("\\" in run.text for run in runs) else runs


def symbol(tex: str) -> Rich:
    return from_tex(tex) or rich(tex)


def with_math(text: str) -> Rich:
    """Text in which `$...$` is a simple formula. Everything else stays exactly as written."""
    pieces = MATH.split(text)
    return rich(*((from_tex(piece) or f"${piece}$") if i % 2 else piece for i, piece in enumerate(pieces)))


def anchor(name: str) -> str:
    """A name as an ID that is safe in HTML, addresses and file names. Different names stay different."""
    return re.sub(r"[^A-Za-z0-9-]", lambda match: f"_{ord(match[0]):x}_", name)


def to_html(text: Rich) -> str:
    parts = []
    for link, runs in groupby(text, key=lambda run: run.link):
        inner = ""
        for run in runs:
            words = _UNIT_WITH_SLASH.sub(r'<span class="whole">\g<0></span>', escape(run.text))
            content = f"<i>{words}</i>" if run.italic else words
            inner += f"<{run.script}>{content}</{run.script}>" if run.script else content
        parts.append(f'<a href="#{link}">{inner}</a>' if link else inner)
    return "".join(parts)
