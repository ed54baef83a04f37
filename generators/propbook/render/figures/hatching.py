"""The cross strokes that mark a line as extrapolated. Lengths are in points."""

import numpy as np

from propbook.core.arrays import Floats

# The width of the strokes on a line one point wide.
HATCH_WIDTH = 0.6
_SPACING = 7.0
# How far a stroke stands out on either side of its line.
_REACH = 1.1


def hatch_strokes(line: Floats, width: float) -> Floats:
    """Evenly spaced strokes across a line of this width, indexed by stroke, end and coordinate.

    Any line that has a length gets at least one.
    """
    steps = np.diff(line, axis=0)
    step_lengths = np.hypot(steps[:, 0], steps[:, 1])
    travelled = np.cumsum(step_lengths)
    if not step_lengths.any():
        return np.empty((0, 2, 2))
    count = max(1, round(travelled[-1] / _SPACING))
    stops = (np.arange(count) + 0.5) / count * travelled[-1]
    i = np.searchsorted(travelled, stops)
    along = steps[i] / step_lengths[i, None]
    middles = line[i + 1] - (travelled[i] - stops)[:, None] * along
    across = along[:, ::-1] * [-1, 1] * (width / 2 + _REACH)
    return np.stack([middles - across, middles + across], axis=1)
