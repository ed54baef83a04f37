"""A search for many roots at once that spares calls of the residual, each of which is a call of CoolProp per state."""

from collections.abc import Callable

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.physics.roots import find_roots

Residual = Callable[[Floats, Indices], Floats]
"""A rising function of one unknown, for the states with the given indices."""

_SECANT_STEPS = 6
# A search ends at this share of its slack, so that a state that it finds is well within the slack of the next search.
_CLOSE_ENOUGH = 0.1


def rising_root(
    residual: Residual, low: Floats, high: Floats, *, slack: Floats | float, is_nearly_straight: bool = False
) -> tuple[Floats, Mask, Mask]:
    """The root in each bracket, or NaN; and the states whose roots lie under their brackets, and over them.

    An end at which the residual is within `slack` of zero is the root, so that rounding cannot lose a saturated state.
    A residual that `is_nearly_straight` is tried by the secant method first.
    """
    every = np.arange(len(low))
    close = np.broadcast_to(_CLOSE_ENOUGH * slack, low.shape)

    def settled(x: Floats, rows: Indices) -> Floats:
        values = residual(x, rows)
        return np.where(np.abs(values) <= close[rows], 0.0, values)

    at_low, at_high = (np.where(np.abs(at) <= slack, 0.0, at) for at in (residual(low, every), residual(high, every)))
    roots = _by_secants(settled, low, high, at_low, at_high) if is_nearly_straight else np.full_like(low, np.nan)
    rest = np.flatnonzero(np.isnan(roots))
    last, values = low[rest], at_low[rest]

    def where_moved(x: Floats) -> Floats:
        moved = np.flatnonzero(x != last)
        last[moved] = x[moved]
        values[moved] = settled(x[moved], rest[moved])
        return values.copy()

    roots[rest] = find_roots(where_moved, low[rest], high[rest], ends=(at_low[rest], at_high[rest]))
    return roots, at_low > 0, at_high < 0


def _by_secants(residual: Residual, low: Floats, high: Floats, at_low: Floats, at_high: Floats) -> Floats:
    """The roots inside their brackets that a few secants reach, and NaN for the others."""
    roots = np.full_like(low, np.nan)
    rows = np.flatnonzero((at_low < 0) & (at_high > 0))
    older, at_older, newer, at_newer = high[rows], at_high[rows], low[rows], at_low[rows]
    for _ in range(_SECANT_STEPS):
        x = np.clip(newer - at_newer * (newer - older) / (at_newer - at_older), low[rows], high[rows])
        at_x = residual(x, rows)
        roots[rows[at_x == 0]] = x[at_x == 0]
        going = np.abs(at_x) > 0
        rows = rows[going]
        older, at_older, newer, at_newer = (each[going] for each in (newer, at_newer, x, at_x))
    return roots
