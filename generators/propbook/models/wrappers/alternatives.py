"""One of several models for each state, as the curves of a chart or the rows of a table of fluids have them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import InputError
from propbook.core.messages import _
from propbook.models import crossing
from propbook.models.base import Basis, Form, Model, Outputs
from propbook.models.quantity import Quantity
from propbook.models.result import Result
from propbook.models.wrappers.base import BRANCH, Collective, flat_outputs, form_or_none, merged_outputs, naming

CHOICE = Quantity("which model", "", _("Model"), _("the position of a model among several, from 0"))


class Alternatives(Collective):
    """Has the quantities that all its `members` have. The further input `CHOICE` says which gives each state."""

    def __init__(self, members: Sequence[Model], subjects: Sequence[str] = ()) -> None:
        super().__init__(members, subjects)
        shared = {}
        for name in members[0].quantities:
            if all(name in member.quantities for member in members):
                alike = [member.quantities[name] for member in members]
                is_stated_by_all = len({each.uncertainty for each in alike}) == 1
                shared[name] = replace(
                    crossing.shared(alike), uncertainty=alike[0].uncertainty if is_stated_by_all else ""
                )
        self.quantities = shared | {CHOICE.name: CHOICE, BRANCH.name: BRANCH}
        self._alike = {name for name in shared if self._is_alike(name)}
        self.ranges = {}
        forms = [form_or_none(self, form.inputs) for form in members[0].forms]
        self.forms = tuple(form for form in forms if form)

    def with_cores(self, change: Callable[[Model], Model]) -> Model:
        return Alternatives([member.with_cores(change) for member in self.members], self.subjects)

    @property
    def alternatives(self) -> Sequence[tuple[str, Model]]:
        return list(zip(self.subjects, self.members, strict=True))

    def chosen(self, position: int | None) -> Model:
        return self if position is None else self.members[position]

    @property
    def input_names(self) -> list[str]:
        return [name for name in self.members[0].input_names if name in self.quantities]

    @property
    def accepted_inputs(self) -> list[str]:
        return [name for name in self.members[0].accepted_inputs if name in self.quantities]

    def form_for(self, inputs: Collection[str]) -> Form:
        """The form with the outputs that every member gives. Raises InputError if one cannot work from these inputs."""
        given = [name for name in inputs if name != CHOICE.name]
        forms = [member.form_for(given) for member in self.members]
        for name in sorted(set(given) - self._alike):
            self.check_alike(name, self.members)
        outputs = [name for name in forms[0].outputs if all(name in form.outputs for form in forms)]
        outputs = [name for name in outputs if name in self._alike and name != BRANCH.name]
        has_branches = any(form.kind for form in forms)
        if has_branches:
            outputs.append(BRANCH.name)
        return Form(tuple(given), tuple(outputs), joins_branches=has_branches)

    def check_output(self, name: str, form: Form) -> None:
        """Raises InputError, naming the member at fault, unless all of them give `name`."""
        if name in form.inputs + form.outputs:
            return
        for member in self.members:
            member.check_output(name, member.form_for(form.inputs))
        self.check_alike(name, self.members)

    def basis(self, names: Collection[str] = ()) -> Basis:
        return reduce(Basis.__or__, (member.basis(names) for member in self.members))

    def molar_mass(self, name: str, inputs: Mapping[str, Floats]) -> Floats | float | None:
        """That of each state's own member, if all members have one. Without a choice among them, it is NaN."""
        if name in (CHOICE.name, BRANCH.name):
            return None
        masses = [member.molar_mass(name, inputs) for member in self.members]
        known = [mass for mass in masses if mass is not None]
        if len(known) < len(masses):
            return None
        choice = inputs.get(CHOICE.name, np.array(np.nan))
        return np.select([choice == position for position in range(len(known))], known, np.nan)

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Outputs:
        """Each state's values from its own member."""
        choice = inputs[CHOICE.name]
        parts = []
        for position, member in enumerate(self.members):
            rows = np.flatnonzero(choice == position)
            state = {name: values[rows] for name, values in inputs.items() if name != CHOICE.name}
            kind = member.form_for(state).kind if BRANCH.name in outputs else ""
            asked = [name for name in (*outputs, kind) if name and (name != BRANCH.name or name == kind)]
            values, flags = flat_outputs(self.as_own(position, member.evaluate(asked, **state)))
            values[BRANCH.name] = values[kind] if kind else np.full(len(rows), "all")
            parts.append((rows, (values, flags)))
        return merged_outputs(parts, len(choice))

    def as_own(self, position: int | None, result: Result) -> Result:
        """A result of the member at this position as one of the whole: with its `CHOICE`, and remarks that name it."""
        if position is None:
            return result
        flags = tuple(replace(flag, remark=naming(self.subjects[position], flag.remark)) for flag in result.flags)
        return replace(
            result, arrays={**result.arrays, CHOICE.name: np.full(result.shape, float(position))}, flags=flags
        )

    def _is_alike(self, name: str) -> bool:
        """Whether the quantity means the same in all the members."""
        try:
            self.check_alike(name, self.members)
        except InputError:
            return False
        return True
