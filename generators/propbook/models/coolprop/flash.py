"""Single states of a pure or pseudo-pure fluid, from any pair of inputs.

CoolProp's own flashes fail on the ends of the saturation line, within a hair of it, and inside the dome of a
pseudo-pure fluid. So the phase is decided here from the saturated states, and then imposed.
"""

import contextlib
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from propbook.core.phases import SUPERCRITICAL
from propbook.models.coolprop.library import CoolProp

WET = "liquid+vapor"
_IMPOSED = {
    "liquid": CoolProp.iphase_liquid,
    "vapor": CoolProp.iphase_gas,
    SUPERCRITICAL: CoolProp.iphase_supercritical,
}
# Published critical and triple points are rounded, and differ from the equation's own by about this much.
_PUBLISHED = 1e-6
# Pressures below this share of the critical are clear of the dome wherever a pseudo-pure fluid's saturation fails.
_NEARLY_CRITICAL = 0.97
# Below this many pascals CoolProp's fitted vapor pressures are not to be trusted: most are off by up to 1e-7 Pa, and
# propylene glycol's by a third at 1 Pa.
_RAREFIED = 200.0
_CORRECTIONS = 6

Inputs = tuple[int, float, float]


class NoStateError(Exception):
    """There is no such state. The argument names the reason: a key of the model's remarks."""


class State(NamedTuple):
    """`quality` is NaN above the critical point."""

    T: float
    p: float
    h: float
    s: float
    v: float
    quality: float
    phase: str


def root(residual: Callable[[float], float], low: float, high: float) -> float:
    """The zero of `residual` between `low` and `high`. Raises ValueError if its sign is the same at both."""
    from scipy.optimize import brentq

    return float(brentq(residual, low, high, xtol=1e-14, rtol=1e-13))


class Flash:
    """A pure or pseudo-pure fluid. Enthalpy and entropy are in CoolProp's own reference state."""

    def __init__(self, backend: Any, T_low: float, T_high: float) -> None:
        self.backend, self.T_low, self.T_high = backend, T_low, T_high
        self.Tc, self.pc = backend.T_critical(), backend.p_critical()
        self._is_pseudo_pure = backend.fluid_param_string("pure") != "true"
        self.by_temperature = lru_cache(maxsize=512)(self._by_temperature)
        self.by_pressure = lru_cache(maxsize=512)(self._by_pressure)
        self.p_triple = 0.0
        with contextlib.suppress(ValueError):
            self.p_triple = self.by_temperature(T_low)[0].p

    def _read(self, quality: float, phase: str) -> State:
        b = self.backend
        return State(b.T(), b.p(), b.hmass(), b.smass(), 1 / b.rhomass(), quality, phase)

    def _update(self, pair: int, first: float, second: float, phase: str = "") -> None:
        self.backend.specify_phase(_IMPOSED[phase]) if phase else self.backend.unspecify_phase()
        self.backend.update(pair, first, second)

    def settle(self, T: float, v: float) -> None:
        """Leave the backend at one phase's state, for reading its other properties."""
        self._update(CoolProp.DmassT_INPUTS, 1 / v, T, "vapor")

    def _saturated(self, pair: int, first: float, second: float) -> State:
        self._update(pair, first, second)
        return self._read(first if pair == CoolProp.QT_INPUTS else second, WET)

    def critical(self) -> State:
        self.settle(self.Tc, 1 / self.backend.rhomass_critical())
        return self._read(0.0, WET)._replace(p=self.pc)

    def _by_temperature(self, T: float) -> tuple[State, State]:
        """The bubble and the dew state."""
        if self.Tc * (1 + _PUBLISHED) < T:
            raise NoStateError("above critical")
        if self.Tc * (1 - 1e-12) <= T:
            return self.critical(), self.critical()._replace(quality=1.0)
        bubble, dew = self._both_sides((CoolProp.QT_INPUTS, 0, T), (CoolProp.QT_INPUTS, 1, T), T / self.Tc)
        return self._rarefied(bubble) if bubble.p < _RAREFIED and not self._is_pseudo_pure else (bubble, dew)

    def _rarefied(self, liquid: State) -> tuple[State, State]:
        """The saturated states at a low pressure, where the vapor is so nearly ideal that a few corrections find it."""
        self.settle(liquid.T, liquid.v)
        fugacity = self.backend.fugacity(0)
        v = self.backend.gas_constant() * liquid.T / (self.backend.molar_mass() * fugacity)
        for _ in range(_CORRECTIONS):
            self.settle(liquid.T, v)
            v *= self.backend.fugacity(0) / fugacity
        vapor = self._read(1.0, WET)
        return liquid._replace(p=vapor.p), vapor

    def _both_sides(self, bubble: Inputs, dew: Inputs, nearness: float) -> tuple[State, State]:
        """The bubble and the dew state. `nearness` is T or p over its critical value.

        Just under a pseudo-pure fluid's critical point CoolProp may fail, or give one phase twice.
        """
        is_doubtful = self._is_pseudo_pure and nearness > _NEARLY_CRITICAL
        try:
            liquid, vapor = self._saturated(*bubble), self._saturated(*dew)
        except ValueError:
            if is_doubtful:
                raise NoStateError("nearly critical") from None
            raise
        if is_doubtful and not liquid.v * 1.005 < 1 / self.backend.rhomass_critical() < vapor.v / 1.005:
            raise NoStateError("nearly critical")
        return liquid, vapor

    def _edges(self, T: float) -> tuple[State, State] | None:
        """The bubble and the dew state, or None where T is too near the critical point for them to be found."""
        with contextlib.suppress(NoStateError):
            return self.by_temperature(T)
        return None

    def _by_pressure(self, p: float) -> tuple[State, State]:
        if p > self.pc * (1 + _PUBLISHED):
            raise NoStateError("above critical")
        if p < self.p_triple * (1 - _PUBLISHED):
            raise NoStateError("below triple")
        if p >= self.pc * (1 - 1e-12):
            return self.by_temperature(self.Tc)
        least = max(p, self.p_triple)
        if least < _RAREFIED and not self._is_pseudo_pure:
            T = root(lambda T: math.log(self.by_temperature(T)[0].p / least), self.T_low, 0.9 * self.Tc)
            bubble, dew = self.by_temperature(T)
            return bubble._replace(p=p), dew._replace(p=p)
        bubble, dew = self._both_sides((CoolProp.PQ_INPUTS, least, 0), (CoolProp.PQ_INPUTS, least, 1), p / self.pc)
        return bubble._replace(p=p), dew._replace(p=p)

    def wet_at_pressure(self, p: float, quality: float) -> State:
        bubble, dew = self.by_pressure(p)
        T, _, h, s, v = (a + quality * (b - a) for a, b in zip(bubble[:5], dew[:5], strict=True))
        return State(T, p, h, s, v, quality, WET)

    def wet_at_temperature(self, T: float, quality: float) -> State:
        bubble, dew = self.by_temperature(T)
        if abs(bubble.p / dew.p - 1) < 1e-6 or quality in (0, 1):
            _, p, h, s, v = (a + quality * (b - a) for a, b in zip(bubble[:5], dew[:5], strict=True))
            return State(T, p, h, s, v, quality, WET)
        p = root(
            lambda p: self.wet_at_pressure(p, quality).T - T, dew.p * (1 - 1e-7), min(bubble.p * (1 + 1e-7), self.pc)
        )
        return self.wet_at_pressure(p, quality)._replace(T=T)

    def _named(self, state: State, side: str) -> State:
        if self.Tc <= state.T and state.p >= self.pc:
            return state._replace(quality=math.nan, phase=SUPERCRITICAL)
        is_liquid = side == "liquid" and self.Tc > state.T
        return state._replace(quality=float(not is_liquid), phase="liquid" if is_liquid else "vapor")

    def _dry(self, T: float, p: float, side: str) -> State:
        """One phase, on the side of the dome that is given."""
        edges = self._edges(T) if self.T_low <= T < self.Tc else None
        edge = edges[side == "vapor"] if edges else None
        with contextlib.suppress(ValueError):
            self._update(CoolProp.PT_INPUTS, p, T, side if edge else SUPERCRITICAL if p >= self.pc else "vapor")
            state = self._read(0, "")
            is_stable = self.backend.first_partial_deriv(CoolProp.iP, CoolProp.iDmass, CoolProp.iT) > 0
            on_its_side = edge is None or (state.v / edge.v - 1) * (1 if side == "vapor" else -1) > -1e-7
            if is_stable and on_its_side and math.isfinite(state.h):
                return self._named(state._replace(T=T, p=p), side)
        return self._named(self._by_density(T, p, edge, side), side)

    def _by_density(self, T: float, p: float, edge: State | None, side: str) -> State:
        def excess(ln_v: float) -> float:
            self.settle(T, math.exp(ln_v))
            return float(self.backend.p() / p - 1)

        near = far = math.log(edge.v if edge else 1 / self.backend.rhomass_critical())
        if not edge or abs(excess(near)) > 1e-10:
            step = math.copysign(0.02, excess(near) if not edge else 1 if side == "vapor" else -1)
            while excess(far) * step > 0 and abs(step) < 50:
                near, far, step = far, far + step, step * (2 if step > 0 else 1.2)
            far = far if near == far else root(excess, near, far)
        excess(far)
        return self._read(0, "")._replace(T=T, p=p)

    def at(self, T: float, p: float) -> State:
        if self.Tc <= T:
            return self._dry(T, p, "vapor")
        if self._edges(T) is None and not _NEARLY_CRITICAL * self.pc < p < self.pc:
            return self._dry(T, p, "liquid" if p >= self.pc else "vapor")
        bubble, dew = self.by_temperature(T)
        if p >= bubble.p or p <= dew.p:
            return self._dry(T, p, "liquid" if p >= bubble.p else "vapor")
        return self._within_dome(lambda quality: self.wet_at_pressure(p, quality).T - T, p)._replace(T=T)

    def _within_dome(self, excess: Callable[[float], float], p: float) -> State:
        return self.wet_at_pressure(p, 0.0 if excess(0) >= 0 else 1.0 if excess(1) <= 0 else root(excess, 0, 1))

    def on_isobar(self, p: float, name: str, target: float) -> State:
        """The state with this enthalpy or entropy."""
        low, high, side = self.T_low, self.T_high, "liquid" if p >= self.pc else "vapor"
        if self.p_triple <= p < self.pc:
            bubble, dew = self.by_pressure(p)
            if getattr(bubble, name) <= target <= getattr(dew, name):
                return self._within_dome(lambda q: getattr(self.wet_at_pressure(p, q), name) - target, p)
            low, high, side = (low, bubble.T, "liquid") if target < getattr(bubble, name) else (dew.T, high, "vapor")
        state = self._newton(p, name, target, (low, high), side)
        if state is None:
            raise NoStateError("too cold" if getattr(self._dry(low, p, side), name) > target else "too hot")
        return state

    def _newton(self, p: float, name: str, target: float, ends: tuple[float, float], side: str) -> State | None:
        """Newton's method in T from the end nearer the dome, with bisection wherever it would leave the bracket."""
        (low, high), untried = ends, set(ends)
        T = high if side == "liquid" and p < self.pc else low
        step = math.inf
        for _ in range(200):
            state = self._dry(T, p, side)
            untried.discard(T)
            excess = getattr(state, name) - target
            self.settle(T, state.v)
            change = -excess / (self.backend.cpmass() / (T if name == "s" else 1))
            if abs(change) < 1e-11 * T and abs(excess) < 1e-7 * (abs(target) + 1e3):
                return state
            low, high = (low, T) if excess > 0 else (T, high)
            if high - low < 1e-13 * T:
                return state if T not in ends or abs(change) < 1e-7 else None
            beyond = low if excess > 0 else high
            if low < T + change < high and abs(change) < step / 2:
                T, step = T + change, abs(change)
            else:
                T, step = beyond if beyond in untried and not low < T + change < high else (low + high) / 2, high - low
        raise ValueError("no convergence")

    def on_isotherm(self, T: float, v: float) -> State:
        side = "vapor"
        if self.Tc > T and self._edges(T) is None and abs(math.log(v * self.backend.rhomass_critical())) > 0.5:
            side = "liquid" if v * self.backend.rhomass_critical() < 1 else "vapor"
        elif self.Tc > T:
            bubble, dew = self.by_temperature(T)
            if bubble.v <= v <= dew.v:
                return self.wet_at_temperature(T, root(lambda q: self.wet_at_temperature(T, q).v / v - 1, 0, 1))
            side = "liquid" if v < bubble.v else "vapor"
        self.settle(T, v)
        return self._named(self._read(0, "")._replace(T=T, v=v), side)
