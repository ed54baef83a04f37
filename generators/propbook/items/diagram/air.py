"""The psychrometric chart: moist air at one pressure, up to its saturation curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from propbook.compute.curves.sides import in_book_units
from propbook.compute.text.inputs import setting_text
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats, Indices, Mask
from propbook.core.errors import InputError, Problem
from propbook.core.messages import _
from propbook.core.richtext import Rich, joined, rich
from propbook.core.rounding import multiples, round_step, shortest, typeset
from propbook.core.unit_systems import System, in_system
from propbook.core.units import parse_unit
from propbook.document.figure import Figure, Key, Line, Piece, Ruler, Style
from propbook.document.table import Heading
from propbook.items.diagram import schema
from propbook.items.diagram.air_limits import air_scales
from propbook.items.diagram.air_rulers import enthalpy_ruler, saturation_outline, saturation_ruler
from propbook.items.diagram.frame import DiagramFrame
from propbook.items.diagram.plan import DiagramPlan
from propbook.items.diagram.space import BOUNDARY_STYLE, StateSpace
from propbook.models.base import Model
from propbook.models.result import Result
from propbook.spec.modelfiles.registry import MOIST_AIR, library_of
from propbook.spec.planning.axes import Axis
from propbook.spec.planning.fields import Field, Setting, field_in

_W = "humidity_ratio"
_QUANTITIES = ("T", _W, "relative_humidity", "T_wet_bulb", "T_dew", "h", "v")
_SI_UNITS = {"T": "degC", "T_wet_bulb": "degC", "T_dew": "degC", "relative_humidity": "%", _W: "g/kg", "h": "kJ/kg"}
# The most lines that a family has on a full page, and the size of each figure against that.
_MOST_LINES = {"T_wet_bulb": 52, "h": 20, "v": 24}
_SHARE_OF_A_PAGE = {"landscape": 1.0, "page": 0.7, "half": 0.45}
# Of more wet-bulb lines than the first number, only round ones have labels, at least the second number of lines apart.
_MOST_LABELS = 10
_LEAST_STRIDE = 4
# A wet-bulb line that is lower than this share of the frame has no label. The saturation curve's numbers name it.
_LOWEST_WITH_LABEL = 0.1
_FIRST_SAMPLES = 9
_MAP_SHAPE = (29, 33)
# The states of a process may differ from the chart's pressure by this share.
_SAME_PRESSURE = 1e-3


@dataclass
class AirMap:
    """States with a row for each share of the frame's humidity, or of saturation, and a column for each temperature."""

    states: Mapping[str, NDArray[Any]]
    xy: Floats
    shown: Mask


class MoistAirSpace(StateSpace):
    """The states of moist air at the chart's pressure or altitude."""

    _STYLES: ClassVar = {
        "relative_humidity": Style("isoline", color=1, is_heavy=True),
        "T_wet_bulb": Style("isoline", color=0, pattern=1),
        "v": Style("isoline", color=2, pattern=2),
        "h": Style("isoline", color=3),
    }
    quantities = _QUANTITIES
    may_be_logarithmic = False
    padded = ("v",)
    constant_on_legs = (_W, "T", "h", "T_wet_bulb")

    def __init__(self, plan: DiagramPlan, marked: Result | None, wording: Wording) -> None:
        self._plan, self._wording = plan, wording
        sides = in_book_units(plan.horizontal, plan.vertical, plan.size, wording)
        fields = [side.fields[0] for side in sides]
        scales = air_scales(plan, sides, marked, wording)
        self.frame = DiagramFrame(plan, fields, scales, phase="", first_samples=_FIRST_SAMPLES)
        self._T, self._W = (each.to_si(np.array([s.low, s.high])) for each, s in zip(fields, scales, strict=True))
        self._p = float(plan.model.evaluate(["p"], **self.frame.fixed, T=self._T[0], relative_humidity=0)["p"])
        if marked is not None:
            self._check_pressures(marked)
        self.state_map = self._mapped()

    @classmethod
    def with_defaults(cls, spec: schema.Diagram) -> schema.Diagram:
        """Moist air at sea level. In US units its enthalpy has the datum of the inch-pound chart."""
        keys: dict[str, Any] = {"fixed": spec.fixed or {"p": "101.325 kPa" if spec.units == "si" else "14.696 psia"}}
        if not isinstance(spec.states, str):
            keys["model"] = spec.model or MOIST_AIR
            if spec.units == "us" and library_of(keys["model"]):
                keys["options"] = {"reference": "IP"} | spec.options
        return spec.model_copy(update=keys)

    @classmethod
    def check(cls, model: Model) -> None:
        if not set(_QUANTITIES) <= set(model.quantities):
            raise InputError(f"a psychrometric chart needs moist air, and {model.name} is none. Write {MOIST_AIR}.")

    @classmethod
    def fixed_inputs(cls) -> Sequence[str]:
        return "p", "altitude"

    @classmethod
    def families_of(cls, model: Model) -> list[str]:
        return list(cls._STYLES)

    def style(self, name: str, position: int) -> Style:
        return self._STYLES[name]

    @classmethod
    def customary(cls, model: Model, name: str, system: System) -> Field:
        quantity = model.quantities[name]
        return field_in(model, quantity, parse_unit(_SI_UNITS.get(name, quantity.unit))).in_system(system)

    def _check_pressures(self, marked: Result) -> None:
        for state, p in zip(self._plan.states, marked["p"].tolist(), strict=True):
            if abs(p / self._p - 1) > _SAME_PRESSURE:
                quote = self._plan.model.quantities["p"].quote
                message = f"the state '{state.label}' is at {quote(p)}, and the chart at {quote(self._p)}."
                raise InputError(Problem(f"{message} Give both the same 'fixed'.", self._plan.header.location))

    def _mapped(self) -> AirMap:
        rows, columns = _MAP_SHAPE
        T = np.linspace(self._T[0], self._T[1], columns)
        most = np.fmin(self.frame.evaluate({"T": T, "relative_humidity": 1.0})[_W], self._W[1])
        # The rows are closer in dry air, whose dew point changes fastest.
        W = self._W[0] + np.linspace(0, 1, rows)[:, None] ** 1.5 * (most - self._W[0])
        states = self._plan.model.evaluate(_QUANTITIES, **self.frame.fixed, T=T, humidity_ratio=W)
        xy = np.stack([field.read_off(states) for field in self.frame.fields], axis=-1)
        return AirMap(states, xy, shown=np.isfinite(states["h"]) & (most > self._W[0]))

    def boundaries(self) -> tuple[list[Line], Key]:
        """The saturation curve."""
        (pieces,) = self.trace_isolines("relative_humidity", np.array([1.0]))
        lines = [Line("saturation", self.frame.headers, pieces, BOUNDARY_STYLE)] if pieces else []
        return lines, Key(rich(_("Saturation, {unit}", unit=self.frame.fields[0].unit.printed)), BOUNDARY_STYLE)

    def usual_values(self, field: Field) -> Floats:
        share = _SHARE_OF_A_PAGE[self._plan.size]
        if field.name == "relative_humidity":
            return self._usual_humidities(field, share)
        values = field.read_off(self.state_map.states)[self.state_map.shown]
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        return np.array(multiples(round_step((high - low) / (share * _MOST_LINES[field.name])), low, high))

    def _usual_humidities(self, field: Field, share: float) -> Floats:
        """Every tenth, or on a small chart every other. A chart of hot air has lower ones too."""
        at_hot_corner = self.state_map.states["relative_humidity"][-1, -1]
        lower = [each for each in (0.005, 0.01, 0.02, 0.05) if each > at_hot_corner / 5]
        tenths = np.arange(2, 10, 2) if share < _SHARE_OF_A_PAGE["page"] else np.arange(1, 10)
        return np.round(field.from_si(np.array([*lower, *(tenths / 10)])), 9)

    def trace_isolines(self, name: str, values: Floats) -> list[tuple[Piece, ...]]:
        frame = self.frame
        if name == "relative_humidity":
            return frame.trace(
                lambda curve, t: frame.evaluate({name: values[curve], "T": self.along("T", self._T, t)}), len(values)
            )
        most = np.fmin(frame.evaluate({name: values, "relative_humidity": 1.0})[_W], self._W[1])

        def states_at(curve: Indices, t: Floats) -> Result:
            return frame.evaluate({name: values[curve], _W: t * most[curve]})

        return frame.trace(states_at, len(values))

    def label(self, heading: Heading, written: str, values: Floats) -> Rich:
        """A relative humidity needs no symbol, and only a temperature besides has its unit."""
        if heading.name == "relative_humidity":
            return rich(heading.unit.with_number(written))
        if heading.name == "T_wet_bulb" and len(values) > _MOST_LABELS and np.ptp(np.diff(values)) < 1e-9:
            strides = float(written) / round_step(_LEAST_STRIDE * abs(values[1] - values[0]))
            if abs(strides - round(strides)) > 1e-6:
                return ()
        value = heading.unit.with_number(written) if heading.name == "T_wet_bulb" else typeset(written)
        return rich(heading.symbol, f"\u202f=\u202f{value}")

    def swept_on_leg(self, constant: str, ends: Mapping[str, Floats]) -> str:
        return "T" if constant == _W else _W

    def finished(self, figure: Figure) -> Figure:
        """The chart without its grid above saturation, with the scales that stand there, and with its pressure."""
        wording, plan = self._wording, self._plan
        rulers: list[Ruler | None] = [saturation_ruler(self.frame)]
        lines = [self._weighted(line) for line in figure.lines]
        families = [each.field if isinstance(each, Axis) else each for each in plan.families]
        for field in (each.in_system(wording.system) for each in families if each.name == "h"):
            heading = wording.heading(field)
            own = {float(line.held[0][1]): line for line in lines if line.held and line.held[0][0] == heading.header}
            ruler, reached = enthalpy_ruler(self.frame, field, heading, own)
            rulers.insert(0, ruler)
            lines = [replace(line, label=()) if line in reached else line for line in lines]
        item = replace(figure.item, conditions=joined(", ", [figure.item.conditions, self._pressure_at_altitude()]))
        return replace(
            figure,
            item=item,
            lines=tuple(lines),
            outline=saturation_outline(figure),
            rulers=tuple(each for each in rulers if each and each.ticks),
        )

    def _weighted(self, line: Line) -> Line:
        """The line, heavier if it is a labelled wet bulb, and then without its label if it is short."""
        if not line.name.startswith("T_wet_bulb") or not line.label:
            return line
        heights = self.frame.scales[1].fraction(np.array([y for piece in line.pieces for _, y in piece.points]))
        label = line.label if np.ptp(heights) > _LOWEST_WITH_LABEL else ()
        return replace(line, style=replace(line.style, is_heavy=True), label=label)

    def _pressure_at_altitude(self) -> Rich:
        """The statement of the chart's pressure, if the spec gives an altitude in its place."""
        if "p" in self.frame.fixed:
            return ()
        is_in_feet = self._plan.fixed[0].field.unit != in_system(self._plan.fixed[0].field.unit, "si")
        field = field_in(None, self._plan.model.quantities["p"], parse_unit("psia" if is_in_feet else "kPa"))
        setting = Setting(field, shortest(float(field.from_si(np.array(self._p))), 5))
        return setting_text(setting, self._wording, rough=True)
