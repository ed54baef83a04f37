"""A map of a blend's two-phase region: lines of constant quality, from the critical point to the coldest states.

The lines are followed by the ratio of the liquid's density to the vapor's. Unlike T and p, it rises all along each of
them, and at a fixed ratio the two phases cannot collapse into one. A line of quality x goes on smoothly through the
critical point as that of 1 − x, with the phases in each other's places, so that point is interpolated and not sought.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline

from propbook.core.arrays import Floats
from propbook.models.coolprop.blend.batch_equilibrium import (
    COLUMNS,
    LN_DENSITY_RATIO,
    LN_P,
    LN_RHO_LIQUID,
    LN_RHO_VAPOR,
    LN_T,
    QUALITY,
    BatchEquilibrium,
)
from propbook.models.coolprop.blend.mixture import NotConvergedError

# The qualities of the lines up to one half; the rest mirror them. A blend that boils widely needs more, since traces of
# its lightest and heaviest components change it greatly just inside the envelope.
_QUALITIES = (0.0, 0.04, 0.12, 0.23, 0.36)
_QUALITIES_IF_WIDE = (0.0, 1e-5, 1e-4, 5e-4, 0.002, 0.006, 0.016, 0.04, 0.1, 0.2, 0.34)
# It boils widely if, at the critical point, a ratio of fractions changes this many times as fast as that of densities.
_WIDE = 1.2
# The logarithms of the density ratio at the first points of every line.
_FIRST_POINTS = (0.04, 0.08, 0.13)
# Steps in that logarithm are sized for the unknowns to miss their prediction by this much, and kept up to thrice it.
_MISS = 0.004
_SHORTEST_STEP = 2e-3
_LONGEST_STEP = 1.0
_MOST_STEPS = 300
# The lines end at this share of the model's lowest temperature, so that all of its states lie well between them.
_COLDEST = 0.98
_LN_LOWEST_PRESSURE = math.log(1e-16)
# The splines are tabulated at this many points to a step, between which they are taken as straight.
_POINTS_PER_STEP = 24


class _Line:
    """A line of constant quality while it is being followed."""

    def __init__(self, rows: list[Floats]) -> None:
        self.rows = rows
        self.step = _FIRST_POINTS[-1] - _FIRST_POINTS[-2]

    def predicted(self) -> Floats:
        """The next row, by a parabola through the last three."""
        rows = np.array(self.rows[-3:])
        a, b, c = rows[:, LN_DENSITY_RATIO].tolist()
        x = c + self.step
        weights = [
            (x - b) * (x - c) / ((a - b) * (a - c)),
            (x - a) * (x - c) / ((b - a) * (b - c)),
            (x - a) * (x - b) / ((c - a) * (c - b)),
        ]
        return np.asarray(weights @ rows)

    def advance(self, found: Floats, predicted: Floats) -> None:
        """Keep the row that was `found` if it lies near the prediction, and size the next step."""
        misses = np.abs(found - predicted)
        miss = max(0.3 * misses[:LN_T].max(), 10 * misses[LN_T], misses[LN_RHO_LIQUID], misses[LN_RHO_VAPOR])
        if not miss < 3 * _MISS:
            self.step /= 2
            return
        self.rows.append(found)
        self.step = min(self.step * min(1.6, (_MISS / max(miss, 1e-12)) ** (1 / 3)), _LONGEST_STEP)


class WetRegion:
    """The lines of a blend whose envelope has these `critical` unknowns, and passes them in this `direction`.

    `ends` has the last row of each line, in rising order of quality. Raises NotConvergedError if the lines cannot be
    started.
    """

    def __init__(self, equilibrium: BatchEquilibrium, critical: Floats, direction: Floats, T_low: float) -> None:
        self._equilibrium = equilibrium
        self._ln_T_end = math.log(_COLDEST * T_low)
        lines = self._started(critical, direction)
        self._follow(lines)
        tables = [self._table(line, mirror) for line, mirror in zip(lines, reversed(lines), strict=True)]
        self.ends = np.array([table[-1] for table in tables])
        self.critical = tables[0][0]
        self._groups = {"envelope": [tables[0], tables[-1]], "within": tables[1:-1], "edge": [self.ends]}
        self._runs: dict[tuple[str, str], list[Floats]] = {}

    def _started(self, critical: Floats, direction: Floats) -> list[_Line]:
        """The lines with their first points. Beside the critical point the phases lie on either side of the whole."""
        ratios_per_density = direction[:-3] / (direction[-2] - direction[-1])
        lower = np.array(_QUALITIES_IF_WIDE if np.abs(ratios_per_density).max() > _WIDE else _QUALITIES)
        qualities = np.concatenate([lower, [0.5], 1 - lower[::-1]])
        ln_T, ln_rho = critical[-3], (critical[-2] + critical[-1]) / 2
        at_critical = np.array([[*np.zeros_like(ratios_per_density), ln_T, ln_rho, ln_rho, x] for x in qualities])
        slopes = np.array([[*ratios_per_density, 0.0, x, x - 1, 0.0] for x in qualities])
        points = []
        for ln_ratio in _FIRST_POINTS:
            targets = {"quality": qualities, "density_ratio": np.full_like(qualities, ln_ratio)}
            rows = self._equilibrium.solve(at_critical + ln_ratio * slopes, targets)
            if np.isnan(rows).any():
                raise NotConvergedError("the lines of constant quality do not meet at the critical point")
            slopes = (rows[:, :LN_P] - at_critical) / ln_ratio
            points.append(rows)
        self._qualities = qualities
        return [_Line(list(rows)) for rows in zip(*points, strict=True)]

    def _follow(self, lines: list[_Line]) -> None:
        """Extend all the lines, a step at a time, until each is past the model's limits or can go no further."""
        going = dict(zip(self._qualities.tolist(), lines, strict=True))
        for _ in range(_MOST_STEPS):
            going = {quality: line for quality, line in going.items() if self._goes_on(line)}
            if not going:
                return
            predicted = np.array([line.predicted() for line in going.values()])
            predicted[:, QUALITY] = list(going)
            targets = {"quality": predicted[:, QUALITY], "density_ratio": predicted[:, LN_DENSITY_RATIO]}
            found = self._equilibrium.solve(predicted, targets)
            for line, row, prediction in zip(going.values(), found, predicted, strict=True):
                line.advance(row, prediction)

    def _goes_on(self, line: _Line) -> bool:
        last = line.rows[-1]
        return bool(line.step > _SHORTEST_STEP and last[LN_T] > self._ln_T_end and last[LN_P] > _LN_LOWEST_PRESSURE)

    def _table(self, line: _Line, mirror: _Line) -> Floats:
        """Closely spaced rows along a line, from the critical point on. `mirror` is the line that it continues."""
        beyond = np.array(mirror.rows[::-1])
        beyond[:, :LN_T] *= -1
        beyond[:, LN_DENSITY_RATIO] *= -1
        beyond[:, [LN_RHO_LIQUID, LN_RHO_VAPOR]] = beyond[:, [LN_RHO_VAPOR, LN_RHO_LIQUID]]
        rows = np.vstack([beyond, line.rows])
        knots = np.append(0.0, rows[len(beyond) :, LN_DENSITY_RATIO])
        along = np.interp(
            np.arange((len(knots) - 1) * _POINTS_PER_STEP + 1), _POINTS_PER_STEP * np.arange(len(knots)), knots
        )
        table: Floats = CubicSpline(rows[:, LN_DENSITY_RATIO], rows)(along)
        table[:, LN_DENSITY_RATIO] = along
        table[:, QUALITY] = np.clip(round(float(line.rows[0][QUALITY]), 12), 0, 1)
        too_cold = np.flatnonzero(table[:, LN_T] < self._ln_T_end)
        return table[: max(too_cold[0], 1) + 1] if len(too_cold) else table

    def crossings(self, given: str, values: Floats) -> tuple[Floats, Floats, Floats]:
        """Where lines on which the coordinate `given` has these values cross the map.

        The three arrays are for the envelope, for the lines within it, and for the edge that joins their cold ends.
        Each has, for each value, some rows of equilibria, of which those that are not needed are NaN.
        """
        envelope, within, edge = (self._crossings(group, given, values) for group in self._groups)
        return envelope, within, edge

    def envelope_crossings(self, given: str, values: Floats) -> Floats:
        """The first of the arrays that `crossings` gives."""
        return self._crossings("envelope", given, values)

    def _crossings(self, group: str, given: str, values: Floats) -> Floats:
        column = COLUMNS[given]
        if (group, given) not in self._runs:
            self._runs[group, given] = [run for table in self._groups[group] for run in _runs(table, column)]
        return np.stack([_interpolated(run, column, values) for run in self._runs[group, given]], axis=1)


def _runs(table: Floats, column: int) -> Iterator[Floats]:
    """The stretches of a table between the turning points of one column, each in rising order of that."""
    rises = np.diff(table[:, column]) > 0
    turns = (np.flatnonzero(rises[1:] != rises[:-1]) + 1).tolist()
    for start, stop in pairwise([0, *turns, len(rises)]):
        run = table[start : stop + 1]
        yield run if rises[start] else run[::-1]


def _interpolated(run: Floats, column: int, values: Floats) -> Floats:
    """The rows of a run at which its rising column has these values. They are NaN beyond its ends."""
    position = np.interp(values, run[:, column], np.arange(len(run)), left=np.nan, right=np.nan)
    before = np.minimum(np.nan_to_num(position).astype(np.intp), len(run) - 2)
    return np.asarray(run[before] + (position - before)[:, None] * (run[before + 1] - run[before]))
