"""The liquid that has a given relative volatility. At a volatility of 1, that is the azeotrope."""

from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.models.binary.equilibrium import Equilibrium
from propbook.physics.roots import find_roots

# Closer together near the pure liquids, where activity coefficients change fastest.
_GRID = np.sin(np.linspace(0, np.pi / 2, 65)) ** 2


@dataclass(frozen=True)
class Liquids:
    """For each state: `x` if just one liquid has its volatility, or else NaN; and the `count` of those that have it.

    `is_complete` says whether the model has values at every composition, so that none can have been missed.
    """

    x: Floats
    count: Indices
    is_complete: Mask


def liquids_of_volatility(equilibrium: Equilibrium, level: str, given: Floats, alpha: Floats) -> Liquids:
    """The liquids whose volatility is `alpha`, where `level`, "T" or "p", is `given`."""
    levels, which = np.unique(given, return_inverse=True)
    on_grid = equilibrium.solve(level, np.repeat(levels, len(_GRID)), "x", np.tile(_GRID, len(levels))).alpha
    excess = np.log(on_grid.reshape(len(levels), -1)[which] / alpha[:, None])
    is_known = np.isfinite(excess)
    crosses = ((excess[:, :-1] > 0) != (excess[:, 1:] > 0)) & is_known[:, :-1] & is_known[:, 1:]
    count = crosses.sum(axis=1)
    x = np.full(len(given), np.nan)
    rows = np.flatnonzero(count == 1)
    cell = crosses[rows].argmax(axis=1)
    x[rows] = find_roots(
        lambda tried: np.log(equilibrium.solve(level, given[rows], "x", tried).alpha / alpha[rows]),
        _GRID[cell],
        _GRID[cell + 1],
        ends=(excess[rows, cell], excess[rows, cell + 1]),
    )
    return Liquids(x, count, np.isfinite(excess.sum(axis=1)))
