"""Cuts a diagram's lines into the stretches that lie in each of its regions. Lengths are in points."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from propbook.core.arrays import Floats, Indices
from propbook.render.figures.placement import FAR_AWAY, resampled

# A line is cut where it comes this near to a boundary. Both are given by points one point apart.
_ON_BOUNDARY = 1.0
# Boundaries are not looked for beyond this distance, which is more than that between a region's samples.
_FAR_FROM_BOUNDARY = 20.0


class RegionMap:
    """Where a figure's regions lie, as told by sample points of each and by the boundaries that are drawn."""

    def __init__(self, samples: Sequence[Floats], boundaries: Sequence[Floats]) -> None:
        """`samples` has the points of each region, of which there is at least one. `boundaries` are polylines."""
        self._samples = KDTree(np.vstack(samples))
        self._region_of_sample = np.repeat(np.arange(len(samples)), [len(points) for points in samples])
        self._boundaries = KDTree(np.vstack([FAR_AWAY, *map(resampled, boundaries)]))

    def stretches(self, polylines: Sequence[Floats]) -> dict[int, list[Floats]]:
        """The unbroken stretches of a line, by the index of the region that they lie in."""
        found: dict[int, list[Floats]] = {}
        for polyline in polylines:
            points = resampled(polyline)
            to_boundary, _ = self._boundaries.query(points, distance_upper_bound=_FAR_FROM_BOUNDARY)
            (off_boundary,) = np.nonzero(to_boundary > _ON_BOUNDARY)
            for run in np.split(off_boundary, np.flatnonzero(np.diff(off_boundary) > 1) + 1):
                if len(run) < 2:
                    continue
                regions = self._regions_along(points[run], to_boundary[run])
                for part in np.split(np.arange(len(run)), np.flatnonzero(np.diff(regions)) + 1):
                    found.setdefault(int(regions[part[0]]), []).append(points[run[part]])
        return found

    def _regions_along(self, points: Floats, to_boundary: Floats) -> Indices:
        """The region of each point of a line that crosses no boundary.

        It may still pass from one region to another, as from vapor to supercritical. The nearest sample is sure to be
        on a point's own side only if it is nearer than any boundary; other points follow the last that is sure.
        """
        to_sample, sample = self._samples.query(points)
        regions = self._region_of_sample[sample]
        (sure,) = np.nonzero(to_sample < np.minimum(to_boundary, _FAR_FROM_BOUNDARY))
        if not len(sure):
            return np.full(len(points), np.bincount(regions).argmax())
        last_sure = np.maximum(np.searchsorted(sure, np.arange(len(points)), side="right") - 1, 0)
        return np.asarray(regions[sure[last_sure]])
