"""Rows and block titles as marks that go straight into the PDF, looking just as print/book.css would set them.

A long table's rows need no layout, and WeasyPrint would spend most of its time on them. Lengths are in points, from
the top left of the fragment that holds the mark.
"""

import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from propbook.core.richtext import Rich
from propbook.render import fonts

# In ems. These, and the colors, are also in print/book.css.
LEADING, GROUP_SPACE, TITLE_HEIGHT = 1.22, 0.45, 1.7
_FIRST_BASELINE, _TITLE_BASELINE, _RULE = 1.152, 1.162, 0.04
_LOWERED = {"": 0.0, "sub": 0.25, "sup": -0.5}
_FOLIO_SIZE, _FOLIO_BASELINE = 9.5, 20.239
BLACK, _TINT = "1a1a1a", "edf1f6"


class Lines(NamedTuple):
    """`y` is the first baseline."""

    x: float
    y: float
    size: float
    face: fonts.Face
    lines: Sequence[str]


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    color: str


Ink = tuple[Lines | Bar, ...]


def moved(ink: Ink, x: float, y: float) -> Ink:
    return tuple(mark._replace(x=mark.x + x, y=mark.y + y) for mark in ink)


@cache
def _needing_no_shaping(face: fonts.Face) -> frozenset[str]:
    return frozenset(c for c in fonts.advances(face) if unicodedata.category(c)[0] not in "MC" and ord(c) <= 0xFFFF)


def rows(lines: Sequence[str], size: float, width: float, *, ruled: bool) -> Ink:
    """Nothing, if some character needs another font or an accent placed."""
    if not _needing_no_shaping(fonts.REGULAR).issuperset("".join(lines)):
        return ()
    text = Lines(0.0, _FIRST_BASELINE * size, size, fonts.REGULAR, lines)
    return (Bar(0.0, 0.0, width, _RULE * size, BLACK), text) if ruled else (text,)


def title(text: Rich, size: float, width: float) -> Ink:
    """Nothing, if it needs another font or a second line."""
    marks, reached = [], 0.0
    for run in text:
        face, own = fonts.BOLD_ITALIC if run.italic else fonts.BOLD, size * (fonts.SCRIPT_SIZE if run.script else 1)
        if run.link or not _needing_no_shaping(face).issuperset(run.text):
            return ()
        marks.append(Lines(reached, _TITLE_BASELINE * size + _LOWERED[run.script] * own, own, face, [run.text]))
        reached += fonts.width(run.text, face) * own
    if reached > width:
        return ()
    return (Bar(0.0, 0.0, width, TITLE_HEIGHT * size, _TINT), *moved(tuple(marks), (width - reached) / 2, 0.0))


def folio(number: int) -> Ink:
    """A page number, from the bottom right corner of the text."""
    text = str(number)
    return (Lines(-fonts.width(text) * _FOLIO_SIZE, _FOLIO_BASELINE, _FOLIO_SIZE, fonts.REGULAR, [text]),)
