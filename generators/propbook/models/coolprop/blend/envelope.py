"""A blend's phase envelope: its dew and bubble lines, followed step by step through the critical point.

Each point of it is the whole blend (the first phase) in equilibrium with a trace of a second. Splines through the
points say where an isotherm or an isobar meets the envelope, and start the exact solution there.
"""

import contextlib
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from propbook.core.arrays import Floats
from propbook.models.base import Range
from propbook.models.coolprop.blend.equilibrium import (
    LN_RHO_FIRST,
    LN_RHO_SECOND,
    LN_T,
    checked,
    contrast,
    jacobian,
    newton,
    split_at_share,
    split_of,
)
from propbook.models.coolprop.blend.mixture import Mixture, NotConvergedError

# The pressures, in Pa, at which a first point of a line is sought.
_STARTS = (1e5, 1e4, 5e5, 1e3, 2e6)
# A step is kept if the solution lies this near to the straight prediction, by the measure of `_weights`.
_BEND = 0.01
_SHORTEST_STEP, _LONGEST_STEP, _MOST_STEPS = 1e-4, 2.0, 600
# From this contrast between the phases, one step leaps across the critical point, where the equations are singular.
_LEAP = 0.08


class Crossing(NamedTuple):
    """A point of the envelope as its splines give it, to about five digits."""

    T: float
    p: float
    unknowns: Floats

    @property
    def is_bubble(self) -> bool:
        return bool(self.unknowns[LN_RHO_FIRST] > self.unknowns[LN_RHO_SECOND])


def _weights(unknowns: Floats) -> Floats:
    """What each unknown counts for in a length along the envelope."""
    return np.append(np.full(len(unknowns) - 3, 0.3), [5.0, 1.0, 1.0])


def _differences(unknowns: Floats) -> Floats:
    """The logarithms of the ratios between the phases, all of which change sign at a critical point."""
    return np.append(unknowns[:LN_T], unknowns[LN_RHO_SECOND] - unknowns[LN_RHO_FIRST])


def _first_point(mixture: Mixture, p: float, *, bubble: bool) -> Floats:
    """The unknowns at the bubble or the dew point of a moderate pressure, by successive substitution from Wilson's."""
    moles, sign = mixture.mole_fractions(mixture.fractions), 1 if bubble else -1
    T = brentq(lambda T: math.log(moles @ (mixture.volatilities(T) / p + 1e-200) ** sign), 1.0, 2000.0)
    amounts = moles * (mixture.volatilities(T) / p) ** sign
    for _ in range(100):
        trace = amounts / amounts.sum()
        whole = mixture.phase_at(T, p, mixture.fractions, dense=bubble)
        second = mixture.phase_at(T, p, mixture.mass_fractions(trace), dense=not bubble)
        if whole is None or second is None:
            break
        amounts = trace * np.exp(whole.ln_fugacities - second.ln_fugacities)
        surplus = math.log(amounts.sum())
        if abs(surplus) < 1e-3 and np.abs(np.log(amounts / trace)).max() < 1e-2:
            guess = np.log([*(second.fractions / whole.fractions), T, whole.rho, second.rho])
            return split_at_share(mixture, guess, 0.0, "p", p).unknowns
        T *= math.exp(-sign * min(max(surplus / 14, -0.03), 0.03))  # a vapor pressure goes as about the 14th power of T
    raise NotConvergedError("no first point of the envelope was found")


class _Tracer:
    """Pseudo-arclength continuation: predict along the tangent, and correct at right angles to it."""

    def __init__(self, mixture: Mixture, T: Range, p: Range) -> None:
        self._mixture, self._T, self._p = mixture, T, p

    def _residuals(self, unknowns: Floats) -> Floats:
        return split_of(self._mixture, unknowns, 0.0)[1]

    def _tangent(self, unknowns: Floats, heading: Floats) -> Floats:
        """The envelope's direction, of unit length, that goes on the way of `heading`."""
        weights = _weights(unknowns)
        slopes = np.vstack([jacobian(self._residuals, unknowns), heading * weights**2])
        tangent = np.linalg.solve(slopes, np.eye(len(unknowns))[-1])
        return np.asarray(tangent / np.linalg.norm(tangent * weights))

    def _corrected(self, predicted: Floats, tangent: Floats) -> Floats:
        normal = tangent * _weights(tangent) ** 2
        return newton(lambda x: np.append(self._residuals(x), normal @ (x - predicted)), predicted)

    def _allowed(self, unknowns: Floats, tangent: Floats, step: float) -> float:
        """The step, changed so that it either stops well short of a critical point or lands as far beyond it."""
        apart, closing = _differences(unknowns), _differences(tangent)
        distance = -float(apart @ closing) / float(closing @ closing)
        if distance <= 0:
            return min(step, max(contrast(unknowns), _LEAP))
        return 2 * distance if contrast(unknowns) < _LEAP and step > distance / 2 else min(step, 0.4 * distance)

    def follow(self, start: Floats, direction: int) -> Iterator[Floats]:
        """The points after `start`, setting out toward higher T if `direction` is 1. The last is past the limits."""
        unknowns, step = start, 0.1
        tangent = self._tangent(start, direction * np.eye(len(start))[LN_T])
        for _ in range(_MOST_STEPS):
            length = self._allowed(unknowns, tangent, step)
            predicted = unknowns + length * tangent
            try:
                found = self._corrected(predicted, tangent)
                bend = float(np.linalg.norm((found - predicted) * _weights(found)))
                split = checked(self._mixture, split_of(self._mixture, found, 0.0)[0])
                if bend > min(2 * _BEND, 0.2 * length):
                    raise NotConvergedError("the step is too long")
                tangent = self._tangent(found, tangent)
            except ValueError:
                if (step := min(step, length) / 2) < _SHORTEST_STEP:
                    return
                continue
            yield (unknowns := found)
            if not (self._T.low < split.first.T < self._T.high and self._p.low < split.p < self._p.high):
                is_heading_in = direction > 0 and self._T.low >= split.first.T and tangent[LN_T] > 0
                if not is_heading_in:
                    return
            aim = min(_BEND, 0.08 * length)
            step = min(length * min(2.0, math.sqrt(aim / max(bend, 1e-12))), _LONGEST_STEP)


class _Line:
    """An unbroken stretch of the envelope."""

    def __init__(self, mixture: Mixture, points: Floats) -> None:
        lengths = np.linalg.norm(np.diff(points, axis=0) * _weights(points[0]), axis=1)
        along = np.append(0.0, np.cumsum(lengths))
        ln_p = np.log([split_of(mixture, point, 0.0)[0].p for point in points])
        self._unknowns = CubicSpline(along, points, extrapolate=False)
        self._splines = {
            "T": CubicSpline(along, points[:, LN_T], extrapolate=False),
            "p": CubicSpline(along, ln_p, extrapolate=False),
        }
        self.ends = (self._at(0.0), self._at(float(along[-1])))
        self.critical: Crossing | None = None
        for i in range(len(points) - 1):
            if contrast(points[i]) < _LEAP and _differences(points[i]) @ _differences(points[i + 1]) < 0:
                self.critical = self._where_phases_merge(float(along[i]), float(along[i + 1]))
                break

    def _where_phases_merge(self, before: float, after: float) -> Crossing:
        apart = _differences(self._unknowns(before))
        return self._at(brentq(lambda position: _differences(self._unknowns(position)) @ apart, before, after))

    def _at(self, position: float) -> Crossing:
        T, p = (math.exp(self._splines[name](position)) for name in ("T", "p"))
        return Crossing(T, p, self._unknowns(position))

    def crossings(self, name: str, value: float) -> list[Crossing]:
        return [self._at(position) for position in self._splines[name].solve(math.log(value)).tolist()]


class Envelope:
    """As much of the envelope as can be followed within the ranges `T` and `p`.

    `critical` is None if no critical point was met. Above the temperature `closed_above` the envelope has no loose
    end, so an isotherm that does not cross it has one phase throughout.
    """

    def __init__(self, mixture: Mixture, T: Range, p: Range) -> None:
        self._mixture, self._tracer = mixture, _Tracer(mixture, T, p)
        self._lines = list(self._line_from(bubble=False))
        if not any(line.critical and line.ends[1].is_bubble for line in self._lines):
            self._lines += self._line_from(bubble=True)
        closed = next((line for line in self._lines if line.critical), None)
        self.critical = closed.critical if closed else None
        self.closed_above = max(end.T for end in closed.ends) if closed else math.inf

    def _line_from(self, *, bubble: bool) -> Iterator[_Line]:
        for p in _STARTS:
            with contextlib.suppress(ValueError):
                start = _first_point(self._mixture, p, bubble=bubble)
                colder, hotter = (list(self._tracer.follow(start, direction)) for direction in (-1, 1))
                yield _Line(self._mixture, np.array([*reversed(colder), start, *hotter]))
                return

    def crossings(self, name: str, value: float) -> list[Crossing]:
        """Where the isotherm (`name` is T) or the isobar (p) meets the envelope, in rising order of the other one."""
        found = [crossing for line in self._lines for crossing in line.crossings(name, value)]
        distinct: list[Crossing] = []
        for crossing in sorted(found, key=lambda each: each.p if name == "T" else each.T):
            if not any(np.allclose(crossing.unknowns, other.unknowns, rtol=0, atol=1e-3) for other in distinct):
                distinct.append(crossing)
        return distinct
