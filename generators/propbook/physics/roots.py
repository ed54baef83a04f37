"""Bracketed roots of many equations at once, by SciPy's `find_root`."""

from collections.abc import Callable

import numpy as np

from propbook.core.arrays import Floats, Indices

_MOST_STEPS = 120
# About two units in the last place, which is added to the absolute tolerance.
_RELATIVE_TOLERANCE = 4e-16


def find_roots(
    residual: Callable[[Floats], Floats],
    low: Floats,
    high: Floats,
    tolerance: float = 1e-13,
    ends: tuple[Floats, Floats] | None = None,
) -> Floats:
    """A root in each bracket; NaN where there is no change of sign, a gap in the values, or no convergence.

    `tolerance` is absolute. `ends` are the residuals at `low` and `high`, if they are known. `residual` is always
    called with every equation; one whose search has ended is given its last x again.

    >>> find_roots(lambda x: x * x - np.array([2.0, 9.0]), np.zeros(2), np.full(2, 2.0)).round(6)
    array([1.414214,      nan])
    """
    at_low, at_high = ends or (residual(low), residual(high))
    roots = np.where(at_low == 0, low, np.where(at_high == 0, high, np.nan))
    sought = np.flatnonzero(np.sign(at_low) * np.sign(at_high) < 0)
    if not len(sought):
        return roots
    from scipy.optimize.elementwise import find_root  # SciPy is slow to load

    latest = np.array(low, dtype=float)
    is_blank, met_gap = np.zeros((2, low.size), dtype=bool)

    def of_unsolved(x: Floats, equations: Indices) -> Floats:
        # SciPy starts by asking for the ends, and then passes only the equations that it has yet to solve.
        for end, known in ((low, at_low), (high, at_high)):
            if np.array_equal(x, end.flat[equations]):
                return known.flat[equations]
        latest.flat[equations] = x
        values = residual(latest.copy()).flat[equations]
        # SciPy goes on past a NaN, and would take the edge of a gap for a root. One at the very end is a pole.
        met_gap[equations] |= is_blank[equations]
        is_blank[equations] = np.isnan(values)
        return values

    # SciPy's tolerances are on the whole width of the bracket.
    widths = {"xatol": 2 * tolerance, "xrtol": 2 * _RELATIVE_TOLERANCE}
    bracket = (low.flat[sought], high.flat[sought])
    with np.errstate(all="ignore"):
        found = find_root(of_unsolved, bracket, args=(sought,), tolerances=widths, maxiter=_MOST_STEPS)
    roots.flat[sought] = np.where(found.success & ~met_gap[sought], found.x, np.nan)
    return roots
