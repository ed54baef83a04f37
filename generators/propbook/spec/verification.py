"""Checks a `verification` file: the published values against which a model is tested."""

from propbook.models.base import Model
from propbook.spec import schema
from propbook.spec.axes import find_form, output_quantity, read_fixed
from propbook.spec.context import Context
from propbook.spec.data.columns import FILE_KEYS, Series, open_mapped, read_inputs, read_outputs
from propbook.spec.data.file import Numbers
from propbook.spec.fields import read_setting
from propbook.spec.modelfile import ModelFile
from propbook.spec.plans import CheckPlan, VerificationPlan
from propbook.spec.states import point_form
from propbook.spec.tolerance import read_tolerance
from propbook.spec.validation import kind_of, validated
from propbook.spec.yamlfile import Mistakes, Place


def plan_verification(loaded: ModelFile, context: Context) -> VerificationPlan:
    if loaded.verification is None:
        return VerificationPlan(loaded.model, loaded.model.name, (), ())
    with context.reading(loaded.verification) as file:
        kind_of(file, ["verification"])
        mistakes, checks = Mistakes(), []
        spec = validated(file, schema.Verification, mistakes)
        for index, check in enumerate(spec.checks):
            with mistakes.gathered():
                checks.append(_check(loaded.model, check, Place(file)["checks"][index]))
        mistakes.raise_if_any()
    return VerificationPlan(
        loaded.model, loaded.model.name, tuple(checks), tuple(spec.errata), tuple(spec.errata_notes), tuple(spec.notes)
    )


def _check(model: Model, spec: schema.Check, place: Place) -> CheckPlan:
    if len(spec.outputs) + len(spec.published) != 1 or bool(spec.outputs) != bool(spec.file):
        raise place.error("a check has one quantity: under 'published', or under 'outputs' with a 'file'.")
    if spec.file is None:
        place.warn_if_unused((*FILE_KEYS, "inputs"), "without a 'file'")
    if spec.point:
        place.warn_if_unused(("fixed", "inputs"), "on the state of a fixed 'point'")
    mistakes = Mistakes()
    fixed = read_fixed(model, spec.fixed, place["fixed"], mistakes)
    with place["point"].blamed():
        form = point_form(model, spec.point) if spec.point else None
    form = form or find_form(model, spec.inputs, spec.fixed, place["inputs"], mistakes)
    mistakes.raise_if_any()
    inputs: tuple[Series, ...] = ()
    if spec.outputs:
        data = open_mapped(spec, place)
        inputs = read_inputs(data, model, spec.inputs, place["inputs"])
        (published,) = read_outputs(data, model, form, spec.outputs, place["outputs"])
    else:
        ((name, text),) = spec.published.items()
        with place["published"][name].blamed():
            setting = read_setting(model, output_quantity(model, form, name), text)
        published = Series(setting.field, Numbers((setting.written,)))
    count = len(published.numbers.written)
    inputs += tuple(Series(setting.field, Numbers((setting.written,) * count)) for setting in fixed)
    if not any(all(series.numbers.written[row] for series in (published, *inputs)) for row in range(count)):
        raise place["file"].error("no row of this file has all the values that the check needs.")
    tolerance = read_tolerance(published.field, spec.tolerance, place["tolerance"])
    return CheckPlan(
        spec.title, spec.source, spec.role, inputs, published, tolerance, spec.disagreement, spec.point, spec.mean
    )
