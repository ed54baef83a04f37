"""Rounds a model's values into the columns of a table, and puts the table together."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from propbook.compute.text.captions import Captions
from propbook.compute.text.item_units import ItemUnits
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats
from propbook.core.errors import InputError, Problem
from propbook.core.messages import _
from propbook.core.rounding import Precision, to_place
from propbook.core.status import Remark, Remarks, Status
from propbook.document.table import Column, Table, TableResult
from propbook.items.table.plan import TablePlan
from propbook.items.table.vacuum import with_vacuum_cells
from propbook.models.result import Result
from propbook.spec.planning.fields import Field
from propbook.spec.planning.tolerance import Tolerance
from propbook.spec.planning.uncertainty import HOW_TO_GET_ONE

_UNDEFINED = Remark(Status.NONE, _("The value that this one is relative to is zero."))


def default_precision(field: Field, tolerance: Tolerance | None) -> Precision:
    """The precision of a column whose spec gives none. Rounding then takes at most a quarter of any tolerance."""
    if tolerance is None:
        if field.is_percentage:
            return Precision(decimals=2)
        return Precision(digits=2) if field.relative_to else Precision()
    if tolerance.relative:
        return Precision(digits=min(15, max(4, math.ceil(math.log10(2000 / tolerance.size)))))
    return Precision(decimals=min(15, max(0, math.ceil(math.log10(2 / tolerance.size)))))


def computed_column(field: Field, result: Result, wording: Wording) -> Column:
    """The column that shows a field of the model's result, with the remarks on each cell."""
    remarks = result.remarks(*field.needs)
    if field.quantity.is_text:
        return Column(wording.heading(field), tuple(result[field.quantity.name].tolist()), tuple(remarks), is_text=True)
    if field.rounded_to:
        return _rounded_to_uncertainty(field, result, wording)
    return rounded_column(field, field.read_off(result), remarks, wording)


def _rounded_to_uncertainty(field: Field, result: Result, wording: Wording) -> Column:
    """The column with each value to the second digit of its uncertainty. One that has none keeps the usual digits."""
    values = field.read_off(result)
    column = rounded_column(field, values, result.remarks(field.quantity.name), wording)
    by_row = zip(column.cells, values.tolist(), field.decimals_for_uncertainty(result).tolist(), strict=True)
    cells = tuple(
        usual if math.isnan(decimals) else to_place(value, int(decimals)) for usual, value, decimals in by_row
    )
    return replace(column, cells=cells, digits=0)


def rounded_column(field: Field, values: Floats, remarks: Sequence[Remarks], wording: Wording) -> Column:
    """The column for values in the field's unit. An empty cell that no remark explains is a division by zero."""
    field.check_level(values)
    precision = field.precision or default_precision(field, None)
    cells = tuple(map(precision.write, values.tolist()))
    explained = tuple(
        found if cell or any(remark.status == Status.NONE for remark in found) else (_UNDEFINED,)
        for cell, found in zip(cells, remarks, strict=True)
    )
    digits = precision.digits if precision.decimals is None else 0
    return with_vacuum_cells(Column(wording.heading(field), cells, explained, digits=digits), field, values)


def assembled_table(
    plan: TablePlan,
    axes: Sequence[Column],
    columns: Sequence[Column],
    captions: Captions,
    results: Sequence[TableResult] = (),
) -> Table:
    """The table of these columns, with its title, notes and credit. Raises InputError if no cell has a value."""
    units = ItemUnits([*plan.fields, *plan.state_inputs], captions.wording.system)
    axes, columns = list(map(units.column, axes)), list(map(units.column, columns))
    results = [replace(result, column=units.column(result.column)) for result in results]
    remarks: list[Remark] = []
    for column in columns:
        remarks += chain.from_iterable(dict.fromkeys(column.remarks))
    if not any(any(column.cells) for column in columns):
        reasons = " ".join(dict.fromkeys(remark.reason for remark in remarks))
        raise InputError(Problem(f"no cell of this table has a value. {reasons}", plan.header.location))
    for column in columns:
        if column.heading.name in plan.uncertainty_columns and not any(column.cells):
            reasons = " ".join(dict.fromkeys(remark.reason for each in column.remarks for remark in each))
            message = f"the column {column.heading.name} has no uncertainty in any row. {reasons} {HOW_TO_GET_ONE}"
            raise InputError(Problem(message, plan.header.location))
    remarks += [remark for result in results for remark in result.remarks]
    shown = [*plan.needs, *(field.quantity.name for field in plan.inputs)]
    item = captions.item(
        plan.header, plan.model if plan.needs else None, plan.fixed, remarks, data_source=plan.source, shown=shown
    )
    return Table(item, tuple(axes), tuple(columns), plan.layout, results=tuple(results))
