"""The layout of a reverse lookup, which finds the last axis from a column that rises or falls along it."""

from dataclasses import replace

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.core.errors import InputError, Location, Problem
from propbook.core.phases import continuous
from propbook.core.richtext import plain
from propbook.document.lookup.data import Lookup, Refusal, RowIndex
from propbook.document.table import Table
from propbook.items.table.interpolation.statement import place_of_rows
from propbook.items.table.lookups.layout import Layout, example_row, lookup_input, open_spans
from propbook.items.table.rows import Evaluated

# Where the model is asked within each span whether the column keeps its direction.
_FRACTIONS = np.array([0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98])
# A step backwards of less than this share of the column's last digit is the noise of a solver.
_NOISE = 0.01


class Reversal:
    """Turns the `forward` lookup of a table around, to search by the column `name`.

    `location` is where the spec asks for that. `has_boundary_rows` says that rows were added on phase boundaries, which
    may lie so near a row of the grid that both print the same.
    """

    def __init__(
        self, forward: Layout, name: str, table: Table, location: Location, *, has_boundary_rows: bool
    ) -> None:
        self._forward = forward
        self._key = next(each for each in forward.outputs if each.field.name == name)
        self._table = table
        self._location = location
        self._has_boundary_rows = has_boundary_rows

    def layout(self, evaluated: Evaluated) -> Layout:
        """The layout. Raises InputError, with the place in the table, unless the column is monotonic in every block."""
        index = self._rows_with_values()
        values, has_seam = self._within_spans(index, evaluated)
        # Where two pieces meet, a span in which the column is not monotonic is closed. Elsewhere that is a mistake.
        plain_spans = replace(index, obstacle=np.where(has_seam, Refusal.JUMP, index.obstacle))
        direction = self._direction(plain_spans if plain_spans.onward.any() else index)
        self._check_rows(plain_spans, direction)
        rounding = self._key.rounding[index.row, None]
        steps = direction * np.diff(values, axis=1)
        if len(turns := np.flatnonzero((steps < -_NOISE * rounding).any(axis=1) & ~has_seam)):
            raise self._not_monotonic(index.row[[turns[0], turns[0] + 1]], direction)
        is_tie = np.append(np.diff(self._key.printed[index.row]) == 0, False)
        turns_back = index.onward & ((steps < -2 * rounding).any(axis=1) | is_tie)
        index = replace(index, obstacle=np.where(turns_back, Refusal.TURN, index.obstacle))
        if direction < 0:
            index = _turned_over(index)
        printed = self._key.printed[index.row]
        index = replace(index, printed=printed, start=printed)

        *outer, axis = self._forward.inputs
        inputs = [*outer, self._key]
        outputs = [axis, *(each for each in self._forward.outputs if each is not self._key)]
        lookup = Lookup(
            inputs=tuple(map(lookup_input, inputs)),
            levels=self._forward.lookup.levels,
            index=index,
            example=example_row(index, outputs),
            is_reverse=True,
        )
        return Layout(lookup, inputs, outputs, last_axis=axis)

    def _rows_with_values(self) -> RowIndex:
        """The forward index without the rows in which the column is blank, and with every block open to the next."""
        index = self._forward.lookup.index
        kept = np.flatnonzero(np.isfinite(self._key.printed[index.row]))
        follows = np.append(np.diff(kept) == 1, False)
        ends_block = np.append(np.diff(index.block[kept]) != 0, True)
        return RowIndex(
            row=index.row[kept],
            block=index.block[kept],
            printed=index.printed[kept],
            start=index.start[kept],
            kind=index.kind[kept],
            obstacle=np.select([ends_block, follows], [Refusal.PAST_BLOCK, index.obstacle[kept]], Refusal.GAP),
            obstacle_across=np.zeros(len(kept), dtype=np.intp),
            has_pieces=index.has_pieces,
        )

    def _direction(self, index: RowIndex) -> int:
        """1 if the column starts out rising along the axis, and -1 if falling."""
        if not index.onward.any():
            raise self._error("has no two neighboring values between which to interpolate. Remove it from 'reverse'")
        first = open_spans(index)[0]
        start, end = self._key.exact[index.row[[first, first + 1]]]
        return 1 if end >= start else -1

    def _check_rows(self, index: RowIndex, direction: int) -> None:
        in_one_block = np.diff(index.block) == 0
        steps = direction * np.diff(self._key.printed[index.row])
        turns = np.flatnonzero(in_one_block & (steps < 0))
        if len(turns):
            raise self._not_monotonic(index.row[[turns[0], turns[0] + 1]], direction)

        is_tie = index.onward[:-1] & (steps == 0)
        is_flat = is_tie & (np.abs(np.diff(self._key.exact[index.row])) < _NOISE**2 * self._key.rounding[index.row[1:]])
        if self._has_boundary_rows:
            is_inner_span = np.append(False, index.onward[:-2]) & index.onward[1:]
            is_tie &= is_inner_span | is_flat
        if is_tie.any():
            tie = np.flatnonzero(is_tie)[0]
            where = self._place(index.row[[tie, tie + 1]])
            if is_flat[tie]:
                raise self._error(f"is not monotonic: it stays the same at {where}. Leave those rows out")
            raise self._error(f"is not monotonic as printed: it is the same at {where}. Print more digits of it")

    def _within_spans(self, index: RowIndex, evaluated: Evaluated) -> tuple[Floats, Mask]:
        """For each entry: the column's values through its span, or NaN; and whether the piece changes on the way.

        A column may turn between two rows, as the density of water does between 0 and 10 °C.
        """
        spans = open_spans(index)
        first, second = index.row[spans], index.row[spans + 1]
        state = {name: values[first, None] for name, values in evaluated.rows.state.items()}
        axis = self._forward.last_axis.field.name
        state[axis] = state[axis] + (evaluated.rows.state[axis][second, None] - state[axis]) * _FRACTIONS
        values = np.full((len(index.row), len(_FRACTIONS) + 2), np.nan)
        inside = evaluated.read(self._key.field, state)
        values[spans] = np.column_stack([self._key.exact[first], inside, self._key.exact[second]])
        has_seam = np.zeros(len(index.row), dtype=bool)
        if index.has_pieces:
            kinds = np.column_stack([evaluated.evaluate(state)[1], evaluated.kinds[second]])
            has_seam[spans] = ~continuous(kinds, evaluated.kinds[first, None]).all(axis=1)
        return values, has_seam

    def _not_monotonic(self, rows: Indices, direction: int) -> InputError:
        usual, contrary = ("rises", "falls") if direction > 0 else ("falls", "rises")
        return self._error(
            f"is not monotonic: it {usual} elsewhere, but {contrary} at {self._place(rows)}. "
            "Split the table there, or remove it from 'reverse'"
        )

    def _place(self, rows: Indices) -> str:
        return plain(place_of_rows(self._table, rows.tolist())).replace("\u00a0", " ")

    def _error(self, predicate: str) -> InputError:
        name, axis = self._key.field.name, self._forward.last_axis.field.name
        return InputError(Problem(f"{axis} cannot be found from {name}, which {predicate}.", self._location))


def _turned_over(index: RowIndex) -> RowIndex:
    """The index with the entries of each block in the opposite order."""
    order = np.lexsort((-np.arange(len(index.row)), index.block))
    from_before = np.append(Refusal.PAST_BLOCK, index.obstacle[:-1])
    return replace(index, row=index.row[order], kind=index.kind[order], obstacle=from_before[order])
