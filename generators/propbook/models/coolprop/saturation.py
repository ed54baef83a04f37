"""The saturated liquid and vapor of a pure or pseudo-pure fluid, from the triple point to the critical point."""

import contextlib
import math
from functools import lru_cache
from typing import Any, NamedTuple

from propbook.models.coolprop.library import CoolProp
from propbook.models.coolprop.pseudo_pure import TopOfDome
from propbook.models.coolprop.state import WET, NoStateError, State, read_state, root, set_one_phase

# Published critical and triple points are rounded, and differ from the equation's own by about this much.
_PUBLISHED_ROUNDING = 1e-6
# A temperature or pressure this near to the critical one, relatively, is taken as critical.
_AT_CRITICAL = 1e-12
# Below this many pascals CoolProp's fitted vapor pressures are not to be trusted: most are off by up to 1e-7 Pa, and
# propylene glycol's by a third at 1 Pa.
_RAREFIED = 200.0
_CORRECTIONS = 6


class SaturatedPair(NamedTuple):
    """The saturated liquid and the saturated vapor at one temperature or one pressure."""

    bubble: State
    dew: State


class PureSaturation:
    """The bubble and dew states of a pure or pseudo-pure fluid above the temperature `T_low`.

    `by_temperature(T)` and `by_pressure(p)` give them, from a cache, or raise NoStateError. `p_triple` is the bubble
    pressure at `T_low`, or zero if CoolProp finds none.
    """

    def __init__(self, backend: Any, T_low: float) -> None:
        self._backend = backend
        self._T_low = T_low
        self.Tc = backend.T_critical()
        self.pc = backend.p_critical()
        self._is_pseudo_pure = backend.fluid_param_string("pure") != "true"
        self._tops = [TopOfDome(backend, quality) for quality in (0, 1)]
        self.by_temperature = lru_cache(maxsize=512)(self._by_temperature)
        self.by_pressure = lru_cache(maxsize=512)(self._by_pressure)
        self.p_triple = 0.0
        with contextlib.suppress(ValueError):
            self.p_triple = self.by_temperature(T_low).bubble.p

    def critical(self) -> State:
        """The critical point, labelled as the end of the bubble line."""
        set_one_phase(self._backend, self.Tc, 1 / self._backend.rhomass_critical())
        return read_state(self._backend, 0.0, WET)._replace(p=self.pc)

    def _by_temperature(self, T: float) -> SaturatedPair:
        if self.Tc * (1 + _PUBLISHED_ROUNDING) < T:
            raise NoStateError("above critical")
        if self.Tc * (1 - _AT_CRITICAL) <= T:
            return SaturatedPair(self.critical(), self.critical()._replace(quality=1.0))
        pair = self._pair("T", T)
        if pair.bubble.p < _RAREFIED and not self._is_pseudo_pure:
            return self._rarefied(pair.bubble)
        return pair

    def _by_pressure(self, p: float) -> SaturatedPair:
        if p > self.pc * (1 + _PUBLISHED_ROUNDING):
            raise NoStateError("above critical")
        if p < self.p_triple * (1 - _PUBLISHED_ROUNDING):
            raise NoStateError("below triple")
        if p >= self.pc * (1 - _AT_CRITICAL):
            return self.by_temperature(self.Tc)
        p_on_line = max(p, self.p_triple)
        if p_on_line < _RAREFIED and not self._is_pseudo_pure:
            T = root(lambda T: math.log(self.by_temperature(T).bubble.p / p_on_line), self._T_low, 0.9 * self.Tc)
            bubble, dew = self.by_temperature(T)
        else:
            bubble, dew = self._pair("p", p_on_line)
        return SaturatedPair(bubble._replace(p=p), dew._replace(p=p))

    def _rarefied(self, liquid: State) -> SaturatedPair:
        """The saturated states at a low pressure, where the vapor is so nearly ideal that a few corrections find it.

        The vapor starts as the ideal gas that has the liquid's fugacity f, v = R T / (M f), and each correction
        multiplies its volume by its own fugacity over f.
        """
        backend = self._backend
        set_one_phase(backend, liquid.T, liquid.v)
        fugacity = backend.fugacity(0)
        v = backend.gas_constant() * liquid.T / (backend.molar_mass() * fugacity)
        for _ in range(_CORRECTIONS):
            set_one_phase(backend, liquid.T, v)
            v *= backend.fugacity(0) / fugacity
        vapor = read_state(backend, 1.0, WET)
        return SaturatedPair(liquid._replace(p=vapor.p), vapor)

    def _pair(self, given: str, value: float) -> SaturatedPair:
        """The bubble and dew state at which `given`, T or p, has the `value`."""
        return SaturatedPair(self._saturated(given, value, quality=0), self._saturated(given, value, quality=1))

    def _saturated(self, given: str, value: float, quality: int) -> State:
        if self._is_pseudo_pure and self._tops[quality].holds(given, value):
            return self._tops[quality].saturated(given, value)
        self._backend.unspecify_phase()
        if given == "T":
            self._backend.update(CoolProp.QT_INPUTS, quality, value)
        else:
            self._backend.update(CoolProp.PQ_INPUTS, value, quality)
        return read_state(self._backend, quality, WET)
