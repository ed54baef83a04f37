"""Finds the steps in tabulated values that look like a change of phase."""

import numpy as np

from propbook.core.arrays import Floats, Indices

# A jump is this many times as steep as its neighbours. Water's enthalpy, in steps of 50 K across boiling, has 11.
_STEEPER = 8.0
# And it is at least this share of the whole curve's span, and of the values themselves, which noise is not.
_OF_SPAN, _OF_VALUE = 0.25, 0.05


def _times_as_steep(x: Floats, y: Floats) -> Floats:
    """Each interval's slope over the greater of its neighbours'."""
    slopes = np.abs(np.diff(y) / np.diff(x))
    return np.asarray(slopes / np.fmax(np.append(np.nan, slopes[:-1]), np.append(slopes[1:], np.nan)))


def evident_jumps(x: Floats, y: Floats) -> Indices:
    """The intervals, each by its first point, across which `y` jumps. `x` ascends, and `y` may have NaN.

    >>> evident_jumps(np.array([90.0, 95, 100, 105]), np.array([377.1, 398.1, 2675.8, 2686.1]))
    array([1])
    >>> evident_jumps(np.array([0.01, 1, 2, 3]), 1 / np.array([0.01, 1, 2, 3]))
    array([], dtype=int64)
    """
    if np.isfinite(y).sum() < 3:
        return np.empty(0, dtype=np.intp)
    with np.errstate(all="ignore"):
        steps, sizes = np.abs(np.diff(y)), np.fmax(np.abs(y[1:]), np.abs(y[:-1]))
        found = (_times_as_steep(x, y) > _STEEPER) & (steps > _OF_VALUE * sizes)
        found &= steps > _OF_SPAN * (np.nanmax(y) - np.nanmin(y))
        # With one neighbour, an interval can be steep only because the values go as a power or an exponential.
        ends = np.isnan(np.append(np.nan, steps[:-1])) | np.isnan(np.append(steps[1:], np.nan))
        in_logarithms = np.minimum(_times_as_steep(np.log(x), np.log(y)), _times_as_steep(x, np.log(y)))
        in_logarithms = np.where(np.isnan(in_logarithms), _times_as_steep(x, np.log(y)), in_logarithms)
    return np.flatnonzero(found & (~ends | (in_logarithms > _STEEPER)))
