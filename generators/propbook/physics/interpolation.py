"""Monotone cubic interpolation that knows about gaps.

The slopes are those of Fritsch and Butland, as in SciPy's PCHIP. That cannot be used itself, since here every query may
have its own neighbours, and some of them may be missing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask

# A value is on a node if it is relatively this close, since a change of unit may have moved it by a few bits.
_ON_NODE = 1e-11


class _Interval(NamedTuple):
    """The width of the interval between two points, and the slope of its secant; NaN if a point is missing."""

    width: Floats
    secant: Floats


def _locate(nodes: Floats, x: Floats) -> tuple[Indices, Mask]:
    """The index of the node at or before each x, or -1 if there is none; and whether x is on that node."""
    slack = _ON_NODE * np.abs(x)
    before = np.searchsorted(nodes, x + slack, side="right") - 1
    return before, (before >= 0) & (np.abs(nodes[before] - x) <= slack)


def _slope(own: _Interval, adjacent: _Interval, opposite: _Interval) -> Floats:
    """The curve's slope at the end of the interval `own` that it shares with `adjacent`.

    That is a weighted harmonic mean of the two secants, or zero at an extremum. If `adjacent` is missing, it is the
    three-point estimate with `opposite`, which lies beyond the other end, limited so that the curve stays monotone. If
    both are missing, it is the secant.
    """
    adjacent_weight = 2 * own.width + adjacent.width
    own_weight = own.width + 2 * adjacent.width
    harmonic_mean = (adjacent_weight + own_weight) / (adjacent_weight / adjacent.secant + own_weight / own.secant)
    two_sided = np.where(adjacent.secant * own.secant > 0, harmonic_mean, 0.0)

    span = own.width + opposite.width
    three_point = ((2 * own.width + opposite.width) * own.secant - own.width * opposite.secant) / span
    limited = np.where(np.abs(three_point) > 3 * np.abs(own.secant), 3 * own.secant, three_point)
    limited = np.where(three_point * own.secant <= 0, 0.0, limited)
    one_sided = np.where(np.isfinite(opposite.secant), limited, own.secant)
    return np.where(np.isfinite(adjacent.secant), two_sided, one_sided)


def _hermite(xs: Floats, ys: Floats, x: Floats) -> Floats:
    """The cubic's value at each x, between the middle two of its four points. The outer two may be NaN."""
    with np.errstate(all="ignore"):
        widths = np.diff(xs, axis=0)
        rises = np.diff(ys, axis=0)
        left, middle, right = (_Interval(width, rise / width) for width, rise in zip(widths, rises, strict=True))
        m0 = _slope(middle, adjacent=left, opposite=right)
        m1 = _slope(middle, adjacent=right, opposite=left)
        h, d = middle
        s = (x - xs[1]) / h
        return np.asarray(ys[1] + h * s * (m0 + s * (3 * d - 2 * m0 - m1 + s * (m0 + m1 - 2 * d))))


def _four_around(values: Floats, before: Indices) -> Floats:
    """Four rows: the values at `before` - 1 up to `before` + 2, with NaN past either end."""
    beyond = np.full((*values.shape[:-1], 2), np.nan)
    padded = np.concatenate([beyond, values, beyond], axis=-1)
    return np.array([padded[..., before + offset] for offset in range(1, 5)])


def monotone(nodes: Floats, values: Floats, x: Floats) -> Floats:
    """The monotone cubic through `values` at the rising `nodes`, evaluated at each x.

    On a node it is exactly that node's value. It is NaN outside the nodes, and next to a value that is NaN. If
    `values` has several rows, so has the result.

    >>> monotone(np.arange(4.0), np.array([0, 1, np.nan, 9]), np.array([0.5, 1, 1.5, 3, 4]))
    array([0.5, 1. , nan, 9. , nan])
    """
    before, on_node = _locate(nodes, x)
    between = _hermite(_four_around(nodes, before), _four_around(values, before), x)
    return np.where(on_node, values[..., before], between)


@dataclass(frozen=True)
class Surface:
    """A tabulated function of two inputs: a curve of (nodes, values) for each of the `levels` of the second.

    A function of one input has a single level, at zero.
    """

    levels: Floats
    curves: tuple[tuple[Floats, Floats], ...]

    def at(self, x: Floats, level: Floats) -> Floats:
        """The value at each (x, level), interpolated along the nearest four curves and then across them."""
        before, on_level = _locate(self.levels, level)
        neighbours = before + np.arange(-1, 3)[:, None]
        values = np.full(neighbours.shape, np.nan)
        for number, (nodes, tabulated) in enumerate(self.curves):
            needed = neighbours == number
            if needed.any():
                values[needed] = monotone(nodes, tabulated, np.broadcast_to(x, needed.shape)[needed])
        return np.where(on_level, values[1], _hermite(_four_around(self.levels, before), values, level))

    def has_point(self, x: Floats, level: Floats) -> Mask:
        """Whether each (x, level) is one of the tabulated points."""
        before, found = _locate(self.levels, level)
        for number, (nodes, _) in enumerate(self.curves):
            here = found & (before == number)
            found[here] = _locate(nodes, x[here])[1]
        return found
