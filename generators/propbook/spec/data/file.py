"""A data file's columns, by name or by number."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import InputError
from propbook.core.rounding import Precision, decimals_of
from propbook.core.units import Unit
from propbook.spec.data.cells import readings
from propbook.spec.data.layout import Layout, best_layout, data_rows, no_data_error
from propbook.spec.data.numbers import SATURATED, DecimalConvention, DecimalMark, is_missing, is_number, vacuum_in
from propbook.spec.data.phases import phase_named, phases_by_transitions
from propbook.spec.data.rows import MOST_PROBLEMS, Row
from propbook.spec.files.remembering import remembered

# Numbers in a spec always have a decimal point.
_SPEC_CONVENTION = DecimalConvention((), "point")


@dataclass(frozen=True)
class Numbers:
    """A column of numbers, each as it was written; a missing one is empty."""

    written: tuple[str, ...]

    @property
    def values(self) -> Floats:
        """The numbers as floats, with NaN for a missing one."""
        return np.array([float(text) if text else np.nan for text in self.written])


def _as_gauge(depth: str, vacuum: Unit, gauge: Unit) -> str:
    """A vacuum as a negative gauge pressure, with a digit more than it was written with."""
    factor = vacuum.scale / gauge.scale
    return Precision(decimals_of(depth) + 1).rescaled(factor).write(-float(depth) * factor)


def read_cells(
    cells: Iterable[tuple[Row, int]],
    convention: DecimalConvention,
    unit: Unit | None = None,
    vacuum: Unit | None = None,
) -> Numbers:
    """The numbers in some cells, each given by its row and position. Raises InputError for those that hold none.

    They are in `unit`. If that is a gauge pressure, a cell that is marked as a vacuum is in the unit `vacuum`.
    """
    written = []
    problems = []
    for row, position in cells:
        cell = row.cell(position)
        try:
            if vacuum and unit and unit.is_gauge and (depth := vacuum_in(cell)):
                written.append(_as_gauge(convention.read(depth), vacuum, unit))
            elif SATURATED.fullmatch(cell):
                written.append("")
            else:
                written.append(convention.read(cell, in_percent=bool(unit and unit.is_percent)))
        except InputError as error:
            problems.append(row.problem(position, str(error)))
    if problems:
        raise InputError(*problems[:MOST_PROBLEMS])
    return Numbers(tuple(written))


class ColumnIndex(Protocol):
    """What a header of any format knows of its columns. Positions count from 0."""

    def named(self, name: str) -> list[int]:
        """The columns that answer to a name."""

    def position(self, name: str) -> int:
        """The one column that answers to a name. Raises InputError if there is none, or more."""

    def may_be_symbol(self, column: int) -> bool:
        """Whether what reads as a column's unit may be no unit at all, as the x in `y/x`."""

    def unit(self, column: int) -> Unit | None:
        """A column's unit, or None if the file gives none. Raises InputError if it cannot be read."""


@dataclass(frozen=True)
class DataFile:
    """The table in a data file: its header and its rows of data.

    `phases` has each row's phase, or is empty if the file gives none. `vacuum` is the unit of cells marked as a vacuum.
    `source` is the citation that a ThermoML file carries, in a form that may stand for a spec's `source`; or else "".
    """

    header: ColumnIndex
    rows: Sequence[Row]
    convention: DecimalConvention
    phases: tuple[str, ...] = ()
    vacuum: Unit | None = None
    source: str = ""

    @property
    def authors(self) -> str:
        """The start of `source`, which is short enough for a legend."""
        return self.source.partition(",")[0]

    def position(self, name: str) -> int:
        """The position, from 0, of the column with this name or number. Raises InputError unless there is just one."""
        return self.header.position(name)

    def unit(self, name: str) -> Unit | None:
        """The unit that the file gives for a column, in its header or in a row below that."""
        return self.header.unit(self.position(name))

    def texts(self, name: str) -> tuple[str, ...]:
        """The text of a column's cell in each row."""
        position = self.position(name)
        return tuple(str(row.cell(position)) for row in self.rows)

    def numbers(self, name: str, unit: Unit | None = None) -> Numbers:
        """A column's numbers. Its `unit` says how to take a percent sign, or the mark of a vacuum."""
        position = self.position(name)
        return read_cells(((row, position) for row in self.rows), self.convention, unit, self.vacuum)

    def saturated(self, name: str) -> dict[int, str]:
        """The index of each row that says `Sat.` in a column, with the phase that the cell or the row names, or ""."""
        phases = {}
        for i, cell in enumerate(self.texts(name)):
            if match := SATURATED.fullmatch(cell):
                phase_of_row = self.phases[i] if self.phases else ""
                phases[i] = phase_named(match["phase"] or "") or phase_of_row
        return phases

    def with_phases(self, column: str | None) -> "DataFile":
        """A copy that has each row's phase, from `column`.

        Without a `column`, one named `phase` is used if most of its words are phases. If the file has no such column,
        the phases follow from the transitions that a JANAF table marks.
        """
        if column is None and len(self.header.named("phase")) != 1:
            return replace(self, phases=phases_by_transitions(self.rows))
        # A word such as `superheated` stands for a missing number elsewhere, but here it is a phase.
        texts = ["" if is_missing(text) and not phase_named(text) else text for text in self.texts(column or "phase")]
        filled = [text for text in texts if text]
        if column is None:
            recognized = [text for text in filled if phase_named(text)]
            if 2 * len(recognized) <= len(filled):
                return self
        if not filled:
            return replace(self, phases=())
        return replace(self, phases=tuple(phase_named(text) or text for text in texts))

    def unmatched(self, name: str, values: Sequence[str]) -> list[str]:
        """Those of the `values` that no row has in the column `name`."""
        present = {_comparable(cell, self.convention) for cell in set(self.texts(name))}
        return [value for value in values if _comparable(value, _SPEC_CONVENTION) not in present]

    def where(self, conditions: Mapping[str, Sequence[str]]) -> "DataFile":
        """A copy with only the rows in which each named column holds one of the given values."""
        kept: Sequence[int] = range(len(self.rows))
        for name, values in conditions.items():
            position = self.position(name)
            wanted = {_comparable(value, _SPEC_CONVENTION) for value in values}
            kept = [i for i in kept if _comparable(self.rows[i].cell(position), self.convention) in wanted]
        if not kept:
            raise InputError(f"no row of {self.rows[0].location.file} meets these conditions. Check their values.")
        phases = tuple(self.phases[i] for i in kept) if self.phases else ()
        return replace(self, rows=[self.rows[i] for i in kept], phases=phases)


def _comparable(cell: str, convention: DecimalConvention) -> str | float:
    """A cell in a form in which 1.0 equals 1, and letter case does not matter."""
    return float(convention.read(cell) or "nan") if is_number(cell) else cell.casefold()


@remembered
def read_data(
    path: Path,
    names: Collection[str],
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    *,
    missing_words: Collection[str] = (),
    most_rows: int | None = None,
) -> DataFile:
    """The table in a file whose header has the most of `names`. Raises InputError if there is no table.

    A title may stand above the header, and the header may be behind a `#`. `missing_words` are further words for an
    empty cell. Raises TooManyRowsError if a text file has far more than `most_rows`.
    """
    names = set(names)
    layout = best_layout(readings(path, sheet, most_rows=most_rows), names, path)
    if layout is None or layout.matches(names) < len(names):
        commented = best_layout(readings(path, sheet, in_comments=True), names, path)
        if commented and (layout is None or commented.matches(names) > layout.matches(names)):
            layout = commented
    if layout is None:
        raise no_data_error(path)
    has_all_names = layout.matches(names) == len(names)
    return table_in(layout, path, has_all_names=has_all_names, decimal=decimal, missing_words=missing_words)


def table_in(
    layout: Layout,
    path: Path,
    *,
    has_all_names: bool,
    decimal: DecimalMark | None = None,
    missing_words: Collection[str] = (),
) -> DataFile:
    """The table of a file in one layout. Raises InputError if it has no rows, or as `data_rows` does."""
    rows = data_rows(layout, has_all_names=has_all_names)
    if not rows:
        raise no_data_error(path)
    convention = DecimalConvention((cell for row in rows for cell in row.cells), decimal, missing_words)
    return DataFile(layout.header.first_panel(), rows, convention)
