"""Draws the scales that stand within a frame, such as a psychrometric chart's enthalpy. Lengths are in points."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.richtext import rich
from propbook.document.figure import Point, Ruler
from propbook.render import fonts
from propbook.render.figures import styles
from propbook.render.figures.canvas import Canvas

_TICK = 3.0
_NUMBERED_TICK = 5.0
_NUMBER_SIZE = 7.5
_NUMBER_GAP = 1.5
# From the scale's line to the middle of its title.
_TITLE_OFFSET = 30.0
_LINE_WIDTH = 0.7


def draw_ruler(canvas: Canvas, ruler: Ruler, place: Callable[[Sequence[Point]], Floats], colors: Sequence[str]) -> None:
    """Draw a ruler. `place` gives the positions of points on the canvas, and `colors` are the book's own."""
    pen = replace(styles.pen_for(ruler.style, colors), dashes=())
    points, origins = place([tick.point for tick in ruler.ticks]), place([tick.origin for tick in ruler.ticks])
    outward = (points - origins) / np.hypot(*(points - origins).T)[:, None]
    strokes = []
    for tick, point, origin, direction in zip(ruler.ticks, points, origins, outward, strict=True):
        end = point + (_NUMBERED_TICK if tick.text else _TICK) * direction
        strokes.append(np.array([origin if tick.is_led else point, end]))
        if tick.text:
            half = np.array([fonts.width(tick.text), 0.75]) * _NUMBER_SIZE / 2 + _NUMBER_GAP
            center = end + direction / (np.abs(direction) / half).max()
            if ruler.heading is None:  # these numbers stand beside a rising curve, among other rulers' lines
                center[0] -= half[0]
                canvas.area(center + half * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]))
            canvas.text(rich(tick.text), center.tolist(), _NUMBER_SIZE, color=pen.color)
    canvas.lines(strokes, pen)
    if ruler.heading:
        ends = points[[0, -1]]
        canvas.lines([ends], replace(pen, width=_LINE_WIDTH))
        angle = math.atan2(*(ends[1] - ends[0])[::-1])
        at = ends.mean(axis=0) + _TITLE_OFFSET * np.array([-math.sin(angle), math.cos(angle)])
        canvas.text(ruler.heading.full_name, at.tolist(), styles.TITLE_SIZE, angle=angle, color=pen.color)
