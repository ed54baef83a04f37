"""Where each part of a book is on its site, and on the site of the same book in another system of units."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from propbook.core.richtext import anchor, plain
from propbook.document.book import Book, Chapter, Part, Passage, Section
from propbook.document.figure import Figure
from propbook.document.table import Table

HOME = "index.html"
NOTATION = "notation.html"
_EQUATION_ANCHOR = re.compile(r'<div class="equation" id="(.*?)"')


def kind(part: Part) -> str:
    """The word by which templates tell the parts of a chapter apart. An "inline table" has no page of its own."""
    if isinstance(part, Table):
        return "inline table" if part.belongs_to_text else "table"
    return {Figure: "figure", Section: "section", Passage: "passage"}[type(part)]


def _anchors(part: Part) -> list[str]:
    if isinstance(part, Passage):
        return _EQUATION_ANCHOR.findall(part.html)
    return [part.id if isinstance(part, Section) else anchor(part.item.id)]


def addresses_of(book: Book) -> dict[str, str]:
    """Where each anchor of the book is on the site."""
    if book.single:
        return _addresses_in_single(book)
    found = {reference.id: f"{NOTATION}#{reference.id}" for reference in book.references}
    for chapter in book.chapters:
        page = f"{chapter.id}.html"
        found[chapter.id] = page
        for part in chapter.parts:
            for name in _anchors(part):
                found[name] = f"{kind(part)}-{name}.html" if kind(part) in ("table", "figure") else f"{page}#{name}"
    return found


def _addresses_in_single(book: Book) -> dict[str, str]:
    """The page of each item of a `single` book, whose first is the home page.

    Other anchors need no address, since every page has the references and its own equations.
    """
    first, *others = book.items
    found = {anchor(first.item.id): HOME}
    for part in others:
        name = anchor(part.item.id)
        found[name] = f"{kind(part)}-{name}.html"
    return found


def _paired(ours: Sequence[str], theirs: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The positions of names that correspond: equal ones, and those of a run that as many new names have replaced."""
    for _, start, end, other_start, other_end in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        for offset, name in enumerate(ours[start:end]):
            position, other = start + offset, other_start + offset
            is_in_step = end - start == other_end - other_start
            if is_in_step and (theirs[other] == name or (name not in theirs and theirs[other] not in ours)):
                yield position, other
            elif name in theirs:
                yield position, theirs.index(name)


def _paired_anchors(ours: Chapter, theirs: Chapter) -> Iterator[tuple[str, str]]:
    """The anchors that correspond in two forms of a chapter. Sections are known by their titles, and items by ID."""
    for wanted in ("section", "table", "inline table", "figure"):
        own, others = ([part for part in chapter.parts if kind(part) == wanted] for chapter in (ours, theirs))
        own_names, other_names = (
            [plain(part.title) if isinstance(part, Section) else _anchors(part)[0] for part in parts]
            for parts in (own, others)
        )
        for position, other in _paired(own_names, other_names):
            yield _anchors(own[position])[0], _anchors(others[other])[0]


def counterparts(book: Book, other: Book) -> dict[str, str]:
    """For each address on the site of `book`, that of the same thing on the site of `other`.

    An item that `other` lacks leads to the one in its place, or else to its chapter, or else to the home page.
    """
    here, there = addresses_of(book), addresses_of(other)
    found = {HOME: HOME, NOTATION: HOME if other.single else NOTATION}
    for reference in book.references:
        found[f"{NOTATION}#{reference.id}"] = there.get(reference.id, found[NOTATION])
    titles = ([plain(chapter.title) for chapter in each.chapters] for each in (book, other))
    twins = {0: 0} if book.single or other.single else dict(_paired(*titles))
    for position, chapter in enumerate(book.chapters):
        twin = other.chapters[twins[position]] if position in twins else None
        twin_page = there.get(twin.id, HOME) if twin else HOME
        # The anchors of sections are only counted, so an equal one does not mean the same section.
        lasting = {name for part in chapter.parts if kind(part) != "section" for name in _anchors(part)} & set(there)
        paired = dict(_paired_anchors(chapter, twin)) if twin else {}
        if chapter.id in here:
            found[here[chapter.id]] = twin_page
        for name in (name for part in chapter.parts for name in _anchors(part) if name in here):
            found[here[name]] = there[name] if name in lasting else there.get(paired.get(name, ""), twin_page)
    return found
