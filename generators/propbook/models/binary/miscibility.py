"""Where a liquid splits in two.

The slope μ = ln(x1 γ1) - ln(x2 γ2) of the Gibbs energy of mixing rises with x in a liquid that is stable. Where it has
a loop, two liquids coexist, at which both components have equal activities. Compositions are sought as u = ln(x1/x2),
which resolves the nearly pure liquids of a wide gap.
"""

from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats, Mask
from propbook.models.base import Range
from propbook.models.binary.activity import ActivityModel
from propbook.physics.roots import find_roots

# From x = 1e-17 to as near 1, in steps of 0.015 in the middle.
_GRID = np.sinh(np.linspace(-4.36, 4.36, 145))
_SCREENED_TEMPERATURES = 65
# An ideal liquid has dμ/du = 1. One with this much at two neighbouring temperatures is stable between them.
_SAFE_SLOPE = 0.05
_TEMPERATURES_AT_ONCE = 2000
_ROUNDING = 1e-9


def fractions(u: Floats) -> tuple[Floats, Floats]:
    """Both mole fractions, each to full precision, from u = ln(x1/x2)."""
    return 1 / (1 + np.exp(-u)), 1 / (1 + np.exp(u))


def ln_activities(activity: ActivityModel, u: Floats, T: Floats) -> Floats:
    """ln(x γ) of both components in a single liquid."""
    x1, x2 = fractions(u)
    ln_gamma = activity.ln_gamma(x1, x2, T)
    return np.array([np.log(x1) + ln_gamma[0], np.log(x2) + ln_gamma[1]])


@dataclass(frozen=True)
class Gaps:
    """For each state, the u of the two liquids that coexist at its temperature; NaN if the liquid never splits.

    Where they could not be found, as in a model with two gaps, `low` and `high` enclose all that may split.
    """

    low: Floats
    high: Floats
    are_found: Mask

    def contain(self, u: Floats) -> Mask:
        """Whether a liquid of each composition splits."""
        return (self.low < u) & (u < self.high)


class Miscibility:
    """Finds the gaps of an activity model at temperatures within a range."""

    def __init__(self, activity: ActivityModel, T: Range) -> None:
        self._activity = activity
        self._screened = np.geomspace(T.low, T.high, _SCREENED_TEMPERATURES)
        slopes = np.diff(self._on_grid(self._screened)[1], axis=1) / np.diff(_GRID)
        is_safe = slopes.min(axis=1) > _SAFE_SLOPE
        self._is_safe_between = is_safe[:-1] & is_safe[1:]

    def gaps(self, T: Floats) -> Gaps:
        """The gap at each temperature."""
        found = Gaps(np.full(len(T), np.nan), np.full(len(T), np.nan), np.ones(len(T), dtype=bool))
        interval = (np.searchsorted(self._screened, T) - 1).clip(0, _SCREENED_TEMPERATURES - 2)
        doubtful = np.flatnonzero(np.isfinite(T) & ~self._is_safe_between[interval])
        for start in range(0, len(doubtful), _TEMPERATURES_AT_ONCE):
            rows = doubtful[start : start + _TEMPERATURES_AT_ONCE]
            distinct, which = np.unique(T[rows], return_inverse=True)
            has_loop = np.diff(self._on_grid(distinct)[1], axis=1).min(axis=1) < 0
            if has_loop.any():
                gaps = self._common_tangents(distinct[has_loop])
                rows, which = rows[has_loop[which]], (np.cumsum(has_loop) - 1)[which[has_loop[which]]]
                found.low[rows], found.high[rows] = gaps.low[which], gaps.high[which]
                found.are_found[rows] = gaps.are_found[which]
        return found

    def _on_grid(self, T: Floats) -> tuple[Floats, Floats]:
        """ln a2 and μ, with a row for each temperature and a column for each point of the grid."""
        ln_a = ln_activities(self._activity, _GRID, T[:, None])
        return ln_a[1], ln_a[0] - ln_a[1]

    def _common_tangents(self, T: Floats) -> Gaps:
        """The gaps at temperatures at which μ has a loop: the μ at which its two outer branches have the same a2."""
        ln_a2, mu = self._on_grid(T)
        falls = np.diff(mu, axis=1) < 0
        peak, trough = falls.argmax(axis=1), len(_GRID) - 1 - falls[:, ::-1].argmax(axis=1)
        rows = np.arange(len(T))
        left, right = np.array([np.zeros_like(peak), trough]), np.array([peak, np.full_like(peak, -1)])

        def liquids_at(slope: Floats) -> Floats:
            def excess_slope(u: Floats) -> Floats:
                ln_a = ln_activities(self._activity, u, T)
                return np.asarray(ln_a[0] - ln_a[1] - slope)

            ends = mu[rows, left] - slope, mu[rows, right] - slope
            return find_roots(excess_slope, _GRID[left], _GRID[right], ends=ends)

        def imbalance(slope: Floats) -> Floats:
            first, second = ln_activities(self._activity, liquids_at(slope), T)[1]
            return np.asarray(first - second)

        least, most = mu[rows, trough], mu[rows, peak]
        slope = find_roots(imbalance, np.maximum(least, mu[:, 0]), np.minimum(most, mu[:, -1]))
        low, high = liquids_at(slope)
        # The Gibbs energy of mixing is ln a2 + x1 μ. No other liquid may lie below the tangent.
        intercept = ln_activities(self._activity, low, T)[1]
        above_tangent = ln_a2 - intercept[:, None] + fractions(_GRID)[0] * (mu - slope[:, None])
        are_found = above_tangent.min(axis=1) > -_ROUNDING

        in_loop = (_GRID[peak, None] <= _GRID) & (_GRID[trough, None] >= _GRID)
        least, most = np.where(in_loop, mu, np.inf).min(axis=1), np.where(in_loop, mu, -np.inf).max(axis=1)
        widest_low = np.where((mu < least[:, None]) & (_GRID[peak, None] > _GRID), _GRID, -np.inf).max(axis=1)
        widest_high = np.where((mu > most[:, None]) & (_GRID[trough, None] < _GRID), _GRID, np.inf).min(axis=1)
        return Gaps(np.where(are_found, low, widest_low), np.where(are_found, high, widest_high), are_found)
