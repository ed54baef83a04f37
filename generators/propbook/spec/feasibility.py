"""Finds, without computing anything, the states of an item at which its model can have no value."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import Problem
from propbook.spec.data.columns import states_of
from propbook.spec.fields import Field
from propbook.spec.plans import Axis, BookPlan, ChartPlan, DiagramPlan, ItemPlan, TablePlan

# A range that has no values yet is tried at so many. A grid of more states than the second number is left to the build.
_IN_A_RANGE, _MOST_STATES = 200, 1_000_000


def _tried(axis: Axis, *, is_range: bool) -> Floats:
    values = np.linspace(axis.values[0], axis.values[-1], _IN_A_RANGE) if is_range else axis.values
    return axis.field.to_si(values)


def _states(item: ItemPlan) -> Iterator[Mapping[str, Floats]]:
    """The item's inputs in SI, as far as they are known without computing."""
    if isinstance(item, ChartPlan) and item.paired:
        state = {axis.field.name: axis.field.to_si(axis.values)[:, None] for axis in item.families}
        yield {**states_of((), item.fixed, 1), **state, item.sweep.field.name: _tried(item.sweep, is_range=True)}
    elif isinstance(item, ChartPlan) or (isinstance(item, TablePlan) and item.axes):
        axes = [*item.families, item.sweep] if isinstance(item, ChartPlan) else item.axes
        values = [_tried(axis, is_range=axis.auto or axis is getattr(item, "sweep", None)) for axis in axes]
        if math.prod(map(len, values)) <= _MOST_STATES:
            grid = dict(zip((axis.field.name for axis in axes), np.meshgrid(*values), strict=True))
            yield {**states_of((), item.fixed, 1), **grid}
    else:
        for single in item.states:
            if single.settings and not single.kept:
                yield states_of((), single.settings, 1)


def refused_states(item: ItemPlan) -> tuple[str, bool]:
    """Why the model refuses some of the item's states, or nothing; and whether that makes the item impossible."""
    reasons: dict[str, None] = {}
    refused = []
    for state in _states(item) if item.model else ():
        assert item.model
        flat = dict(zip(state, (values.ravel() for values in np.broadcast_arrays(*state.values())), strict=True))
        flags = [flag for flag in item.model.refusals(flat) if flag.where.any()]
        reasons |= dict.fromkeys(flag.remark.reason for flag in flags)
        refused.append(bool(flags) and bool(np.any([flag.where for flag in flags], axis=0).all()))
    if isinstance(item, DiagramPlan):
        return " ".join(reasons), any(refused)
    is_whole = len(refused) == max(1, len(getattr(item, "states", ())))
    return " ".join(reasons), is_whole and all(refused) and not _prints_an_input(item)


def _prints_an_input(item: ItemPlan) -> bool:
    """Such a column has values whatever the model says."""
    if not isinstance(item, TablePlan):
        return False
    given = {field.name for field in item.inputs} | {name for state in item.states for name in state.form.inputs}
    return any(isinstance(each, Field) and each.quantity.name in given for each in item.columns)


def impossible_items(book: BookPlan) -> Iterator[Problem]:
    """A problem for each item that no build could make."""
    for item in book.items:
        reasons, is_impossible = refused_states(item)
        if is_impossible:
            what = (
                "cell of this table has a value" if isinstance(item, TablePlan) else "point of this chart has a value"
            )
            lead = "a state of this diagram has no value" if isinstance(item, DiagramPlan) else f"no {what}"
            yield Problem(f"{lead}. {reasons}", item.header.location)
