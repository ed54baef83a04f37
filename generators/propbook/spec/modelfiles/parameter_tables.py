"""Reads the `parameter_tables` of a model file."""

import re
from collections.abc import Mapping
from dataclasses import replace

from propbook.core.errors import suggest
from propbook.models.definition import Definition, Parameter
from propbook.models.parameter_tables import WILDCARD, ParameterTable
from propbook.spec import schema
from propbook.spec.files.yamlfile import Mistakes, Place


def with_parameter_tables(definition: Definition, spec: schema.Model, place: Place) -> Definition:
    """The definition with its file's tables, in place of any inherited ones. Raises InputError for their mistakes."""
    if spec.parameter_tables is None:
        return definition
    mistakes = Mistakes()
    tables = []
    for name, written in spec.parameter_tables.items():
        with mistakes.gathered():
            tables.append(_table(name, written, definition.parameters, place["parameter_tables"][name]))
    mistakes.raise_if_any()
    parameters = dict(definition.parameters)
    for table in tables:
        for member in table.members:
            for name, subject in table.subjects(member).items():
                if subject and name in parameters:
                    parameters[name] = replace(parameters[name], subject=subject)
    return replace(definition, parameters=parameters, parameter_tables=tuple(tables))


def _table(name: str, spec: schema.ParameterTable, parameters: Mapping[str, Parameter], place: Place) -> ParameterTable:
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
        raise place.error("this name ends the table's ID. Use small letters, digits and hyphens.", at_key=True)
    if spec.of and spec.along:
        raise place["along"].error("'along' cannot stand beside 'of'. Remove one.", at_key=True)
    if spec.along and spec.along not in parameters:
        raise place["along"].error(f"the model has no parameter '{spec.along}'. {suggest(spec.along, parameters)}")
    cases = spec.of.items() if isinstance(spec.of, dict) else zip(spec.of, spec.of, strict=True)
    table = ParameterTable(
        name=name,
        title=spec.title,
        members=tuple(spec.parameters),
        cases=tuple(cases),
        along=spec.along,
        heading=spec.heading,
        notes=tuple(spec.notes),
    )
    for member in table.members:
        if mistake := _mistake_in(member, table, parameters):
            raise place["parameters"].error(mistake)
    return table


def _mistake_in(member: str, table: ParameterTable, parameters: Mapping[str, Parameter]) -> str:
    """What is wrong with one of a table's `parameters`, with the remedy; or an empty string."""
    wildcards = member.count(WILDCARD)
    if not wildcards:
        if member not in parameters:
            return f"the model has no parameter '{member}'. {suggest(member, parameters)}"
        count = len(parameters[table.along].written) if table.along else len(table.cases)
        if count and len(parameters[member].written) != count:
            return f"{member} needs a number for each of the table's {count} cases. Move it to another table."
        return ""
    if not table.cases:
        return f"'{member}' has a *, which stands for each name under 'of'. Add 'of'."
    if wildcards > 2 or (wildcards == 2 and len(table.members) > 1):
        return f"'{member}' cannot stand here. A matrix is one name with two *, in a table of its own."
    found = [parameters[name] for name in table.subjects(member) if name in parameters]
    if not found:
        return f"no parameter is named like '{member}', such as {next(iter(table.subjects(member)))}. Check 'of'."
    if len({each.unit.dimension for each in found}) > 1:
        return f"the parameters named like '{member}' differ in dimension. Check their units."
    if wildcards == 2 and any(len(each.written) > 1 for each in found):
        return f"a matrix has one number for each pair, and '{member}' names lists. Move them to another table."
    return ""
