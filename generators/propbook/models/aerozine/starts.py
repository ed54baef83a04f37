"""First guesses for the searches along isobars and isotherms, from a grid of states that is flashed once.

A guess only saves steps: the state that a search finds does not depend on it.
"""

import math

import numpy as np

from propbook.core.arrays import Floats, Indices
from propbook.models.aerozine.flash import AerozineMixture
from propbook.models.aerozine.state import VAPOR
from propbook.models.base import Range

T_STEP = 1.5  # K
LN_P_STEP = 0.2
# Above the liquid's limit there is only vapor, for which so many temperatures do.
_HOT_POINTS = 10


class StartingGrid:
    """The molar h, s and v and the quality on a grid of T and p, each of which can be inverted roughly."""

    def __init__(self, mixture: AerozineMixture, T_range: Range, p_range: Range) -> None:
        cool = np.arange(T_range.low, mixture.T_liquid, T_STEP)
        self._T = np.append(cool, np.linspace(mixture.T_liquid, T_range.high, _HOT_POINTS))
        first, last = -math.log(p_range.high), -math.log(p_range.low)
        self._minus_ln_p = np.linspace(first, last, math.ceil((last - first) / LN_P_STEP) + 1)
        T, p = np.meshgrid(self._T, np.exp(-self._minus_ln_p))
        states = mixture.flash(T.ravel(), p.ravel())
        values = states.molar(mixture.phases)._asdict() | {"quality": states.mass_shares(mixture.phases)[VAPOR]}
        self._isobars = {name: each.reshape(T.shape) for name, each in values.items()}

    def temperature(self, p: Floats, name: str, target: Floats) -> Floats:
        """About the T on each isobar at which the named property meets the target."""
        return _inverted(self._isobars[name], self._minus_ln_p, self._T, -np.log(p), target)

    def minus_ln_pressure(self, T: Floats, name: str, target: Floats) -> Floats:
        """About the -ln p on each isotherm at which the named property meets the target."""
        return _inverted(self._isobars[name].T, self._T, self._minus_ln_p, T, target)


def _inverted(values: Floats, lines: Floats, positions: Floats, line: Floats, target: Floats) -> Floats:
    """The position at which each `line` meets its target, interpolated between the two nearest of the grid's `lines`.

    `values` has a row for each of those, which rises along `positions`.
    """

    def position_on(row: Indices) -> Floats:
        before, after = np.zeros_like(row), np.full_like(row, len(positions) - 1)
        for _ in range(len(positions).bit_length()):
            middle = (before + after) // 2
            is_past = values[row, middle] > target
            before, after = np.where(is_past, before, middle), np.where(is_past, middle, after)
        share = (target - values[row, before]) / (values[row, after] - values[row, before])
        place = before + np.nan_to_num(share).clip(0, 1)
        return np.asarray(np.interp(place, np.arange(len(positions)), positions))

    place = np.interp(line, lines, np.arange(len(lines)))
    row = np.minimum(place.astype(np.intp), len(lines) - 2)
    first, second = position_on(np.array([row, row + 1]))
    return np.asarray(first + (place - row) * (second - first))
