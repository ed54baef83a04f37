"""The header of a data file, of one row or several: what each column is called, and its unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from propbook.core.errors import InputError, suggest
from propbook.core.units import Unit, parse_unit
from propbook.spec.data.cells import Row
from propbook.spec.data.headings import is_unit, read_heading, unbracketed
from propbook.spec.data.numbers import is_missing

# Units that are also the usual symbols of quantities, and those of them that pass for units in a row of their own.
_RATHER_UNITS = {"h", "s", "d", "a", "t", "cp", "M", "V", "A"}
_SYMBOLS_TOO = _RATHER_UNITS | {"T", "P", "H", "S", "U", "G", "D", "u", "k"}


@lru_cache(maxsize=4096)
def _folded(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())


def column_number(name: str) -> int | None:
    """The position, from 0, that a name such as `2` stands for."""
    return int(name) - 1 if re.fullmatch(r"[1-9][0-9]{0,3}", name) else None


def _is_only_a_unit(cell: str) -> bool:
    """`T (K)` would read as teslas times kelvins, but is a symbol with its unit."""
    return is_unit(unbracketed(cell)) and _SYMBOLS_TOO.isdisjoint(read_heading(cell).names[1:])


def holds_units(row: Row) -> bool:
    """Whether at least half of what a row says are units. Letters that are as likely symbols of quantities abstain."""
    cells = [cell for cell in row.cells if not is_missing(cell) and cell != "1"]
    telling = [cell for cell in cells if cell not in _SYMBOLS_TOO]
    if not telling:
        return bool(cells) and set(cells) <= _RATHER_UNITS
    return 2 * sum(map(_is_only_a_unit, telling)) >= len(telling)


class Header:
    """`rows` run from the top down, and are none in a file without a header. The file has `width` columns.

    A column answers to each of its cells, to any run of them joined by spaces, and to its number. A heading that spans
    several columns, each with words of its own below it, counts for them all.
    """

    def __init__(self, rows: Sequence[Row], width: int, file: str) -> None:
        self.rows, self.width, self._file = rows, width, file
        self._unit_rows = [i for i, row in enumerate(rows) if i and holds_units(row)]
        self._own = [self._names([row.cell(column) for row in rows]) for column in range(width)]
        self._spanned = [self._names([row.cell(at) for row, at in self._cells(column)]) for column in range(width)]

    def _has_words_below(self, index: int, column: int) -> bool:
        return any(row.cell(column) for i, row in enumerate(self.rows) if i > index and i not in self._unit_rows)

    def _cells(self, column: int) -> Iterator[tuple[Row, int]]:
        """For each row, the position of the cell that stands over a column: its own, or one that spans it."""
        for index, row in enumerate(self.rows):
            at = column
            while at and not row.cell(at) and self._has_words_below(index, at):
                at -= 1
            yield row, at if self._has_words_below(index, at) else column

    @staticmethod
    def _names(cells: Sequence[str]) -> list[str]:
        """What a column with these cells answers to, the fullest name without its unit first."""
        headings = [read_heading(cell) for cell in cells if cell]
        words = [each.names[1 if each.unit and len(each.names) > 1 else 0] for each in headings]
        named = [word for word, each in zip(words, headings, strict=True) if each.unit is None or each.names[1:]]
        names = [" ".join(named), *(name for each in headings for name in each.names)]
        for parts in (words, [each.names[0] for each in headings]):
            names += [" ".join(parts[i:j]) for i in range(len(parts)) for j in range(i + 2, len(parts) + 1)]
        return list(dict.fromkeys(filter(None, names)))

    def named(self, name: str) -> list[int]:
        """The columns that have this name: exactly if any does, and otherwise in any letter case."""
        for names in (self._own, self._spanned):
            exact = [i for i, own in enumerate(names) if name in own]
            if found := exact or [i for i, own in enumerate(names) if _folded(name) in map(_folded, own)]:
                whole = [i for i in found if _folded(self._spanned[i][0]) == _folded(name)]
                return whole if len(found) > 1 and len(whole) == 1 and len(self.rows) > 1 else found
        return []

    def positions(self, name: str) -> list[int]:
        """The columns that have this name, or else the one that has this number."""
        number = column_number(name)
        return self.named(name) or ([number] if number is not None and number < self.width else [])

    def fuller_names(self, columns: Sequence[int]) -> list[str]:
        """The names that tell some columns apart; none if their headings are alike."""
        names = [self._spanned[i][0] for i in columns]
        return names if len(set(names)) == len(names) else []

    def position(self, name: str) -> int:
        """The one column that answers to a name. Raises InputError if there is none, or more."""
        found = self.positions(name)
        if len(found) > 1:
            choices = " or ".join(f"'{each}'" for each in self.fuller_names(found))
            remedy = f"Write {choices}" if choices else f"Rename one, or give its number, such as {found[1] + 1}"
            raise InputError(self.rows[-1].problem(found[1], f"two columns are named '{name}'. {remedy}."))
        if not found:
            names = [each[0] for each in self._spanned if each]
            hint = _hint(name, names) if names else f"It has no header, so give a number from 1 to {self.width}."
            raise InputError(f"{self._file} has no column '{name}'. {hint}")
        return found[0]

    def written_unit(self, column: int) -> tuple[Row, int, str] | None:
        """The cell that gives a column's unit, and the unit as it is written there."""
        for index in reversed(self._unit_rows):
            cell = self.rows[index].cell(column)
            if not is_missing(cell) and (_is_only_a_unit(cell) or unbracketed(cell) != cell):
                return self.rows[index], column, unbracketed(cell)
        for row, at in reversed(list(self._cells(column))):
            if (unit := read_heading(row.cell(at)).unit) is not None:
                return row, at, unit
        for index in self._unit_rows:
            if not is_missing(cell := self.rows[index].cell(column)):
                return self.rows[index], column, cell
        return None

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
            is_last_whole = not any(map(any, heads[self.width % width or width : width]))
            if is_repeated and is_last_whole and sum(map(any, heads[:width])) > 1:
                return width
        return self.width

    def first_panel(self) -> "Header":
        width = self.panel_width()
        return Header([replace(row, cells=row.cells[:width]) for row in self.rows], width, self._file)


def _hint(name: str, names: Sequence[str]) -> str:
    """The nearest name alone would often be that of another quantity, such as Cv for Cp, so all are listed."""
    listing = f"It has: {', '.join(names)}."
    near = suggest(name, names)
    return f"{near} {listing}" if near.startswith("Did") and len(name) > 3 and " " not in name else listing
