"""The order of a chapter's items, and their numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

from propbook.book.plan import BookPlan, ChapterPlan
from propbook.document.item import numbered_label
from propbook.spec.files.prose import Prose
from propbook.spec.planning.item import ItemHeader, ItemPlan


def tables_and_charts(chapter: ChapterPlan) -> tuple[list[ItemPlan | Prose], list[ItemPlan | Prose]]:
    """A volume's tables and its charts. Prose goes with the item that follows it, or else with the tables."""
    tables: list[ItemPlan | Prose] = []
    charts: list[ItemPlan | Prose] = []
    group = tables
    for part in reversed(chapter.items):
        if not isinstance(part, Prose):
            group = tables if part.is_table else charts
        group.insert(0, part)
    return tables, charts


class _Numbered(NamedTuple):
    """Something that the text can refer to: its name, its kind for `numbered_label`, and any number of its own."""

    name: str
    kind: str
    own_number: str | None = None


def _model_parts(chapter: ChapterPlan, section: str) -> list[_Numbered]:
    """The models' own tables and figures in one section of a volume."""
    found = []
    for plan in chapter.models:
        found += [_Numbered(name, "table" if part.is_table else "figure") for name, part in plan.parts(section).items()]
    return found


def _in_printed_order(chapter: ChapterPlan) -> list[_Numbered]:
    parts: list[ItemPlan | Prose] = [chapter.text] if chapter.text else []
    if chapter.models:
        tables, charts = tables_and_charts(chapter)
        parts += tables + charts
    else:
        parts += chapter.items
    parts += chapter.examples

    found = _model_parts(chapter, "ranges")
    for part in parts:
        if isinstance(part, Prose):
            found += [_Numbered(name, "equation") for name, _ in part.labels]
        else:
            found.append(_Numbered(part.header.id, "table" if part.is_table else "figure", part.header.number))
    return found + [part for section in ("fit", "verification", "constants") for part in _model_parts(chapter, section)]


def chapter_numbers(chapters: Sequence[ChapterPlan]) -> list[str]:
    """The number of each chapter. Appendices are counted apart from the rest, as A to Z and then AA, AB and so on."""
    numbers = map(str, count(1))
    letters = ("".join(each) for length in count(1) for each in product(ascii_uppercase, repeat=length))
    return [next(letters if chapter.is_appendix else numbers) for chapter in chapters]


def labels_in(book: BookPlan) -> dict[str, str]:
    """The label, such as "Table 2.1", of each item and equation of a book, by its name.

    Those without a number of their own are counted through their chapter, past any numbers that are taken in the book.
    An item that is built alone has only its own.
    """
    chapters = [_in_printed_order(chapter) for chapter in book.chapters]
    taken = {(entry.kind, entry.own_number) for entries in chapters for entry in entries}
    labels = {}
    for number, entries in zip(chapter_numbers(book.chapters), chapters, strict=True):
        counts: Counter[str] = Counter()
        for name, kind, chosen in entries:
            if chosen is None and book.single:
                continue
            while chosen is None:
                counts[kind] += 1
                candidate = f"{number}.{counts[kind]}"
                if (kind, candidate) not in taken:
                    chosen = candidate
            labels[name] = numbered_label(kind, chosen)
    return labels


def repeated_numbers(book: BookPlan) -> Iterator[str]:
    """A warning for each item whose own number an earlier one has too."""
    first_with: dict[str, ItemHeader] = {}
    for item in book.items:
        header = item.header
        label = f"{'Table' if item.is_table else 'Figure'} {header.number}"
        if header.number and (first := first_with.setdefault(label, header)) is not header:
            yield (
                f"{header.location}: {label} is the number of both {first.id} and {header.id}. Change one, or remove "
                "'number' and give the source's number as 'source_label'."
            )
