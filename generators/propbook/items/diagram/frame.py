"""A diagram's frame, and the tracing of states within it."""

from collections.abc import Callable, Mapping, Sequence

from propbook.compute.curves.tracing import Regime, Tracer
from propbook.core.arrays import Floats, Indices
from propbook.core.status import Remark
from propbook.document.figure import Piece, Scale
from propbook.items.diagram.plan import DiagramPlan
from propbook.models.result import Result
from propbook.spec.planning.fields import Field


class DiagramFrame:
    """The two sides of a diagram, on which it traces lines from so many `first_samples`.

    `fields`, `scales` and the CSV file's `headers` are each for the horizontal and then the vertical side. `phase` is
    any output whose text changes where a line bends. `remarks` gathers the model's remarks on every traced line.
    """

    def __init__(
        self, plan: DiagramPlan, fields: Sequence[Field], scales: tuple[Scale, Scale], *, phase: str, first_samples: int
    ) -> None:
        self.model = plan.model
        self.fields = fields
        self.scales = scales
        self.headers = (scales[0].heading.header, scales[1].heading.header)
        self.outputs = [name for name in (fields[0].name, fields[1].name, phase) if name]
        self.fixed = {setting.field.name: float(setting.si) for setting in plan.fixed}
        self.remarks: list[Remark] = []
        self._phase, self._first_samples = phase, first_samples

    def evaluate(self, inputs: Mapping[str, Floats | float]) -> Result:
        """The two plotted quantities and the phase, at inputs in SI and at the diagram's fixed ones."""
        return self.model.evaluate(self.outputs, **self.fixed, **inputs)

    def trace_line(self, states_at: Callable[[Floats], Result]) -> tuple[Piece, ...]:
        """The pieces of one line, which is given by its states at positions from 0 to 1."""
        return self.trace(lambda _, t: states_at(t), 1)[0]

    def trace(self, states_at: Callable[[Indices, Floats], Result], count: int) -> list[tuple[Piece, ...]]:
        """The pieces of each of `count` lines, which are given by their states at an index and a position."""
        if not count:
            return []
        horizontal, vertical = self.fields

        def sample(curve: Indices, t: Floats) -> tuple[Floats, Floats, list[Regime]]:
            result = states_at(curve, t)
            remarks = result.remarks(horizontal.name, vertical.name)
            phases = result[self._phase].tolist() if self._phase else [""] * len(t)
            regimes = list(zip(remarks, phases, strict=True))
            return horizontal.read_off(result), vertical.read_off(result), regimes

        tracer = Tracer(sample, count, first_samples=self._first_samples)
        tracer.refine(*self.scales)
        self.remarks += tracer.remarks(*self.scales)
        # Where phases change at one temperature and pressure, h, s and v move in proportion: the line is straight.
        return tracer.pieces(*self.scales, across_phases=True)
