"""A data file's columns, by name or by number."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import InputError
from propbook.core.rounding import Precision, decimals_of
from propbook.core.units import Unit
from propbook.spec.data.cells import Row, readings
from propbook.spec.data.header import Header
from propbook.spec.data.layout import best_layout, data_rows, no_data
from propbook.spec.data.numbers import SATURATED, Convention, Mark, is_missing, is_number, vacuum_in
from propbook.spec.data.phases import phase_named, phases_by_transitions

_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class Numbers:
    """A column of numbers, each as it was written; a missing one is empty."""

    written: tuple[str, ...]

    @property
    def values(self) -> Floats:
        return np.array([float(text) if text else np.nan for text in self.written])


def _as_gauge(depth: str, vacuum: Unit, gauge: Unit) -> str:
    """A vacuum as a negative gauge pressure, with a digit more than it was written with."""
    factor = vacuum.scale / gauge.scale
    return Precision(decimals_of(depth) + 1).rescaled(factor).write(-float(depth) * factor)


def read_cells(
    cells: Iterable[tuple[Row, int]], convention: Convention, unit: Unit | None = None, vacuum: Unit | None = None
) -> Numbers:
    """The numbers in some cells, which are in `unit`. In a gauge pressure, marked ones are a vacuum in `vacuum`."""
    written, problems = [], []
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
        raise InputError(*problems[:_MOST_PROBLEMS])
    return Numbers(tuple(written))


@dataclass(frozen=True)
class DataFile:
    """`phases` has each row's phase, or is empty if the file gives none."""

    header: Header
    rows: Sequence[Row]
    convention: Convention
    phases: tuple[str, ...] = ()
    vacuum: Unit | None = None

    def position(self, name: str) -> int:
        return self.header.position(name)

    def unit(self, name: str) -> Unit | None:
        """The unit that the file gives for a column, in its header or in a row below that."""
        return self.header.unit(self.position(name))

    def texts(self, name: str) -> tuple[str, ...]:
        position = self.position(name)
        return tuple(str(row.cell(position)) for row in self.rows)

    def numbers(self, name: str, unit: Unit | None = None) -> Numbers:
        """A column's numbers. Its `unit` says how to take a percent sign, or the mark of a vacuum."""
        position = self.position(name)
        return read_cells(((row, position) for row in self.rows), self.convention, unit, self.vacuum)

    def saturated(self, name: str) -> dict[int, str]:
        """The rows that say `Sat.` in a column, each with the phase that it names, if any."""
        found = {i: match[1] or "" for i, cell in enumerate(self.texts(name)) if (match := SATURATED.fullmatch(cell))}
        return {i: phase_named(word) or (self.phases[i] if self.phases else "") for i, word in found.items()}

    def with_phases(self, column: str | None) -> "DataFile":
        """With the phases in `column`. Without one: those in a column `phase` that mostly holds such, or JANAF's."""
        if column is None and len(self.header.named("phase")) != 1:
            return replace(self, phases=phases_by_transitions(self.rows))
        texts = ["" if is_missing(text) and not phase_named(text) else text for text in self.texts(column or "phase")]
        if column is None and 2 * sum(phase_named(text) is not None for text in texts) <= sum(map(bool, texts)):
            return self
        return replace(self, phases=tuple(phase_named(text) or text for text in texts) if any(texts) else ())

    def unmatched(self, name: str, values: Sequence[str]) -> list[str]:
        """Those of the values that no row has in this column."""
        present = {_comparable(cell, self.convention) for cell in set(self.texts(name))}
        return [value for value in values if _comparable(value, Convention((), "point")) not in present]

    def where(self, conditions: Mapping[str, Sequence[str]]) -> "DataFile":
        """The rows in which each named column holds one of the given values."""
        kept: Sequence[int] = range(len(self.rows))
        for name, values in conditions.items():
            position = self.position(name)
            wanted = {_comparable(value, Convention((), "point")) for value in values}
            kept = [i for i in kept if _comparable(self.rows[i].cell(position), self.convention) in wanted]
        if not kept:
            raise InputError(f"no row of {self.rows[0].location.file} meets these conditions. Check their values.")
        phases = tuple(self.phases[i] for i in kept) if self.phases else ()
        return replace(self, rows=[self.rows[i] for i in kept], phases=phases)


def _comparable(cell: str, convention: Convention) -> str | float:
    return float(convention.read(cell) or "nan") if is_number(cell) else cell.casefold()


def read_data(
    path: Path,
    names: Collection[str],
    sheet: str | None = None,
    decimal: Mark | None = None,
    *,
    missing_words: Collection[str] = (),
    most_rows: int | None = None,
) -> DataFile:
    """The table whose header has the most of `names`. A title may stand above that, and it may be behind a `#`."""
    names = set(names)
    layout = best_layout(readings(path, sheet, most_rows=most_rows), names, path)
    if layout is None or layout.matches(names) < len(names):
        commented = best_layout(readings(path, sheet, in_comments=True), names, path)
        if commented and (layout is None or commented.matches(names) > layout.matches(names)):
            layout = commented
    rows = data_rows(layout, is_sure=layout.matches(names) == len(names)) if layout else ()
    if not layout or not rows:
        raise no_data(path)
    convention = Convention((cell for row in rows for cell in row.cells), decimal, missing_words)
    return DataFile(layout.header.first_panel(), rows, convention)
