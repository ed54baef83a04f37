"""Sets the book: measures its flows, makes them up into pages, and has those printed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from propbook.core.housestyle import HouseStyle
from propbook.core.richtext import anchor
from propbook.document.book import Book
from propbook.render.figures.picture import Picture
from propbook.render.pdf.engine import Engine, PrintJob
from propbook.render.pdf.flow import PAPERS, Flow, HeightKey, Page
from propbook.render.pdf.listings import listings_of, page_numbers
from propbook.render.pdf.makeup import book_flows, made_up


def has_own_rules(style: HouseStyle) -> bool:
    """Whether a style sheet or a template of the user's may change the printed pages in ways that only layout shows."""
    return bool(style.css) or any(each.name.startswith("print/") for each in style.overrides)


def divisions_of(book: Book) -> list[Book]:
    """The parts of a book that start on a new page, each as a book with no more in it than its pages show.

    Those of a book with an index are its chapters and its references. A shorter book is one division.
    """
    if not book.index:
        return [book]
    bare = replace(book, chapters=(), references=(), conventions=(), models={}, index=(), is_division=True)
    chapters = [replace(bare, chapters=(chapter,)) for chapter in book.chapters]
    return [*chapters, replace(bare, references=book.references)] if book.references else chapters


def svg_files(pictures: Mapping[str, Picture]) -> dict[str, bytes]:
    """The pictures by the names under which pages ask for them."""
    return {f"{anchor(name)}.svg": picture.bare_svg.encode() for name, picture in pictures.items()}


def engine_for(book: Book, files: Mapping[str, bytes]) -> Engine:
    """An engine with the book's paper and style, which can reach these files."""
    paper = PAPERS[book.paper].narrowed() if book.is_only_cards else PAPERS[book.paper]
    return Engine(paper, book.style, files)


def _heights(flows: Iterable[Flow], engine: Engine, *, use_proxies: bool) -> dict[HeightKey, float]:
    """The heights of the flows' fragments. Each distinct thing is measured once."""
    measured_as = {
        fragment.height_key: (use_proxies and fragment.proxy) or fragment.height_key
        for flow in flows
        for fragment in flow.unmeasured
    }
    heights = engine.heights(list(dict.fromkeys(measured_as.values())))
    return {key: heights[measured] for key, measured in measured_as.items()}


def pages_of(division: Book, engine: Engine | None = None) -> list[Page]:
    """The pages of a division, made up."""
    engine = engine or engine_for(division, {})
    flows = book_flows(division, engine)
    return made_up(flows, _heights(flows, engine, use_proxies=not division.style.css), engine.paper)


def pdf_of(book: Book, pictures: Mapping[str, Picture], pages: Sequence[Page] = ()) -> bytes:
    """The book as a PDF file, laid out in one piece. Its `pages` are made up here, unless they are given."""
    engine = engine_for(book, svg_files(pictures))
    pages = pages or [page for division in divisions_of(book) for page in pages_of(division, engine)]
    listings = replace(listings_of(book), pages=page_numbers(pages, first=1))
    has_front = not (book.single or book.is_only_cards)
    return engine.pdf(PrintJob(book, pages, listings, has_front=has_front, has_index=bool(book.index)))
