"""Single states of a blend, from any pair of inputs."""

import contextlib
import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

from propbook.core.phases import SUPERCRITICAL
from propbook.models.base import Range
from propbook.models.coolprop.blend.envelope import Crossing, Envelope
from propbook.models.coolprop.blend.equilibrium import (
    LN_T,
    Split,
    contrast,
    split_along,
    split_at_share,
    split_from,
    split_near,
)
from propbook.models.coolprop.blend.mixture import Mixture, NotConvergedError, Phase
from propbook.models.coolprop.blend.stability import rival_phase
from propbook.models.coolprop.flash import WET, NoStateError, State, root
from propbook.models.coolprop.library import CoolProp

# The envelope is tested for a second liquid at temperatures this far apart, in K.
_TEST_SPACING = 10.0
# A state farther than this from the envelope, in ln p, is placed by its splines alone.
_CLEAR = 0.03
# A phase that has this many times the reducing density is a liquid beyond doubt.
_LIQUID_DENSITY = 1.6
# The phases are this alike within about a hundredth of a kelvin of the critical point.
_NEARLY_CRITICAL = 0.05


def _boils_narrowly(bubble: Split, dew: Split) -> bool:
    """Whether the states between these two are near enough to a straight line for Newton's method to start from it."""
    return bool(abs(bubble.unknowns - dew.unknowns)[:LN_T].max() < 1.5)


class BlendFlash:
    """`backend` keeps the blend's own composition, and `scratch` is a second state object of the same fluids."""

    def __init__(self, backend: Any, scratch: Any, T: Range, p: Range) -> None:
        self.backend, self.T_low, self.T_high = backend, T.low, T.high
        self._mixture, self._ranges = Mixture(scratch), (T, p)
        self._edges = lru_cache(maxsize=512)(self._find_edges)
        self._is_sound = lru_cache(maxsize=512)(self._test_envelope)

    @cached_property
    def _envelope(self) -> Envelope:
        return Envelope(self._mixture, *self._ranges)

    @cached_property
    def _critical(self) -> tuple[float, float, float]:
        """T, p and density. Without a critical point on the envelope, averages that serve to name the phases."""
        if point := self._envelope.critical:
            return point.T, point.p, math.exp(point.unknowns[-1])
        return *self._mixture.pseudocritical(), self._mixture.reducing_density(self._mixture.fractions)

    @property
    def Tc(self) -> float:
        return self._critical[0]

    @property
    def pc(self) -> float:
        return self._critical[1]

    def critical(self) -> State:
        T, p, rho = self._critical
        phase = self._mixture.phase(T, rho, self._mixture.fractions)
        if self._envelope.critical is None or rival_phase(self._mixture, phase):
            raise NoStateError("no critical point")
        return self._dry(phase._replace(p=p))

    def settle(self, T: float, v: float) -> None:
        """Leave the backend at one phase's state, for reading its other properties."""
        self.backend.specify_phase(CoolProp.iphase_gas)
        self.backend.update(CoolProp.DmassT_INPUTS, 1 / v, T)

    def _dry(self, phase: Phase) -> State:
        h, s = self._mixture.enthalpy_and_entropy(phase)
        Tc, pc, rho_critical = self._critical
        if Tc <= phase.T and phase.p >= pc:
            return State(phase.T, phase.p, h, s, 1 / phase.rho, math.nan, SUPERCRITICAL)
        if Tc > phase.T and phase.rho > rho_critical:
            return State(phase.T, phase.p, h, s, 1 / phase.rho, 0.0, "liquid")
        return State(phase.T, phase.p, h, s, 1 / phase.rho, 1.0, "vapor")

    def _wet(self, split: Split) -> State:
        liquid, vapor, quality = split.liquid_first()
        if self._mixture.is_sure_to_freeze(vapor):
            raise NoStateError("frozen out")
        sides = [(*self._mixture.enthalpy_and_entropy(phase), 1 / phase.rho) for phase in (liquid, vapor)]
        h, s, v = ((1 - quality) * a + quality * b for a, b in zip(*sides, strict=True))
        return State(liquid.T, split.p, h, s, v, quality, WET)

    def _solved(self, crossing: Crossing, name: str, value: float) -> Split:
        """The exact bubble or dew point, with the liquid first."""
        try:
            split = split_at_share(self._mixture, crossing.unknowns, 0.0, name, value)
        except ValueError:
            if contrast(crossing.unknowns) < _NEARLY_CRITICAL:
                raise NoStateError("nearly critical") from None
            raise
        if contrast(split.unknowns) < contrast(crossing.unknowns) / 2:
            raise NotConvergedError("the solution has left the envelope")
        return split.liquid_first()

    def _is_stable(self, split: Split) -> bool:
        """Whether no third phase would form."""
        return rival_phase(self._mixture, split.first._replace(p=split.p)) is None

    def _test_envelope(self, T: float) -> bool:
        """Whether the isotherm enters and leaves the two-phase region once at most, and meets no third phase there."""
        crossings = self._envelope.crossings("T", T)
        if len(crossings) not in (0, 2):
            return False
        try:
            return all(self._is_stable(self._solved(crossing, "T", T)) for crossing in crossings)
        except (ValueError, NoStateError):
            return False

    def _can_trust_envelope(self, T: float) -> bool:
        """Whether the envelope alone tells the phases at T. Elsewhere each state is tested for stability."""
        below = _TEST_SPACING * math.floor(T / _TEST_SPACING)
        return below > self._envelope.closed_above and self._is_sound(below) and self._is_sound(below + _TEST_SPACING)

    def _find_edges(self, name: str, value: float, quality: int) -> Split:
        """The bubble point (`quality` 0) or the dew point (1) at this T or p. Of two, the non-retrograde one."""
        crossings = [each for each in self._envelope.crossings(name, value) if each.is_bubble == (quality == 0)]
        if not crossings:
            raise NoStateError(self._why_unsaturated(name, value))
        takes_lowest = (name == "T") == (quality == 1)
        split = self._solved(crossings[0 if takes_lowest else -1], name, value)
        if self.T_low * (1 - 1e-9) > split.first.T:
            raise NoStateError("too cold")
        return self._without_third_phase(split)

    def _why_unsaturated(self, name: str, value: float) -> str:
        if self._envelope.critical is None:
            return "no saturation"
        if value >= (self.Tc if name == "T" else self.pc):
            return "above critical"
        return "too cold" if name == "p" and self._envelope.closed_above <= self.T_low else "no saturation"

    def wet_at_temperature(self, T: float, quality: float) -> State:
        return self._wet(self._at_quality("T", T, quality))._replace(T=T, quality=quality)

    def wet_at_pressure(self, p: float, quality: float) -> State:
        return self._wet(self._at_quality("p", p, quality))._replace(p=p, quality=quality)

    def _at_quality(self, name: str, value: float, quality: float) -> Split:
        if quality in (0, 1):
            return self._edges(name, value, int(quality))
        dew = self._edges(name, value, 1)
        try:
            bubble = self._edges(name, value, 0)
        except NoStateError as error:
            if str(error) == "above critical":
                raise
            return self._from_dew_point(dew, name, value, quality)
        with contextlib.suppress(ValueError):
            return self._between(bubble, dew, name, value, quality)
        return self._from_dew_point(dew, name, value, quality)

    def _between(self, bubble: Split, dew: Split, name: str, value: float, quality: float) -> Split:
        if not _boils_narrowly(bubble, dew):
            raise NotConvergedError("the bubble and dew points are too unlike to start from")
        guess = (1 - quality) * bubble.unknowns + quality * dew.unknowns
        split = split_at_share(self._mixture, guess, quality, name, value)
        low, high = (dew.p, bubble.p) if name == "T" else (bubble.first.T, dew.first.T)
        if not low * (1 - 1e-8) <= (split.p if name == "T" else split.first.T) <= high * (1 + 1e-8):
            raise NotConvergedError("the solution is not between the bubble and the dew point")
        return self._without_third_phase(split)

    def _from_dew_point(self, dew: Split, name: str, value: float, quality: float) -> Split:
        """For blends that boil over a wide range: by flashes at ever higher pressures or lower temperatures."""

        def state(distance: float) -> tuple[float, float]:
            if name == "T":
                return value, dew.p * math.exp(distance)
            return max(dew.first.T * math.exp(-distance / 15), self.T_low), value

        def excess(distance: float) -> float:
            found = self._phases_at(*state(distance)) if distance else dew
            return (found.share if isinstance(found, Split) else 0.0) - quality

        near, far = 0.0, 0.25
        while excess(far) > 0:
            T, p = state(far)
            if self.T_low >= T or p > self._ranges[1].high:
                raise NoStateError("no saturation")
            near, far = far, far + min(far, 1.0)
        found = self._phases_at(*state(root(excess, near, far)))
        if not isinstance(found, Split) or abs(found.share - quality) > 1e-7:
            raise NoStateError("no saturation")
        return found

    def _without_third_phase(self, split: Split) -> Split:
        if not self._can_trust_envelope(split.first.T) and not self._is_stable(split):
            raise NoStateError("two liquids")
        return split

    def at(self, T: float, p: float) -> State:
        found = self._phases_at(T, p)
        if isinstance(found, Phase) and self._mixture.is_sure_to_freeze(found):
            raise NoStateError("frozen out")
        return (self._wet(found) if isinstance(found, Split) else self._dry(found))._replace(T=T, p=p)

    def _phases_at(self, T: float, p: float) -> Phase | Split:
        if self._can_trust_envelope(T):
            with contextlib.suppress(ValueError, NoStateError):  # as within a hair of the envelope's highest T
                return self._by_envelope(T, p)
        return self._by_stability(T, p)

    def _by_envelope(self, T: float, p: float) -> Phase | Split:
        crossings = self._envelope.crossings("T", T)
        if not crossings:
            return self._mixture.stable_phase_at(T, p, self._mixture.fractions)
        lower, upper = crossings
        if abs(math.log(p / lower.p)) > _CLEAR and abs(math.log(p / upper.p)) > _CLEAR and not lower.p < p < upper.p:
            return self._one_phase(T, p, dense=p > upper.p)
        if contrast(upper.unknowns) < _NEARLY_CRITICAL:
            dew = self._solved(lower, "T", T)
            return split_along(self._mixture, dew, p) if dew.p < p < upper.p else self._one_phase(T, p, dense=p > dew.p)
        dew, top = sorted((self._solved(each, "T", T) for each in crossings), key=lambda split: -split.share)
        if top.share == 0 and p >= top.p:
            return self._one_phase(T, p, dense=True)
        if not min(dew.p, top.p) < p < max(dew.p, top.p):
            return self._one_phase(T, p, dense=p > dew.p)
        if top.share != 0 or not _boils_narrowly(top, dew):
            with contextlib.suppress(ValueError):
                return split_from(self._mixture, T, p, dew.first.fractions, dew.second.fractions)
            return split_along(self._mixture, dew, p)
        with contextlib.suppress(ValueError):
            along = math.log(p / dew.p) / math.log(top.p / dew.p)
            return split_near(self._mixture, T, p, (1 - along) * dew.unknowns + along * top.unknowns)
        # Near an azeotrope the phases are too alike in composition for a balance of the components to fix their shares.
        quality = root(lambda quality: self._between(top, dew, "T", T, quality).p / p - 1, 0, 1)
        return self._between(top, dew, "T", T, quality)

    def _one_phase(self, T: float, p: float, *, dense: bool) -> Phase:
        phase = self._mixture.phase_at(T, p, self._mixture.fractions, dense=dense)
        if phase is None:
            raise NotConvergedError("the equation of state has no density at this pressure")
        return phase

    def _by_stability(self, T: float, p: float) -> Phase | Split:
        whole = self._mixture.stable_phase_at(T, p, self._mixture.fractions)
        rival = rival_phase(self._mixture, whole)
        if rival is None:
            return whole
        try:
            split = split_from(self._mixture, T, p, whole.fractions, rival.fractions)
        except ValueError:
            if self._is_liquid(whole) and self._is_liquid(rival):
                raise NoStateError("two liquids") from None
            raise
        if self._is_liquid(split.second) or not self._is_stable(split):
            raise NoStateError("two liquids")
        return split

    def _is_liquid(self, phase: Phase) -> bool:
        return phase.rho > _LIQUID_DENSITY * self._mixture.reducing_density(phase.fractions)

    def on_isobar(self, p: float, name: str, target: float) -> State:
        """The state with this enthalpy or entropy, either of which rises with T."""

        def excess(state: State) -> float:
            return float(getattr(state, name) - target)

        edges: dict[int, State] = {}
        for quality in (0, 1):
            with contextlib.suppress(ValueError, NoStateError):
                edges[quality] = self.wet_at_pressure(p, quality)
        if len(edges) == 2 and excess(edges[0]) <= 0 <= excess(edges[1]):
            with contextlib.suppress(ValueError):
                bubble, dew = self._edges("p", p, 0), self._edges("p", p, 1)

                def wet(quality: float) -> State:
                    if quality in (0, 1):
                        return edges[int(quality)]
                    return self._wet(self._between(bubble, dew, "p", p, quality))

                return wet(root(lambda quality: excess(wet(quality)), 0, 1))._replace(p=p)
        colder = max((edge for edge in edges.values() if excess(edge) <= 0), key=excess, default=None)
        hotter = min((edge for edge in edges.values() if excess(edge) > 0), key=excess, default=None)
        return self._by_temperature(p, excess, colder, hotter)

    def _by_temperature(
        self, p: float, excess: Callable[[State], float], colder: State | None, hotter: State | None
    ) -> State:
        """The state on the isobar at which `excess` is zero, given any states that are known on either side of it."""
        hotter = hotter or self.at(self.T_high, p)
        if excess(hotter) < 0:
            raise NoStateError("too hot")
        step = 0.05 * hotter.T
        while colder is None:
            if self.T_low >= hotter.T:
                raise NoStateError("too cold")
            try:
                state = self.at(max(hotter.T - step, self.T_low), p)
            except (ValueError, NoStateError):
                if (step := step / 4) < 1e-3:
                    raise
                continue
            colder, hotter, step = (state, hotter, step) if excess(state) <= 0 else (None, state, 1.5 * step)
        known = {state.T: state for state in (colder, hotter)}
        found = self.at(root(lambda T: excess(known.get(T) or self.at(T, p)), colder.T, hotter.T), p)
        if abs(excess(found)) > 1e-6 * (excess(hotter) - excess(colder)) + 1e-4:
            raise NotConvergedError("the search has closed in on a jump")
        return found
