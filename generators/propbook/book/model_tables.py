"""The tables of a model's ranges and errata, and what all of a model's own tables and figures have in common."""

import math
from collections.abc import Sequence
from dataclasses import replace

from propbook.compute.columns import sentence_column
from propbook.compute.text.captions import Captions
from propbook.core.errors import Location
from propbook.core.labels import capitalized
from propbook.core.messages import _, in_sequence, translated
from propbook.core.richtext import joined, rich, symbol
from propbook.core.rounding import shortest, typeset
from propbook.core.unit_systems import System, in_system
from propbook.core.units import Unit, parse_unit
from propbook.document.item import Item
from propbook.document.table import Column, Table
from propbook.models.base import Range
from propbook.models.quantity import Quantity
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.verification import VerificationPlan

_LIMIT_DIGITS = 6
_DIGITS_IN_BRACKETS = 4


def model_item(plan: VerificationPlan, kind: str, captions: Captions, *, title: str, notes: Sequence[str]) -> Item:
    """The ID, label and words of one of a model's own parts, whether a table or a figure."""
    header = ItemHeader(plan.part_id(kind) or "", title, number=None, notes=tuple(notes), location=Location(plan.name))
    checked = [check.published.field.name for check in plan.checks] if kind.startswith("verification") else []
    return captions.item(header, plan.model, credited=checked)


def model_table(
    plan: VerificationPlan,
    kind: str,
    columns: Sequence[Column],
    captions: Captions,
    *,
    title: str,
    notes: Sequence[str],
) -> Table:
    """One of a model's own parts that is a table."""
    item = model_item(plan, kind, captions, title=title, notes=notes)
    return Table(item, (), tuple(columns), belongs_to_text=True)


def ranges_table(plan: VerificationPlan, captions: Captions) -> Table:
    """The table of the hard limits of a model's inputs. Its CSV file has each end in a column of its own."""
    model, wording = plan.model, captions.wording
    limits = [(model.quantities[name], limit) for name, limit in model.ranges.items()]
    inputs = [joined(", ", [symbol(q.symbol), wording.text(q.description)]) for q, _limit in limits]
    columns = [
        sentence_column("input", _("Input"), inputs),
        sentence_column("from", _("From"), [rich(quantity.quote(limit.low)) for quantity, limit in limits]),
        sentence_column("to", _("To"), [rich(quantity.quote(limit.high)) for quantity, limit in limits]),
    ]
    note = _("Past these limits the model gives no value, and a table shows a dash.")
    flat = model_table(
        plan, "ranges", columns, captions, title=_("Limits of {model}", model=plan.in_words), notes=[note]
    )
    names = [
        joined(", ", [wording.text(capitalized(translated(q.description or q.label))), symbol(q.symbol)])
        or rich(q.name)
        for q, _limit in limits
    ]
    spans = [rich(_range_text(quantity, limit, wording.system)) for quantity, limit in limits]
    printed = (sentence_column("input", _("Input"), names), sentence_column("range", _("Range"), spans))
    return replace(flat, columns=printed, flat=flat)


def _range_text(quantity: Quantity, limit: Range, system: System | None) -> str:
    """A range in the book's system of units. Without one, in the customary unit and, in brackets, the US one."""
    customary = parse_unit(quantity.shown_in or quantity.unit)
    first, second = in_system(customary, system), in_system(customary, system or "us")
    if quantity.is_difference:
        first, second = first.of_differences(), second.of_differences()
    text = _span(limit, first, _LIMIT_DIGITS)
    return text if first == second else in_sequence([text, " (", _span(limit, second, _DIGITS_IN_BRACKETS), ")"], "")


def _span(limit: Range, unit: Unit, digits: int) -> str:
    low, high = (shortest(unit.from_si(end), digits) for end in (limit.low, limit.high))
    if math.isfinite(limit.low) and math.isfinite(limit.high):
        return _("{low} to {high}", low=typeset(low), high=unit.with_number(high))
    if math.isfinite(limit.low):
        return _("from {low} up", low=unit.with_number(low))
    return _("up to {high}", high=unit.with_number(high)) if math.isfinite(limit.high) else _("any value")


def errata_table(plan: VerificationPlan, captions: Captions) -> Table:
    """The table of the misprints in a model's source."""
    text = captions.wording.text
    columns = [
        sentence_column("place", _("Place"), [text(erratum.place) for erratum in plan.errata]),
        sentence_column("printed", _("As printed"), [text(erratum.printed) for erratum in plan.errata]),
        sentence_column("correct", _("As used here, and why"), [text(erratum.correct) for erratum in plan.errata]),
    ]
    return model_table(
        plan,
        "errata",
        columns,
        captions,
        title=_("Errata to the source of {model}", model=plan.in_words),
        notes=plan.errata_notes,
    )
