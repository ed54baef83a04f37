"""Checks a `chart` spec."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from propbook.core.limits import CELLS, CURVES
from propbook.items.chart import schema
from propbook.items.chart.formulas import side_names, with_side_formulas
from propbook.items.chart.mixture_types import AZEOTROPE, with_measurements, written_out
from propbook.items.chart.plan import ChartPlan, MarkPlan
from propbook.items.chart.point_planning import member_of_points, read_points
from propbook.items.chart.sides import read_scale
from propbook.models.base import Form, Model
from propbook.models.error_sources import error_budget
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.axes import (
    Axis,
    axis_field,
    find_form,
    input_quantity,
    read_ends,
    read_fixed,
    read_value,
    read_values,
)
from propbook.spec.planning.fields import Field, check_molar_inputs
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.item_models import ItemModels, one_or_several
from propbook.spec.planning.sides import ScalePlan
from propbook.spec.planning.states import read_states
from propbook.spec.planning.uncertainty import HOW_TO_GET_ONE


def plan_chart(
    spec: schema.Chart, header: ItemHeader, place: Place, loader: ModelLoader, mistakes: Mistakes
) -> ChartPlan:
    """The plan for a `chart` spec. What is wrong with it is raised as InputError, or left in `mistakes`."""
    models = ItemModels(loader, spec.within, place)
    base = one_or_several(spec, models, place)
    spec = written_out(spec, base, place)
    _require_keys(spec, place)
    subjects = tuple(subject for subject, _member in base.alternatives)
    model = with_side_formulas(base, spec, place)
    fixed = read_fixed(model, spec.fixed, place["fixed"], mistakes)
    form = find_form(model, spec.axes, spec.fixed, place["axes"], mistakes)
    swept = _swept_input(spec)
    axes, dotted = _read_axes(model, spec, swept, place["axes"], mistakes)
    axis_fields = {name: axis.field for name, axis in axes.items()}
    sides = []
    for key, side in side_names(spec).items():
        with mistakes.gathered():
            sides.append(read_scale(model, form, side, axis_fields, place[key]))
    mistakes.raise_if_any()
    assert form
    models.check_within([form])
    with place["axes"].blamed():
        check_molar_inputs([*(setting.field for setting in fixed), *axis_fields.values()], form)

    horizontal, vertical = sides
    families = tuple(axis for name, axis in axes.items() if name != swept)
    _check_curve_count(families, max(1, len(subjects)), place, paired=spec.paired)
    if len(horizontal.fields) > 1 and len(vertical.fields) > 1:
        raise place["vertical"]["quantity"].error("only one side of a chart may list several quantities.")
    points = []
    for index, each in enumerate(spec.points):
        with mistakes.gathered():
            at = place["points"][index]
            read = read_points(model, form, each, at, sides=sides, fixed=set(spec.fixed))
            fields = [side.fields[0] for side in sides] + [series.field for series in (*read.inputs, *read.outputs)]
            points.append(replace(read, member=member_of_points(spec, each, fields, at)))
    if vertical.band:
        vertical = replace(vertical, band=_can_have_band(horizontal, vertical, model, form, place["vertical"]))
    place["axes"][swept].warn_if_unused(["dotted"], "on the axis that runs along the curves")
    if spec.diagonal:
        _check_diagonal(horizontal, vertical, place["diagonal"])
    plan = ChartPlan(
        header=header,
        model=model,
        sweep=axes[swept],
        sweep_log=_is_swept_in_ratios(spec, swept, axes[swept], sides),
        families=families,
        dotted=dotted,
        fixed=fixed,
        horizontal=horizontal,
        vertical=vertical,
        points=tuple(points),
        size=spec.size,
        paired=spec.paired,
        subjects=subjects,
        marks=_read_marks(model, spec, families, place["states"]),
        has_diagonal=spec.diagonal,
    )
    return with_measurements(plan, of_fits="points" not in spec.model_fields_set) if spec.type else plan


def _require_keys(spec: schema.Chart, place: Place) -> None:
    """Raises InputError for each key that only a chart with a `type` may leave out."""
    mistakes = Mistakes()
    for key in ("axes", *schema.SIDES):
        if key not in spec.model_fields_set:
            mistakes.add(place[key].error(f"the key '{key}' is missing. Add it."))
    mistakes.raise_if_any()
    if not spec.axes:
        raise place["axes"].error("a chart needs an axis to run along its curves. Add one.")


def _check_diagonal(horizontal: ScalePlan, vertical: ScalePlan, place: Place) -> None:
    if horizontal.fields[0].shown_unit != vertical.fields[0].shown_unit or horizontal.log != vertical.log:
        raise place.error("a diagonal needs the same unit and scale on both sides. Give them that, or write 'false'.")


def _read_marks(model: Model, spec: schema.Chart, families: Sequence[Axis], place: Place) -> tuple[MarkPlan, ...]:
    """The states to be marked, which take from the chart what they do not give. A `type` implies the azeotrope."""
    is_default = spec.type is not None and "states" not in spec.model_fields_set
    written = [AZEOTROPE] if is_default else spec.states
    held = spec.fixed | {axis.field.name: f"{axis.values[0]:.17g} {axis.field.unit.name}" for axis in families}
    labelled = [{"label": each["point"].capitalize()} | each if "point" in each else each for each in written]
    states = read_states([model] * len(written), [held | each for each in labelled], place)
    for index, state in enumerate(states):
        if state.kept or state.point:
            raise place[index].error("a state on a chart lies on its curves. Give the input that runs along them.")
    pairs = zip(states, written, strict=True)
    return tuple(MarkPlan(state, own_inputs=tuple(own), is_optional=is_default) for state, own in pairs)


def _swept_input(spec: schema.Chart) -> str:
    """The axis that runs along the curves: the first that is only a range, else the first plotted, else the last."""
    for name, axis in spec.axes.items():
        if not (axis.values or axis.step or axis.count):
            return name
    for name in spec.horizontal.quantity + spec.vertical.quantity:
        if name in spec.axes:
            return name
    return list(spec.axes)[-1]


def _is_swept_in_ratios(spec: schema.Chart, swept: str, sweep: Axis, sides: Sequence[ScalePlan]) -> bool:
    """Whether the swept input is positive, and is spaced or plotted logarithmically."""
    is_on_log_scale = any(side.log and side.fields[0].name == swept for side in sides)
    return (spec.axes[swept].spacing == "log" or is_on_log_scale) and bool(sweep.values.min() > 0)


def _read_axes(
    model: Model, spec: schema.Chart, swept: str, place: Place, mistakes: Mistakes
) -> tuple[dict[str, Axis], dict[str, tuple[float, ...]]]:
    """The axes by name, and for each the values whose curves are dotted."""
    axes = {}
    dotted = {}
    for name, axis in spec.axes.items():
        with mistakes.gathered():
            at = place[name]
            field = axis_field(model, input_quantity(model, name, at), axis, at)
            if name == swept:
                axes[name] = _read_sweep(field, axis, at)
            else:
                axes[name] = _read_family(field, axis, at, paired=spec.paired)
            dotted[name] = _read_dotted(axes[name], axis, at)
    return axes, dotted


def _check_curve_count(families: Sequence[Axis], model_count: int, place: Place, *, paired: bool) -> None:
    counts = [len(axis.values) for axis in families]
    if paired and len(set(counts)) != 1:
        raise place["paired"].error("paired axes need one value for each curve. Give them equally many.")
    curves = counts[0] if paired else math.prod(counts)
    if curves * model_count > CURVES:
        raise place["axes"].error(f"this makes more than {CURVES} curves. Use fewer values.", at_key=True)


def _can_have_band(horizontal: ScalePlan, vertical: ScalePlan, model: Model, form: Form, place: Place) -> bool:
    """Whether a band of uncertainty can be drawn. If not, a warning says why."""
    field = vertical.fields[0]
    budget = error_budget(model, [field.quantity.name], form.inputs)
    if not budget.sources:
        reason = f"{model.name} states no uncertainty for {field.name}. {' '.join(budget.gaps) or HOW_TO_GET_ONE}"
        place["band"].warn(f"no band is drawn, since {reason}")
    elif len(horizontal.fields) > 1:
        place["band"].warn("no band is drawn, since the horizontal side lists several quantities. Keep one.")
    return bool(budget.sources) and len(horizontal.fields) == 1


def _read_family(field: Field, spec: schema.ChartAxis, place: Place, *, paired: bool) -> Axis:
    """An axis that gives a curve for each of its values. Only paired values may repeat."""
    if not (paired and spec.values):
        return Axis(field, read_values(field, spec, place))
    written = [
        read_value(field, text, place["values"][i], bare=spec.unit is not None) for i, text in enumerate(spec.values)
    ]
    return Axis(field, np.array([float(text) for text in written]))


def _read_sweep(field: Field, spec: schema.ChartAxis, place: Place) -> Axis:
    """The axis that runs along the curves, which holds only its two ends."""
    if spec.values is None:
        return Axis(field, np.array([float(end) for end in read_ends(field, spec, place)]))
    values = read_values(field, spec, place, CELLS)
    if len(values) < 2:
        raise place.error("one axis of a chart must be a range, such as {from: 0, to: 1}.")
    return Axis(field, np.array([values.min(), values.max()]))


def _read_dotted(axis: Axis, spec: schema.ChartAxis, place: Place) -> tuple[float, ...]:
    values = []
    for index, text in enumerate(spec.dotted):
        at = place["dotted"][index]
        value = float(read_value(axis.field, text, at, bare=spec.unit is not None))
        if value not in axis.values:
            raise at.error(f"{text} is not among this axis's values. Add it there.")
        values.append(value)
    return tuple(values)
