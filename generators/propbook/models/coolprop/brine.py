"""One of CoolProp's incompressible liquids: a brine, a glycol or a heat-transfer oil."""

import contextlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.status import Remark, Status
from propbook.models.base import Computed, Form, Model, Range
from propbook.models.coolprop import quantities as q
from propbook.models.coolprop.library import CoolProp
from propbook.models.definition import Definition
from propbook.models.result import Flag

_METHODS = {"rho": "rhomass", "h": "hmass", "s": "smass"} | {
    name: q.METHODS[name] for name in ("cp", "viscosity", "conductivity", "prandtl")
}
_ATMOSPHERE = 101325.0


class Brine(Model):
    """From a temperature alone, the pressure is one atmosphere."""

    def __init__(self, definition: Definition, backend: Any) -> None:
        super().__init__(definition)
        self._backend, outputs = backend, (*_METHODS, "v")
        self.quantities = {name: q.QUANTITIES[name] for name in ("T", "p", *outputs)}
        self.forms = (Form(("T", "p"), outputs), Form(("T",), outputs))
        self.ranges = {"T": Range(backend.Tmin(), backend.Tmax()), "p": Range(1.0, 1e8)}
        self._freezing = 0.0
        with contextlib.suppress(ValueError):
            self._freezing = backend.keyed_output(CoolProp.iT_freeze)

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Computed:
        T = inputs["T"]
        values = {name: np.full_like(T, np.nan) for name in _METHODS}
        for i, p in enumerate(inputs.get("p", np.full_like(T, _ATMOSPHERE)).tolist()):
            with contextlib.suppress(ValueError):
                self._backend.update(CoolProp.PT_INPUTS, p, T[i])
                for name, method in _METHODS.items():
                    with contextlib.suppress(ValueError):
                        values[name][i] = getattr(self._backend, method)()
        frozen = self._freezing > T
        freezes = f"The liquid freezes at {self.quantities['T'].quote(self._freezing, 5)}." if frozen.any() else ""
        return values | {"v": 1 / values["rho"]}, [
            Flag(frozen, Remark(Status.NONE, freezes)),
            Flag(
                np.isnan(values["rho"]),
                Remark(Status.NONE, "The liquid would boil at this pressure, or is out of range."),
            ),
            *(
                Flag(
                    ~(values[name] > 0),
                    Remark(Status.NONE, f"CoolProp has no {self.quantities[name].description} for this liquid."),
                    (name,),
                )
                for name in ("viscosity", "conductivity", "prandtl")
            ),
        ]
