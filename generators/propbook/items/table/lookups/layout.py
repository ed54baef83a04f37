"""Which of a table's numbers a lookup takes and which it gives, and the order in which it searches the rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats, Indices
from propbook.core.phases import continuous
from propbook.core.rounding import decimals_of, half_unit
from propbook.document.lookup.data import Lookup, LookupInput, Refusal, RowIndex
from propbook.document.table import Column
from propbook.items.table.interpolation.mesh import Mesh
from propbook.items.table.rows import Evaluated
from propbook.models.result import Result
from propbook.spec.planning.fields import Field

# An input keeps this many decimals more than the table prints of it.
_SPARE_DECIMALS = 9
# The digits of a phase boundary's place, which are few enough for a spreadsheet to keep them all.
_START_DIGITS = 13
# Where the model is asked what a block leaves out: fractions of the way from its last row to the table's.
_BEYOND = np.array([1e-4, 0.01, 0.03, 0.1, 0.3, 1])


@dataclass(frozen=True)
class Numbers:
    """An axis or a column of numbers, in its printed unit, with an element for each row of the table.

    Attributes:
        field: What they are.
        printed: The numbers as they are printed, or NaN.
        exact: The same before rounding.
        rounding: Half a unit in the last printed digit. It is 0 for an axis, whose values are chosen and not rounded.
        decimals: The most decimals that any of them is printed with.
        is_relative: Whether the table states their error as a percentage.
    """

    field: Field
    printed: Floats
    exact: Floats
    rounding: Floats
    decimals: int
    is_relative: bool = False

    @property
    def shift(self) -> float:
        """What has to be added to a value to count it from absolute zero or from a vacuum."""
        unit = self.field.shown_unit
        return round(unit.offset / unit.scale, _SPARE_DECIMALS)


def printed_values(column: Column) -> Floats:
    """A column's cells as numbers, with NaN for an empty one."""
    return np.array([float(cell or "nan") for cell in column.cells])


def axis_numbers(field: Field, column: Column, table: Evaluated) -> Numbers:
    """The numbers of one of a table's axes."""
    exact = field.from_si(table.rows.state[field.name])
    decimals = max(map(decimals_of, set(column.cells)))
    return Numbers(field, printed_values(column), exact, rounding=np.zeros(len(exact)), decimals=decimals)


def column_numbers(field: Field, column: Column, table: Evaluated, *, is_relative: bool) -> Numbers:
    """The numbers of a computed column, whose field has a precision."""
    assert field.precision
    printed = printed_values(column)
    rounding = half_unit(field.precision, printed)
    if field.rounded_to:
        decimals_by_row = field.decimals_for_uncertainty(table.result)
        rounding = np.where(np.isnan(decimals_by_row), rounding, 0.5 * 10.0**-decimals_by_row)
    finest = rounding[rounding > 0].min(initial=0.5)
    # A zero among significant digits is exact, but an error must be above zero to say how a result is rounded.
    rounding = np.where(rounding > 0, rounding, finest)
    decimals = math.ceil(-math.log10(finest))
    return Numbers(field, printed, field.read_off(table.result), rounding, decimals, is_relative)


@dataclass(frozen=True)
class Layout:
    """A lookup that has no columns yet, with the numbers that it takes as `inputs` and is to give as `outputs`.

    `last_axis` is the last of the inputs; or, in a reverse lookup, the first of the outputs.
    """

    lookup: Lookup
    inputs: Sequence[Numbers]
    outputs: Sequence[Numbers]
    last_axis: Numbers

    @property
    def key(self) -> Numbers:
        """The last input, by which the rows of a block are searched."""
        return self.inputs[-1]

    def outputs_in(self, result: Result) -> Floats:
        """The model's values in their printed units, with a row for each output."""
        values = [each.field.read_off(result) for each in self.outputs]
        return np.array(values).reshape(len(values), *result.shape)


def lookup_input(numbers: Numbers) -> LookupInput:
    """An axis or a column as the input of a lookup."""
    field = numbers.field
    share = field.unit.share or field.quantity.share
    return LookupInput(field.name, numbers.decimals + _SPARE_DECIMALS, field.quantity.is_difference, share)


def forward_layout(table: Evaluated, mesh: Mesh, axes: Sequence[Numbers], columns: Sequence[Numbers]) -> Layout:
    """The layout of the lookup by a table's axes. `mesh` says where the table may be interpolated."""
    # The rows on a boundary print one value for two states, so the exact one has to decide between them.
    repeats = (np.diff(mesh.printed) == 0) & (np.diff(mesh.block) == 0)
    on_boundary = np.append(repeats, False) | np.append(False, repeats)
    start = mesh.printed.copy()
    start[on_boundary] = [float(f"{value:.{_START_DIGITS}g}") for value in axes[-1].exact[mesh.order[on_boundary]]]
    has_pieces = "branch" in table.result
    follows = np.append(np.diff(mesh.printed) > 0, False) & np.append(
        np.diff(table.rows.stretch[mesh.order]) == 0, False
    )
    is_open = follows if has_pieces else mesh.onward
    ends_block = np.append(np.diff(mesh.block) != 0, True)
    has_phases = mesh.kinds.astype(str).any()
    index = RowIndex(
        row=mesh.order,
        block=mesh.block,
        printed=mesh.printed,
        start=start,
        kind=mesh.kinds.astype(str),
        obstacle=np.select([ends_block, is_open], [Refusal.PAST_BLOCK, 0], Refusal.SPAN if has_phases else Refusal.GAP),
        obstacle_across=np.where(has_pieces | mesh.across, 0, Refusal.SPAN if has_phases else Refusal.GAP),
        has_pieces=has_pieces,
    )
    lookup = Lookup(
        inputs=tuple(map(lookup_input, axes)),
        levels=tuple(table.levels),
        index=index,
        example=example_row(index, columns),
        left_out={} if has_pieces else _left_out(table, mesh),
    )
    return Layout(lookup, axes, columns, last_axis=axes[-1])


def _left_out(table: Evaluated, mesh: Mesh) -> dict[tuple[int, Refusal], tuple[str, ...]]:
    """The other phases that each block would have between its own rows and the ends of the whole table."""
    found: dict[tuple[int, Refusal], tuple[str, ...]] = {}
    shape = [len(values) for values in table.levels]
    for cells, phases in table.vanished.items():
        if cells:
            places = [np.searchsorted(values, float(cell)) for values, cell in zip(table.levels, cells, strict=True)]
            found[int(np.ravel_multi_index(places, shape)), Refusal.BEFORE_BLOCK] = tuple(phases)
    for side, end, limit in ((Refusal.BEFORE_BLOCK, 0, mesh.x.min()), (Refusal.PAST_BLOCK, -1, mesh.x.max())):
        entries = np.array([block[end] for block in mesh.blocks if block and mesh.x[block[end]] != limit])
        if not len(entries):
            continue
        state = {name: values[entries, None] for name, values in mesh.state.items()}
        state[mesh.field.name] = mesh.x[entries, None] + (limit - mesh.x[entries, None]) * _BEYOND
        for entry, kinds in zip(entries, table.evaluate(state)[1], strict=True):
            others = kinds[~continuous(kinds, mesh.kinds[entry]) & (kinds != "")]
            found[int(mesh.block[entry]), side] = tuple(dict.fromkeys(others.tolist()))
    return found


def example_row(index: RowIndex, columns: Sequence[Numbers]) -> int:
    """The middle one of the rows that have the most values, and that a lookup finds by their printed input."""
    filled = np.zeros(len(index.row), dtype=int)
    for column in columns:
        filled += np.isfinite(column.printed[index.row])
    filled[index.start != index.printed] = 0
    fullest = index.row[filled == filled.max()]
    return int(fullest[len(fullest) // 2])


def open_spans(index: RowIndex) -> Indices:
    """The entries that may be interpolated with the next."""
    return np.flatnonzero(index.onward)


def slopes(index: RowIndex, inputs: Floats, values: Floats) -> Floats:
    """For each entry, the steeper slope of the spans on either side of it; or 0. The arrays are by entry."""
    with np.errstate(all="ignore"):
        of_spans = np.nan_to_num(np.diff(values) / np.diff(inputs), nan=0.0, posinf=0.0, neginf=0.0)
    of_spans = np.where(index.onward[:-1], of_spans, 0.0)
    before, after = np.append(0.0, of_spans), np.append(of_spans, 0.0)
    return np.where(np.abs(before) > np.abs(after), before, after)
