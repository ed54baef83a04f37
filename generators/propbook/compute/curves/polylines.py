"""Geometry of lines in a frame that runs from 0 to 1 each way. A line is an array of (x, y) rows."""

from collections.abc import Sequence

import numpy as np

from propbook.core.arrays import Floats

# A point that is no further than this outside the frame counts as on it.
_EDGE = 1e-9


def distance_from_chord(points: Floats, start: Floats, end: Floats) -> Floats:
    """The distance of each point from the segment between `start` and `end`, which may be given for each point."""
    chord = end - start
    offset = points - start
    squared_length = np.maximum((chord * chord).sum(axis=-1), 1e-300)  # the two ends may coincide
    nearest = np.clip((offset * chord).sum(axis=-1) / squared_length, 0, 1)
    return np.asarray(np.linalg.norm(offset - nearest[..., None] * chord, axis=-1))


def simplified(lines: Sequence[Floats], tolerance: float) -> list[Floats]:
    """Each line without the points that move it by no more than `tolerance` (Douglas and Peucker's method).

    Each round keeps the farthest point of every span between kept points, in all the lines at once.
    """
    if not lines:
        return []
    points = np.concatenate(lines)
    stops = np.cumsum([len(line) for line in lines])
    is_kept = np.zeros(len(points), dtype=bool)
    is_kept[0] = is_kept[stops - 1] = is_kept[stops[:-1]] = True
    undecided = np.flatnonzero(~is_kept)
    while len(undecided):
        kept = np.flatnonzero(is_kept)
        following = np.searchsorted(kept, undecided)
        distances = distance_from_chord(points[undecided], points[kept[following - 1]], points[kept[following]])
        _, firsts, span = np.unique(following, return_index=True, return_inverse=True)
        is_bent = np.maximum.reduceat(distances, firsts) > tolerance
        # Rounded, so that two equally far points are told apart the same way on every machine.
        farthest = np.lexsort((-distances.round(10), span))[firsts]
        is_kept[undecided[farthest[is_bent]]] = True
        undecided = undecided[is_bent[span] & ~is_kept[undecided]]
    return [line[own] for line, own in zip(lines, np.split(is_kept, stops[:-1]), strict=True)]


def clipped(line: Floats) -> list[Floats]:
    """The parts of a line that lie inside the frame, ending exactly on it."""
    if ((line >= -_EDGE) & (line <= 1 + _EDGE)).all():
        return [line.clip(0, 1)] if len(line) > 1 else []
    # Each segment is start + t * step, for t from 0 to 1. It is inside the frame from t = enter to t = leave.
    start = line[:-1]
    step = np.diff(line, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        at_low_edges = (-_EDGE - start) / step
        at_high_edges = (1 + _EDGE - start) / step
    enter = np.minimum(at_low_edges, at_high_edges).max(axis=1).clip(min=0)
    leave = np.maximum(at_low_edges, at_high_edges).min(axis=1).clip(max=1)
    parts: list[list[Floats]] = []
    previous = None
    for i in np.flatnonzero(enter < leave).tolist():
        begins_a_part = previous != i - 1 or enter[i] > 0
        if begins_a_part:
            parts.append([start[i] + enter[i] * step[i]])
        parts[-1].append(start[i] + leave[i] * step[i])
        previous = i
    return [np.array(part).clip(0, 1) for part in parts]
