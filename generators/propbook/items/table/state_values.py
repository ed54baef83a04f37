"""The values at a table's states as one model without inputs, so that `results` are derived like any other quantity."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from propbook.compute.states import evaluate_each
from propbook.core.arrays import Floats
from propbook.models.base import Basis, Form, Model, Outputs
from propbook.models.result import Flag
from propbook.models.wrappers.alternatives import CHOICE
from propbook.spec.planning.cycles import composition_among
from propbook.spec.planning.states import StatePlan


@dataclass(frozen=True)
class StateValue:
    """A quantity of the table's model, at the state in this `position`."""

    quantity: str
    position: int


class StateValues(Model):
    """Has an output for each of `values`, under a name such as `h[1]`, with the remarks that it has in the table."""

    def __init__(self, model: Model, states: Sequence[StatePlan], values: Mapping[str, StateValue]) -> None:
        super().__init__(model.definition)
        self._model, self._states, self._values = model, tuple(states), dict(values)
        self.quantities = {name: replace(model.quantities[each.quantity], name=name) for name, each in values.items()}
        self.forms = (Form((), tuple(values)),)
        self.ranges = {}

    @property
    def identity(self) -> object:
        """The identity of the table's model with the states, or None if that model has none."""
        inner = self._model.identity
        return None if inner is None else (inner, self._states, self._values)

    def basis(self, names: Collection[str] = ()) -> Basis:
        return self._model.basis([self._values[name].quantity for name in names])

    def molar_mass(self, name: str, inputs: Mapping[str, Floats]) -> Floats | float | None:
        """That of the fluid at the value's own state. None if its composition is not written there."""
        value = self._values[name]
        state = self._states[value.position]
        if composition_among(self._model, state.kept):
            return None
        own = {setting.field.name: setting.si for setting in state.settings}
        return self._model.molar_mass(value.quantity, own | {CHOICE.name: np.array(float(state.member or 0))})

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Outputs:
        """The values that are asked for, from all the states."""
        rows = evaluate_each(self._model, self._states)
        values = {}
        flags = []
        for name in outputs:
            quantity, row = self._values[name].quantity, rows[self._values[name].position]
            values[name] = row[quantity].ravel()
            flags += [Flag(np.array([True]), remark, (name,)) for remark in row.remarks(quantity)[0]]
        return values, flags
