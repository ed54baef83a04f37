"""The top of a pseudo-pure fluid's dome, where CoolProp fails at scattered states or gives one phase twice.

Such a fluid's bubble and dew pressures are fits of their own, and its saturated densities are the equation of state's
at those pressures. Just under the critical point the equation may have no such density. From the last state that has
one, the density is then taken to near the critical one as the square root of Tc − T, as any classical equation's does.
"""

import contextlib
import math
from functools import cached_property
from typing import Any

from propbook.models.coolprop.library import CoolProp
from propbook.models.coolprop.state import WET, State, read_state, root, set_one_phase

# The top of the dome begins at this share of the critical temperature.
_BEGINS = 0.995
# A search for a density starts this far from the critical one, as a share of it, and moves by at most the second.
_START = 0.6
_LONGEST_STEP = 0.02
_MOST_STEPS = 200
# A phase is told from the other if its density differs from the critical density by this share.
_DISTINCT = 0.005
_HALVINGS = 36


class TopOfDome:
    """The last stretch of the bubble line (`quality` 0) or of the dew line (1). `given` is "T" or "p" throughout."""

    def __init__(self, backend: Any, quality: int) -> None:
        self._backend = backend
        self._quality = quality
        self._outward = -1 if quality else 1
        self._Tc = backend.T_critical()
        self._rho_critical = backend.rhomass_critical()

    def holds(self, given: str, value: float) -> bool:
        """Whether the saturated state at this T or p is on this stretch."""
        return value > (_BEGINS * self._Tc if given == "T" else self._lowest_pressure)

    def saturated(self, given: str, value: float) -> State:
        """The saturated state at which `given` has the `value`."""
        T, p = (value, self._pressure(value)) if given == "T" else (self._temperature(value), value)
        T_last, rho_last = self._last_solved
        rho = self._density(T, p) if T_last >= min(T, self._Tc) else None
        is_interpolated = rho is None
        if rho is None:
            share = math.sqrt((self._Tc - T) / (self._Tc - T_last)) if T_last < T < self._Tc else float(T_last >= T)
            rho = self._rho_critical + share * (rho_last - self._rho_critical)
        set_one_phase(self._backend, T, 1 / rho)
        return read_state(self._backend, self._quality, WET)._replace(p=p, is_interpolated=is_interpolated)

    @cached_property
    def _lowest_pressure(self) -> float:
        return self._pressure(_BEGINS * self._Tc)

    def _pressure(self, T: float) -> float:
        return float(self._backend.saturation_ancillary(CoolProp.iP, self._quality, CoolProp.iT, T))

    def _temperature(self, p: float) -> float:
        """The lowest temperature at which the fit has this pressure; Tc if it ends short of it."""
        if self._pressure(self._Tc) >= p:
            return root(lambda T: self._pressure(T) / p - 1, _BEGINS * self._Tc, self._Tc)
        with contextlib.suppress(ValueError):  # the fit may turn back before Tc, or go on beyond it as air's does
            T = float(self._backend.saturation_ancillary(CoolProp.iT, self._quality, CoolProp.iP, p))
            if abs(self._pressure(T) / p - 1) < 1e-7:
                return T
        return float(self._Tc)

    def _density(self, T: float, p: float) -> float | None:
        """The outermost density at T and p on this side of the critical one, or None if the isotherm turns first."""
        backend = self._backend
        rho: float = self._rho_critical * (1 + self._outward * _START)
        for _ in range(_MOST_STEPS):
            set_one_phase(backend, T, 1 / rho)
            slope = backend.first_partial_deriv(CoolProp.iP, CoolProp.iDmass, CoolProp.iT)
            if not (slope > 0 and self._outward * (rho / self._rho_critical - 1) > _DISTINCT):
                return None
            step = (p - backend.p()) / slope
            rho += math.copysign(min(abs(step), _LONGEST_STEP * self._rho_critical), step)
            if abs(step) < 1e-9 * rho:
                return rho
        return None

    @cached_property
    def _last_solved(self) -> tuple[float, float]:
        """The highest temperature, up to Tc, at which there is a density, and that density."""
        low, high = _BEGINS * self._Tc, self._Tc
        T, rho_last = high, self._rho_critical
        for _ in range(_HALVINGS):
            rho = self._density(T, self._pressure(T))
            if rho is None:
                high = T
            else:
                low, rho_last = T, rho
            T = (low + high) / 2
        return low, rho_last
