"""Page make-up: turns the parts of a book into flows, and puts those on pages. Lengths are in points."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from markupsafe import Markup

from propbook.document.book import Book, Chapter, Passage, Section
from propbook.document.figure import Figure
from propbook.document.table import Table
from propbook.render.figures.styles import SIZES
from propbook.render.pdf.card import CardFlow
from propbook.render.pdf.engine import Engine
from propbook.render.pdf.flow import Fragment, HeightKey, Page, Pages, Paper
from propbook.render.pdf.metrics import overlay_style, table_metrics
from propbook.render.pdf.tableflow import SPACE_BEFORE, TableFlow, is_long
from propbook.render.templates import macro

_PARTS = "print/parts.html"
# A figure may shrink this far to fit the rest of a page. Its smallest type is then still above 6 pt.
_LEAST_SCALE = 0.86
# More than these start a page of their own.
_FEW_REFERENCES = 12
# Between a table or a figure and the prose under it.
_SPACE_AFTER_ITEM = 14


class Flow(Protocol):
    """Something to be put on pages once its `unmeasured` fragments have their heights."""

    @property
    def unmeasured(self) -> list[Fragment]:
        """The fragments whose heights WeasyPrint has to find."""

    def place(self, pages: Pages) -> None:
        """Put the content on the pages, starting new ones as needed."""


class TextFlow:
    """A heading, a passage or a reference, which is one fragment."""

    def __init__(
        self,
        html: Markup,
        paper: Paper,
        *,
        keep_with_next: bool = False,
        space_before: float = 0.0,
        new_page: bool = False,
    ) -> None:
        self._fragment = Fragment(html, paper.text_width())
        self._keep_with_next = keep_with_next
        self._space_before = space_before
        self._new_page = new_page
        self.unmeasured = [self._fragment]

    def place(self, pages: Pages) -> None:
        """Put the text on the current page, or whole on the next."""
        if self._new_page:
            pages.start_page()
        if self._space_before:
            pages.skip(self._space_before)
        pages.fit(self._fragment, keep_with_next=self._keep_with_next)


class FigureFlow:
    """A figure between its caption and its notes."""

    def __init__(self, figure: Figure, paper: Paper) -> None:
        self._figure = figure
        self._turned = figure.size == "landscape"
        self._width = paper.text_width(turned=self._turned)
        self._caption = Fragment(macro(_PARTS, "caption", figure.item), self._width)
        self._notes = Fragment(macro(_PARTS, "notes", figure.item), self._width)
        self.unmeasured = [self._caption, self._notes]

    def place(self, pages: Pages) -> None:
        """Put the figure on the current page if a little shrinking is enough. A landscape one gets its own page."""
        width, height = SIZES[self._figure.size]
        text_height = self._caption.height + self._notes.height
        if self._turned:
            pages.start_page(turned=True)
        else:
            pages.ensure_portrait()
            pages.skip(SPACE_BEFORE)
            if text_height + _LEAST_SCALE * height > pages.room:
                pages.start_page()
        scale = min(self._width / width, max(_LEAST_SCALE, (pages.room - text_height) / height))
        html = macro(_PARTS, "plate", self._figure.item, width * scale, height * scale)
        pages.add(self._caption)
        pages.add(Fragment(html, height=height * scale))
        pages.add(self._notes)


def chapter_flows(chapter: Chapter, engine: Engine, *, may_overlay: bool) -> list[Flow]:
    """A flow for each part of the chapter, without the chapter's heading."""
    paper = engine.paper
    flows: list[Flow] = []
    follows_item = False
    for part in chapter.parts:
        if isinstance(part, Table) and part.layout == "card":
            flows.append(CardFlow(part, engine))
        elif isinstance(part, Table):
            style = overlay_style(engine) if may_overlay and is_long(part) else None
            flows.append(TableFlow(part, paper.text_width(), table_metrics(engine), style))
        elif isinstance(part, Figure):
            flows.append(FigureFlow(part, paper))
        elif isinstance(part, Section):
            html = macro(_PARTS, "section", part)
            flows.append(TextFlow(html, paper, keep_with_next=True, space_before=SPACE_BEFORE))
        else:
            assert isinstance(part, Passage)
            html = macro(_PARTS, "passage", Markup(part.html))
            space = _SPACE_AFTER_ITEM if follows_item else 0
            flows.append(TextFlow(html, paper, keep_with_next=part.leads_on, space_before=space))
        follows_item = isinstance(part, Table | Figure)
    return flows


def reference_flows(book: Book, paper: Paper) -> list[Flow]:
    """The list of references under its heading, if there are any."""
    if not book.references:
        return []
    heading = TextFlow(
        macro(_PARTS, "references_heading"),
        paper,
        keep_with_next=True,
        space_before=2 * SPACE_BEFORE,
        new_page=len(book.references) > _FEW_REFERENCES,
    )
    entries = [TextFlow(macro(_PARTS, "reference", reference), paper) for reference in book.references]
    return [heading, *entries]


def book_flows(book: Book, engine: Engine, *, may_overlay: bool) -> list[Flow]:
    """The flows of all that follows the front matter."""
    if book.is_only_cards:
        return [CardFlow(table, engine, alone_in=book) for table in book.tables]
    paper = engine.paper
    flows: list[Flow] = []
    for chapter in book.chapters:
        if not book.single:
            flows.append(TextFlow(macro(_PARTS, "chapter", chapter), paper, keep_with_next=True, new_page=True))
        flows += chapter_flows(chapter, engine, may_overlay=may_overlay)
    if not book.single:
        return flows + reference_flows(book, paper)
    is_one_landscape_figure = (
        len(book.items) == 1 and isinstance(flows[-1], FigureFlow) and book.figures[0].size == "landscape"
    )
    if not is_one_landscape_figure:
        flows.append(TextFlow(macro(_PARTS, "brief_back_matter", book), paper, space_before=SPACE_BEFORE))
    return flows


def made_up(flows: Sequence[Flow], heights: Mapping[HeightKey, float], paper: Paper) -> list[Page]:
    """The pages that the flows fill. `heights` are those of their unmeasured fragments."""
    pages = Pages(paper)
    for flow in flows:
        for fragment in flow.unmeasured:
            fragment.height = heights[fragment.height_key]
        flow.place(pages)
    return [page for page in pages.pages if page.fragments]
