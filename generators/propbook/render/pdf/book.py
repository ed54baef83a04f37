"""Sets the book: measures its flows, makes them up into pages, and has those printed."""

import contextlib
from collections.abc import Iterable, Mapping

from propbook.core.housestyle import HouseStyle
from propbook.core.richtext import anchor
from propbook.document.book import Book, Chapter
from propbook.render.figures.picture import Picture
from propbook.render.pdf.engine import Engine, is_tested_release
from propbook.render.pdf.flow import PAPERS, HeightKey
from propbook.render.pdf.makeup import Flow, book_flows, chapter_flows, made_up
from propbook.render.pdf.metrics import overlay_style
from propbook.render.pdf.postprocess import OverlayError


def _may_overlay(style: HouseStyle) -> bool:
    """Whether long tables may be drawn as overlays, which would not follow a user's style sheet or templates."""
    return not (style.css or style.overrides) and is_tested_release()


def _height_keys(flows: Iterable[Flow]) -> list[HeightKey]:
    """What the flows need measured, in order and without repeats."""
    return list(dict.fromkeys(fragment.height_key for flow in flows for fragment in flow.unmeasured))


def heights_in(chapter: Chapter, paper_name: str, style: HouseStyle) -> dict[HeightKey, float]:
    """The heights of a chapter's fragments. Measuring is a third of the work of a PDF, so chapters are done apart."""
    engine = Engine(PAPERS[paper_name], style, {})
    return engine.heights(_height_keys(chapter_flows(chapter, engine, may_overlay=_may_overlay(style))))


def pdf_of(book: Book, pictures: Mapping[str, Picture], known: Mapping[HeightKey, float]) -> bytes:
    """The book as a PDF file. `known` are any heights that have been measured already."""
    if _may_overlay(book.style):
        with contextlib.suppress(OverlayError):
            return _typeset(book, pictures, known, may_overlay=True)
    return _typeset(book, pictures, known, may_overlay=False)


def _typeset(
    book: Book, pictures: Mapping[str, Picture], known: Mapping[HeightKey, float], *, may_overlay: bool
) -> bytes:
    files = {f"{anchor(name)}.svg": picture.bare_svg.encode() for name, picture in pictures.items()}
    paper = PAPERS[book.paper].narrowed() if book.is_only_cards else PAPERS[book.paper]
    engine = Engine(paper, book.style, files)
    flows = book_flows(book, engine, may_overlay=may_overlay)
    unknown = [key for key in _height_keys(flows) if key not in known]
    heights = {**known, **engine.heights(unknown)}

    filled = made_up(flows, heights, engine.paper)
    style = overlay_style(engine) if any(page.has_overlay for page in filled) else None
    return engine.pdf(book, filled, style)
