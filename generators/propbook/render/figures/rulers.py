"""Draws the scales that stand within a frame, such as a psychrometric chart's enthalpy. Lengths are in points."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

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
_DIGIT_HEIGHT = 0.75  # ems
# From the scale's line to the middle of its title.
_TITLE_OFFSET = 30.0
_LINE_WIDTH = 0.7


Placer = Callable[[Sequence[Point]], Floats]
"""Gives the positions of points on the canvas."""


class _Number(NamedTuple):
    text: str
    center: Floats
    half_size: Floats

    def at(self, shares: Floats) -> Floats:
        """Points of its box, by their shares of the way from its center to its edges."""
        return np.asarray(self.center + self.half_size * shares)


def _strokes_and_numbers(ruler: Ruler, place: Placer) -> tuple[list[Floats], list[_Number]]:
    points, origins = place([tick.point for tick in ruler.ticks]), place([tick.origin for tick in ruler.ticks])
    outward = (points - origins) / np.hypot(*(points - origins).T)[:, None]
    strokes, numbers = [], []
    for tick, point, origin, direction in zip(ruler.ticks, points, origins, outward, strict=True):
        end = point + (_NUMBERED_TICK if tick.text else _TICK) * direction
        strokes.append(np.array([origin if tick.is_led else point, end]))
        if tick.text:
            half_size = np.array([fonts.width(tick.text), _DIGIT_HEIGHT]) * _NUMBER_SIZE / 2 + _NUMBER_GAP
            center = end + direction / (np.abs(direction) / half_size).max()
            if ruler.heading is None:  # the curve along which it lies rises to the right
                center[0] -= half_size[0]
            numbers.append(_Number(tick.text, center, half_size))
    return strokes, numbers


def ruler_obstacle(ruler: Ruler, place: Placer) -> Floats:
    """Points on a ruler's ticks and numbers, which no label may hide."""
    strokes, numbers = _strokes_and_numbers(ruler, place)
    throughout = np.array(list(product((-1, -0.5, 0, 0.5, 1), (-1, 0, 1))))
    return np.vstack([*(stroke[1] for stroke in strokes), *(number.at(throughout) for number in numbers)])


def draw_ruler(canvas: Canvas, ruler: Ruler, place: Placer, colors: Sequence[str]) -> None:
    """Draw a ruler. `colors` are the book's own."""
    pen = replace(styles.pen_for(ruler.style, colors), dashes=())
    strokes, numbers = _strokes_and_numbers(ruler, place)
    for number in numbers:
        canvas.area(number.at(np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])))
        canvas.text(rich(number.text), number.center.tolist(), _NUMBER_SIZE, color=pen.color)
    canvas.lines(strokes, pen)
    if ruler.heading:
        ends = place([ruler.ticks[0].point, ruler.ticks[-1].point])
        canvas.lines([ends], replace(pen, width=_LINE_WIDTH))
        angle = math.atan2(*(ends[1] - ends[0])[::-1])
        at = ends.mean(axis=0) + _TITLE_OFFSET * np.array([-math.sin(angle), math.cos(angle)])
        canvas.text(ruler.heading.full_name, at.tolist(), styles.TITLE_SIZE, angle=angle, color=pen.color)
