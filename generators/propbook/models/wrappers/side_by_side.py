"""Several models at the same states, as the columns of one table show them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propbook.core.arrays import Floats
from propbook.core.errors import InputError
from propbook.core.phases import joined_phases
from propbook.models import crossing
from propbook.models.base import Basis, Form, Model, Outputs
from propbook.models.quantity import Quantity
from propbook.models.result import Flag, Result
from propbook.models.wrappers.base import BRANCH, Collective, flat_outputs, form_or_none, naming


class SideBySide(Collective):
    """Gives the outputs of all its `members`. Each is given those of the inputs that it has a quantity for.

    With `has_main`, the first member's outputs keep their names, and its phases are those of the whole. All other
    outputs have the names that `key` gives. `branch` changes wherever any member's phase or piece does.

    An input under its plain name is per kg of the first member that takes it. `per_mole` gives, for each that was
    written in a molar unit, the power of the molar mass in that unit; every member then gets the same molar value. An
    input under a member's `key` is for that member alone, in place of the plain one.
    """

    def __init__(self, members: Sequence[Model], *, has_main: bool, per_mole: Mapping[str, int] | None = None) -> None:
        super().__init__(members)
        self._has_main = has_main
        self._per_mole = dict(per_mole or {})
        self._accepted = {member: frozenset(member.accepted_inputs) for member in self.members}
        quantities: dict[str, Quantity] = {}
        for member in self.members:
            for name, quantity in member.quantities.items():
                if name not in quantities:  # under its plain name, it can be an input
                    quantities[name] = crossing.shared(
                        [each.quantities[name] for each in self.takers(name)] or [quantity]
                    )
                key = self.key(member, name)
                uncertainty = self.key(member, quantity.uncertainty) if quantity.uncertainty else ""
                quantities[key] = replace(
                    quantities[name] if key == name else quantity, name=key, uncertainty=uncertainty
                )
        self.quantities = quantities | {BRANCH.name: BRANCH}
        self.ranges = members[0].ranges if has_main else {}
        self.points = tuple(name for name in members[0].points if all(name in each.points for each in members))
        forms = [form_or_none(self, form.inputs) for form in members[0].forms]
        self.forms = tuple(form for form in forms if form)

    @property
    def identity(self) -> object:
        """That of the members with how they are joined, or None if one of them has none."""
        members = super().identity
        return None if members is None else (members, self._per_mole)

    def with_cores(self, change: Callable[[Model], Model]) -> Model:
        members = [member.with_cores(change) for member in self.members]
        return SideBySide(members, has_main=self._has_main, per_mole=self._per_mole)

    def with_molar_inputs(self, per_mole: Mapping[str, int]) -> "SideBySide":
        """The same models for inputs that are written per mole. Raises InputError if one has no molar mass for that."""
        for name in per_mole:
            for member in self.takers(name):
                if member.molar_mass(name, {}) is None:
                    raise InputError(f"{self.subject_of(member)} has no molar mass for {name}. Give that per kg.")
        return SideBySide(self.members, has_main=self._has_main, per_mole=per_mole)

    def takers(self, name: str) -> list[Model]:
        """The members that are given the input `name`."""
        return [member for member in self.members if name in self._accepted[member]]

    def state_for(self, member: Model, inputs: Mapping[str, Floats]) -> dict[str, Floats]:
        state = super().state_for(member, inputs)
        for name in state:
            if self.key(member, name) in inputs:
                state[name] = inputs[self.key(member, name)]
            elif name in self._per_mole:
                masses = [np.asarray(each.molar_mass(name, {})) for each in (self.takers(name)[0], member)]
                state[name] = state[name] * (masses[0] / masses[1]) ** self._per_mole[name]
        return state

    def key(self, member: Model, name: str) -> str:
        """The name under which a member's quantity is an output of the whole."""
        position = self.members.index(member)
        return name if self._has_main and position == 0 else f"{name} of model {position + 1}"

    def names_by_member(self, name: str) -> dict[Model, str]:
        return {member: self.key(member, name) for member in self.takers(name)}

    @property
    def input_names(self) -> list[str]:
        return list(dict.fromkeys(name for member in self.members for name in member.input_names))

    @property
    def accepted_inputs(self) -> list[str]:
        return list(dict.fromkeys(name for member in self.members for name in member.accepted_inputs))

    def form_for(self, inputs: Collection[str]) -> Form:
        """The form with every member's outputs. Raises InputError if one cannot work from its inputs."""
        own_inputs = {self.key(member, name) for name in inputs for member in self.takers(name)} - set(
            self.accepted_inputs
        )
        for name in inputs:
            if name not in own_inputs:
                self._check_input(name)
        outputs = []
        has_branches = False
        for member in self.members:
            form = member.form_for(self.inputs_for(member, inputs))
            outputs += [self.key(member, name) for name in form.inputs + form.outputs]
            has_branches |= bool(form.kind)
        if has_branches:
            outputs.append(BRANCH.name)
        found = tuple(name for name in dict.fromkeys(outputs) if name not in inputs)
        return Form(tuple(inputs), found, joins_branches=has_branches)

    def check_output(self, name: str, form: Form) -> None:
        """Raises InputError, in the words of the member whose quantity it is, unless the form gives `name`."""
        if name in form.inputs + form.outputs:
            return
        for member in self.members:
            for own in self._own_names(member, [name]):
                member.check_output(own, member.form_for(self.inputs_for(member, form.inputs)))
        raise InputError(f"{name} is not an input here, and belongs to no one model. Name a column that shows it.")

    def basis(self, names: Collection[str] = ()) -> Basis:
        """That of each member whose quantities are among these; without names, that of all."""
        bases = []
        for member in self.members:
            own = self._own_names(member, names)
            if own or not names:
                bases.append(member.basis(own))
        return reduce(Basis.__or__, bases, Basis({}))

    def molar_mass(self, name: str, inputs: Mapping[str, Floats]) -> Floats | float | None:
        """That of the member whose output this is; or, for a shared input, of the first that takes it."""
        for member in self.members:
            for own in self._own_names(member, [name]):
                if own != BRANCH.name:
                    keys = {each: self.key(member, each) for each in member.input_names}
                    apart = {each: inputs[key] for each, key in keys.items() if key in inputs}
                    return member.molar_mass(own, {**inputs, **apart})
        return next((member.molar_mass(name, inputs) for member in self.takers(name)), None)

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Outputs:
        """Each member's values, with its remarks on its own outputs alone."""
        values: dict[str, NDArray[Any]] = {}
        flags: list[Flag] = []
        branches = []
        count = len(next(iter(inputs.values())))
        for member in self.members:
            state = self.state_for(member, inputs)
            asked = self._own_names(member, [name for name in outputs if name != BRANCH.name])
            kind = member.form_for(state).kind if BRANCH.name in outputs else ""
            if asked or kind:
                result = member.evaluate([*asked, kind] if kind else asked, **state)
                self._add(member, result, values, flags, count)
                if kind:
                    branches.append(np.broadcast_to(result[kind], count))
        if branches:
            values[BRANCH.name] = joined_phases(branches)
        return values, flags

    def point(self, name: str) -> Result:
        """Each member's own fixed point of this name."""
        values: dict[str, NDArray[Any]] = {}
        flags: list[Flag] = []
        for member in self.members:
            self._add(member, member.point(name), values, flags, 1)
        return self.result_of(lambda: (values, flags), 1)

    def _add(
        self, member: Model, result: Result, values: dict[str, NDArray[Any]], flags: list[Flag], count: int
    ) -> None:
        """Adds a member's result to the values and flags of the whole. One that had no inputs has a single state."""
        own_values, own_flags = flat_outputs(result)
        for name, array in own_values.items():
            values[self.key(member, name)] = np.broadcast_to(array, count)
        for flag in own_flags:
            names = result.outputs if flag.only is None else flag.only
            only = [self.key(member, name) for name in names if name != BRANCH.name]
            flags.append(Flag(np.broadcast_to(flag.where, count), naming(self.subject_of(member), flag.remark), only))

    def _check_input(self, name: str) -> None:
        if not self.takers(name):
            raise InputError(f"'{name}' is not an input of {self.name}. {self.suggest(name, self.input_names)}")
        self.check_alike(name, self.takers(name))

    def _own_names(self, member: Model, keys: Collection[str]) -> list[str]:
        return [name for name in member.quantities if self.key(member, name) in keys]
