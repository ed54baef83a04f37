"""What a chart draws besides its curves and measurements: marked states, and the diagonal."""

from collections.abc import Callable

import numpy as np

from propbook.compute.curves.styles import NEUTRAL_COLOR
from propbook.compute.text.wording import Wording
from propbook.core.richtext import joined, plain
from propbook.core.status import note
from propbook.document.figure import Callout, Line, Piece, Point, Scale, Style, Symbols
from propbook.items.chart.curves import ChartCurves
from propbook.items.chart.plan import ChartPlan, MarkPlan
from propbook.spec.data.columns import states_of

# A point that is no more than this fraction of the frame outside it counts as on it.
_ON_THE_FRAME = 1e-6
_SAME_POINT = 1e-9


def is_in_frame(point: Point, horizontal: Scale, vertical: Scale) -> bool:
    """Whether a point lies inside the frame or on it."""
    fractions = (horizontal.fraction(np.array(point[0])), vertical.fraction(np.array(point[1])))
    return all(-_ON_THE_FRAME <= fraction <= 1 + _ON_THE_FRAME for fraction in fractions)


def marked_states(
    plan: ChartPlan, curves: ChartCurves, scales: tuple[Scale, Scale], wording: Wording, warn: Callable[[str], None]
) -> tuple[list[Symbols], list[Callout]]:
    """A symbol for each marked state on each curve that has it, and one label for each state."""
    symbols, callouts = [], []
    for mark in plan.marks:
        label = wording.text(mark.state.label)
        found, why_not = _places(mark, curves)
        visible = {point: name for point, name in found.items() if is_in_frame(point, *scales)}
        for name in dict.fromkeys(visible.values()):
            points = tuple(point for point in visible if visible[point] == name)
            headers = curves.headers(curves.pairs[0])
            symbols.append(Symbols(plain(joined(", ", [label, name])), headers, points, NEUTRAL_COLOR, 0, filled=True))
        if visible:
            callouts.append(Callout(label, next(iter(visible))))
        elif not mark.is_optional:
            fault = "lies outside the frame." if found else f"has no value. {why_not}"
            warn(f"the state '{mark.state.label}' {fault}")
    return symbols, callouts


def _places(mark: MarkPlan, curves: ChartCurves) -> tuple[dict[Point, str], str]:
    """Each distinct point at which a state lies, with the name of its curve; and the reasons for any that it lacks."""
    count = len(curves.held)
    taken = [name for name in curves.held[0].state if name not in mark.own_inputs]
    of_curves = {name: np.array([held.state[name] for held in curves.held]) for name in taken}
    own = [each for each in mark.state.settings if each.field.name not in taken]
    inputs = states_of((), own, count, of_curves)
    needs = list(dict.fromkeys(name for pair in curves.pairs for field in pair for name in field.needs))
    result = curves.model.evaluate(needs, **inputs)
    found: dict[Point, str] = {}
    for pair in curves.pairs:
        xy = np.column_stack([field.read_off(result) for field in pair])
        for held, (x, y) in zip(curves.held, xy.tolist(), strict=True):
            is_new = not any(np.allclose((x, y), point, rtol=_SAME_POINT, atol=0) for point in found)
            if np.isfinite(x + y) and is_new:
                found[x, y] = plain(held.name) if count > 1 else ""
    return found, note(remark for remarks in result.remarks(*needs) for remark in remarks)


def diagonal(curves: ChartCurves, horizontal: Scale, vertical: Scale) -> Line:
    """The line on which both sides are equal, as far as it is within the frame."""
    low, high = max(horizontal.low, vertical.low), min(horizontal.high, vertical.high)
    pieces = (Piece(((low, low), (high, high))),) if low < high else ()
    return Line("diagonal", curves.headers(curves.pairs[0]), pieces, Style("isoline", NEUTRAL_COLOR))
