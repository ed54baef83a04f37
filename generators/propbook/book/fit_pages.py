"""What a volume prints of a fitted model: where its data lie, its parameters, its statistics and its deviations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from propbook.book.model_tables import model_item
from propbook.compute.fits.deviations import deviations_from
from propbook.compute.fits.figures import deviation_figure
from propbook.compute.fits.tables import RoundedParameters, fitted_parameters_table, statistics_table
from propbook.compute.text.captions import Captions
from propbook.core.labels import capitalized
from propbook.core.messages import _, ngettext, translated
from propbook.document.figure import Figure
from propbook.document.table import Table
from propbook.models.fit_record import FitRecord
from propbook.spec.planning.verification import VerificationPlan


def _fitted(plan: VerificationPlan, fit: FitRecord) -> str:
    """What a sentence calls the model of a fit. The fits of a model that has several are numbered."""
    fits = plan.model.definition.fits
    if len(fits) == 1:
        return plan.in_words
    return _("{model} (fit {number} of {count})", model=plan.in_words, number=fits.index(fit) + 1, count=len(fits))


def fit_statements(plan: VerificationPlan) -> Iterator[str]:
    """A paragraph for Range and uncertainty on each of a model's fits."""
    stale = {each.name for each in plan.model.definition.stale_fits}
    for fit in plan.model.definition.fits:
        name = capitalized(translated(_fitted(plan, fit)))
        table = f"[@{plan.part_id(plan.fit_kind(fit, 'statistics'))}]"
        if fit.name in stale:
            yield ngettext(
                "{model} must be fitted again, since it or its data have changed. "
                "{table} holds it, as it now stands, against the {count} data point of its last fit.",
                "{model} must be fitted again, since it or its data have changed. "
                "{table} holds it, as it now stands, against the {count} data points of its last fit.",
                fit.count,
                model=name,
                table=table,
            )
        else:
            yield ngettext(
                "{model} rests on {count} data point, whose range and deviations are in {table}. "
                "Values that depend on the fit are marked as extrapolated beyond it.",
                "{model} rests on {count} data points, whose range and deviations are in {table}. "
                "Values that depend on the fit are marked as extrapolated beyond them.",
                fit.count,
                model=name,
                table=table,
            )


def fit_parameter_tables(
    plan: VerificationPlan, parameters: RoundedParameters, captions: Captions
) -> Mapping[str, Table]:
    """The table of each fit's parameters, by ID."""
    tables = []
    for fit in plan.model.definition.fits:
        title = _("Fitted parameters of {model}", model=_fitted(plan, fit))
        item = model_item(plan, plan.fit_kind(fit, "parameters"), captions, title=title, notes=())
        tables.append(
            fitted_parameters_table(fit, replace(plan.model.definition, parameters=parameters), item, captions.wording)
        )
    return {table.item.id: table for table in tables}


def fit_deviations(plan: VerificationPlan, captions: Captions) -> Iterator[Table | Figure]:
    """For each fit, the table of its statistics and a figure for each of its targets."""
    wording = captions.wording
    for fit in plan.model.definition.fits:
        targets = [deviations_from(plan.model, fit, name, wording) for name in fit.targets]
        title = _("{model} against the fitted data", model=capitalized(translated(_fitted(plan, fit))))
        item = model_item(plan, plan.fit_kind(fit, "statistics"), captions, title=title, notes=())
        yield statistics_table(fit, targets, item, wording)
        for target in targets:
            quantity = plan.model.quantities[target.name]
            called = f"${quantity.symbol}$" if quantity.symbol else quantity.description or quantity.label
            title = _(
                "Deviations of the data for {quantity} from {model}",
                quantity=called or target.name,
                model=_fitted(plan, fit),
            )
            item = model_item(plan, plan.fit_kind(fit, f"{target.name}-chart"), captions, title=title, notes=())
            yield replace(deviation_figure(target, item, wording), is_volumes_own=True)
