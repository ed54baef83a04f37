"""Builds a model of type `tabulated` from its data files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from propbook.core.units import Unit, parse_unit
from propbook.models.base import Model, Quantity
from propbook.models.definition import Definition
from propbook.models.tabulated import Tabulated
from propbook.physics.interpolation import Surface
from propbook.spec import schema
from propbook.spec.data.cells import Row
from propbook.spec.data.columns import agreed_unit, open_rows
from propbook.spec.data.file import read_cells, read_matrix
from propbook.spec.data.grids import Cells, surface_of
from propbook.spec.data.numbers import Convention
from propbook.spec.fields import field_in
from propbook.spec.quantities import declared_quantity
from propbook.spec.textfile import read_bytes
from propbook.spec.yamlfile import Mistakes, Place

Entry = tuple[str, schema.TabulatedInput, Place]
Read = tuple[Quantity, Cells]


def build_tabulated(spec: schema.Tabulated, definition: Definition, place: Place) -> Model:
    inputs = [(name, each, place["inputs"][name]) for name, each in spec.inputs.items()]
    if spec.layout == "matrix" and len(inputs) != 2:
        raise place["layout"].error("a matrix needs two inputs: the first runs down it, and the second across.")
    if spec.curves is not None and (len(inputs) != 2 or spec.curves not in spec.inputs):
        raise place["curves"].error("'curves' names one of two inputs.")
    # Curves run along the first input; an Othmer fit needs them to run along the temperature.
    swap = spec.curves == inputs[0][0] or (spec.othmer and inputs[-1][0] == "T")
    order = slice(None, None, -1 if swap else 1)

    mistakes, quantities, files = Mistakes(), [], {}
    surfaces: dict[Quantity, Surface] = {}
    for name, output in spec.outputs.items():
        with mistakes.gathered():
            at = place["outputs"][name]
            if name in spec.inputs:
                raise at.error(f"{name} is also an input. Rename one.", at_key=True)
            rows = spec.model_copy(update={"file": output.file or spec.file, "sheet": output.sheet or spec.sheet})
            if rows.file is None:
                raise at.error("this output has no 'file'. Name one here, or one for all outputs.")
            read = _from_matrix if spec.layout == "matrix" else _from_list
            *given, (quantity, cells) = read(rows, [*inputs, (name, output, at)], at if output.file else place)
            quantities = [each for each, _ in given][order]
            surfaces[quantity] = surface_of([each for _, each in given][order], cells, curves=spec.curves is not None)
            files[rows.file] = hashlib.sha256(read_bytes(place.path(rows.file))).hexdigest()
    mistakes.raise_if_any()
    if spec.othmer:
        _check_othmer(quantities[0], surfaces, place["othmer"])
    return Tabulated(replace(definition, files=tuple(files.items())), quantities, surfaces, othmer=spec.othmer)


def _check_othmer(along: Quantity, surfaces: Mapping[Quantity, Surface], place: Place) -> None:
    if (along.name, along.unit) != ("T", "K") or ("p", "Pa") not in [(each.name, each.unit) for each in surfaces]:
        raise place.error("an Othmer fit needs the vapor pressure as an output 'p', along a temperature 'T'.")


def _read(entry: Entry, in_file: Unit | None, origins: Sequence[tuple[Row, int]], convention: Convention) -> Read:
    name, spec, place = entry
    unit = agreed_unit(spec.unit, in_file, spec.column or name, place) or parse_unit("")
    if name in ("T", "p") and not unit.factors and spec.unit is None:
        raise place.error(f"the unit of {name} is not known. Add 'unit:' here.")
    with place.blamed(at_key=True):
        quantity = declared_quantity(name, unit, spec, place.key_location, spec.column or "")
    numbers = read_cells(origins, convention, in_percent=unit.is_percent)
    return quantity, Cells(numbers, field_in(None, quantity, unit).to_si(numbers.values).tolist(), origins)


def _from_list(spec: schema.Tabulated, entries: Sequence[Entry], place: Place) -> list[Read]:
    data, mistakes, found = open_rows(spec, [each.column or name for name, each, _ in entries], place), Mistakes(), []
    for entry in entries:
        column = entry[1].column or entry[0]
        with mistakes.gathered(), entry[2]["column"].blamed():
            position = data.position(column)
            found.append(_read(entry, data.unit(column), [(row, position) for row in data.rows], data.convention))
    mistakes.raise_if_any()
    return found


def _from_matrix(spec: schema.Tabulated, entries: Sequence[Entry], place: Place) -> list[Read]:
    with place["file"].blamed():
        matrix = read_matrix(place.path(spec.file or ""), spec.sheet, spec.decimal)
    body = [(row, column) for row in matrix.rows for column in matrix.columns]
    origins = [(row, matrix.stub) for row, _ in body], [(matrix.header, column) for _, column in body], body
    mistakes, found = Mistakes(), []
    for entry, cells in zip(entries, origins, strict=True):
        with mistakes.gathered():
            found.append(_read(entry, None, cells, matrix.convention))
    mistakes.raise_if_any()
    return found
