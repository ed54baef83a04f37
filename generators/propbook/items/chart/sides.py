"""Checks the `horizontal` and `vertical` keys of a `chart` spec."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from propbook.core.errors import InputError
from propbook.core.labels import in_sentence
from propbook.core.messages import listed, translated
from propbook.items.chart import schema
from propbook.models.base import Form, Model
from propbook.spec.files.yamlfile import Place
from propbook.spec.planning.axes import output_quantity
from propbook.spec.planning.fields import (
    Field,
    absolute,
    composition_of,
    field_at,
    field_in,
    measured_against_model,
    relative,
)
from propbook.spec.planning.sides import ScalePlan, read_limits


def read_scale(
    model: Model, form: Form | None, spec: schema.Scale, axes: Mapping[str, Field], place: Place
) -> ScalePlan:
    """One side of a chart. An input keeps the unit that it has in `axes` unless the side names another."""
    fields = _read_fields(model, form, spec, axes, place)
    if spec.relative_to is None:
        place.warn_if_unused(["deviation"], "without 'relative_to'")
    if spec.is_percentage and spec.unit != "%":
        place.warn_if_unused(["unit"], "beside 'relative_to', which gives a percentage")
    log = spec.scale == "log"
    limits = None
    if spec.range:
        unit_is_known = spec.unit is not None or spec.is_percentage or fields[0].name in axes
        limits = read_limits(_as_plotted(fields[0]), spec.range, place["range"], log=log, bare=unit_is_known)
    if spec.band and (len(fields) > 1 or place.keys[-1] != "vertical"):
        raise place["band"].error("a band belongs to one quantity, on the vertical side.", at_key=True)
    return ScalePlan(
        fields=tuple(fields),
        label=_joint_label(fields) if spec.label is None else spec.label,
        symbol=", ".join(field.symbol for field in fields) if spec.symbol is None else spec.symbol,
        limits=limits,
        log=log,
        band=spec.band,
    )


def _read_fields(
    model: Model, form: Form | None, spec: schema.Scale, axes: Mapping[str, Field], place: Place
) -> list[Field]:
    """The quantities of a side, all in the unit of the first."""
    fields: list[Field] = []
    for index, name in enumerate(spec.quantity):
        with place["quantity"][index].blamed():
            quantity = output_quantity(model, form, name)
            if quantity.is_text:
                raise InputError(f"{name} is text and cannot be plotted. Choose a number.")
            if fields:
                field = replace(field_in(model, quantity, fields[0].unit), written_for=fields[0].written_for)
            elif spec.unit is None and name in axes:
                field = axes[name]
            else:
                field = field_at(model, quantity, None if spec.is_percentage else spec.unit, place)
            field = replace(field, composition=composition_of(field, form.outputs if form else ()))
        if spec.relative_to is not None:
            with place["relative_to"].blamed():
                deviation = relative if spec.is_percentage else absolute
                field = measured_against_model(deviation(field, output_quantity(model, form, spec.relative_to)))
        fields.append(field)
    return fields


def _as_plotted(field: Field) -> Field:
    """The field in which a side's range is written: a percentage or a difference for a deviation, or else itself."""
    if not field.relative_to:
        return field
    if field.is_absolute:
        return replace(field, unit=field.shown_unit, quantity=replace(field.quantity, is_difference=True))
    return replace(field, unit=field.shown_unit, quantity=replace(field.quantity, unit="", shown_in=""))


def _joint_label(fields: Sequence[Field]) -> str:
    """The fields' labels as a list, with all but the first in lower case."""
    first, *others = (translated(field.label) for field in fields)
    return listed([first, *dict.fromkeys(in_sentence(each) for each in others if each.lower() != first.lower())])
