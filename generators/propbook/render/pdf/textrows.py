"""Sets each row of a table as one line of text, its decimal points lined up by spaces of known width.

WeasyPrint spends about a millisecond on every table cell, and a tenth of that on a number in a line of text.
Widths here are in ems.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from propbook.core.rounding import split_at_point
from propbook.document.grid import Strip
from propbook.document.table import DASH, Table
from propbook.render import fonts

SPACES = ("\u2003", "\u2002", " ", "\u2009", "\u200a")

_width = lru_cache(maxsize=4096)(fonts.width)
_DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)


class Entry(NamedTuple):
    """A cell's text with its mark. `before` and `after` are its widths on either side of the decimal point."""

    text: str
    before: float
    after: float
    mark: float


@dataclass(frozen=True)
class Extent:
    """The room that a column's entries need."""

    before: float
    after: float
    mark: float

    @property
    def width(self) -> float:
        return self.before + self.after


@lru_cache(maxsize=4096)
def _around_point(number: str) -> tuple[float, float]:
    whole, rest = split_at_point(number)
    return _width(whole), _width(rest)


def entries(table: Table, strip: Strip) -> list[Entry]:
    found, column = [], strip.column
    for row in strip.rows:
        text, mark = column.printed(row), table.mark(column.remarks[row]) if column.remarks[row] else ""
        if column.is_text:
            text = " ".join(text.split())
            before, after = 0.0, _width(text)
        elif text == DASH:
            before = after = _width(DASH) / 2
        else:
            before, after = _around_point(text.translate(_DIGITS_ALIKE))
        found.append(Entry(text + mark, before, after, _width(mark)))
    return found


def extent(cells: Sequence[Entry]) -> Extent:
    return Extent(max(e.before for e in cells), max(e.after for e in cells), max(e.mark for e in cells))


@cache
def _fillers() -> dict[str, float]:
    counts = product(range(4), range(5), range(2), range(4))
    texts = ("".join(space * n for space, n in zip(SPACES[1:], each, strict=True)) for each in counts)
    return {text: fonts.width(text) for text in texts}


@cache
def _padding(thousandths: int) -> tuple[str, float]:
    """The spaces that come nearest to a width, and their true width."""
    whole = SPACES[0] * max(0, thousandths // 1000 - 1)
    rest, fillers = thousandths / 1000 - _width(whole), _fillers()
    best = min(fillers, key=lambda text: (round(abs(fillers[text] - rest) / 0.012), len(text)))
    return whole + best, _width(whole) + fillers[best]


class Columns:
    """Columns with their `middles` at these distances from the start of a line."""

    def __init__(self, middles: Sequence[float], extents: Sequence[Extent]) -> None:
        self._places = [(at, at - room.width / 2 + room.before) for at, room in zip(middles, extents, strict=True)]

    def line(self, cells: Iterable[Entry]) -> str:
        parts, reached = [], 0.0
        for (text, before, after, mark), (middle, point) in zip(cells, self._places, strict=True):
            is_dash = before and text[0] == DASH
            spaces, width = _padding(round(((middle if is_dash else point) - before - reached) * 200) * 5)
            parts.append(spaces + text)
            reached += width + before + after + mark
        return "".join(parts)
