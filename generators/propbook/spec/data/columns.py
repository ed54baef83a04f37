"""Ties columns of a data file to a model's quantities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import InputError
from propbook.core.units import Unit, parse_unit
from propbook.models.base import Form, Model, Quantity
from propbook.spec import schema
from propbook.spec.axes import input_quantity, output_quantity
from propbook.spec.data.file import DataFile, Numbers, read_data
from propbook.spec.fields import Field, Setting, field_in
from propbook.spec.yamlfile import Mistakes, Place


@dataclass(frozen=True)
class Series:
    """Numbers from a file, in the unit of their field."""

    field: Field
    numbers: Numbers


def open_rows(spec: schema.Rows, columns: Iterable[str | None], place: Place) -> DataFile:
    """`columns` are those that will be read, by which the header is found."""
    if spec.file is None:
        raise place.error("columns of data need a 'file'. Add it.")
    with place["file"].blamed():
        data = read_data(place.path(spec.file), [*filter(None, columns), *spec.where], spec.sheet, spec.decimal)
    with place["where"].blamed():
        return data.where(spec.where)


def open_mapped(spec: schema.Points | schema.Check, place: Place) -> DataFile:
    return open_rows(spec, [each.column for each in (*spec.inputs.values(), *spec.outputs.values())], place)


def agreed_unit(written: str | None, in_file: Unit | None, column: str, place: Place) -> Unit | None:
    """The unit that the spec or the file gives for a column. If both do, they must agree."""
    with place["unit"].blamed():
        unit = None if written is None else parse_unit(written)
        if unit and in_file and not unit.equals(in_file):
            raise InputError(
                f"the file says that '{column}' is in {in_file.name or 'no unit'}. Correct one of the two."
            )
    return unit or in_file


def read_series(
    data: DataFile, model: Model | None, quantity: Quantity, column: str, unit: str | None, place: Place
) -> Series:
    with place["column"].blamed():
        agreed = agreed_unit(unit, data.unit(column), column, place)
    if agreed is None and parse_unit(quantity.unit).dimension:
        raise place.error(f"the unit of the column '{column}' is not known. Add 'unit:' here.")
    with place["unit"].blamed():
        field = field_in(model, quantity, agreed or parse_unit(""))
    return Series(field, data.numbers(column, in_percent=field.unit.is_percent))


def read_inputs(data: DataFile, model: Model, specs: schema.DataColumns, place: Place) -> tuple[Series, ...]:
    mistakes, series = Mistakes(), []
    for name, spec in specs.items():
        with mistakes.gathered():
            quantity = input_quantity(model, name, place[name])
            series.append(read_series(data, model, quantity, spec.column, spec.unit, place[name]))
    mistakes.raise_if_any()
    return tuple(series)


def read_outputs(
    data: DataFile, model: Model, form: Form | None, specs: schema.DataColumns, place: Place
) -> tuple[Series, ...]:
    mistakes, series = Mistakes(), []
    for name, spec in specs.items():
        with mistakes.gathered(), place[name].blamed(at_key=True):
            quantity = output_quantity(model, form, name)
            series.append(read_series(data, model, quantity, spec.column, spec.unit, place[name]))
    mistakes.raise_if_any()
    return tuple(series)


def states_of(inputs: Sequence[Series], fixed: Sequence[Setting], count: int) -> Mapping[str, Floats]:
    """The model's inputs for each of `count` rows, in SI."""
    state = {setting.field.name: np.full(count, setting.si) for setting in fixed}
    return state | {series.field.name: series.field.to_si(series.numbers.values) for series in inputs}
