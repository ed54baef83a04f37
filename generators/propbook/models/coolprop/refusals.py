"""The words for each reason why a fluid has no state at the given inputs."""

from dataclasses import replace
from typing import TYPE_CHECKING

from propbook.core.messages import _
from propbook.core.rounding import shortest
from propbook.core.status import Remark, Status
from propbook.models.coolprop.flash import PureFlash
from propbook.models.coolprop.quantities import QUANTITIES
from propbook.physics.constants import ZERO_CELSIUS

if TYPE_CHECKING:
    from propbook.models.coolprop.blend.flash import BlendFlash

_FIXED_WORDS = {
    "solid": _("The state is beyond the melting line, and the model has no solid."),
    "frozen out": _("One of the blend’s components would freeze out here, and the model has no solid."),
    "two liquids": _("The blend’s equation of state gives two liquids here, and only one is provided for."),
    "nearly critical": _("This near the critical point the liquid and the vapor cannot be told apart."),
    "no saturation": _("No such saturated state of this blend was found within the limits of the model."),
    "past the map": _("The blend’s liquid and vapor could not be followed to so cold a state."),
    "no critical point": _("No critical point of this blend was found within the limits of the model."),
    "no match": _("No state with these two values was found within the limits of the model."),
    "several": _("Several states have these two values. Give T and p, or choose among them with 'within'."),
    "ideal gas": _("This is the enthalpy of the ideal gas, which is the same at any low pressure."),
    "unsolved": _("CoolProp found no solution at this state."),
}


def refusal(reason: str, flash: "PureFlash | BlendFlash", p_high: float) -> Remark:
    """The remark for a `reason` such as NoStateError holds. `p_high` is the model's highest pressure, in Pa."""
    T, p = QUANTITIES["T"], QUANTITIES["p"]
    if reason == "above critical":
        return _above_critical(flash)
    if reason == "below triple" and isinstance(flash, PureFlash):
        least = p.quoted(flash.p_triple)
        return Remark(Status.NONE, _("p is below {limit}, the least at which there is liquid.", limit=least))
    if reason == "too cold":
        return Remark(
            Status.NONE, _("The state is colder than {limit}, the limit of the model.", limit=T.quoted(flash.T_low))
        )
    if reason == "too hot":
        return Remark(
            Status.NONE, _("The state is hotter than {limit}, the limit of the model.", limit=T.quoted(flash.T_high))
        )
    if reason == "too dense":
        return Remark(Status.NONE, _("The pressure is above {limit}, the limit of the model.", limit=p.quoted(p_high)))
    return Remark(Status.NONE, _FIXED_WORDS[reason])


def _above_critical(flash: "PureFlash | BlendFlash") -> Remark:
    is_blend = not isinstance(flash, PureFlash)
    digits = 5 if is_blend or flash.Tc < 600 else 6
    T = replace(QUANTITIES["T"].quoted(flash.Tc, digits), text=f"{shortest(flash.Tc - ZERO_CELSIUS, digits)} °C")
    p = replace(QUANTITIES["p"].quoted(flash.pc, 5), text=f"{shortest(flash.pc / 1e6, 5)} MPa")
    if is_blend:
        return Remark(
            Status.NONE, _("Above the critical point, {T} and {p}, there is no such saturated state.", T=T, p=p)
        )
    return Remark(Status.NONE, _("Above the critical point, {T} and {p}, there is no saturation.", T=T, p=p))
