"""Finds the table in a data file: named columns under a header, or a matrix as a report prints one."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import InputError, Location, Problem, suggest
from propbook.core.units import Unit, parse_unit
from propbook.spec.data.cells import Reading, Row, readings
from propbook.spec.data.numbers import Convention, Mark, is_missing, is_number
from propbook.spec.textfile import shown

_WITH_UNIT = tuple(map(re.compile, (r"(.*?) ?\[(.*)\]", r"(.*?) ?\((.*)\)", r"(.*?), ?(.*)", r"(.*?) ?/ ?(.*)")))
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|summe|gesamt|mittelwert):?", re.I)
_MOST_PROBLEMS = 20
_HEADER_WITHIN = 100


@dataclass(frozen=True)
class Numbers:
    """A column of numbers, each as it was written; a missing one is empty."""

    written: tuple[str, ...]

    @property
    def values(self) -> Floats:
        return np.array([float(text) if text else np.nan for text in self.written])


@lru_cache(maxsize=4096)
def _as_unit(text: str) -> Unit | None:
    try:
        return parse_unit(text[1:-1] if re.fullmatch(r"\[.*\]|\(.*\)", text) else text)
    except InputError:
        return None


@lru_cache(maxsize=4096)
def _split(cell: str) -> tuple[str, str | None]:
    """A header's name and unit. Square brackets always hold a unit; other forms only if it reads as one."""
    for number, pattern in enumerate(_WITH_UNIT):
        if (match := pattern.fullmatch(cell)) and match[1] and (number == 0 or _as_unit(match[2])):
            return match[1], match[2]
    return cell, None


@lru_cache(maxsize=4096)
def _folded(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())


def _positions(header: Row, name: str) -> list[int]:
    """The columns that answer to a name: exactly if any does, and otherwise in any letter case."""
    names = [(cell, _split(cell)[0]) for cell in header.cells]
    exact = [i for i, forms in enumerate(names) if name in forms]
    return exact or [i for i, forms in enumerate(names) if _folded(name) in map(_folded, forms)]


def read_cells(cells: Iterable[tuple[Row, int]], convention: Convention, *, in_percent: bool = False) -> Numbers:
    written, problems = [], []
    for row, position in cells:
        try:
            written.append(convention.read(row.cell(position), in_percent=in_percent))
        except InputError as error:
            problems.append(row.problem(position, str(error)))
    if problems:
        raise InputError(*problems[:_MOST_PROBLEMS])
    return Numbers(tuple(written))


@dataclass(frozen=True)
class DataFile:
    header: Row
    units: Row | None
    rows: Sequence[Row]
    convention: Convention

    def position(self, name: str) -> int:
        found = _positions(self.header, name)
        if len(found) > 1:
            raise InputError(self.header.problem(found[1], f"two columns are named '{name}'. Rename one."))
        if not found:
            hint = suggest(name, [_split(cell)[0] for cell in self.header.cells if cell])
            raise InputError(f"{self.header.location.file} has no column '{name}'. {hint}")
        return found[0]

    def unit(self, name: str) -> Unit | None:
        """The unit that the file gives for a column, in its header or in a row below that."""
        position = self.position(name)
        if (text := _split(self.header.cell(position))[1]) is not None:
            try:
                return parse_unit(text)
            except InputError as error:
                raise InputError(self.header.problem(position, str(error))) from None
        return _as_unit(self.units.cell(position)) if self.units and self.units.cell(position) else None

    def texts(self, name: str) -> tuple[str, ...]:
        position = self.position(name)
        return tuple(str(row.cell(position)) for row in self.rows)

    def numbers(self, name: str, *, in_percent: bool = False) -> Numbers:
        position = self.position(name)
        return read_cells(((row, position) for row in self.rows), self.convention, in_percent=in_percent)

    def where(self, conditions: Mapping[str, Sequence[str]]) -> "DataFile":
        """The rows in which each named column holds one of the given values."""
        rows = self.rows
        for name, values in conditions.items():
            position = self.position(name)
            wanted = {_comparable(value, Convention((), "point")) for value in values}
            rows = [row for row in rows if _comparable(row.cell(position), self.convention) in wanted]
        if not rows:
            raise InputError(f"no row of {self.header.location.file} meets these conditions. Check their values.")
        return replace(self, rows=rows)


def _comparable(cell: str, convention: Convention) -> str | float:
    return float(convention.read(cell)) if is_number(cell) else cell.casefold()


def _numbers_in(reading: Reading) -> int:
    return sum(is_number(cell) for row in reading.rows[: 2 * _HEADER_WITHIN] for cell in row.cells)


def _check_widths(reading: Reading, header: Row, rows: Sequence[Row]) -> None:
    """A row with a cell too many or too few may have its numbers under the wrong heads."""
    for row in rows if not header.sheet else ():
        if reading.by_spaces and len(row.cells) != len(header.cells):
            message = "this row and the header differ in their number of cells. Write - in an empty cell."
            raise InputError(Problem(message, row.location, header.location))
        if any(row.cells[len(header.cells) :]):
            message = "this row has more cells than the header. Put quotes around text and decimal commas."
            raise InputError(Problem(message, row.location, header.location))


def _refuse_rival_sheets(rivals: Sequence[Reading], path: Path) -> None:
    if len(rivals) > 1 and rivals[0].rows[0].sheet:
        names = ", ".join(f"'{reading.rows[0].sheet}'" for reading in rivals)
        raise InputError(f"several sheets of {shown(path)} could be meant: {names}. Name one with 'sheet:'.")


def _starts_with_units(rows: Sequence[Row]) -> bool:
    """Judged by the columns that hold numbers further down."""
    if len(rows) < 2:
        return False
    numeric = {i for row in rows[1:_HEADER_WITHIN] for i, cell in enumerate(row.cells) if is_number(cell)}
    cells = {cell for i in numeric if not is_missing(cell := rows[0].cell(i))} - {"1"}
    return bool(cells) and all(_as_unit(cell) and not is_number(cell) for cell in cells)


def _refuse_totals(rows: Sequence[Row]) -> None:
    """A spreadsheet's closing row of sums or means would pass for one more measurement."""
    for row in rows[1:][-3:]:
        first = next(i for i, cell in enumerate(row.cells) if cell)
        if _TOTAL.fullmatch(row.cell(first)) and sum(_TOTAL.fullmatch(r.cell(first)) is not None for r in rows) <= 3:
            message = f"'{row.cell(first)}' looks like a row of totals. Delete it, or start the row with '# '."
            raise InputError(row.problem(first, message))


def _no_data(path: Path) -> InputError:
    return InputError(Problem("this file needs a header line and rows of data under it.", Location(shown(path))))


def read_data(path: Path, names: Collection[str], sheet: str | None = None, decimal: Mark | None = None) -> DataFile:
    """The header is the first row that has the most of `names`, so a title may stand above it."""
    found = []
    for reading in readings(path, sheet):
        rows = reading.rows[:_HEADER_WITHIN]
        matches = [
            (sum(bool(_positions(row, name)) for name in set(names)), sum(map(bool, row.cells)) > 1) for row in rows
        ]
        if matches:
            found.append((max(matches)[0], _numbers_in(reading), reading, matches.index(max(matches))))
    if not found:
        raise _no_data(path)
    most, _, reading, start = max(found, key=lambda each: each[:2])
    _refuse_rival_sheets([each[2] for each in found if each[0] == most == len(set(names))], path)
    header, *rows = reading.rows[start:]
    rows = [row for row in rows if list(row.cells) != list(header.cells)]
    units = rows.pop(0) if _starts_with_units(rows) else None
    if not rows:
        raise _no_data(path)
    if most == len(set(names)):
        _check_widths(reading, header, [units, *rows] if units else rows)
    _refuse_totals(rows)
    return DataFile(header, units, rows, Convention((cell for row in rows for cell in row.cells), decimal))


@dataclass(frozen=True)
class Matrix:
    """The values of one input run across `header`, and those of the other down the column `stub` of `rows`."""

    header: Row
    rows: Sequence[Row]
    stub: int
    columns: Sequence[int]
    convention: Convention


def read_matrix(path: Path, sheet: str | None = None, decimal: Mark | None = None) -> Matrix:
    """The header is the first row that has two numbers or more. What stands above it, or in its corner, is a title."""
    candidates = [reading for reading in readings(path, sheet) if _numbers_in(reading)]
    if not candidates:
        raise _no_data(path)
    _refuse_rival_sheets(candidates, path)
    reading = max(candidates, key=_numbers_in)
    start = next((i for i, row in enumerate(reading.rows[:-1]) if sum(map(is_number, row.cells)) > 1), None)
    if start is None:
        raise _no_data(path)
    header, *rows = reading.rows[start:]
    if reading.by_spaces:
        header = replace(header, cells=["", *filter(is_number, header.cells)])
    _check_widths(reading, header, rows)
    stub = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if is_number(header.cell(stub)):
        raise InputError(header.problem(stub, "the corner of a matrix must be empty or words. Is the header missing?"))
    width = max(len(row.cells) for row in (header, *rows))
    columns = [i for i in range(stub + 1, width) if any(row.cell(i) for row in (header, *rows))]
    return Matrix(header, rows, stub, columns, Convention((c for row in (header, *rows) for c in row.cells), decimal))
