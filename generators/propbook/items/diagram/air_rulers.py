"""What a psychrometric chart has beyond its saturation curve: the scale of enthalpy, and the curve's temperatures.

Positions on the page are fractions of the frame, as rows of x and y.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from propbook.compute.curves.styles import NEUTRAL_COLOR
from propbook.core.arrays import Floats
from propbook.core.rounding import multiples, round_step, shortest, typeset
from propbook.document.figure import Figure, Line, Point, Ruler, RulerTick, Style
from propbook.document.table import Heading
from propbook.items.diagram.frame import DiagramFrame
from propbook.models.result import Result
from propbook.spec.planning.fields import Field

# How far the scale of enthalpy lies above the chord of the saturation curve, and its ends inside the frame.
_ABOVE_THE_CHORD = 0.075
_MARGIN = 0.03
_MOST_TICKS = 130
# The share of its humidity by which a second state of the same enthalpy gives a line's direction.
_DRIER = 0.02
_SAMPLES_OF_THE_CURVE = 200


def saturation_outline(figure: Figure) -> tuple[Point, ...]:
    """The saturation curve from left to right, which bounds the grid. It is empty if the frame lacks it."""
    return tuple(
        point for line in figure.lines[:1] if line.name == "saturation" for p in line.pieces for point in p.points
    )


def _on_page(frame: DiagramFrame, states: Result) -> Floats:
    return np.column_stack([s.fraction(f.read_off(states)) for f, s in zip(frame.fields, frame.scales, strict=True)])


def _as_point(frame: DiagramFrame, on_page: Floats) -> Point:
    return float(frame.scales[0].value(on_page[0])), float(frame.scales[1].value(on_page[1]))


def _are_inside(on_page: Floats) -> Floats:
    return np.asarray(((on_page > _MARGIN) & (on_page < 1 - _MARGIN)).all(axis=1))


def saturation_ruler(frame: DiagramFrame) -> Ruler:
    """The temperature of the saturation curve, where it meets each numbered line of dry-bulb temperature."""
    numbered = frame.scales[0].major
    T = frame.fields[0].to_si(np.array([value for value, _ in numbered]))
    points = _on_page(frame, frame.evaluate({"T": T, "relative_humidity": 1.0}))
    ticks = [
        RulerTick(_as_point(frame, point), _as_point(frame, point - [0, 1]), text)
        for point, (_, text), is_inside in zip(points, numbered, _are_inside(points), strict=True)
        if is_inside
    ]
    return Ruler(None, tuple(ticks), Style("isoline", NEUTRAL_COLOR))


def enthalpy_ruler(
    frame: DiagramFrame, field: Field, heading: Heading, lines: Mapping[float, Line]
) -> tuple[Ruler | None, Sequence[Line]]:
    """A straight scale of enthalpy, and those of the `lines` of enthalpy, by their values, that are led on to it.

    The saturation curve sags below its chord, so a scale parallel to that clears it. Each tick lies where the line of
    its enthalpy would arrive if it ran straight on. There is no scale if the frame leaves no room for one.
    """
    T = frame.fields[0].to_si(frame.scales[0].value(np.linspace(0, 1, _SAMPLES_OF_THE_CURVE)))
    saturated = frame.model.evaluate(["h", "humidity_ratio"], **frame.fixed, T=T, relative_humidity=1.0)
    curve = _on_page(frame, saturated)
    shows = (curve[:, 1] >= 0) & (curve[:, 1] <= 1)
    if shows.sum() < 2 or not lines:
        return None, ()
    low, high = field.read_off(saturated)[shows][[0, -1]].tolist()
    values = np.array(sorted({*multiples(round_step((high - low) / _MOST_TICKS), low, high), *lines}))
    h = field.to_si(values)
    ends = frame.evaluate({"h": h, "relative_humidity": 1.0})
    start = _on_page(frame, ends)
    direction = start - _on_page(
        frame, frame.evaluate({"h": h, "humidity_ratio": (1 - _DRIER) * ends["humidity_ratio"]})
    )

    first, last = curve[shows][[0, -1]]
    normal = np.array([first[1] - last[1], last[0] - first[0]])
    distance = (first + np.array([0, _ABOVE_THE_CHORD]) - start) @ normal / (direction @ normal)
    on_scale = start + distance[:, None] * direction
    ticks, reached = [], []
    for row in np.flatnonzero(_are_inside(on_scale) & (distance > 0)).tolist():
        value = float(values[row])
        text = typeset(shortest(value)) if value in lines else ""
        ticks.append(RulerTick(_as_point(frame, on_scale[row]), _as_point(frame, start[row]), text, is_led=bool(text)))
        reached += [lines[value]] if text else []
    if len(reached) < 2:
        return None, ()
    return Ruler(heading, tuple(ticks), reached[0].style), reached
