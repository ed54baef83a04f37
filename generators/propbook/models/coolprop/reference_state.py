"""The origin of a fluid's enthalpy and entropy: moving it to a convention, or naming the one that CoolProp uses."""

import contextlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from propbook.core.messages import _, in_sequence
from propbook.models.coolprop.datum import Datum
from propbook.models.coolprop.flash import PureFlash
from propbook.models.coolprop.fluid_setup import FluidSetup
from propbook.models.coolprop.state import NoStateError, State
from propbook.models.definition import OptionError
from propbook.models.quantity import Quantity, ZeroPoint, counted_from

if TYPE_CHECKING:
    from propbook.models.coolprop.blend.flash import BlendFlash


class ReferenceState(NamedTuple):
    """A convention: the h and s, in SI, of the saturated liquid at which `given`, T or p, has the `value`."""

    given: str
    value: float
    h: float
    s: float
    words: str


class ReferenceShift(NamedTuple):
    """What to add to CoolProp's h and s, in SI, and the resulting reference state in words.

    `convention` names that state if other fluids have it too.
    """

    h: float
    s: float
    words: str
    convention: str = ""

    def applied_to(self, quantities: Mapping[str, Quantity], setup: FluidSetup) -> dict[str, Quantity]:
        """The fluid's quantities with this as their zero point."""
        backend = setup.backend
        substance = repr(
            sorted(zip(backend.fluid_names(), backend.get_mole_fractions() if setup.is_blend else [1], strict=True))
        )
        is_chosen = isinstance(setup.reference, Datum)
        h, s = (ZeroPoint(substance, shift, self.convention, is_chosen) for shift in (self.h, self.s))
        return counted_from(quantities, h=h, s=s)


REFERENCE_STATES = {
    "IIR": ReferenceState(
        "T", 273.15, h=200e3, s=1e3, words=_("$h$ = 200 kJ/kg and $s$ = 1 kJ/(kg·K) for the saturated liquid at 0 °C")
    ),
    "ASHRAE": ReferenceState(
        "T", 233.15, h=0.0, s=0.0, words=_("$h$ and $s$ are zero for the saturated liquid at −40 °C")
    ),
    "NBP": ReferenceState(
        "p", 101325.0, h=0.0, s=0.0, words=_("$h$ and $s$ are zero for the saturated liquid at 1 atm")
    ),
}
_UNNAMED = _("CoolProp’s own for this fluid")


def reference_shift(flash: "PureFlash | BlendFlash", wanted: str, T_triple: float) -> ReferenceShift:
    """The shift to the reference state named `wanted`, or no shift if that is empty.

    Raises OptionError if the fluid has no saturated liquid at that state.
    """
    if not wanted:
        convention, words = _own_reference(flash, T_triple) if isinstance(flash, PureFlash) else ("", _UNNAMED)
        return ReferenceShift(0.0, 0.0, words, convention)
    reference = REFERENCE_STATES[wanted]
    liquid = _saturated_liquid(flash, reference)
    if liquid is None:
        raise OptionError(f"this fluid has no saturated liquid at the {wanted} reference state. Choose another.")
    return ReferenceShift(
        reference.h - liquid.h, reference.s - liquid.s, in_sequence([wanted, reference.words], "; "), wanted
    )


def _saturated_liquid(flash: "PureFlash | BlendFlash", reference: ReferenceState) -> State | None:
    """The liquid on which a convention rests, or None if the fluid has none there within its limits."""
    solve = flash.wet_at_temperature if reference.given == "T" else flash.wet_at_pressure
    with contextlib.suppress(NoStateError, ValueError), np.errstate(all="ignore"):
        liquid = solve(reference.value, 0)
        return liquid if flash.T_low <= liquid.T else None
    return None


def _own_reference(flash: PureFlash, T_triple: float) -> tuple[str, str]:
    """The name and the words of the reference state that CoolProp uses for a fluid, recognized from its values."""
    for name, reference in REFERENCE_STATES.items():
        liquid = _saturated_liquid(flash, reference)
        if liquid is not None and abs(liquid.h - reference.h) < 2 and abs(liquid.s - reference.s) < 0.01:
            return name, _("CoolProp’s own, which is {name}; {reference}", name=name, reference=reference.words)
    with contextlib.suppress(NoStateError, ValueError):
        liquid = flash.wet_at_temperature(T_triple, 0)
        u = liquid.h - liquid.p * liquid.v
        if abs(u) < 0.01 and abs(liquid.s) < 1e-4:
            return "triple point", _("$u$ and $s$ are zero for the liquid at the triple point")
    return "", _UNNAMED
