"""Computes a table of a model's mean errors, by groups of measurements."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from propbook.compute.columns import number_column, text_column
from propbook.compute.text.captions import Captions
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats, Mask
from propbook.core.richtext import plain
from propbook.core.rounding import Precision
from propbook.core.status import Remark, Remarks, Status
from propbook.document.table import Column, Table
from propbook.items.comparison.plan import ComparisonPlan, MeanErrorPlan
from propbook.models.result import Result
from propbook.models.wrappers.alternatives import CHOICE, Alternatives
from propbook.spec.data.columns import phase_doubts, states_of

_INCOMPLETE = (Remark(Status.NONE, "The model has no value at some of these measurements."),)


def _sizes(error: MeanErrorPlan, result: Result) -> tuple[Floats, Mask]:
    """The size of each error in the column's unit, with a row for each measured quantity; and which of them count.

    A blank does not count, nor does the certain 0 or 1 of a component that is absent or alone.
    """
    measured = np.array([series.numbers.values for series in error.measured])
    computed = np.array([series.field.read_off(result) for series in error.measured])
    differences = abs(computed - measured)
    if error.relative:
        absolute_zeros = np.array([[series.field.unit.from_si(0.0)] for series in error.measured])
        with np.errstate(all="ignore"):
            percentages = differences * (100 / abs(measured - absolute_zeros))
        in_si = percentages * 0.01
    else:
        in_si = differences * error.measured[0].field.unit.scale
    is_certain = np.isin(measured, (0, 1)) & (differences < 1e-12)
    return in_si / error.field.unit.scale, np.isfinite(measured) & ~is_certain


def _mean_errors(
    error: MeanErrorPlan, results: Sequence[Result], groups: Sequence[Mask], blank: Remarks, wording: Wording
) -> Column:
    """The column of one mean error. Each of `groups` picks the measurements of one row, for each model's result."""
    shown = error.field.in_system(wording.system)
    precision = shown.precision or Precision(digits=2)
    cells, remarks = [], []
    for (sizes, counted), members in product([_sizes(error, each) for each in results], groups):
        own = error.field.converted(sizes[counted & members], shown)
        if len(own) == 0:
            cells.append("")
            remarks.append(blank)
        else:
            cells.append(precision.write(float(own.mean())))
            remarks.append(() if cells[-1] else _INCOMPLETE)
    return Column(wording.heading(shown), tuple(cells), tuple(remarks))


def compute_comparison(plan: ComparisonPlan, captions: Captions) -> Table:
    """The table: for each group its count of points, the model's mean errors, and any quoted values."""
    assert plan.model
    assert plan.listed
    wording, blank = captions.wording, plan.listed.blank
    state = states_of(plan.listed.inputs, plan.fixed, len(plan.groups))
    for doubt in phase_doubts(plan.model, plan.listed.inputs, state):
        captions.warn(f"{plan.header.id}: {doubt}")
    names = tuple(dict.fromkeys([*plan.quoted_groups, *plan.groups]))
    has_inputs = np.isfinite(list(state.values())).all(axis=0)
    groups = [(np.array(plan.groups) == name) & has_inputs for name in names]
    subjects = plan.model.subjects if isinstance(plan.model, Alternatives) else ()
    choices = [{CHOICE.name: float(position)} for position in range(len(subjects))] or [{}]
    outputs = [each.field.name for error in plan.errors for each in error.measured]
    results = [plan.model.evaluate(outputs, **state, **choice) for choice in choices]

    columns = []
    if subjects:
        columns.append(text_column("model", "Model", [plain(wording.text(each)) for each in subjects for _ in names]))
    if plan.is_grouped:
        heading, texts = wording.heading(plan.fields[len(plan.inputs)]), names * len(results)
        columns.append(Column(heading, texts, ((),) * len(texts), is_text=True))
    columns.append(number_column("points", "Points", [str(members.sum()) for members in groups] * len(results)))
    columns += [_mean_errors(error, results, groups, blank, wording) for error in plan.errors]
    for series in plan.quoted:
        written = dict(zip(plan.quoted_groups, series.numbers.written, strict=True))
        cells = tuple(written.get(name, "") for name in names) * len(results)
        columns.append(Column(wording.heading(series.field), cells, tuple(() if cell else blank for cell in cells)))
    item = captions.item(plan.header, plan.model, plan.fixed, data_source=plan.source, shown=outputs)
    return Table(item, axes=(), columns=tuple(columns))
