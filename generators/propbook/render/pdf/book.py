"""Sets the book."""

import contextlib
from collections.abc import Iterable, Mapping
from typing import Protocol

from markupsafe import Markup

from propbook.core.housestyle import HouseStyle
from propbook.core.richtext import anchor
from propbook.document.book import Book, Chapter, Part, Passage, Section
from propbook.document.figure import Figure
from propbook.document.table import Table
from propbook.render.figures.picture import Picture
from propbook.render.figures.styles import SIZES
from propbook.render.pdf.engine import Engine, is_tested_release
from propbook.render.pdf.flow import PAPERS, Box, Fragment, Pages, Paper
from propbook.render.pdf.overprint import OverprintError
from propbook.render.pdf.tableflow import SPACE_BEFORE, TableFlow
from propbook.render.templates import macro

_PARTS = "print/parts.html"
# A figure may shrink this far to fit the rest of a page. Its smallest type is then still above 6 pt.
_LEAST_SCALE = 0.86
# More than these start a page of their own.
_FEW_REFERENCES = 12


class Flow(Protocol):
    """Something to be put on pages once its `unmeasured` fragments have their heights."""

    @property
    def unmeasured(self) -> list[Fragment]: ...

    def place(self, pages: Pages) -> None: ...


class TextFlow:
    def __init__(
        self, html: Markup, paper: Paper, *, leads_on: bool = False, before: float = 0.0, new_page: bool = False
    ) -> None:
        self.unmeasured = [Fragment(html, paper.text_width())]
        self._leads_on, self._before, self._new_page = leads_on, before, new_page

    def place(self, pages: Pages) -> None:
        if self._new_page:
            pages.turn()
        if self._before:
            pages.skip(self._before)
        pages.fit(self.unmeasured[0], leads_on=self._leads_on)


class FigureFlow:
    def __init__(self, figure: Figure, paper: Paper) -> None:
        self._figure, self._turned = figure, figure.size == "landscape"
        self._width = paper.text_width(turned=self._turned)
        self.unmeasured = [Fragment(macro(_PARTS, name, figure.item), self._width) for name in ("caption", "notes")]

    def place(self, pages: Pages) -> None:
        caption, notes = self.unmeasured
        (width, height), words = SIZES[self._figure.size], caption.height + notes.height
        if self._turned:
            pages.turn(turned=True)
        else:
            pages.upright()
            pages.skip(SPACE_BEFORE)
            if words + _LEAST_SCALE * height > pages.room:
                pages.turn()
        scale = min(self._width / width, max(_LEAST_SCALE, (pages.room - words) / height))
        html = macro(_PARTS, "plate", self._figure.item, width * scale, height * scale)
        for fragment in (caption, Fragment(html, height=height * scale), notes):
            pages.add(fragment)


def _may_ink(style: HouseStyle) -> bool:
    """Ink would not follow a user's style sheet or templates."""
    return not (style.css or style.overrides) and is_tested_release()


def _flow(part: Part, after_item: bool, paper: Paper, *, may_ink: bool) -> Flow:
    if isinstance(part, Table):
        return TableFlow(part, paper.text_width(), may_ink=may_ink)
    if isinstance(part, Figure):
        return FigureFlow(part, paper)
    if isinstance(part, Section):
        return TextFlow(macro(_PARTS, "section", part), paper, leads_on=True, before=SPACE_BEFORE)
    assert isinstance(part, Passage)
    return TextFlow(macro(_PARTS, "passage", Markup(part.html)), paper, leads_on=part.leads_on, before=14 * after_item)


def _flows_of(chapter: Chapter, paper: Paper, *, may_ink: bool) -> list[Flow]:
    pairs = zip((None, *chapter.parts), chapter.parts, strict=False)
    return [_flow(part, isinstance(before, Table | Figure), paper, may_ink=may_ink) for before, part in pairs]


def _flows(book: Book, paper: Paper, *, may_ink: bool) -> list[Flow]:
    flows: list[Flow] = []
    for chapter in book.chapters:
        if not book.single:
            flows.append(TextFlow(macro(_PARTS, "chapter", chapter), paper, leads_on=True, new_page=True))
        flows += _flows_of(chapter, paper, may_ink=may_ink)
    if book.single and isinstance(flows[-1], FigureFlow) and book.figures[0].size == "landscape":
        return flows
    if book.single:
        return [*flows, TextFlow(macro(_PARTS, "brief_back_matter", book), paper, before=SPACE_BEFORE)]
    if book.references:
        heading, is_long = macro(_PARTS, "references_heading"), len(book.references) > _FEW_REFERENCES
        flows.append(TextFlow(heading, paper, leads_on=True, before=2 * SPACE_BEFORE, new_page=is_long))
        flows += [TextFlow(macro(_PARTS, "reference", reference), paper) for reference in book.references]
    return flows


def _boxes(flows: Iterable[Flow]) -> list[Box]:
    return list(dict.fromkeys(fragment.box for flow in flows for fragment in flow.unmeasured))


def heights_in(chapter: Chapter, paper_name: str, style: HouseStyle) -> dict[Box, float]:
    """Measuring is a third of the work of a PDF, and can be done for each chapter apart."""
    paper = PAPERS[paper_name]
    return Engine(paper, style, {}).heights(_boxes(_flows_of(chapter, paper, may_ink=_may_ink(style))))


def pdf_of(book: Book, pictures: Mapping[str, Picture], known: Mapping[Box, float]) -> bytes:
    """`known` are any heights that have been measured already."""
    if _may_ink(book.style):
        with contextlib.suppress(OverprintError):
            return _set(book, pictures, known, may_ink=True)
    return _set(book, pictures, known, may_ink=False)


def _set(book: Book, pictures: Mapping[str, Picture], known: Mapping[Box, float], *, may_ink: bool) -> bytes:
    paper = PAPERS[book.paper]
    engine = Engine(
        paper, book.style, {f"{anchor(name)}.svg": picture.bare_svg.encode() for name, picture in pictures.items()}
    )
    flows, pages = _flows(book, paper, may_ink=may_ink), Pages(paper)
    heights = {**known, **engine.heights([box for box in _boxes(flows) if box not in known])}
    for flow in flows:
        for fragment in flow.unmeasured:
            fragment.height = heights[fragment.box]
        flow.place(pages)
    return engine.pdf(book, [page for page in pages.pages if page.fragments])
