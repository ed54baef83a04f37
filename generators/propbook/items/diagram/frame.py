"""A diagram's frame, and the tracing of a fluid's states within it."""

from collections.abc import Callable, Mapping

import numpy as np

from propbook.compute.curves.sides import in_book_units
from propbook.compute.curves.tracing import Regime, Tracer
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats, Indices
from propbook.core.status import Remark
from propbook.document.figure import Piece
from propbook.items.diagram.dome import quality_lines
from propbook.items.diagram.limits import FluidStates, diagram_scales, usual_limits
from propbook.items.diagram.plan import DiagramPlan
from propbook.items.diagram.planning import SWEPT
from propbook.models.base import Range
from propbook.models.result import Result

_FIRST_SAMPLES = 49


class DiagramFrame:
    """The two sides of a diagram, on which it traces lines.

    `fields`, `scales` and the CSV file's `headers` are each for the horizontal and then the vertical side. `remarks`
    gathers the model's remarks on every line that has been traced.
    """

    def __init__(self, plan: DiagramPlan, marked: FluidStates | None, wording: Wording) -> None:
        self.model = plan.model
        sides = in_book_units(plan.horizontal, plan.vertical, plan.size, wording)
        self.fields = [side.fields[0] for side in sides]
        self._state_limits = usual_limits(plan.model, marked)
        self.scales = diagram_scales(plan, sides, self._state_limits, wording)
        self.headers = (self.scales[0].heading.header, self.scales[1].heading.header)
        self.remarks: list[Remark] = []

    def input_range(self, name: str) -> Range:
        """How far an input is varied, in SI: to the model's limits, or only to the frame if it is one of the sides."""
        allowed = self.model.ranges[name]
        for field, scale in zip(self.fields, self.scales, strict=True):
            if field.name == name:
                low, high = field.to_si(np.array([scale.low, scale.high])).tolist()
                return Range(min(max(low, allowed.low), allowed.high), max(min(high, allowed.high), allowed.low))
        return allowed

    def evaluate(self, inputs: Mapping[str, Floats | float]) -> Result:
        """The two plotted quantities and the phase, at inputs in SI."""
        return self.model.evaluate([self.fields[0].name, self.fields[1].name, "phase"], **inputs)

    def trace_line(self, states_at: Callable[[Floats], Result]) -> tuple[Piece, ...]:
        """The pieces of one line, which is given by its states at positions from 0 to 1."""
        return self._trace(lambda _, t: states_at(t), 1)[0]

    def trace_isolines(self, name: str, values: Floats) -> list[tuple[Piece, ...]]:
        """For each of the values, in SI, the pieces of the line on which the named quantity has that value."""
        if not len(values):
            return []
        if name == "quality" and self._state_limits.has_critical_point:
            outputs = [self.fields[0].name, self.fields[1].name, "phase"]
            lines = quality_lines(self.model, values, self.input_range("T"), self._state_limits, outputs)
            return self._trace(lines, len(values))
        swept = SWEPT[name]
        ends = self.input_range(swept)

        def states_at(curve: Indices, t: Floats) -> Result:
            return self.evaluate({name: values[curve], swept: ends.low * (ends.high / ends.low) ** t})

        return self._trace(states_at, len(values))

    def _trace(self, states_at: Callable[[Indices, Floats], Result], count: int) -> list[tuple[Piece, ...]]:
        horizontal, vertical = self.fields

        def sample(curve: Indices, t: Floats) -> tuple[Floats, Floats, list[Regime]]:
            result = states_at(curve, t)
            remarks = result.remarks(horizontal.name, vertical.name)
            regimes = list(zip(remarks, result["phase"].tolist(), strict=True))
            return horizontal.read_off(result), vertical.read_off(result), regimes

        tracer = Tracer(sample, count, first_samples=_FIRST_SAMPLES)
        tracer.refine(*self.scales)
        self.remarks += tracer.remarks(*self.scales)
        # Where phases change at one temperature and pressure, h, s and v move in proportion: the line is straight.
        return tracer.pieces(*self.scales, across_phases=True)
