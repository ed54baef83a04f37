"""The rows of a table on a grid, before the model is evaluated at them."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propbook.compute.text.inputs import write_inputs
from propbook.core.arrays import Floats, Indices
from propbook.core.rounding import shortest
from propbook.core.unit_systems import System
from propbook.items.table.plan import TablePlan
from propbook.spec.data.columns import states_of
from propbook.spec.planning.axes import Axis
from propbook.spec.planning.fields import Field


@dataclass(frozen=True)
class GridRows:
    """States in the order of printing. `written` holds each axis's printed cells and `state` every input in SI.

    `block` numbers the combinations of the outer axes. `stretch` changes where rows have been left out. `boundary`
    holds the `BoundaryState` of each row that is on a phase boundary, and otherwise None. `unreached` gives, for each
    block of vapor that stops well short of its dew point, the last axis's value there.
    """

    fields: tuple[Field, ...]
    written: tuple[NDArray[np.str_], ...]
    state: Mapping[str, Floats]
    block: Indices
    stretch: Indices
    boundary: NDArray[Any]
    unreached: Mapping[int, float] = dataclasses.field(default_factory=dict)

    def take(self, index: Indices) -> "GridRows":
        """The rows at these positions."""
        state = {name: values[index] for name, values in self.state.items()}
        written = tuple(cells[index] for cells in self.written)
        return replace(
            self,
            written=written,
            state=state,
            block=self.block[index],
            stretch=self.stretch[index],
            boundary=self.boundary[index],
        )


def grid_rows(plan: TablePlan, axes: Sequence[Axis], system: System | None, inner: Sequence[Floats]) -> GridRows:
    """Combines the outer axes with `inner`, the last axis's values: one array for all blocks, or for each."""
    outer_shape = [len(axis.values) for axis in axes[:-1]]
    per_block = list(inner) * (math.prod(outer_shape) // len(inner))
    block = np.repeat(np.arange(len(per_block)), [len(values) for values in per_block])
    distinct, inner_positions = np.unique(np.concatenate(per_block), return_inverse=True)
    axes = [*axes[:-1], replace(axes[-1], values=distinct)]
    outer_positions = np.unravel_index(block, outer_shape) if outer_shape else ()

    fields, written = [], []
    state = dict(states_of((), plan.fixed, len(block)))
    for axis, positions in zip(axes, [*outer_positions, inner_positions], strict=True):
        field = axis.field.in_system(system)
        if axis.auto and field.precision is None:
            # Steps that were chosen differ along the axis, and padding the coarse ones would only add zeros.
            cells = [shortest(value) for value in axis.values.tolist()]
        else:
            cells = write_inputs(axis.field, axis.values.tolist(), field)
        fields.append(field)
        written.append(np.array(cells)[positions])
        state[field.name] = axis.field.to_si(axis.values)[positions]
    return GridRows(
        tuple(fields), tuple(written), state, block, stretch=np.zeros_like(block), boundary=np.full(len(block), None)
    )
