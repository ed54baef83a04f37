"""The rows of a computed table: every combination of its axes and, for a fluid, the states on each phase boundary."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propbook.compute.inputs import write_inputs
from propbook.core.arrays import Floats, Indices
from propbook.core.errors import InputError, Problem, suggest
from propbook.core.phases import continuous
from propbook.core.rounding import Precision, decimals_of, shortest
from propbook.core.unit_systems import System
from propbook.models.base import Model
from propbook.models.result import Result
from propbook.spec.data.columns import states_of
from propbook.spec.fields import Field
from propbook.spec.plans import Axis, TablePlan

_FIRST_PARTS, _PARTS, _ROUNDS = 4, 16, 9
_MOST_EXTRA_DIGITS = 3


@dataclass(frozen=True)
class Rows:
    """`written` holds each axis's printed cells and `state` every input in SI.

    `block` numbers the combinations of the outer axes. `stretch` changes where rows have been left out.
    """

    fields: tuple[Field, ...]
    written: tuple[NDArray[np.str_], ...]
    state: Mapping[str, Floats]
    block: Indices
    stretch: Indices

    def take(self, index: Indices) -> "Rows":
        state = {name: values[index] for name, values in self.state.items()}
        written = tuple(cells[index] for cells in self.written)
        return Rows(self.fields, written, state, self.block[index], self.stretch[index])


class Evaluated:
    """Rows with the model's `result` at them. A row's kind is its phase, or the branch of a formula."""

    def __init__(self, plan: TablePlan, rows: Rows, levels: list[Floats]) -> None:
        assert plan.model
        self.rows, self.levels, self._model = rows, levels, plan.model
        self._kind = plan.model.form_for(rows.state).kind
        self._needs = list(dict.fromkeys([*plan.needs, *filter(None, [self._kind])]))
        self.result, self.kinds = self.evaluate(rows.state)

    def evaluate(self, state: Mapping[str, Floats]) -> tuple[Result, NDArray[Any]]:
        result = self._model.evaluate(self._needs, **state)
        return result, result[self._kind] if self._kind else np.full(result.shape, "")


def evaluate_rows(
    plan: TablePlan, axes: Sequence[Axis], system: System | None, inner: Sequence[Floats] = ()
) -> Evaluated:
    """`inner` may give the last axis other values: one array for all blocks, or one for each."""
    assert plan.model
    rows = _grid(plan, axes, system, inner or [axes[-1].values])
    levels = [np.unique(cells.astype(float)) for cells in rows.written[:-1]]
    if plan.boundary_rows and len(set(np.sign(np.diff(axes[-1].values)).tolist())) == 1:
        rows = _with_boundaries(rows, plan.model)
    if plan.phases:
        phase = plan.model.evaluate(["phase"], **rows.state)["phase"]
        if missing := [name for name in plan.phases if name not in phase]:
            message = f"no row is '{missing[0]}'. {suggest(missing[0], filter(None, phase.tolist()))}"
            raise InputError(Problem(message, plan.header.location))
        kept = np.isin(phase, [*plan.phases, ""])
        rows = replace(rows, stretch=np.cumsum(~kept)).take(np.flatnonzero(kept))
    return Evaluated(plan, rows, levels)


def _grid(plan: TablePlan, axes: Sequence[Axis], system: System | None, inner: Sequence[Floats]) -> Rows:
    shape = [len(axis.values) for axis in axes[:-1]]
    per_block = list(inner) * (math.prod(shape) // len(inner))
    block = np.repeat(np.arange(len(per_block)), [len(values) for values in per_block])
    distinct, position = np.unique(np.concatenate(per_block), return_inverse=True)
    axes = [*axes[:-1], replace(axes[-1], values=distinct)]
    fields = tuple(axis.field.in_system(system) for axis in axes)
    written, state = [], dict(states_of((), plan.fixed, len(block)))
    for axis, field, index in zip(
        axes, fields, [*(np.unravel_index(block, shape) if shape else ()), position], strict=True
    ):
        values = axis.values.tolist()
        # Steps that were chosen differ along the axis, and padding the coarse ones would only add noughts.
        is_plain = axis.auto and field.precision is None
        written.append(
            np.array(list(map(shortest, values)) if is_plain else write_inputs(axis.field, values, field))[index]
        )
        state[field.name] = axis.field.to_si(axis.values)[index]
    return Rows(fields, tuple(written), state, block, np.zeros_like(block))


def find_changes(kind_at: Callable[[Indices, Floats], NDArray[Any]], count: int) -> tuple[Indices, Floats, Floats]:
    """Where the kind changes along `count` intervals: the interval, and the fractions of it just before and after.

    Changes to or from the empty kind are not reported.
    """
    interval, start, width = np.arange(count), np.zeros(count), 1.0
    named = np.zeros(count, dtype=bool)
    for parts in (_FIRST_PARTS, *[_PARTS] * _ROUNDS):
        if not len(interval):
            break
        width /= parts
        t = start[:, None] + width * np.arange(parts + 1)
        kinds = kind_at(np.repeat(interval, parts + 1), t.ravel()).reshape(t.shape)
        row, part = np.nonzero(~continuous(kinds[:, 1:], kinds[:, :-1]))
        interval, start = interval[row], t[row, part]
        named = (kinds[row, part] != "") & (kinds[row, part + 1] != "")
    return interval[named], start[named], start[named] + width


def _with_boundaries(rows: Rows, model: Model) -> Rows:
    """Adds two rows at each change of phase along the last axis: one phase's last state and the next one's first."""
    field, values = rows.fields[-1], rows.state[rows.fields[-1].name]
    first = np.flatnonzero(rows.block[1:] == rows.block[:-1])

    def between(interval: Indices, t: Floats) -> Floats:
        return values[first[interval]] * (1 - t) + values[first[interval] + 1] * t

    def phase_at(interval: Indices, t: Floats) -> NDArray[Any]:
        state = {name: column[first[interval]] for name, column in rows.state.items()}
        return model.evaluate(["phase"], **state | {field.name: between(interval, t)})["phase"]

    interval, before, after = find_changes(phase_at, len(first))
    source, sides = list(range(len(values))), values.tolist()
    order, cells = [float(row) for row in source], rows.written[-1].tolist()
    edges = field.from_si(between(interval, before)).tolist()
    for k, row in enumerate(first[interval].tolist()):
        others = [edge for edge, same in zip(edges, interval == interval[k], strict=True) if same and edge != edges[k]]
        cell = _write_boundary(field, edges[k], [float(cells[row]), float(cells[row + 1]), *others], cells[row])
        for t, neighbour in ((before[k], cells[row]), (after[k], cells[row + 1])):
            if float(cell) != float(neighbour):  # or else that row is on the boundary already
                source.append(row)
                order.append(row + 0.25 + t / 2)
                sides.append(float(between(interval[k : k + 1], np.array([t]))[0]))
                cells.append(cell)
    index = np.argsort(order, kind="stable")
    added = rows.take(np.array(source)[index])
    state = {**added.state, field.name: np.array(sides)[index]}
    return Rows(rows.fields, (*added.written[:-1], np.array(cells)[index]), state, added.block, added.stretch)


def _write_boundary(field: Field, value: float, nearby: Sequence[float], neighbour: str) -> str:
    """Hundredths of a degree, or five digits; and more if a row nearby would look the same."""
    is_temperature = field.quantity.unit == "K"
    for extra in range(_MOST_EXTRA_DIGITS + 1):
        precision = Precision(max(2, decimals_of(neighbour)) + extra) if is_temperature else Precision(digits=5 + extra)
        cell = precision.write(value)
        if all(float(cell) != float(precision.write(other)) for other in nearby):
            break
    else:
        return next((f"{other:.12g}" for other in nearby[:2] if float(precision.write(other)) == float(cell)), cell)
    return cell
