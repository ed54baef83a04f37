"""Checks a `consistency` spec."""

import numpy as np

from propbook.core.units import parse_unit
from propbook.items.consistency import schema
from propbook.items.consistency.plan import ConsistencyPlan, MeasuredData
from propbook.models.base import Model
from propbook.models.binary.quantities import MEASURED
from propbook.spec.data.columns import FILE_KEYS, open_mapped, read_inputs, states_of
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.axes import read_fixed
from propbook.spec.planning.fields import field_in
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.item_models import item_model
from propbook.spec.planning.mixtures import binary_within, fitted_sets


def plan_consistency(
    spec: schema.Consistency, header: ItemHeader, place: Place, loader: ModelLoader, mistakes: Mistakes
) -> ConsistencyPlan:
    """The plan for a `consistency` spec. Without `file` or `data`, it tests the data to which the model was fitted."""
    model = item_model(loader, spec.model, spec, place)
    mixture = binary_within(model, place["model"])
    sets = []
    if spec.data:
        place.warn_if_unused(("file", *FILE_KEYS, "label", "source"), "beside 'data'. Give it to each set there")
        for index, each in enumerate(spec.data):
            with mistakes.gathered():
                sets.append(_read_set(model, each, place["data"][index], spec, place))
    elif spec.file or spec.columns:
        sets.append(_read_set(model, spec, place, spec, place))
    else:
        sets = _of_fits(model)
        if not sets:
            message = f"{model.name} was not fitted to data with T, p, x and y. Name some, with 'file' and 'columns'."
            raise place["model"].error(message)
    mistakes.raise_if_any()
    return ConsistencyPlan(header=header, model=None, mixture=mixture, sets=tuple(sets))


def _of_fits(model: Model) -> list[MeasuredData]:
    sets = []
    for data, measured in fitted_sets(model):
        if set(MEASURED) <= set(measured):
            columns = {**data.inputs, **data.targets}
            fields = {name: field_in(model, model.quantities[name], parse_unit(columns[name].unit)) for name in "Tp"}
            sets.append(MeasuredData(data.label, data.source, measured, fields))
    return sets


def _read_set(
    model: Model, own: schema.EquilibriumData, place: Place, whole: schema.Consistency, whole_place: Place
) -> MeasuredData:
    """One data set, which takes the `columns` and `fixed` of the whole spec unless it has its own."""
    columns, columns_place = (own.columns, place) if own.columns else (whole.columns, whole_place)
    written, fixed_place = (own.fixed, place) if own.fixed else (whole.fixed, whole_place)
    mistakes = Mistakes()
    fixed = read_fixed(model, {k: v for k, v in written.items() if k not in columns}, fixed_place["fixed"], mistakes)
    mistakes.raise_if_any()
    if lacking := [name for name in MEASURED if name not in (*columns, *written)]:
        raise place["columns"].error(
            f"the tests need T, p, x and y, and these data lack {' and '.join(lacking)}. "
            "Add that to 'columns' or 'fixed'. Pressures without vapor compositions cannot be tested."
        )
    data = open_mapped(own, [columns], place)
    series = read_inputs(data, model, columns, columns_place["columns"])
    measured = states_of(series, fixed, len(data.rows))
    for name in ("x", "y"):
        for row in np.flatnonzero((measured[name] < 0) | (measured[name] > 1))[:1].tolist():
            message = f"{name} in line {data.rows[row].location.line} is no fraction from 0 to 1. Give its 'unit'."
            raise columns_place["columns"][name].error(message)
    source = own.source or data.source
    fields = {each.field.name: each.field for each in series} | {each.field.name: each.field for each in fixed}
    return MeasuredData(
        own.label or own.source or data.authors or place.path(own.file or "").stem, source, measured, fields
    )
