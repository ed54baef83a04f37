"""The whole blend as one phase, by Newton's method from a state nearby. Whether that phase is stable is not asked.

`backend` is CoolProp's state object with the whole blend's composition. Each function leaves it at the solution, and
raises ValueError if it finds none.
"""

import math
from typing import Any

from propbook.models.base import Range
from propbook.models.coolprop.blend.mixture import NotConvergedError
from propbook.models.coolprop.library import CoolProp

_MOST_ITERATIONS = 60
# The longest steps in ln T and in ln ρ. A liquid's are shorter, since the dome beside it holds false roots.
_LONGEST_IN_T = 0.25
_LONGEST_IN_GAS = 0.7
_LONGEST_IN_LIQUID = 0.15
# After a step as short as this, in those logarithms, what error remains is about its square.
_LAST_STEP = 3e-8
_KEYS = {"h": CoolProp.iHmass, "s": CoolProp.iSmass}


def set_by_pressure(backend: Any, T: float, p: float, *, rho: float, rho_critical: float) -> None:
    """Find the density at T and p, starting from `rho`, which must be on the same branch of the isotherm."""
    low, high = 0.0, math.inf
    for _ in range(_MOST_ITERATIONS):
        backend.update(CoolProp.DmassT_INPUTS, rho, T)
        slope = backend.first_partial_deriv(CoolProp.iP, CoolProp.iDmass, CoolProp.iT)
        shortfall = p - backend.p()
        step = shortfall / (rho * abs(slope))
        if slope > 0 and (abs(step) < _LAST_STEP or high - low < 1e-13 * rho):
            backend.update(CoolProp.DmassT_INPUTS, min(max(rho * (1 + step), low), high), T)
            return
        if shortfall > 0:
            low = rho
        else:
            high = rho
        longest = _LONGEST_IN_LIQUID if rho > rho_critical else _LONGEST_IN_GAS
        rho *= 1 + min(max(step, -longest), longest)
        if not low < rho < high:
            rho = (low + high) / 2
    raise NotConvergedError("the equation of state has no density at this pressure")


def set_on_isobar(
    backend: Any, p: float, name: str, target: float, *, T: float, rho: float, rho_critical: float, limits: Range
) -> str:
    """Find the T and ρ at which the pressure is `p` and h or s (`name`) has the `target` value, from those given.

    Returns "too cold" or "too hot" if the search ends on one of the `limits` of T, and otherwise an empty string.
    """
    key = _KEYS[name]
    slope = backend.first_partial_deriv
    for _ in range(_MOST_ITERATIONS):
        backend.update(CoolProp.DmassT_INPUTS, rho, T)
        p_by_T = T * slope(CoolProp.iP, CoolProp.iT, CoolProp.iDmass)
        p_by_rho = rho * slope(CoolProp.iP, CoolProp.iDmass, CoolProp.iT)
        by_T = T * slope(key, CoolProp.iT, CoolProp.iDmass)
        by_rho = rho * slope(key, CoolProp.iDmass, CoolProp.iT)
        pressure = backend.p()
        is_gas = rho < rho_critical and pressure > 0
        p_short = pressure * math.log(p / pressure) if is_gas else p - pressure  # a gas is linear in the logarithms
        short = target - backend.keyed_output(key)
        determinant = p_by_T * by_rho - p_by_rho * by_T
        T_step = (p_short * by_rho - p_by_rho * short) / determinant
        rho_step = (p_by_T * short - p_short * by_T) / determinant

        beyond = ""
        if T_step < -1e-10 and limits.low >= T:
            beyond = "too cold"
        elif T_step > 1e-10 and limits.high <= T:
            beyond = "too hot"
        if beyond:
            T_step, rho_step = 0.0, p_short / p_by_rho
        longest = _LONGEST_IN_GAS if is_gas else _LONGEST_IN_LIQUID
        excess = max(1.0, abs(T_step) / _LONGEST_IN_T, abs(rho_step) / longest)
        T_next = min(max(T * math.exp(T_step / excess), limits.low), limits.high)
        if T_next in (limits.low, limits.high) and abs(T_step) > _LAST_STEP:
            excess = T_step / math.log(T_next / T)
        T = T_next
        rho *= math.exp(rho_step / excess)
        if max(abs(T_step), abs(rho_step)) < _LAST_STEP:
            backend.update(CoolProp.DmassT_INPUTS, rho, T)
            return beyond
    raise NotConvergedError("no state of one phase was found")
