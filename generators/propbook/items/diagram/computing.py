"""Computes a state diagram for any model that has a fluid's quantities."""

import numpy as np

from propbook.compute.curves.notes import extrapolation_key, with_line_remarks
from propbook.compute.curves.styles import NEUTRAL_COLOR
from propbook.compute.text.captions import Captions
from propbook.core.errors import InputError, Problem
from propbook.core.richtext import rich
from propbook.document.figure import Callout, Figure, Key, Line, Style, Symbols
from propbook.items.diagram.frame import DiagramFrame
from propbook.items.diagram.isolines import draw_isolines
from propbook.items.diagram.phase_map import PhaseMap
from propbook.items.diagram.plan import DiagramPlan
from propbook.items.diagram.process import PATH_STYLE, draw_path, draw_states, marked_states
from propbook.items.diagram.readout import readout_of

_BOUNDARY_STYLE = Style("boundary", NEUTRAL_COLOR)


def compute_diagram(plan: DiagramPlan, captions: Captions) -> Figure:
    """The figure for a diagram: its phase boundaries and regions, its isolines, and any states and path.

    Warns of whatever misses the frame. Raises InputError if the frame is empty, or a marked state has no value.
    """

    def warn(message: str) -> None:
        captions.warn(f"{plan.header.id}: {message}")

    wording = captions.wording
    marked = marked_states(plan) if plan.states else None
    frame = DiagramFrame(plan, marked, wording)
    phase_map = PhaseMap(plan.model, frame.fields, frame.scales, T=frame.input_range("T"), p=frame.input_range("p"))
    if not phase_map.shown.any():
        message = "the model has no states within this diagram's range. Change it, or leave it out."
        raise InputError(Problem(message, plan.header.location))

    lines = _phase_boundaries(frame)
    read_off = [field.in_system(wording.system) for field in plan.read_off]
    readout = readout_of(phase_map, read_off, frame.scales, tuple(lines), wording)
    isolines, isoline_keys = draw_isolines(plan, frame, phase_map, wording, warn)
    lines += isolines
    symbols: list[Symbols] = []
    callouts: list[Callout] = []
    if marked is not None:
        lines += draw_path(plan, frame, marked, warn)
        symbols, callouts = draw_states(plan, frame, marked, wording, warn)

    legend = [Key(rich("Phase boundary"), _BOUNDARY_STYLE), *isoline_keys]
    if plan.path:
        legend.append(Key(rich("Process"), PATH_STYLE))
    legend += extrapolation_key(frame.remarks)
    horizontal, vertical = frame.scales
    return Figure(
        item=with_line_remarks(captions.item(plan.header, plan.model, (), frame.remarks), frame.remarks),
        size=plan.size,
        horizontal=horizontal,
        vertical=vertical,
        lines=tuple(lines),
        symbols=tuple(symbols),
        legend=tuple(legend),
        regions=phase_map.regions(),
        callouts=tuple(callouts),
        readout=readout,
    )


def _phase_boundaries(frame: DiagramFrame) -> list[Line]:
    """The bubble and dew lines and the model's other boundaries, if they pass through the frame."""
    bubble, dew = frame.trace_isolines("quality", np.array([0.0, 1.0]))
    traced = {"bubble line": bubble, "dew line": dew}
    for boundary in frame.model.boundaries():
        traced[boundary.name] = frame.trace_line(boundary.states)
    return [Line(name, frame.headers, pieces, _BOUNDARY_STYLE) for name, pieces in traced.items() if pieces]
