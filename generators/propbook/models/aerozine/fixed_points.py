"""The fixed points of the mixture, and the phase boundaries that run between them."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.messages import _
from propbook.models.aerozine.flash import T_TOLERANCE, AerozineMixture
from propbook.models.aerozine.phases import HYDRAZINE
from propbook.models.aerozine.state import States
from propbook.physics.roots import find_roots

# The peak is found to this tolerance from central differences of this step, both in K.
_PEAK_TOLERANCE = 1e-7
_PEAK_STEP = 1e-3
# Pressure moves a freezing temperature by about 1e-7 K/Pa, so a few passes settle it.
_PRESSURE_PASSES = 3
# A boundary starts this many K above pseudo triple point I, so that its first state is boiling liquid and not slush.
_PAST_TRIPLE_POINT = 1e-9


class FixedPoints:
    """The mixture's fixed points, each a single state that is solved when it is first needed.

    `T_low` and `p_high` are the model's limits, at which the boundaries end.
    """

    def __init__(self, mixture: AerozineMixture, T_low: float, p_high: float) -> None:
        self._mixture = mixture
        self._T_low = T_low
        self._p_high = p_high
        self._just_under_melting = mixture.phases.Tm[HYDRAZINE] - 0.01

    def _temperature_under_vapor(self, line: Callable[[Floats], States]) -> Floats:
        """The T at which a line of condensed states, given by pressure, is at the pressure of its own vapor."""
        p = np.zeros(1)
        for _unused in range(_PRESSURE_PASSES):
            T = line(p).T
            p = self._mixture.three_phase(T).condensed.p
        return T

    def freezing(self, p: Floats) -> States:
        """The state at each p in which the first solid hydrazine appears in the liquid."""
        x = np.full_like(p, self._mixture.z)
        return self._mixture.slush(self._mixture.freezing_temperature(p, x, HYDRAZINE), p, x)

    @cached_property
    def pseudo_triple_1(self) -> States:
        """Pseudo triple point I: the liquid about to freeze and boil at once."""
        condensed, frost = self._mixture.three_phase(self._temperature_under_vapor(self.freezing))
        return self._mixture.liquid(condensed.T, condensed.p).toward(frost, share=0)

    @cached_property
    def pseudo_triple_2(self) -> States:
        """Pseudo triple point II: the vapor about to form frost and dew at once."""

        def excess_y(T: Floats) -> Floats:
            return self._mixture.three_phase(T).frost.y - self._mixture.z

        T = find_roots(excess_y, self.pseudo_triple_1.T, self._just_under_melting, tolerance=T_TOLERANCE)
        return self._last_of_third_phase(T)

    def _last_of_third_phase(self, T: Floats) -> States:
        """Frost on the three-phase line, with the third phase just appearing."""
        condensed, frost = self._mixture.three_phase(T)
        return condensed.toward(frost, share=1)

    @cached_property
    def _quadruple_corners(self) -> tuple[States, States, States]:
        """The mixture as two solids, as slush and as frost, all at the quadruple point."""
        mixture = self._mixture
        T = self._temperature_under_vapor(lambda p: mixture.eutectic(p).slush)
        frost = mixture.three_phase(T).frost
        solids, slush = mixture.eutectic(frost.p)
        return solids, slush, frost

    @cached_property
    def quadruple(self) -> States:
        """The state at which all four phases coexist. The amounts are those of the mixture wholly frozen."""
        solids, slush, frost = self._quadruple_corners
        return solids.toward(slush, share=0).toward(frost, share=0)

    @cached_property
    def peak(self) -> States:
        """The state of highest pressure at which solid and vapor coexist."""

        def pressure_rise(T: Floats) -> Floats:
            either_side = T + np.array([-_PEAK_STEP, _PEAK_STEP])
            return np.diff(self._mixture.three_phase(either_side).condensed.p)

        T = find_roots(pressure_rise, self.quadruple.T + 1, self.pseudo_triple_2.T, tolerance=_PEAK_TOLERANCE)
        condensed, frost = self._mixture.three_phase(T)
        return condensed.toward(frost, share=0)

    def boundaries(self) -> dict[str, Callable[[Floats], States]]:
        """Every boundary but the bubble and dew lines, by name, each as its states at positions t from 0 to 1."""
        mixture = self._mixture
        triple_1, triple_2 = self.pseudo_triple_1, self.pseudo_triple_2
        _unused, slush, frost = self._quadruple_corners

        def pressures_above(start: States, t: Floats) -> Floats:
            return np.asarray(start.p * (self._p_high / start.p) ** t)

        def solid_and_vapor_alone(t: Floats) -> States:
            return self._last_of_third_phase(self._T_low + t * (triple_2.T - self._T_low))

        def freezing_under_vapor(t: Floats) -> States:
            T = triple_1.T + _PAST_TRIPLE_POINT + t * (triple_2.T - triple_1.T - _PAST_TRIPLE_POINT)
            return mixture.three_phase(T).condensed

        def across_quadruple(t: Floats) -> States:
            repeats = np.zeros(len(t), dtype=np.intp)
            return slush.take(repeats).toward(frost.take(repeats), share=t)

        return {
            _("freezing begins"): lambda t: self.freezing(pressures_above(triple_1, t)),
            _("eutectic, melted"): lambda t: mixture.eutectic(pressures_above(frost, t)).slush,
            _("eutectic, frozen"): lambda t: mixture.eutectic(pressures_above(frost, t)).solids,
            _("solid and vapor alone"): solid_and_vapor_alone,
            _("freezing begins under vapor"): freezing_under_vapor,
            _("quadruple point"): across_quadruple,
        }
