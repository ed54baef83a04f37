"""Checks a `comparison` spec: a table of a model's mean errors, by groups of measurements."""

from collections import Counter

from propbook.core.errors import InputError
from propbook.core.labels import capitalized
from propbook.core.units import Unit, parse_unit
from propbook.items.comparison import schema
from propbook.items.comparison.plan import ComparisonPlan, MeanErrorPlan
from propbook.items.table.plan import FileRows, TextColumn
from propbook.models.quantity import Quantity
from propbook.spec.data.columns import Series, agreed_unit, open_rows, read_inputs, read_outputs
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.axes import find_form, read_fixed
from propbook.spec.planning.fields import Field, field_in, styled
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.item_models import ItemModels, one_or_several
from propbook.spec.schema import common


def _field(name: str, unit: Unit, spec: common.Shown, place: Place) -> Field:
    """The field for a column that is no quantity of the model. An error converts as a difference."""
    quantity = Quantity(name, "", name, unit=unit.name, is_difference=True)
    return styled(field_in(None, quantity, unit), spec, place)


def plan_comparison(
    spec: schema.Comparison, header: ItemHeader, place: Place, loader: ModelLoader, mistakes: Mistakes
) -> ComparisonPlan:
    """The plan for a `comparison` spec, with its data files read."""
    models = ItemModels(loader, spec.within, place)
    model = one_or_several(spec, models, place)
    models.check_within(())
    fixed = read_fixed(model, spec.fixed, place["fixed"], mistakes)
    form = find_form(model, spec.inputs, spec.fixed, place["inputs"], mistakes)
    mapped = list(spec.inputs.values())
    for error in spec.errors.values():
        mapped += error.outputs.values()
    data = open_rows(spec, [spec.by, *(each.column for each in mapped)], place)
    source = spec.source or data.source
    if not source:
        mistakes.add(place["source"].error("the key 'source' is missing. Add it."))
    inputs = read_inputs(data, model, spec.inputs, place["inputs"])
    groups = None
    if spec.by:
        with place["by"].blamed():
            field = _field(spec.by, parse_unit(""), common.Shown(label=capitalized(spec.by)), place)
            groups = TextColumn(field, data.texts(spec.by))
    elif spec.beside:
        raise place["beside"].error("figures 'beside' need 'by', to be matched to the groups. Add it.", at_key=True)

    errors = []
    for name, error in spec.errors.items():
        at = place["errors"][name]
        errors.append(_mean_error(name, error, read_outputs(data, model, form, error.outputs, at["outputs"]), at))
    quoted_groups, quoted = _quoted(spec.beside, spec.by, place["beside"]) if spec.beside and spec.by else ((), ())
    return ComparisonPlan(
        header=header,
        model=model,
        listed=FileRows(inputs, remarks=(), missing=spec.missing),
        fixed=fixed,
        columns=(*([groups] if groups else []), *(error.field for error in errors), *quoted),
        source=source,
        groups=groups.texts if groups else ("",) * len(data.rows),
        is_grouped=groups is not None,
        errors=tuple(errors),
        quoted=quoted,
        quoted_groups=quoted_groups,
    )


def _mean_error(name: str, spec: schema.MeanError, measured: tuple[Series, ...], place: Place) -> MeanErrorPlan:
    if not spec.relative and len({series.field.unit for series in measured}) > 1:
        raise place["outputs"].error("these columns differ in unit, so their errors have no mean. List them apart.")
    unit = parse_unit("%") if spec.relative else measured[0].field.unit
    shown = unit
    if spec.unit is not None:
        with place["unit"].blamed():
            shown = parse_unit(spec.unit)
            if shown.dimension != unit.dimension:
                raise InputError(f"this error cannot be in {shown.name}. Use a unit like {unit.name or '%'}.")
    return MeanErrorPlan(_field(name, shown, spec, place), measured, spec.relative)


def _quoted(spec: schema.Quoted, by: str, place: Place) -> tuple[tuple[str, ...], tuple[Series, ...]]:
    """The group of each row of the file under `beside`, and the columns that are quoted from it."""
    data = open_rows(spec, [by, *(each.column for each in spec.columns.values())], place)
    with place["file"].blamed():
        groups = data.texts(by)
    for group, count in Counter(groups).items():
        if count > 1:
            place["file"].warn(f"several rows are for '{group}', and only the last is printed. Pick one with 'where'.")
    columns = []
    for name, column in spec.columns.items():
        at = place["columns"][name]
        with at.blamed():
            unit = agreed_unit(data, column.column, column.unit, at) or parse_unit("")
            numbers = data.numbers(column.column, unit)
        columns.append(Series(_field(name, unit, column, at), numbers))
    return groups, tuple(columns)
