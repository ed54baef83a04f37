"""Computes a table of a model's mean errors, by groups of measurements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from propbook.compute.columns import number_column, text_column
from propbook.compute.text.captions import Captions
from propbook.compute.text.inputs import setting_text
from propbook.compute.text.item_units import ItemUnits
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats, Mask
from propbook.core.messages import _, in_sequence, ngettext
from propbook.core.richtext import plain
from propbook.core.rounding import Precision
from propbook.core.status import Remark, Remarks, Status, note
from propbook.document.table import Column, Table
from propbook.items.comparison.plan import ComparisonPlan, MeanErrorPlan
from propbook.models.base import Model
from propbook.models.result import Result
from propbook.spec.data.columns import Series, phase_doubts, states_of
from propbook.spec.planning.fields import Setting

# A footnote names at most so many of the measurements that a mean leaves out.
_MOST_NAMED = 3


@dataclass(frozen=True)
class _Compared:
    """One model at the measurements. `has_inputs` is false for a row of the file that lacks one."""

    subject: str
    model: Model
    result: Result
    has_inputs: Mask


def _of_model(series: Series, model: Model) -> Series:
    """A column of the file as that of one among several models, which converts it by its own molar mass."""
    return replace(series, field=replace(series.field, model=model))


def _compared(plan: ComparisonPlan, model: Model, subject: str, captions: Captions) -> _Compared:
    assert plan.listed
    inputs = [_of_model(series, model) for series in plan.listed.inputs]
    fixed = [replace(setting, field=replace(setting.field, model=model)) for setting in plan.fixed]
    state = states_of(inputs, fixed, len(plan.groups))
    for doubt in phase_doubts(model, inputs, state):
        captions.warn(f"{plan.header.id}: {subject and f'for {subject}, '}{doubt}")
    has_inputs = np.isfinite(list(state.values())).all(axis=0)
    return _Compared(subject, model, model.evaluate(plan.outputs, **state), np.asarray(has_inputs))


def _sizes(error: MeanErrorPlan, compared: _Compared) -> tuple[Floats, Mask]:
    """The size of each error in the column's unit, with a row for each measured quantity; and which of them count.

    A blank does not count, nor does the certain 0 or 1 of a component that is absent or alone.
    """
    measured = np.array([series.numbers.values for series in error.measured])
    computed = np.array(
        [_of_model(series, compared.model).field.read_off(compared.result) for series in error.measured]
    )
    differences = abs(computed - measured)
    if error.relative:
        absolute_zeros = np.array([[series.field.unit.from_si(0.0)] for series in error.measured])
        with np.errstate(all="ignore"):
            percentages = differences * (100 / abs(measured - absolute_zeros))
        in_si = percentages * 0.01
    else:
        in_si = differences * error.measured[0].field.unit.scale
    is_certain = np.isin(measured, (0, 1)) & (differences < 1e-12)
    return in_si / error.field.unit.scale, np.isfinite(measured) & ~is_certain & compared.has_inputs


def _left_out(plan: ComparisonPlan, compared: _Compared, rows: Mask, total: int, wording: Wording) -> Remark:
    """The footnote on a mean that leaves out these rows of the file, among `total`, since they have no error."""
    assert plan.listed
    named = []
    for row in np.flatnonzero(rows)[:_MOST_NAMED].tolist():
        settings = [Setting(each.field, each.numbers.written[row]) for each in plan.listed.inputs]
        state = ", ".join(plain(setting_text(each, wording)) for each in settings if each.written)
        if state:
            named.append(_("row {number} of the data ({state})", number=row + 1, state=state))
        else:
            named.append(_("row {number} of the data", number=row + 1))
    count = int(rows.sum())
    if count > _MOST_NAMED:
        # Translators: ends a list of rows of the data.
        named.append(ngettext("{count} more", "{count} more", count - _MOST_NAMED))
    remarks = compared.result.remarks(*plan.outputs)
    causes = [remark for row in np.flatnonzero(rows).tolist() for remark in remarks[row]]
    causes = [remark for remark in causes if remark.status == Status.NONE]
    why = note(ItemUnits(plan.fields, wording.system).remarks(causes[:1])) or _("A zero has no relative error.")
    values = {"left_out": count, "rows": in_sequence(named, "; ")}
    if compared.subject:
        opening = ngettext(
            "{model}: the mean leaves out {left_out} of {count} point: {rows}.",
            "{model}: the mean leaves out {left_out} of {count} points: {rows}.",
            total,
            model=compared.subject,
            **values,
        )
    else:
        opening = ngettext(
            "The mean leaves out {left_out} of {count} point: {rows}.",
            "The mean leaves out {left_out} of {count} points: {rows}.",
            total,
            **values,
        )
    return Remark(Status.NONE, in_sequence([opening, why]))


def _mean_errors(
    plan: ComparisonPlan, error: MeanErrorPlan, rows: Sequence[tuple[_Compared, Mask]], captions: Captions
) -> Column:
    """The column of one mean error. Each of `rows` has a model, and picks the measurements of one group."""
    assert plan.listed
    wording = captions.wording
    shown = error.field.in_system(wording.system)
    precision = shown.precision or Precision(digits=2)
    cells: list[str] = []
    remarks: list[Remarks] = []
    for compared, members in rows:
        sizes, counted = _sizes(error, compared)
        counted &= members
        own = error.field.converted(sizes[counted & np.isfinite(sizes)], shown)
        cells.append(precision.write(float(own.mean())) if len(own) else "")
        lacking = np.asarray((counted & ~np.isfinite(sizes)).any(axis=0))
        if lacking.any():
            remark = _left_out(plan, compared, lacking, int(counted.any(axis=0).sum()), wording)
            if len(own):
                remark = replace(remark, status=Status.OK, expected=True)
                captions.warn(f"{plan.header.id}: {remark.reason}")
            remarks.append((remark,))
        else:
            remarks.append(() if len(own) else plan.listed.blank)
    return Column(wording.heading(shown), tuple(cells), tuple(remarks))


def _points(plan: ComparisonPlan, compared: _Compared, members: Mask) -> int:
    """How many measurements of a group there are, less those at which the model has no value to compare."""
    has_a_value = np.isfinite([compared.result[name] for name in plan.outputs]).any(axis=0)
    return int((members & compared.has_inputs & has_a_value).sum())


def compute_comparison(plan: ComparisonPlan, captions: Captions) -> Table:
    """The table: for each group its count of points, the model's mean errors, and any quoted values."""
    assert plan.model
    assert plan.listed
    wording, blank = captions.wording, plan.listed.blank
    models = plan.model.alternatives or [("", plan.model)]
    names = tuple(dict.fromkeys([*plan.quoted_groups, *plan.groups]))
    groups = [np.array(plan.groups) == name for name in names]
    compared = [_compared(plan, model, plain(wording.text(subject)), captions) for subject, model in models]
    rows = list(product(compared, groups))

    columns = []
    if len(models) > 1:
        columns.append(text_column("model", _("Model"), [each.subject for each, _members in rows]))
    if plan.is_grouped:
        heading, texts = wording.heading(plan.fields[len(plan.inputs)]), names * len(models)
        columns.append(Column(heading, texts, ((),) * len(texts), is_text=True))
    columns.append(number_column("points", _("Points"), [str(_points(plan, *row)) for row in rows]))
    columns += [_mean_errors(plan, error, rows, captions) for error in plan.errors]
    for series in plan.quoted:
        written = dict(zip(plan.quoted_groups, series.numbers.written, strict=True))
        cells = tuple(written.get(name, "") for name in names) * len(models)
        columns.append(Column(wording.heading(series.field), cells, tuple(() if cell else blank for cell in cells)))
    item = captions.item(plan.header, plan.model, plan.fixed, data_source=plan.source, shown=plan.outputs)
    return Table(item, axes=(), columns=tuple(columns))
