"""Checks the `points` of a `chart` spec."""

from collections.abc import Sequence

from propbook.core.errors import suggest
from propbook.items.chart import schema
from propbook.items.chart.plan import PointsPlan
from propbook.models.base import Form, Model
from propbook.spec.data.columns import open_mapped, read_inputs, read_outputs
from propbook.spec.files.yamlfile import Place
from propbook.spec.planning.fields import Field
from propbook.spec.planning.measurements import read_uncertainty
from propbook.spec.planning.sides import ScalePlan


def read_points(
    model: Model, form: Form, spec: schema.Points, place: Place, *, sides: Sequence[ScalePlan], fixed: set[str]
) -> PointsPlan:
    """A file of measurements, which must have what it takes to place them on both sides."""
    data = open_mapped(spec, [spec.inputs, spec.outputs], place)
    inputs = read_inputs(data, model, dict(spec.inputs), place["inputs"])
    outputs = read_outputs(data, model, form, dict(spec.outputs), place["outputs"])
    given = [*spec.inputs, *spec.outputs]
    derived = model.reduction.derivable([*given, *fixed])
    reduced = set(derived) - set(given)
    derived += model.derivable([*given, *fixed, *derived])
    for side in sides:
        if not any(field.name in (*given, *derived) for field in side.fields):
            name = side.fields[0].name
            lack = f"lack something that the {name} formula uses" if name in schema.SIDES else f"have no {name}"
            raise place.error(f"these points {lack}. Add it to their 'inputs' or 'outputs'.")
        first = side.fields[0]
        depends_on_state = first.relative_to or first.molar
        if depends_on_state and set(form.inputs) != fixed | set(spec.inputs):
            raise place["inputs"].error(f"to be placed, these points need the inputs {' and '.join(form.inputs)}.")
    plotted = {field.name for side in sides for field in side.fields}
    for used in model.basis(plotted & set(derived)).models.values():
        plotted |= used
    for name in spec.outputs:
        if name not in plotted and not plotted & reduced:
            place["outputs"][name].warn(
                f"{name} is not plotted, since neither side of the chart has it. Add it to one."
            )
    uncertainties = {}
    for series in (*inputs, *outputs):
        if written := _written_uncertainty(spec, series.field.name, sides[1], place):
            uncertainties[series.field.name] = read_uncertainty(data, written[0], series, written[1], may_be_zero=True)
    if spec.uncertainty and not uncertainties:
        raise place["uncertainty"].error("no column here is of the vertical side. Give each column its 'uncertainty'.")
    return PointsPlan(
        spec.label, inputs, outputs, derived=tuple(derived), source=data.source, uncertainties=uncertainties
    )


def _written_uncertainty(spec: schema.Points, name: str, vertical: ScalePlan, place: Place) -> tuple[str, Place] | None:
    """The uncertainty of one column of some points, and where it stands. That of the points is the vertical side's."""
    group = "inputs" if name in spec.inputs else "outputs"
    if own := {**spec.inputs, **spec.outputs}[name].uncertainty:
        return own, place[group][name]["uncertainty"]
    if spec.uncertainty and any(field.name == name for field in vertical.fields):
        return spec.uncertainty, place["uncertainty"]
    return None


def member_of_points(spec: schema.Chart, points: schema.Points, fields: Sequence[Field], place: Place) -> int | None:
    """The position among the chart's `models` of the one that some points belong to, if they name one.

    They must, if any of the `fields` of the sides and of their own columns is a deviation or per mole.
    """
    if len(spec.models) < 2:
        place.warn_if_unused(["model"], "on a chart of one model")
        return None
    if points.model is None:
        if any(field.relative_to or field.molar for field in fields):
            raise place.error("to be placed, these points need a 'model': one of the chart's. Add it.")
        return None
    for names in ([each.label or "" for each in spec.models], [each.model for each in spec.models]):
        if points.model in names:
            return names.index(points.model)
    known = [each.label or each.model for each in spec.models]
    raise place["model"].error(f"the chart has no model '{points.model}'. {suggest(points.model, known)}")
