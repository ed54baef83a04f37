"""Finds, without computing anything, the states of an item at which its model can have no value."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats
from propbook.models.base import Model
from propbook.spec.data.columns import states_of
from propbook.spec.planning.axes import Axis
from propbook.spec.planning.fields import Setting
from propbook.spec.planning.states import StatePlan

# A range that has no values yet is tried at so many.
_TRIES_IN_A_RANGE = 200
# A grid of more states than this is left to the build.
_MOST_STATES = 1_000_000


@dataclass(frozen=True)
class Refusals:
    """The model's `reasons`, in sentences. `in_full` says of each set of states tried whether all are refused."""

    reasons: str = ""
    in_full: tuple[bool, ...] = ()

    @property
    def are_total(self) -> bool:
        """Whether some states were tried, and the model refuses every one."""
        return bool(self.in_full) and all(self.in_full)


def tried_values(axis: Axis, *, is_range: bool) -> Floats:
    """The values of an axis in SI. If it holds only the ends of a range, evenly spaced values between them."""
    if is_range:
        return axis.field.to_si(np.linspace(axis.values[0], axis.values[-1], _TRIES_IN_A_RANGE))
    return axis.field.to_si(axis.values)


def refusals_among(model: Model, sets_of_states: Iterable[Mapping[str, Floats]]) -> Refusals:
    """What the model refuses. Each set holds the inputs in SI, as arrays that are broadcast against each other."""
    reasons: list[str] = []
    in_full = []
    for states in sets_of_states:
        arrays = np.broadcast_arrays(*states.values())
        flat = {name: values.ravel() for name, values in zip(states, arrays, strict=True)}
        flags = [flag for flag in model.refusals(flat) if flag.where.any()]
        reasons += [flag.remark.reason for flag in flags]
        is_refused = np.any([flag.where for flag in flags], axis=0)
        in_full.append(bool(flags) and bool(is_refused.all()))
    return Refusals(" ".join(dict.fromkeys(reasons)), tuple(in_full))


def refusals_on_grid(model: Model, axes: Mapping[str, Floats], fixed: Sequence[Setting]) -> Refusals:
    """What the model refuses among all combinations of the axes' values, which are in SI."""
    if math.prod(len(values) for values in axes.values()) > _MOST_STATES:
        return Refusals()
    grid = dict(zip(axes, np.meshgrid(*axes.values()), strict=True))
    return refusals_among(model, [{**states_of((), fixed, 1), **grid}])


def refusals_at_states(model: Model, states: Sequence[StatePlan]) -> Refusals:
    """What the model refuses among single states. Only its own, with all inputs written out, are tried."""
    own = [state for state in states if state.member is None]
    written_out = [state for state in own if state.settings and not state.kept and not state.cycle.settings]
    return refusals_among(model, [states_of((), state.settings, 1) for state in written_out])
