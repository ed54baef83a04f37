"""A chapter's list of symbols, and the book's definitions of units that have more than one meaning."""

from collections.abc import Iterator

from propbook.compute.wording import Wording
from propbook.core.richtext import plain, symbol
from propbook.core.rounding import localized
from propbook.document.book import Symbol
from propbook.spec.fields import Field, field_in
from propbook.spec.plans import BookPlan, ChapterPlan
from propbook.spec.prose import Prose

_CONVENTIONS = (
    ({"Btu"}, "The Btu is the International Table Btu: 1 Btu/lb = 2.326 kJ/kg."),
    ({"cal", "kcal"}, "The calorie is the thermochemical calorie, 4.184 J."),
    ({"psia"}, "Pressures in psia are absolute: 1 psia = 6.894757 kPa."),
    ({"psig", "barg"}, "Gauge pressures are measured from an atmosphere of 101.325 kPa (14.696 psia)."),
)
_OWN_NUMBERS = (
    "Some tables and figures have numbers of their own, which may recur in another chapter. Such a number in the text "
    "means the one in the same chapter."
)
_CONVERTED = "Units were converted for this edition, so some tables are given at states that are not round in them."


def conventions(wording: Wording, plan: BookPlan) -> tuple[str, ...]:
    found = [localized(sentence) for units, sentence in _CONVENTIONS if units & wording.units]
    axes = [axis for table in plan.tables for axis in table.axes if not axis.auto]
    if any(axis.field.in_system(wording.system).unit != axis.field.unit for axis in axes) and not plan.single:
        found.append(_CONVERTED)
    labels = list(wording.labels.values())
    return (*found, _OWN_NUMBERS) if len(set(labels)) < len(labels) else tuple(found)


def _printed_fields(chapter: ChapterPlan) -> Iterator[Field]:
    for part in chapter.parts:
        for field in () if isinstance(part, Prose) else part.fields:
            yield field
            if field.relative_to:
                yield field_in(field.model, field.relative_to, None if field.molar else field.unit)


def symbols_of(chapter: ChapterPlan, wording: Wording) -> tuple[Symbol, ...]:
    """Latin letters before Greek, each symbol once with all the units that it is printed in."""
    units: dict[tuple[str, str], dict[str, None]] = {}
    for field in _printed_fields(chapter):
        if field.quantity.symbol and field.quantity.description:
            found = units.setdefault((field.quantity.symbol, field.quantity.description), {})
            if not field.relative_to:
                found[field.in_system(wording.system).unit.printed] = None
    symbols = [
        Symbol(symbol(tex), wording.text(meaning), ", ".join(filter(None, printed)))
        for (tex, meaning), printed in units.items()
    ]
    return tuple(sorted(symbols, key=lambda each: (plain(each.symbol).casefold(), plain(each.symbol))))
