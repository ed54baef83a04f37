"""Newton's method for many rising functions at once, kept within brackets.

From a fair start it needs far fewer rounds than `find_roots`, and it is not slowed by a corner beside the root.
"""

from collections.abc import Callable

import numpy as np

from propbook.core.arrays import Floats, Indices

_MOST_STEPS = 150
# For so many rounds, a search that has not yet passed its root may take steps that do not shrink.
_FREE_STEPS = 20
# A difference narrows with the steps, so as not to reach round a corner, down to this many times the last step.
_NARROWEST = 10
# What a limit on the length of a step is multiplied by after each round.
_GROWTH = 1.5


def newton_roots(
    residual_and_slope: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    low: Floats | float,
    high: Floats | float,
    last_step: float,
) -> Floats:
    """Where each rising residual is zero, or the end of its bracket that is nearest to that; NaN if it has no value.

    A search ends with a step no longer than `last_step`, which leaves an error of about its square.
    `residual_and_slope` is always called with every equation; one whose search has ended is given its last x again.

    >>> newton_roots(lambda x: (x * x - np.array([2.0, 9.0]), 2 * x), np.ones(2), 0.0, 2.0, 1e-9).round(6)
    array([1.414214, 2.      ])
    """
    x = start
    # The nearest points yet tried on either side of the root.
    below, above = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    earlier_step = step = above
    with np.errstate(all="ignore"):
        for count in range(_MOST_STEPS):
            residual, slope = residual_and_slope(x)
            is_above = residual > 0
            below, above = np.where(is_above, below, x), np.where(is_above, x, above)
            following = np.minimum(np.maximum(x - residual / slope, low), high)
            length = np.abs(following - x)
            # A step gives way to bisection if it passes those points, or if the steps between them shrink too slowly.
            shrinks = (2 * length <= earlier_step) | (np.isinf(above - below) & (count < _FREE_STEPS))
            is_sound = ((below < following) & (following < above) & shrinks) | (length <= last_step)
            if not is_sound.all():
                middle = (np.maximum(below, low) + np.minimum(above, high)) / 2
                following = np.where(is_sound | np.isnan(residual), following, middle)
                length = np.abs(following - x)
            moves = length > last_step
            if not moves.any():
                return following
            x = np.where(moves, following, x)
            earlier_step, step = step, length
    return np.where(moves, np.nan, following)


def newton_roots_by_differences(
    residual: Callable[[Indices, Floats], Floats],
    start: Floats,
    low: Floats,
    high: Floats,
    *,
    last_step: float,
    difference: float,
    first_step: float = np.inf,
) -> Floats:
    """`newton_roots` for a costly residual without a known slope, which is taken over at most `difference`.

    `residual` is given the numbers of some equations and an x for each. It gets both ends of each difference in one
    call, never an x outside the bracket, and no equation whose search has ended. The first step is no longer than
    `first_step`, a limit that then grows: a search that starts on a flat stretch is not thrown far past a root nearby.

    >>> squares = np.array([2.0, 3.0])
    >>> low, high = np.ones(2), np.full(2, 2.0)
    >>> newton_roots_by_differences(lambda i, x: x * x - squares[i], low, low, high, last_step=1e-9, difference=1e-6)
    array([1.41421356, 1.73205081])
    """
    middle = (low + high) / 2
    widest = np.minimum(difference, (high - low) / 2)
    longest_step = first_step
    tried, values, slopes = np.full((3, len(start)), np.nan)

    def residual_and_slope(x: Floats) -> tuple[Floats, Floats]:
        nonlocal longest_step
        moved = np.flatnonzero((x != tried) & np.isfinite(x))
        if len(moved):
            here = x[moved]
            width = np.fmin(widest[moved], np.maximum(np.abs(here - tried[moved]), _NARROWEST * last_step))
            tried[moved] = here
            beside = here + np.copysign(width, middle[moved] - here)
            at_here, at_beside = residual(np.tile(moved, 2), np.append(here, beside)).reshape(2, -1)
            values[moved] = at_here
            slopes[moved] = np.fmax((at_beside - at_here) / (beside - here), np.abs(at_here) / longest_step)
        longest_step *= _GROWTH
        return values, slopes

    return newton_roots(residual_and_slope, np.clip(start, low, high), low, high, last_step)
