"""The lists that lookups search and interpolate, in hidden columns of one sheet."""

from openpyxl.utils import get_column_letter

from propbook.core.expressions import Listing
from propbook.render.workbook import cells
from propbook.render.workbook.blanks import blank
from propbook.render.workbook.sheet import Sheet

# A list that would end below this row starts a new column.
_USUAL_DEPTH = 2000


class Lists:
    """Collects the lists that formulas refer to. `by_key` has each one's name and values, by the key of its blank."""

    def __init__(self) -> None:
        self.by_key: dict[str, tuple[str, tuple[float | str, ...]]] = {}
        self._blanks: dict[Listing, str] = {}

    def address_of(self, listing: Listing) -> str:
        """The blank that stands for a list's range."""
        if listing not in self._blanks:
            key = f"list {len(self.by_key)}"
            self.by_key[key] = listing.name, tuple(listing.values.tolist())
            self._blanks[listing] = blank(key)
        return self._blanks[listing]


class ListColumns:
    """Writes lists under their names, one under another, in the columns from `first` on of the sheet `title`."""

    def __init__(self, sheet: Sheet, title: str, first: int) -> None:
        self._sheet = sheet
        self._title = title
        self._first = first
        self._column = first
        self._next_row = 1
        self.last_row = 0
        self._by_values: dict[tuple[float | str, ...], str] = {}

    def address_of(self, name: str, values: tuple[float | str, ...]) -> str:
        """The range that holds a list. The list is written now, unless one with the same values already has been."""
        if values not in self._by_values:
            self._by_values[values] = self._write(name, values)
        return self._by_values[values]

    def hide(self) -> None:
        """Hide all the columns that hold lists."""
        for column in range(self._first, self._column + 1):
            self._sheet.column_dimensions[column].hidden = True

    def _write(self, name: str, values: tuple[float | str, ...]) -> str:
        if self._next_row > 1 and self._next_row + len(values) > _USUAL_DEPTH:
            self._column += 1
            self._next_row = 1
        top = self._next_row
        for row, value in enumerate((name, *values), top):
            if isinstance(value, str):
                cells.put_text(self._sheet, row, self._column, value)
            else:
                self._sheet.cell(row, self._column, value)
        self._next_row = top + len(values) + 1
        self.last_row = max(self.last_row, top + len(values))
        letter = get_column_letter(self._column)
        return cells.place(self._title, f"${letter}${top + 1}:${letter}${top + len(values)}")
