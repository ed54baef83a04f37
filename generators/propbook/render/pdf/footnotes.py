"""A table's footnotes one by one, so that each page carries those of its own marks. Lengths are in points."""

from collections.abc import Iterable, Sequence

from propbook.core.status import Remarks
from propbook.document.grid import Strip
from propbook.document.table import Table
from propbook.document.vacuum import vacuum_key
from propbook.render.pdf.flow import Fragment
from propbook.render.templates import macro

_TEMPLATE = "print/table.html"

Calls = frozenset[int]
"""The footnotes that some cells call for, by their places in the table's list of footnotes."""
NO_CALLS: Calls = frozenset()


class Footnotes:
    """The key to a table's vacuums, if it has any, and then the footnote of each mark. Each is measured alone."""

    def __init__(self, table: Table, width: float) -> None:
        key = vacuum_key(table)
        self._has_vacuum = bool(key)
        pieces = [macro(_TEMPLATE, "vacuum_footnote", key)] if key else []
        self._places = {remark: place for place, remark in enumerate(table.marks, len(pieces))}
        pieces += [macro(_TEMPLATE, "footnote", sign, reason) for sign, reason in table.footnotes]
        self.fragments = [Fragment(html, width) for html in pieces]

    @property
    def every(self) -> Calls:
        """The calls for all the footnotes."""
        return frozenset(range(len(self.fragments)))

    def of_remarks(self, cells: Iterable[Remarks]) -> Calls:
        """The calls of cells that have these remarks."""
        return frozenset(self._places[remark] for remarks in set(cells) for remark in remarks if remark.marked)

    def of_lines(self, strips: Sequence[Strip], lines: range) -> Calls:
        """The calls of some lines of a block."""
        if not self.fragments:
            return NO_CALLS
        cells = [(strip.column, row) for strip in strips for row in strip.rows[lines.start : lines.stop]]
        calls = self.of_remarks(column.remarks[row] for column, row in cells if column.remarks[row])
        if self._has_vacuum and any(column.is_vacuum(row) for column, row in cells):
            return calls | {0}
        return calls

    def answering(self, calls: Calls) -> list[Fragment]:
        """The footnotes that are called for, in the table's order."""
        return [self.fragments[place] for place in sorted(calls)]
