"""Prints a long book in sheaves: its front matter, each chapter, its references and its index.

Each is a PDF file of its own, so that several processes can share the work, none holds the layout of the whole book,
and a chapter whose pages have not changed is not printed again. A book with its own style sheet or templates is printed
in one piece instead, since its rules may count or refer to pages anywhere.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from propbook.document.book import Book
from propbook.render.figures.picture import Picture
from propbook.render.format import Preparation
from propbook.render.pdf.book import divisions_of, engine_for, has_own_rules, pages_of, svg_files
from propbook.render.pdf.engine import Sheaf
from propbook.render.pdf.flow import Page
from propbook.render.pdf.joining import page_count
from propbook.render.pdf.listings import INDEX, listings_of, outline_of, page_numbers


@dataclass(frozen=True)
class Prepared:
    """The results of `preparations`: the pages of each division, and how many pages the front matter takes."""

    divisions: Sequence[Sequence[Page]]
    front_page_count: int


def _name(division: Book) -> str:
    return f"chapter {division.chapters[0].number}" if division.chapters else "the references"


def _front(book: Book) -> Sheaf:
    """The front matter, as yet without page numbers."""
    return Sheaf(outline_of(book), (), replace(listings_of(book), are_final=True), has_front=True, is_part=True)


def _page_count(front: Sheaf) -> int:
    return engine_for(front.book, {}).page_count(front)


def preparations(book: Book) -> list[Preparation]:
    """The steps that make up the pages of a book of several divisions, and count those of its front matter."""
    divisions = divisions_of(book)
    if len(divisions) < 2:
        return []
    steps = [Preparation(f"Making up the pages of {_name(each)}", pages_of, (each,)) for each in divisions]
    if not has_own_rules(book.style):
        steps.append(Preparation("Measuring the contents", _page_count, (_front(book),)))
    return steps


def prepared_from(results: Sequence[list[Page] | int]) -> Prepared:
    """The results of the `preparations`, sorted out. The count of pages is 0 if the book is to be in one piece."""
    counts = [each for each in results if isinstance(each, int)]
    return Prepared([each for each in results if not isinstance(each, int)], sum(counts))


def _print(sheaf: Sheaf, files: Mapping[str, bytes], expected_count: int | None) -> bytes | None:
    """A sheaf as a PDF file; or None if it is not of the expected length, as when a paragraph overflows its page."""
    content = engine_for(sheaf.book, files).pdf(sheaf)
    return content if expected_count in (None, page_count(content)) else None


def printing_steps(book: Book, pictures: Mapping[str, Picture], prepared: Prepared) -> list[Preparation]:
    """A step for each sheaf, in the order of the book. There are none if the book is to be printed in one piece."""
    if not prepared.front_page_count:
        return []
    steps = []
    numbers: dict[str, int] = {}
    first = prepared.front_page_count + 1
    for division, pages in zip(divisions_of(book), prepared.divisions, strict=True):
        files = svg_files({each.item.id: pictures[each.item.id] for each in division.figures})
        sheaf = Sheaf(replace(division, chapters=(), references=()), pages, first_number=first, is_part=True)
        steps.append(Preparation(f"Setting {_name(division)}", _print, (sheaf, files, len(pages))))
        numbers |= page_numbers(pages, first)
        first += len(pages)

    front = _front(book)
    assert front.listings
    front = replace(front, listings=replace(front.listings, pages=numbers | {INDEX: first}))
    index = replace(front, has_front=False, has_index=True, first_number=first)
    return [
        Preparation("Setting the contents", _print, (front, {}, prepared.front_page_count)),
        *steps,
        Preparation("Setting the index", _print, (index, {}, None)),
    ]
