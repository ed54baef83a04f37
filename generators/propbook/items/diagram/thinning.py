"""Thins a family of isolines that would stand too close on the page to be told apart. Lengths are in points."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from propbook.core.arrays import Floats, Mask
from propbook.document.figure import Line, Scale

# About how wide and high the frame is, in each size of figure.
_FRAME_SIZES = {"half": (430, 195), "square": (430, 420), "page": (430, 510), "landscape": (640, 405)}
# A family is crowded if half of its length is nearer to a neighbor than the height that a label needs. It is spared if
# a quarter of its length has ample room, as lines of quality have, which fan out from a point on an h-s diagram.
_LEAST_GAP = 9.0
_AMPLE_GAP = 18.0
_FEWEST_LINES = 3
# The distance between the points that stand for a line.
_SPACING = 2.0
# A coarser step is one of these multiples of the old one, and has one of these first digits.
_STEP_MULTIPLES = (2, 4, 5, 10)
_ROUND_MANTISSAS = (1, 2, 4, 5)
_DECADES_PER_STEP = (1, 2, 3)


def thinned(lines: Sequence[Line], scales: Sequence[Scale], size: str) -> list[Line]:
    """A family's lines, or if they crowd, those at the finest coarser round step at which they do not.

    The lines are in the order of their values, which are round and go by even steps or by decades. Each has pieces.
    `size` is that of the figure. If every step that leaves a few lines is crowded, the coarsest is taken.
    """
    if len(lines) <= _FEWEST_LINES:
        return list(lines)
    points = [_points_on_page(line, scales, size) for line in lines]
    kept = list(range(len(lines)))
    for is_on_step in _coarser_steps(np.array([float(line.held[0][1]) for line in lines])):
        if not _is_crowded([points[index] for index in kept]):
            break
        if np.count_nonzero(is_on_step) >= _FEWEST_LINES:
            kept = np.flatnonzero(is_on_step).tolist()
    return [lines[index] for index in kept]


def _coarser_steps(values: Floats) -> Iterator[Mask]:
    """Which of the values are left at each coarser round step, finest first."""
    step = float(np.diff(values).min())
    goes_by_decades = values[0] > 0 and values[-1] >= 10 * values[0] and np.median(np.diff(values)) > 1.5 * step
    if goes_by_decades:
        for decades in _DECADES_PER_STEP:
            yield _is_whole(np.log10(values) / decades)
        return
    for multiple in _STEP_MULTIPLES:
        if _is_whole(np.log10(multiple * step / np.array(_ROUND_MANTISSAS))).any():
            yield _is_whole(values / (multiple * step))


def _is_whole(numbers: Floats) -> Mask:
    return np.asarray(np.abs(numbers - np.rint(numbers)) < 1e-6)


def _points_on_page(line: Line, scales: Sequence[Scale], size: str) -> Floats:
    """Evenly spaced points along a line, one to a row."""
    horizontal, vertical = scales
    width, height = _FRAME_SIZES[size]
    found = []
    for piece in line.pieces:
        x, y = np.array(piece.points).T
        x, y = width * horizontal.fraction(x), height * vertical.fraction(y)
        travelled = np.concatenate([[0], np.cumsum(np.hypot(np.diff(x), np.diff(y)))])
        stops = np.arange(0, travelled[-1] + _SPACING / 2, _SPACING)
        found.append(np.column_stack([np.interp(stops, travelled, x), np.interp(stops, travelled, y)]))
    return np.vstack(found)


def _is_crowded(lines: Sequence[Floats]) -> bool:
    """Whether lines, each given as points on the page, stand too close to their neighbors."""
    from scipy.spatial import KDTree  # slow to load, and only diagrams need it

    trees = [KDTree(points) for points in lines]
    gaps = [np.full(len(points), 2 * _AMPLE_GAP) for points in lines]
    for first, second in pairwise(range(len(lines))):
        for own, other in ((first, second), (second, first)):
            distances, _ = trees[other].query(lines[own], distance_upper_bound=2 * _AMPLE_GAP)
            gaps[own] = np.minimum(gaps[own], distances)
    median, upper_quartile = np.percentile(np.concatenate(gaps), [50, 75])
    return bool(median < _LEAST_GAP and upper_quartile < _AMPLE_GAP)
