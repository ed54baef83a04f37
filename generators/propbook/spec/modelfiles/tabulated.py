"""Builds a model of type `tabulated` from its data files."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from propbook.core.units import parse_unit
from propbook.models.base import Model
from propbook.models.definition import Definition
from propbook.models.quantity import Quantity
from propbook.models.tabulated import Tabulated
from propbook.physics.interpolation import Surface
from propbook.spec import schema
from propbook.spec.data.columns import agreed_unit, choice_of, open_rows, warn_of_factors
from propbook.spec.data.file import DataFile
from propbook.spec.data.grids import PointValues, surfaces_of
from propbook.spec.data.headings import readable_unit
from propbook.spec.data.matrix import Sought, read_matrix
from propbook.spec.data.xmlfile import is_xml
from propbook.spec.files.access import read_bytes
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.quantities import declared_quantity
from propbook.spec.planning.fields import field_in
from propbook.spec.schema.model import TabulatedOutput

# The quantities that cannot be plain numbers, each with a unit of its kind.
_KNOWN_UNITS = {"T": "K", "p": "Pa"}
# Points that fill less than this share of their grid are scattered. Past so many nodes, that grid is not built.
_LEAST_FILLED = 0.05
_MOST_EMPTY_NODES = 1_000_000


@dataclass(frozen=True)
class _Declaration:
    """An input or output as the model file declares it."""

    name: str
    spec: schema.TabulatedInput
    place: Place

    @property
    def column(self) -> str:
        """The name of its column in the data file."""
        return self.spec.column or self.name


@dataclass(frozen=True)
class _QuantityValues:
    """An input or output with its value at each point."""

    quantity: Quantity
    values: PointValues


@dataclass(frozen=True)
class _OutputTable:
    """One output and its inputs, as read from one file, with each point's phase and a citation if it has them."""

    inputs: Sequence[_QuantityValues]
    output: _QuantityValues
    phases: Sequence[str] = ()
    source: str = ""


def build_tabulated(spec: schema.Tabulated, definition: Definition, place: Place) -> Model:
    """The model that interpolates in the data files which a model file names. Warns of each jump in the data."""
    _check_layout(spec, place)
    tables, digests = _read_tables(spec, place)
    if _runs_along_second(spec, tables[0]):
        tables = [replace(table, inputs=table.inputs[::-1]) for table in tables]
    for table in tables:
        _check_grid(spec, table, place["inputs"])
    surfaces = _surfaces(tables, curves=spec.curves is not None)
    inputs = [each.quantity for each in tables[-1].inputs]
    if spec.othmer:
        _check_othmer(inputs[0], surfaces, place["othmer"])
    source = definition.source or _cited_source(tables, place)
    definition = replace(definition, source=source, files=tuple(digests.items()))
    model = Tabulated(definition, inputs, surfaces, othmer=spec.othmer)
    for name, where in model.jumps():
        place["outputs"][name].warn(
            f"{name} jumps {where}, so values there are marked. If the phase changes, add a column 'phase' to the file."
        )
    return model


def _cited_source(tables: Sequence[_OutputTable], place: Place) -> str:
    """The citations that the data files carry. Raises InputError if one of them has none."""
    if not all(table.source for table in tables):
        raise place.error("a new model needs 'source': the book prints it with its numbers.")
    return " and ".join(dict.fromkeys(table.source for table in tables))


def _check_layout(spec: schema.Tabulated, place: Place) -> None:
    """Raises InputError if `layout` or `curves` does not fit the inputs. Warns of keys that a matrix ignores."""
    if spec.layout == "matrix" and len(spec.inputs) != 2:
        raise place["layout"].error("a matrix needs two inputs: the first runs down it, and the second across.")
    if spec.curves is not None and (len(spec.inputs) != 2 or spec.curves not in spec.inputs):
        raise place["curves"].error("'curves' names one of two inputs.")
    if spec.layout == "folded" and len(spec.inputs) != 1:
        raise place["layout"].error("a folded table has one input, which is the row's head plus the column's.")
    if spec.layout != "list":
        place.warn_if_unused(("where", "phase", "vacuum"), "on a matrix" if spec.layout == "matrix" else "when folded")


def _check_grid(spec: schema.Tabulated, table: _OutputTable, place: Place) -> None:
    """Warns if the points over two inputs are scattered, and raises InputError if they are also many."""
    if len(table.inputs) < 2:
        return
    count = len(table.output.values.si)
    along, across = (len(set(each.values.numbers.written)) for each in table.inputs)
    has_curves = 2 * across <= count
    if count >= _LEAST_FILLED * along * across or (has_curves and (spec.curves or table.phases)):
        return
    first, second = (each.quantity.name for each in table.inputs)
    message = (
        f"these {count:,} points are no grid: they have {along:,} values of {first} and {across:,} of {second}, so "
        "nothing between them can be interpolated. Fit an equation to them with 'propbook fit'."
    )
    if has_curves or 2 * along <= count:
        curves = second if has_curves else first
        message += f" Or, if each value of {curves} has points of its own, add 'curves: {curves}'."
    if along * across > _MOST_EMPTY_NODES:
        raise place.error(message)
    place.warn(message)


def _for_file_of(output: TabulatedOutput, spec: schema.Tabulated) -> schema.Tabulated:
    """The spec as it applies to an output's file, with only the outputs that are read from there."""
    file = output.file or spec.file
    outputs = {
        name: each
        for name, each in spec.outputs.items()
        if (each.file or spec.file, each.block) == (file, output.block)
    }
    picker = spec if spec.file in (None, file) and not (output.block or output.cells) else output
    picked = {"sheet": output.sheet or spec.sheet, "block": picker.block, "cells": picker.cells}
    return spec.model_copy(update={"file": file, "outputs": outputs, **picked})


def _read_tables(spec: schema.Tabulated, place: Place) -> tuple[list[_OutputTable], dict[str, str]]:
    """The table of each output, and the SHA-256 of each data file by its name."""
    inputs = [_Declaration(name, each, place["inputs"][name]) for name, each in spec.inputs.items()]
    mistakes = Mistakes()
    tables = []
    digests = {}
    for name, output in spec.outputs.items():
        with mistakes.gathered():
            at = place["outputs"][name]
            if name in spec.inputs:
                raise at.error(f"{name} is also an input. Rename one.", at_key=True)
            source = _for_file_of(output, spec)
            if source.file is None:
                raise at.error("this output has no 'file'. Name one here, or one for all outputs.")
            picks_its_own = output.file or output.block or output.cells
            tables.append(_output_table(source, inputs, _Declaration(name, output, at), at if picks_its_own else place))
            digests[source.file] = hashlib.sha256(read_bytes(place.path(source.file))).hexdigest()
    mistakes.raise_if_any()
    return tables, digests


def _surfaces(tables: Sequence[_OutputTable], *, curves: bool) -> dict[Quantity, dict[str, Surface]]:
    """For each output, its surface in each phase."""
    mistakes = Mistakes()
    surfaces = {}
    for table in tables:
        with mistakes.gathered():
            inputs = [each.values for each in table.inputs]
            surfaces[table.output.quantity] = surfaces_of(inputs, table.output.values, table.phases, curves=curves)
    mistakes.raise_if_any()
    return surfaces


def _count_singles(values: Iterable[str]) -> int:
    """How many of the values occur only once."""
    return sum(1 for count in Counter(values).values() if count == 1)


def _runs_along_second(spec: schema.Tabulated, table: _OutputTable) -> bool:
    """Whether the curves are to run along the second input, and not the first.

    An Othmer fit needs them to run along the temperature. With phases, they run along the input whose saturated values
    belong to one curve each.
    """
    names = list(spec.inputs)
    if spec.curves == names[0] or (spec.othmer and names[-1] == "T"):
        return True
    if spec.curves or spec.othmer or len(names) < 2 or not table.phases:
        return False
    points = set(zip(table.inputs[0].values.numbers.written, table.inputs[1].values.numbers.written, strict=True))
    return _count_singles(second for _, second in points) > _count_singles(first for first, _ in points)


def _check_othmer(along: Quantity, outputs: Collection[Quantity], place: Place) -> None:
    is_along_temperature = along.name == "T" and along.unit == "K"
    has_pressure = any(output.name == "p" and output.unit == "Pa" for output in outputs)
    if not (is_along_temperature and has_pressure):
        raise place.error("an Othmer fit needs the vapor pressure as an output 'p', along a temperature 'T'.")


def _read(declared: _Declaration, data: DataFile, column: str) -> _QuantityValues:
    """An input or output, from a column of the data."""
    name = declared.name
    spec = declared.spec
    place = declared.place
    unit = agreed_unit(data, column, spec.unit, place) or parse_unit("")
    if name in _KNOWN_UNITS and not unit.factors and spec.unit is None:
        raise place.error(f"the unit of {name} is not known. Add 'unit:' here.")
    with place.blamed(at_key=True):
        quantity = declared_quantity(name, unit, spec, place.key_location, spec.column or "")
    numbers = data.numbers(column, unit)
    si = field_in(None, quantity, unit).to_si(numbers.values).tolist()
    return _QuantityValues(quantity, PointValues(numbers, si, data.rows, data.position(column)))


def _open_matrix(spec: schema.Tabulated, declarations: Sequence[_Declaration], place: Place) -> DataFile:
    """A matrix or a folded table, as a list with a column for each of the declarations."""
    sought = [
        Sought((each.name, each.column), readable_unit(each.spec.unit or _KNOWN_UNITS.get(each.name)))
        for each in declarations
    ]
    path, choice, at = place.path(spec.file or ""), choice_of(spec, place), place["file"]
    with at.blamed():
        return read_matrix(path, choice, sought, spec.decimal, missing_words=spec.missing_words, warn=at.warn)


def _output_table(
    spec: schema.Tabulated, inputs: Sequence[_Declaration], output: _Declaration, place: Place
) -> _OutputTable:
    """An output's table, from its file."""
    declarations = [*inputs, output]
    if spec.layout == "list":
        columns = [declared.column for declared in declarations]
        # In ThermoML, outputs that were each sought alone could be found in blocks of different compounds.
        others = [each.column or name for name, each in spec.outputs.items() if is_xml(Path(spec.file or ""))]
        data = open_rows(spec, columns + others, place)
    else:
        columns = [declared.name for declared in declarations]
        data = _open_matrix(spec, declarations, place)
        warn_of_factors(data, spec, place)
    mistakes = Mistakes()
    found = []
    for declared, column in zip(declarations, columns, strict=True):
        with mistakes.gathered(), declared.place["column"].blamed():
            found.append(_read(declared, data, column))
            if declared is not output and data.saturated(column):
                declared.place.warn(
                    f"the rows that say 'Sat.' for {declared.name} are left out. To use them, write its value there."
                )
    mistakes.raise_if_any()
    return _OutputTable(inputs=found[:-1], output=found[-1], phases=data.phases, source=data.source)
