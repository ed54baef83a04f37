"""The words for each reason why a fluid has no state at the given inputs."""

from dataclasses import replace
from typing import TYPE_CHECKING

from propbook.core.rounding import shortest
from propbook.core.status import Remark, Status, past_limit
from propbook.models.coolprop.flash import PureFlash
from propbook.models.coolprop.quantities import QUANTITIES
from propbook.physics.constants import ZERO_CELSIUS

if TYPE_CHECKING:
    from propbook.models.coolprop.blend.flash import BlendFlash

_FIXED_WORDS = {
    "solid": "The state is beyond the melting line, and the model has no solid.",
    "frozen out": "One of the blend’s components would freeze out here, and the model has no solid.",
    "two liquids": "The blend’s equation of state gives two liquids here, and only one is provided for.",
    "nearly critical": "This near the critical point the liquid and the vapor cannot be told apart.",
    "no saturation": "No such saturated state of this blend was found within the limits of the model.",
    "past the map": "The blend’s liquid and vapor could not be followed to so cold a state.",
    "no critical point": "No critical point of this blend was found within the limits of the model.",
    "no match": "No state with these two values was found within the limits of the model.",
    "several": "Several states have these two values. Give T and p, or choose among them with 'within'.",
    "ideal gas": "This is the enthalpy of the ideal gas, which is the same at any low pressure.",
    "unsolved": "CoolProp found no solution at this state.",
}


def refusal(reason: str, flash: "PureFlash | BlendFlash", p_high: float) -> Remark:
    """The remark for a `reason` such as NoStateError holds. `p_high` is the model's highest pressure, in Pa."""
    T, p = QUANTITIES["T"], QUANTITIES["p"]
    if reason == "above critical":
        return _above_critical(flash)
    if reason == "below triple" and isinstance(flash, PureFlash):
        least = p.quoted(flash.p_triple)
        return Remark(Status.NONE, f"p is below {least}, the least at which there is liquid.", quotes=(least,))
    if reason == "too cold":
        return past_limit("The state is colder than", T.quoted(flash.T_low))
    if reason == "too hot":
        return past_limit("The state is hotter than", T.quoted(flash.T_high))
    if reason == "too dense":
        return past_limit("The pressure is above", p.quoted(p_high))
    return Remark(Status.NONE, _FIXED_WORDS[reason])


def _above_critical(flash: "PureFlash | BlendFlash") -> Remark:
    is_blend = not isinstance(flash, PureFlash)
    digits = 5 if is_blend or flash.Tc < 600 else 6
    T = replace(QUANTITIES["T"].quoted(flash.Tc, digits), text=f"{shortest(flash.Tc - ZERO_CELSIUS, digits)} °C")
    p = replace(QUANTITIES["p"].quoted(flash.pc, 5), text=f"{shortest(flash.pc / 1e6, 5)} MPa")
    lacking = "no such saturated state" if is_blend else "no saturation"
    return Remark(Status.NONE, f"Above the critical point, {T} and {p}, there is {lacking}.", quotes=(T, p))
