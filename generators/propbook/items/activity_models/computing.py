"""Fits several activity models to the same measurements, and computes the table that compares them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from propbook.compute.columns import number_column, sentence_column
from propbook.compute.text.captions import Captions
from propbook.compute.text.credits import sentence
from propbook.compute.text.wording import Wording
from propbook.core.errors import CheckError, InputError
from propbook.core.messages import _, in_sequence, ngettext
from propbook.core.richtext import Rich, filled, joined, rich, symbol
from propbook.core.rounding import Precision, list_separator, shortest, typeset
from propbook.core.status import Remark, Remarks, Status
from propbook.core.units import parse_unit
from propbook.document.table import Column, Heading, Table
from propbook.fitting.planning import FitPlan
from propbook.items.activity_models.plan import ActivityModelsPlan, CandidatePlan
from propbook.models.base import Model
from propbook.models.binary.quantities import ONE_SERIES
from propbook.spec.planning.fields import Field

if TYPE_CHECKING:
    from propbook.fitting.solving import FitResult

_NOT_FITTED = (Remark(Status.NONE, _("The fit of this model found no minimum."), expected=True),)
_SPLITS = Remark(Status.OK, _("This model splits the liquid in two under the conditions of the data."), expected=True)
_DIGITS = 5
_COMPOSITIONS = np.linspace(0, 1, 101)


def compute_activity_models(plan: ActivityModelsPlan, captions: Captions) -> Table:
    """The table, with a row for each model: its fitted parameters, its deviations and its azeotrope."""
    wording = captions.wording
    fits = [_fitted(each, plan.header.id, captions) for each in plan.candidates]
    models = [fit.problem.model_with(fit.values) if fit else None for fit in fits]
    data = plan.candidates[0].fit
    names = sentence_column("model", _("Model"), [wording.text(each.label) for each in plan.candidates])
    parameters = [_parameters(model, wording) if model else () for model in models]
    columns = [names, sentence_column("parameters", _("Parameters"), parameters)]
    for name in dict.fromkeys(target.name for _set, target in data.targets):
        marks = [(_SPLITS,) if model and len(columns) == 2 and _splits(model, data) else () for model in models]
        columns += _deviation_columns(name, data, fits, marks, wording)
    columns += _azeotrope_column(data, models)

    conventions = in_sequence(dict.fromkeys(each.convention for each in plan.candidates), "; ")
    method = (
        ngettext(
            "Each model is fitted to the same {count} value, with the same weights.",
            "Each model is fitted to the same {count} values, with the same weights.",
            data.point_count,
        ),
        _("The deviations are the mean and the largest size of those between the data and the fit."),
    )
    notes = in_sequence(method), _("Conventions: {conventions}.", conventions=conventions)
    sources = "; ".join(dict.fromkeys(each.source or each.label for each in data.sets))
    item = captions.item(replace(plan.header, notes=(*plan.header.notes, *notes)), None, data_source=sources)
    credit = joined(" ", [item.credit, sentence(wording.text(plan.pure_components))])
    return Table(replace(item, credit=credit), axes=(), columns=tuple(columns))


def _fitted(candidate: CandidatePlan, item_id: str, captions: Captions) -> "FitResult | None":
    """The candidate's fit, or None with a warning if that fails."""
    from propbook.fitting.problem import LeastSquaresProblem
    from propbook.fitting.solving import solve  # SciPy is slow to load

    # Van Laar's parameters cannot pass through zero, so a mixture with negative deviations must start below it.
    plan = candidate.fit
    start = np.array([each.start for each in plan.unknowns])
    problem = LeastSquaresProblem(plan)
    is_interaction = np.array([each.parameter != "nonrandomness" for each in plan.unknowns])
    mirrored = np.where(is_interaction, -start, start)
    if np.linalg.norm(problem.residuals(mirrored)) < np.linalg.norm(problem.residuals(start)):
        pairs = zip(plan.unknowns, mirrored.tolist(), strict=True)
        plan = replace(plan, unknowns=[replace(each, start=value) for each, value in pairs])
    try:
        return solve(plan)
    except (CheckError, InputError) as error:
        reason = str(error).replace("Nothing was written.", "").strip()
        captions.warn(f"{item_id}: {candidate.label} is left blank: {reason}")
        return None


def _parameters(model: Model, wording: Wording) -> Rich:
    """Each parameter with its value and unit, on one line."""
    parts = []
    for parameter in model.definition.parameters.values():
        wording.uses(parameter.unit)
        *first, last = (shortest(float(each), _DIGITS) for each in parameter.written)
        values = joined(list_separator(), [*map(typeset, first), parameter.unit.with_number(last)])
        parts.append(rich(symbol(parameter.symbol), "\u00a0=\u00a0", values))
    return joined("; ", parts)


def _splits(model: Model, data: FitPlan) -> bool:
    """Whether some liquid splits at a temperature or a pressure of the data."""
    for each in data.sets:
        level = "T" if "T" in each.states else "p"
        ends = np.array([[np.nanmin(each.states[level])], [np.nanmax(each.states[level])]])
        if (model.evaluate(["branch"], **{level: ends, "x": _COMPOSITIONS})["branch"] == "two liquids").any():
            return True
    return False


def _deviation_columns(
    name: str, data: FitPlan, fits: Sequence["FitResult | None"], marks: Sequence[Remarks], wording: Wording
) -> Iterator[Column]:
    """The mean and the largest deviation of one target. The first column bears the `marks`."""
    from propbook.fitting.deviations import FitDeviations

    parts = [part for part, (_set, target) in enumerate(data.targets) if target.name == name]
    field: Field = data.targets[parts[0]][1].series.field
    is_relative = all(data.targets[part][1].relative for part in parts)
    unit = parse_unit("%") if is_relative else field.in_system(wording.system).unit.of_differences()
    factor = 1.0 if is_relative else field.unit.scale / unit.scale
    sizes = [factor * FitDeviations(fit, parts, fit.after).sizes if fit else np.array([np.nan]) for fit in fits]
    wording.uses(unit)
    label = filled(_("Deviation of {symbol}"), symbol=symbol(field.symbol))
    for key, word, summary in (("mean", _("mean"), np.mean), ("largest", _("largest"), np.max)):
        values = [float(summary(each)) for each in sizes]
        least = min((each for each in values if each > 0), default=1.0)
        precision = Precision(max(0, 1 - int(np.floor(np.log10(least)))), 0)
        column = number_column(f"{name}_{key}", "", [precision.write(each) for each in values], _NOT_FITTED)
        remarks = tuple(own + mark for own, mark in zip(column.remarks, marks, strict=True))
        yield replace(
            column,
            heading=Heading(f"{name}_{key}", label, rich(word), unit),
            remarks=remarks if key == "mean" else column.remarks,
        )


def _azeotrope_column(data: FitPlan, models: Sequence[Model | None]) -> list[Column]:
    """The column of each model's azeotrope; or none, unless the data are one isotherm or isobar that has one."""
    for level, share in ONE_SERIES.items():
        values = np.concatenate([each.states.get(level, np.array([np.inf])) for each in data.sets])
        if np.nanmax(values) <= (1 + share) * np.nanmin(values) < np.inf:
            state = {level: np.nanmean(values), "alpha": 1.0}
            results = [model.evaluate(["x"], **state) if model else None for model in models]
            cells = tuple(Precision(3, 0).write(float(each["x"])) if each else "" for each in results)
            remarks = tuple(each.remarks("x")[0] if each else _NOT_FITTED for each in results)
            marked = tuple(tuple(replace(each, expected=True) for each in own if each.marked) for own in remarks)
            heading = Heading("x_azeotrope", rich(_("Azeotrope")), symbol("x"), parse_unit(""))
            return [Column(heading, cells, marked)] if any(cells) else []
    return []
