"""One of CoolProp's incompressible solutions, with its fraction as an input."""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.messages import _
from propbook.core.status import Remark, Status
from propbook.models.base import Form, Model, Outputs
from propbook.models.coolprop.brine import Brine, zero_convention
from propbook.models.coolprop.brine_limits import basis_of, fraction_range, liquid_backend
from propbook.models.coolprop.datum import Datum, no_state_at_datum
from propbook.models.definition import Definition
from propbook.models.quantity import Quantity, ZeroPoint, counted_from
from propbook.models.result import Flag

_NO_DATUM = Remark(Status.NONE, _("At this fraction the liquid has no value at the reference state, so no h or s."))
# A datum must hold for at least one of this many evenly spaced fractions.
_FRACTIONS_TRIED = 11


def _fraction_quantity(liquid: str, backend: Any) -> Quantity:
    basis = basis_of(backend)
    is_slurry = liquid.startswith("Ice")
    if basis == "mass":
        symbol, label = "w", _("Mass fraction")
        of_ice, of_solute = (
            _("mass fraction of ice in the slurry"),
            _("mass fraction of solute or concentrate in the solution"),
        )
    else:
        symbol, label = r"\varphi", _("Volume fraction")
        of_ice, of_solute = (
            _("volume fraction of ice in the slurry"),
            _("volume fraction of solute or concentrate in the solution"),
        )
    return Quantity("fraction", symbol, label, of_ice if is_slurry else of_solute, share=basis, indexed_as=())


class BrineOfAnyFraction(Model):
    """A solution whose every state is computed, and checked, by the `Brine` of that state's fraction.

    A `datum` holds at each fraction. Raises OptionError if the liquid has no value there at any.
    """

    def __init__(self, definition: Definition, liquid: str, datum: Datum | None) -> None:
        super().__init__(definition)
        self._liquid = liquid
        self._datum = datum
        self._brine = lru_cache(maxsize=256)(self._new_brine)
        backend = liquid_backend(liquid, None)
        fractions = fraction_range(backend)
        weakest = self._brine(fractions.low)
        zero = ZeroPoint(liquid, shift=math.nan, convention=zero_convention(datum))
        fraction = _fraction_quantity(liquid, backend)
        self.quantities = counted_from(weakest.quantities, h=zero, s=zero) | {fraction.name: fraction}
        self.forms = tuple(Form((*form.inputs, "fraction"), form.outputs) for form in weakest.forms)
        self.ranges = {**weakest.ranges, "fraction": fractions}
        tried = np.linspace(fractions.low, fractions.high, _FRACTIONS_TRIED).tolist()
        if all(self._brine(fraction).fault_of_datum for fraction in tried):
            raise no_state_at_datum(weakest.fault_of_datum)

    def _new_brine(self, fraction: float) -> Brine:
        return Brine(self.definition, self._liquid, fraction, datum=self._datum, quotes_limits=False)

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Outputs:
        """The values of each fraction's own model, with one flag for each remark that any of them makes."""
        fractions = inputs["fraction"]
        values = {name: np.full_like(fractions, np.nan) for name in outputs}
        flags: dict[tuple[int, Remark, object], Flag] = {}
        for fraction in np.unique(fractions).tolist():
            rows = np.flatnonzero(fractions == fraction)
            brine = self._brine(fraction)
            states = {name: column[rows] for name, column in inputs.items() if name != "fraction"}
            own_values, own_flags = brine.compute(states, outputs)
            for name in outputs:
                values[name][rows] = own_values[name]
            if brine.fault_of_datum:
                own_flags = [*own_flags, Flag(np.ones(len(rows), dtype=bool), _NO_DATUM, ("h", "s"))]
            for place, flag in enumerate(own_flags):
                # The place is in the key so that each state keeps the order of its reasons, of which the first counts.
                key = (place, flag.remark, flag.only)
                if key not in flags:
                    flags[key] = Flag(np.zeros(len(fractions), dtype=bool), flag.remark, flag.only)
                flags[key].where[rows] = flag.where
        return values, [flags[key] for key in sorted(flags, key=lambda key: key[0])]
