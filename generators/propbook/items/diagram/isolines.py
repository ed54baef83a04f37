"""A diagram's families of isolines."""

from collections.abc import Callable

import numpy as np

from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats
from propbook.core.richtext import joined, plain, rich
from propbook.core.rounding import shortest, write_axis
from propbook.document.figure import Key, Line, Piece, Scale, Style
from propbook.document.table import Heading
from propbook.items.diagram.isoline_values import round_again
from propbook.items.diagram.plan import DiagramPlan
from propbook.items.diagram.space import StateSpace
from propbook.spec.planning.axes import Axis
from propbook.spec.planning.fields import Field

# An isoline that the spec did not ask for by value is left out if less of it shows than this fraction of the frame.
_SHORTEST = 0.08


def draw_isolines(
    plan: DiagramPlan, space: StateSpace, wording: Wording, warn: Callable[[str], None]
) -> tuple[list[Line], list[Key]]:
    """The lines of every family, and an entry of the legend for each family that has any."""
    lines = []
    legend = []
    for position, family in enumerate(plan.families):
        if isinstance(family, Axis):
            field = family.field.in_system(wording.system)
            values = round_again(family, field)
            is_as_written = family.field.unit == field.unit
        else:
            field = family.in_system(wording.system)
            values = space.usual_values(field)
            is_as_written = False
        if not (is_as_written or space.is_worth_drawing(field.name)):
            values = values[:0]
        heading = wording.heading(field)
        style = space.style(field.name, position)
        traced = _trace_family(space, field, values, heading, style)

        if is_as_written:
            drawn = [line for line in traced if line.pieces]
            if absent := [line.name for line in traced if not line.pieces]:
                warn(f"these lines do not reach the frame: {'; '.join(absent)}.")
        else:
            scales = space.frame.scales
            drawn = [line for line in traced if sum(_length(piece, scales) for piece in line.pieces) > _SHORTEST]
            if not isinstance(family, Axis):
                drawn = space.thinned(drawn)
            if not drawn and field.name in plan.asked:
                warn(f"no line of constant {field.name} can be drawn in this frame.")
        if drawn:
            quantity = joined(" ", [heading.label, heading.symbol])
            legend.append(Key(joined(", ", [quantity, heading.unit.printed]), style))
            lines += drawn
    return lines, legend


def _trace_family(space: StateSpace, field: Field, values: Floats, heading: Heading, style: Style) -> list[Line]:
    """A line for each of the values, which are in the field's unit. One that misses the frame has no pieces."""
    if not len(values):
        return []
    traced = space.trace_isolines(field.name, field.to_si(values))
    numbers = write_axis(values.tolist()) if field.name in space.padded else list(map(shortest, values.tolist()))
    return [
        Line(
            name=plain(rich(field.name, " = ", field.unit.with_number(number))),
            headers=space.frame.headers,
            pieces=pieces,
            style=style,
            label=space.label(heading, number, values),
            held=((heading.header, number),),
        )
        for number, pieces in zip(numbers, traced, strict=True)
    ]


def _length(piece: Piece, scales: tuple[Scale, Scale]) -> float:
    """The length of a piece on the page, in fractions of the frame."""
    horizontal, vertical = scales
    x, y = np.array(piece.points).T
    return float(np.hypot(np.diff(horizontal.fraction(x)), np.diff(vertical.fraction(y))).sum())
