"""A blend's exact bubble and dew points, the states between them, and where its envelope can be trusted.

Throughout, `given` is "T" or "p": the one of the two that has the `value`.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

from propbook.core.phases import SUPERCRITICAL
from propbook.models.base import Range
from propbook.models.coolprop.blend.envelope import Crossing, Envelope
from propbook.models.coolprop.blend.equilibrium import LN_T, Split, contrast, split_at_share
from propbook.models.coolprop.blend.mixture import HelmholtzMixture, NotConvergedError
from propbook.models.coolprop.blend.stability import is_stable_split
from propbook.models.coolprop.state import NoStateError, State

# The phases are this alike, by `contrast`, within about a hundredth of a kelvin of the critical point.
NEARLY_CRITICAL_CONTRAST = 0.05
# The envelope is tested for a second liquid at temperatures this far apart, in K.
_TEST_SPACING = 10.0
# A blend boils narrowly if no logarithm of a ratio of fractions changes by this much from bubble to dew point.
_NARROW = 1.5


class BlendCriticalPoint(NamedTuple):
    """The temperature, pressure and density, in SI, that divide a blend's liquid, vapor and supercritical states."""

    T: float
    p: float
    rho: float

    def one_phase_state(self, *, T: float, p: float, rho: float, h: float, s: float) -> State:
        """The state of the whole blend as one phase, named by where it lies against this point."""
        if self.T <= T and p >= self.p:
            name, quality = SUPERCRITICAL, math.nan
        elif self.T > T and rho > self.rho:
            name, quality = "liquid", 0.0
        else:
            name, quality = "vapor", 1.0
        return State(T=T, p=p, h=h, s=s, v=1 / rho, quality=quality, phase=name)


def boils_narrowly(bubble: Split, dew: Split) -> bool:
    """Whether the states between these two are near enough to a straight line for Newton's method to start from it."""
    return bool(abs(bubble.unknowns - dew.unknowns)[:LN_T].max() < _NARROW)


class BlendSaturation:
    """The saturated states of one blend within the ranges `T` and `p`. Its envelope is traced when first needed.

    `point(given, value, quality)` gives the bubble point (`quality` 0) or the dew point (1), from a cache.
    """

    def __init__(self, mixture: HelmholtzMixture, T: Range, p: Range) -> None:
        self._mixture = mixture
        self._T_range = T
        self._p_range = p
        self.point = lru_cache(maxsize=512)(self._find_point)
        self._is_simple_isotherm = lru_cache(maxsize=512)(self._test_isotherm)

    @cached_property
    def envelope(self) -> Envelope:
        """The blend's dew and bubble lines, as far as they can be followed."""
        return Envelope(self._mixture, self._T_range, self._p_range)

    @cached_property
    def critical(self) -> BlendCriticalPoint:
        """The critical point. Without one on the envelope, averages that serve to name the phases."""
        if point := self.envelope.critical:
            return BlendCriticalPoint(point.T, point.p, math.exp(point.unknowns[-1]))
        T, p = self._mixture.pseudocritical()
        return BlendCriticalPoint(T, p, self._mixture.reducing_density(self._mixture.fractions))

    def refined(self, crossing: Crossing, given: str, value: float) -> Split:
        """The exact bubble or dew point at a crossing of the envelope's splines, with the liquid first."""
        try:
            split = split_at_share(self._mixture, crossing.unknowns, share=0.0, given=given, value=value)
        except ValueError:
            if contrast(crossing.unknowns) < NEARLY_CRITICAL_CONTRAST:
                raise NoStateError("nearly critical") from None
            raise
        if contrast(split.unknowns) < contrast(crossing.unknowns) / 2:
            raise NotConvergedError("the solution has left the envelope")
        return split.liquid_first()

    def between(self, bubble: Split, dew: Split, *, given: str, value: float, quality: float) -> Split:
        """The equilibrium of this quality between a bubble and a dew point, for a blend that boils narrowly."""
        if not boils_narrowly(bubble, dew):
            raise NotConvergedError("the bubble and dew points are too unlike to start from")
        guess = (1 - quality) * bubble.unknowns + quality * dew.unknowns
        split = split_at_share(self._mixture, guess, share=quality, given=given, value=value)
        if given == "T":
            low, found, high = dew.p, split.p, bubble.p
        else:
            low, found, high = bubble.first.T, split.first.T, dew.first.T
        if not low * (1 - 1e-8) <= found <= high * (1 + 1e-8):
            raise NotConvergedError("the solution is not between the bubble and the dew point")
        self._refuse_third_phase(split)
        return split

    def can_trust_envelope(self, T: float) -> bool:
        """Whether the envelope alone tells the phases at T. Elsewhere each state is tested for stability."""
        below = _TEST_SPACING * math.floor(T / _TEST_SPACING)
        coldest = max(below, self._T_range.low * (1 + 1e-9))
        return (
            coldest > self.envelope.closed_above
            and self._is_simple_isotherm(coldest)
            and self._is_simple_isotherm(below + _TEST_SPACING)
        )

    def _test_isotherm(self, T: float) -> bool:
        """Whether the isotherm enters and leaves the two-phase region once at most, and meets no third phase there."""
        crossings = self.envelope.crossings("T", T)
        if len(crossings) not in (0, 2):
            return False
        try:
            return all(is_stable_split(self._mixture, self.refined(crossing, "T", T)) for crossing in crossings)
        except (ValueError, NoStateError):
            return False

    def _find_point(self, given: str, value: float, quality: int) -> Split:
        """The bubble point (`quality` 0) or the dew point (1) at this T or p. Of two, the non-retrograde one."""
        wants_bubble = quality == 0
        crossings = [each for each in self.envelope.crossings(given, value) if each.is_bubble == wants_bubble]
        if not crossings:
            raise NoStateError(self._why_unsaturated(given, value))
        # That is the lowest dew pressure or bubble temperature, and the highest bubble pressure or dew temperature.
        takes_lowest = not wants_bubble if given == "T" else wants_bubble
        split = self.refined(crossings[0] if takes_lowest else crossings[-1], given, value)
        if self._T_range.low * (1 - 1e-9) > split.first.T:
            raise NoStateError("too cold")
        self._refuse_third_phase(split)
        return split

    def _why_unsaturated(self, given: str, value: float) -> str:
        """The reason, for NoStateError, why this isotherm or isobar lacks a bubble or a dew point."""
        if self.envelope.critical is None:
            return "no saturation"
        if value >= (self.critical.T if given == "T" else self.critical.p):
            return "above critical"
        if given == "p" and self.envelope.closed_above <= self._T_range.low:
            return "too cold"
        return "no saturation"

    def _refuse_third_phase(self, split: Split) -> None:
        """Raise NoStateError if a second liquid would form beside these two phases."""
        if not self.can_trust_envelope(split.first.T) and not is_stable_split(self._mixture, split):
            raise NoStateError("two liquids")
