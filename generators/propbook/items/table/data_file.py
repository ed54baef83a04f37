"""Computes a table whose rows come from a data file."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from propbook.compute.text.captions import Captions
from propbook.compute.text.inputs import write_inputs
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats
from propbook.core.messages import _
from propbook.core.rounding import Precision, decimals_of
from propbook.core.status import Remark, Status
from propbook.core.units import Unit, parse_unit
from propbook.document.table import Column, Table
from propbook.items.table.columns import assembled_table, computed_column, rounded_column
from propbook.items.table.plan import FileRows, TablePlan, TextColumn
from propbook.items.table.vacuum import with_vacuum_cells
from propbook.models.result import Result
from propbook.spec.data.columns import Series, phase_doubts, states_of
from propbook.spec.planning.fields import Field

_SATURATED = Remark(Status.OK, _("The data give only “saturated” here. The value is the model’s."), expected=True)


def data_table(plan: TablePlan, listed: FileRows, captions: Captions) -> Table:
    """The table, with the file's own columns beside any that the model computes at its rows."""
    wording = captions.wording
    state = states_of(listed.inputs, plan.fixed, len(listed.remarks))
    axes = [
        _with_saturated_rows(_input_from_file(series, listed, wording), series, state, wording)
        for series in listed.inputs
    ]
    result = None
    if plan.model and plan.needs:
        result = plan.model.evaluate(plan.needs, **state, **listed.supplied)
        for doubt in phase_doubts(plan.model, listed.inputs, state):
            captions.warn(f"{plan.header.id}: {doubt}")

    columns = []
    for each in plan.columns:
        if isinstance(each, TextColumn):
            columns.append(Column(wording.heading(each.field), each.texts, ((),) * len(each.texts), is_text=True))
        elif isinstance(each, Field):
            assert result
            columns.append(computed_column(each.in_system(wording.system), result, wording))
        elif each.field.relative_to:
            assert result
            columns.append(_deviations(each, listed, result, state, wording))
        else:
            columns.append(_from_file(each, listed, wording))

    if axes:
        axes[-1] = _with_file_remarks(axes[-1], listed)
    else:
        columns[0] = _with_file_remarks(columns[0], listed)
    return assembled_table(plan, axes, columns, captions)


def _deviations(
    series: Series, listed: FileRows, result: Result, state: Mapping[str, Floats], wording: Wording
) -> Column:
    """The column of the amounts or percentages by which the file's values differ from the model's."""
    field = series.field.in_system(wording.system)
    assert field.relative_to
    measured = series.field.to_si(series.numbers.values, state)
    is_complete = np.asarray(np.isfinite([measured, *state.values()]).all(axis=0))
    remarks = [
        of_the_model if complete else listed.blank
        for of_the_model, complete in zip(result.remarks(*field.relative_to.needs), is_complete, strict=True)
    ]
    return rounded_column(field, field.read_off(result, measured), remarks, wording)


def _with_file_remarks(stub: Column, listed: FileRows) -> Column:
    """The table's stub column, marked with each row's remark from the file."""
    remarks = [
        (*own, Remark(Status.OK, text, expected=True)) if text else own
        for own, text in zip(stub.remarks, listed.remarks, strict=True)
    ]
    return replace(stub, remarks=tuple(remarks))


def _with_saturated_rows(column: Column, series: Series, state: Mapping[str, Floats], wording: Wording) -> Column:
    """An input's column with the model's own value, and a mark, wherever the file says `Sat.`"""
    cells, remarks = list(column.cells), list(column.remarks)
    values = series.field.in_system(wording.system).read_off(state)
    for row in series.saturated:
        if np.isfinite(values[row]):
            cells[row], remarks[row] = Precision(digits=5).write(values[row]), (_SATURATED,)
    return replace(column, cells=tuple(cells), remarks=tuple(remarks))


def _input_from_file(series: Series, listed: FileRows, wording: Wording) -> Column:
    """An input's column. It names the state of each row, so a converted one keeps more digits than the file's."""
    column, shown = _from_file(series, listed, wording), series.field.in_system(wording.system)
    if shown.unit == series.field.unit:
        return column
    values = series.numbers.values
    written = iter(write_inputs(series.field, values[np.isfinite(values)].tolist(), shown, is_measured=True))
    return replace(column, cells=tuple(next(written) if cell else "" for cell in column.cells))


def _from_file(series: Series, listed: FileRows, wording: Wording) -> Column:
    """A column of the file's numbers. Without a precision in the spec, each keeps the resolution that it has there."""
    shown = series.field.in_system(wording.system)
    values = series.field.converted(series.numbers.values, shown)
    series.field.check_level(series.numbers.values)
    shown.check_level(values)
    cells = tuple(
        (shown.precision or _resolution(written, series.field.unit, shown.unit)).write(value) if written else ""
        for written, value in zip(series.numbers.written, values.tolist(), strict=True)
    )
    column = Column(wording.heading(shown), cells, tuple(() if cell else listed.blank for cell in cells))
    return with_vacuum_cells(column, shown, values)


def _resolution(written: str, old: Unit, new: Unit) -> Precision:
    """About the resolution of a file's number, in another unit. A whole °F does not become a whole °C."""
    is_coarser_degree = new.dimension == parse_unit("K").dimension and new.scale > old.scale
    return Precision(decimals_of(written) + (1 if is_coarser_degree else 0)).rescaled(old.scale / new.scale)
