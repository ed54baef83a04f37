"""The header of a data file, of one row or several: what each column is called, and its unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from propbook.core.errors import InputError, suggest
from propbook.core.units import Unit, parse_unit
from propbook.spec.data.headings import ColumnHeading, is_unit, read_heading, unbracketed
from propbook.spec.data.numbers import is_missing
from propbook.spec.data.rows import Row

# Units that are also the usual symbols of quantities, but pass for units in a row of their own.
_RATHER_UNITS = {"h", "s", "d", "a", "t", "cp", "M", "V", "A"}
# All the units that are also the usual symbols of quantities.
_SYMBOLS_TOO = _RATHER_UNITS | {"T", "P", "H", "S", "U", "G", "D", "u", "k"}


class WrittenUnit(NamedTuple):
    """A unit's text, and the cell of the header in which it is written."""

    row: Row
    position: int
    text: str


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """A name in the form in which names are compared loosely: in lower case, with spaces for underscores."""
    return " ".join(name.replace("_", " ").casefold().split())


def column_number(name: str) -> int | None:
    """The position, from 0, that a name such as `2` stands for; None if the name is not a number."""
    return int(name) - 1 if re.fullmatch(r"[1-9][0-9]{0,3}", name) else None


def _is_only_a_unit(cell: str) -> bool:
    """Whether a cell is just a unit. `T (K)` would read as teslas times kelvins, but is a symbol with its unit."""
    return is_unit(unbracketed(cell)) and _SYMBOLS_TOO.isdisjoint(read_heading(cell).names[1:])


def holds_units(row: Row) -> bool:
    """Whether at least half of a row's words are units. Letters that may as well be symbols are not counted."""
    cells = [cell for cell in row.cells if not is_missing(cell) and cell != "1"]
    counted = [cell for cell in cells if cell not in _SYMBOLS_TOO]
    if not counted:
        return bool(cells) and set(cells) <= _RATHER_UNITS
    units = [cell for cell in counted if _is_only_a_unit(cell)]
    return 2 * len(units) >= len(counted)


def _without_unit(heading: ColumnHeading) -> str:
    """A heading's fullest name without its unit; or the unit, if it says nothing else."""
    return heading.names[1] if heading.unit and len(heading.names) > 1 else heading.names[0]


def _joined_runs(parts: Sequence[str]) -> Iterator[str]:
    """Each run of two or more neighbouring parts, joined by spaces."""
    for start in range(len(parts)):
        for end in range(start + 2, len(parts) + 1):
            yield " ".join(parts[start:end])


def _column_names(cells: Sequence[str]) -> list[str]:
    """The names of a column that has these cells over it, the fullest name without its unit first."""
    headings = [read_heading(cell) for cell in cells if cell]
    with_names = [heading for heading in headings if heading.unit is None or len(heading.names) > 1]
    names = [" ".join(map(_without_unit, with_names))]
    for heading in headings:
        names += heading.names
    names += _joined_runs([_without_unit(heading) for heading in headings])
    names += _joined_runs([heading.names[0] for heading in headings])
    return list(dict.fromkeys(filter(None, names)))


class Header:
    """The names and units of a data file's columns.

    `rows` run from the top down, and are none in a file without a header. The file has `width` columns.

    A column answers to each of its cells, to any run of them joined by spaces, and to its number. A heading that spans
    several columns, each with words of its own below it, counts for them all.
    """

    def __init__(self, rows: Sequence[Row], width: int, file: str) -> None:
        self.rows = rows
        self.width = width
        self._file = file
        self._unit_rows = [i for i, row in enumerate(rows) if i > 0 and holds_units(row)]
        # Each column's names: from its own cells alone, and with the headings that span it.
        self._own_names: list[list[str]] = []
        self._spanned_names: list[list[str]] = []
        for column in range(width):
            self._own_names.append(_column_names([row.cell(column) for row in rows]))
            self._spanned_names.append(_column_names([row.cell(at) for row, at in self._cells_over(column)]))

    def _has_words_below(self, index: int, column: int) -> bool:
        """Whether a column has text, other than a unit, in a row of the header below the one at `index`."""
        return any(row.cell(column) for i, row in enumerate(self.rows) if i > index and i not in self._unit_rows)

    def _cells_over(self, column: int) -> Iterator[tuple[Row, int]]:
        """For each row, the position of the cell that stands over a column: its own, or one that spans it."""
        for index, row in enumerate(self.rows):
            at = column
            while at and not row.cell(at) and self._has_words_below(index, at):
                at -= 1
            yield row, (at if self._has_words_below(index, at) else column)

    def named(self, name: str) -> list[int]:
        """The columns that have this name: exactly if any does, and otherwise in any letter case."""
        wanted = folded(name)
        for columns in (self._own_names, self._spanned_names):
            found = [i for i, names in enumerate(columns) if name in names]
            if not found:
                found = [i for i, names in enumerate(columns) if wanted in map(folded, names)]
            if not found:
                continue
            # Under a header of several rows, the one column whose full name this is goes before the others.
            in_full = [i for i in found if folded(self._spanned_names[i][0]) == wanted]
            return in_full if len(in_full) == 1 and len(self.rows) > 1 else found
        return []

    def positions(self, name: str) -> list[int]:
        """The columns that have this name, or else the one that has this number."""
        if found := self.named(name):
            return found
        number = column_number(name)
        return [number] if number is not None and number < self.width else []

    def fuller_names(self, columns: Sequence[int]) -> list[str]:
        """The names that tell some columns apart; none if their headings are alike."""
        names = [self._spanned_names[i][0] for i in columns]
        return names if len(set(names)) == len(names) else []

    def usable_names(self) -> list[str]:
        """For each column, the fullest name that it alone answers to; or else its number, from 1."""
        return [
            next((name for name in names if self.named(name) == [column]), str(column + 1))
            for column, names in enumerate(self._spanned_names)
        ]

    def position(self, name: str) -> int:
        """The one column that answers to a name. Raises InputError if there is none, or more."""
        found = self.positions(name)
        if len(found) > 1:
            choices = " or ".join(f"'{each}'" for each in self.fuller_names(found))
            remedy = f"Write {choices}" if choices else f"Rename one, or give its number, such as {found[1] + 1}"
            raise InputError(self.rows[-1].problem(found[1], f"two columns are named '{name}'. {remedy}."))
        if not found:
            names = [each[0] for each in self._spanned_names if each]
            hint = _hint(name, names) if names else f"It has no header, so give a number from 1 to {self.width}."
            raise InputError(f"{self._file} has no column '{name}'. {hint}")
        return found[0]

    def written_unit(self, column: int) -> WrittenUnit | None:
        """A column's unit as the header writes it, or None if it gives none.

        A sure unit in a row of units goes first, then one within a heading, then any other text in a row of units.
        """
        for index in reversed(self._unit_rows):
            cell = self.rows[index].cell(column)
            if not is_missing(cell) and (_is_only_a_unit(cell) or unbracketed(cell) != cell):
                return WrittenUnit(self.rows[index], column, unbracketed(cell))
        for row, at in reversed(list(self._cells_over(column))):
            unit = read_heading(row.cell(at)).unit
            if unit is not None:
                return WrittenUnit(row, at, unit)
        for index in self._unit_rows:
            cell = self.rows[index].cell(column)
            if not is_missing(cell):
                return WrittenUnit(self.rows[index], column, cell)
        return None

    def may_be_symbol(self, column: int) -> bool:
        """Whether a column's unit is a lone letter, which may be no unit at all, as in `y/x`."""
        written = self.written_unit(column)
        return written is not None and len(written.text) == 1 and written.text.isalpha()

    def unit(self, column: int) -> Unit | None:
        """The unit that the header gives for a column. Raises InputError if that cannot be read."""
        if (written := self.written_unit(column)) is None:
            return None
        row, at, text = written
        try:
            return parse_unit(text)
        except InputError as error:
            raise InputError(row.problem(at, f"{error} Or give the 'unit' in the spec.")) from None

    def panel_width(self) -> int:
        """The width of one panel, if the same columns stand several times side by side; otherwise the whole width."""
        heads = [tuple(row.cell(column) for row in self.rows) for column in range(self.width)]
        for width in range(2, self.width - 1):
            is_repeated = all(head == heads[i % width] for i, head in enumerate(heads))
            # The last panel may lack only the empty column that parts it from a next one.
            last_width = self.width % width or width
            is_last_whole = not any(any(head) for head in heads[last_width:width])
            headed_columns = [head for head in heads[:width] if any(head)]
            if is_repeated and is_last_whole and len(headed_columns) > 1:
                return width
        return self.width

    def first_panel(self) -> "Header":
        """The header of the leftmost panel, which is all of it unless the same columns stand side by side."""
        width = self.panel_width()
        if width == self.width and all(len(row.cells) <= width for row in self.rows):
            return self
        return Header([replace(row, cells=row.cells[:width]) for row in self.rows], width, self._file)


def _hint(name: str, names: Sequence[str]) -> str:
    """What to tell a user who asked for a column `name` that is not among `names`.

    The nearest name alone would often be that of another quantity, such as Cv for Cp, so all are listed.
    """
    listing = f"It has: {', '.join(names)}."
    near = suggest(name, names)
    return f"{near} {listing}" if near.startswith("Did") and len(name) > 3 and " " not in name else listing
