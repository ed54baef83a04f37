"""A computed table: its numbers are rounded once, here, for every format."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from propbook.core.richtext import Rich, rich
from propbook.core.rounding import localized, typeset
from propbook.core.status import Remark, Remarks, Status, worst
from propbook.core.units import Unit
from propbook.document.item import Item
from propbook.document.lookup import Lookup

_MARKS = "*†‡§¶"
DASH = "—"


@dataclass(frozen=True)
class Heading:
    """A quantity as a column or a chart's scale names it."""

    name: str
    label: Rich
    symbol: Rich
    unit: Unit

    @property
    def header(self) -> str:
        """`name [unit]`, for a CSV file."""
        return f"{self.name} [{self.unit.name}]" if self.unit.name else self.name

    def equals(self, written: str) -> Rich:
        """`T = 278.15 K`."""
        return rich(self.symbol or self.label, "\u00a0=\u00a0", self.unit.with_number(written))


@dataclass(frozen=True)
class Column:
    """`cells` are rounded numbers in plain ASCII, empty where there is none; or else text.

    A column of sentences also has them as `sentences`, with their styles, and wraps on the page.
    """

    heading: Heading
    cells: tuple[str, ...]
    remarks: tuple[Remarks, ...]
    is_text: bool = False
    sentences: tuple[Rich, ...] = ()
    digits: int = 0
    """Set where the numbers are rounded to so many significant digits, which a whole number's zeros do not show."""

    @property
    def limits(self) -> tuple[str, str]:
        """The least and the greatest of a column of numbers, as printed."""
        numbers = set(self.cells) - {""}
        return typeset(min(numbers, key=float)), typeset(max(numbers, key=float))

    def printed(self, row: int) -> str:
        cell = self.cells[row]
        if not cell:
            return DASH if self.remarks[row] else ""
        if self.heading.name == "phase":
            return cell.replace("+", " + ")
        return cell if self.is_text else typeset(cell)


@dataclass(frozen=True)
class Table:
    """One row per state, whatever the layout. `ruled` lists the rows that begin a new phase.

    `belongs_to_text` marks the tables of a volume's frame, which the site shows within the chapter.
    """

    item: Item
    axes: tuple[Column, ...]
    columns: tuple[Column, ...]
    layout: str = "list"
    ruled: frozenset[int] = frozenset()
    belongs_to_text: bool = False
    lookup: Lookup | None = None

    @property
    def row_count(self) -> int:
        return len(self.columns[0].cells)

    def row_remarks(self, row: int) -> Remarks:
        return tuple(chain.from_iterable(column.remarks[row] for column in self.axes + self.columns))

    @cached_property
    def remarks(self) -> Remarks:
        groups = dict.fromkeys(chain.from_iterable(column.remarks for column in self.axes + self.columns))
        return tuple(dict.fromkeys(chain.from_iterable(groups)))

    @cached_property
    def marks(self) -> dict[Remark, str]:
        """The footnote mark of each remark that has one. A dash needs none if it has only one meaning."""
        marked = sorted((r for r in self.remarks if r.marked), key=lambda r: r.status != Status.EXTRAPOLATED)
        missing = [remark for remark in marked if remark.status == Status.NONE]
        needing = [remark for remark in marked if [remark] != missing and not remark.sign]
        signs = {remark: _MARKS[i % len(_MARKS)] * (1 + i // len(_MARKS)) for i, remark in enumerate(needing)}
        return {remark: signs.get(remark, remark.sign) for remark in marked}

    def standing(self, row: int) -> Status:
        """The worst status among the row's cells that have a value."""
        return worst(r for column in self.columns if column.cells[row] for r in column.remarks[row])

    def mark(self, remarks: Remarks) -> str:
        return "".join([self.marks[remark] for remark in remarks if remark.marked]) if self.marks else ""

    @property
    def footnotes(self) -> list[tuple[str, str]]:
        """Each mark with its explanation."""
        return [
            (
                DASH * (r.status == Status.NONE) + sign,
                "Extrapolated. " * (r.status == Status.EXTRAPOLATED) + localized(r.reason),
            )
            for r, sign in self.marks.items()
        ]
