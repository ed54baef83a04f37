"""A chapter's list of symbols."""

from collections.abc import Iterator

from propbook.book.plan import ChapterPlan
from propbook.compute.text.wording import Wording
from propbook.core.richtext import plain, symbol
from propbook.document.book import Symbol
from propbook.spec.files.prose import Prose
from propbook.spec.planning.fields import Field, field_in


def _printed_fields(chapter: ChapterPlan) -> Iterator[Field]:
    for part in chapter.parts:
        if isinstance(part, Prose):
            continue
        for field in part.fields:
            yield field
            if field.relative_to:
                yield field_in(field.relative_to.model, field.relative_to.quantity, None if field.molar else field.unit)


def symbols_of(chapter: ChapterPlan, wording: Wording) -> tuple[Symbol, ...]:
    """The symbols of a chapter's items, Latin before Greek, each once with all the units that it is printed in."""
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
