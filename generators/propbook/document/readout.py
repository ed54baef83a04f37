"""What the site's pointer reads off a diagram: a mesh of computed states, and how far each cell of it can be trusted.

The nodes of the mesh are listed row by row. A cell is listed with the node at its first row and column, so the last
row and column begin no cells. Numbers are whole multiples of a step, and None where there is no value.
"""

from dataclasses import dataclass
from enum import IntEnum

from propbook.core.status import Status
from propbook.document.table import Heading

STEPS_OF_THE_FRAME = 200_000
"""Positions count this many steps along each side of the frame, from its bottom left."""
ERROR_STEPS_PER_DECADE = 8
"""An error of n stands for 10 ** (n / ERROR_STEPS_PER_DECADE), in its quantity's unit."""

Counts = tuple[int | None, ...]


class Cell(IntEnum):
    """What a cell gives to a point in it. A point that lies in two cells has no reading."""

    UNREADABLE = 0
    SMOOTH = 1
    """Its corners are interpolated."""
    DIVIDED = 2
    """A phase boundary runs through it. A smooth cell on the point's own side of that is extended to the point."""


@dataclass(frozen=True)
class ReadQuantity:
    """One quantity throughout the mesh, in its heading's unit.

    A count n in `values` stands for `n * step`; or, if `is_log`, for `zero + exp(n * step)`. For each cell, `errors`
    has an estimate of the most that interpolation is off, and `by_log` is 1 if it is the logarithm that is to be
    interpolated. No last digit is to be worth less than `finest` or more than `coarsest`.
    """

    heading: Heading
    is_log: bool
    zero: float
    step: float
    values: Counts
    errors: Counts
    by_log: Counts
    finest: float
    coarsest: float


@dataclass(frozen=True)
class Readout:
    """The states within a diagram's frame.

    For each node, `x` and `y` are its position, and `conditions` its place in `legend`, which lists pairs of a phase
    and a status. The phase is empty on a diagram that has none. `boundaries` are lines of positions, across which
    nothing may be read.
    """

    columns: int
    x: Counts
    y: Counts
    conditions: Counts
    legend: tuple[tuple[str, Status], ...]
    cells: Counts
    quantities: tuple[ReadQuantity, ...]
    boundaries: tuple[tuple[tuple[int, int], ...], ...]
