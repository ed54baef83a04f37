"""The site's pages: a home page, one per chapter, one per table or chart, and the symbols and references."""

import mimetypes
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from urllib.parse import quote

from jinja2.utils import htmlsafe_json_dumps

from propbook.core.richtext import anchor
from propbook.core.shipped import TEMPLATES
from propbook.document.book import Book, Chapter, Part, Passage, Section
from propbook.document.figure import Figure
from propbook.document.table import Table
from propbook.render import fonts
from propbook.render.figures.picture import Picture
from propbook.render.site.lookupdata import lookup_data
from propbook.render.site.readoutdata import readout_data
from propbook.render.site.scriptdata import scales_data
from propbook.render.site.search import search_index
from propbook.render.site.tables import web_blocks
from propbook.render.templates import render

_HOME = "index.html"
_NOTATION = "notation.html"
_EQUATION_ANCHOR = re.compile(r'<div class="equation" id="(.*?)"')
_LINK_TO_ANCHOR = re.compile(r'<a href="#([^"]+)"')

_Maker = Callable[[], str | bytes]


def _kind(part: Part) -> str:
    """The word by which templates tell the parts of a chapter apart. An "inline table" has no page of its own."""
    if isinstance(part, Table):
        return "inline table" if part.belongs_to_text else "table"
    return {Figure: "figure", Section: "section", Passage: "passage"}[type(part)]


def _addresses(book: Book) -> dict[str, str]:
    """Where each anchor of the book is on the site."""
    if book.single:
        return _addresses_in_single(book)
    found = {reference.id: f"{_NOTATION}#{reference.id}" for reference in book.references}
    for chapter in book.chapters:
        page = f"{chapter.id}.html"
        found[chapter.id] = page
        for part in chapter.parts:
            if isinstance(part, Passage):
                found |= {name: f"{page}#{name}" for name in _EQUATION_ANCHOR.findall(part.html)}
            elif isinstance(part, Section):
                found[part.id] = f"{page}#{part.id}"
            else:
                name = anchor(part.item.id)
                is_inline = _kind(part) == "inline table"
                found[name] = f"{page}#{name}" if is_inline else f"{_kind(part)}-{name}.html"
    return found


def _addresses_in_single(book: Book) -> dict[str, str]:
    """The page of each item of a `single` book, whose first is the home page.

    Other anchors need no address, since every page has the references and its own equations.
    """
    first, *others = book.items
    found = {anchor(first.item.id): _HOME}
    for part in others:
        name = anchor(part.item.id)
        found[name] = f"{_kind(part)}-{name}.html"
    return found


def _logo_name(book: Book) -> str:
    """The name of the logo's file on the site, or "" if the book has no logo."""
    if not book.style.logo:
        return ""
    media_type, _ = book.style.logo
    return f"logo{mimetypes.guess_extension(media_type)}"


def _style_sheet(book: Book) -> str:
    """The text of `site.css`. The book's own rules come last, so that they win."""
    font_faces = "\n".join(face.rule(f"fonts/{face.file}") for face in fonts.FACES)
    accent = f":root {{ --accent: {book.style.accent}; }}"
    shipped = (TEMPLATES / "web" / "site.css").read_text("utf-8")
    return "\n".join([font_faces, accent, shipped, book.style.css])


class Site:
    """A book's site, each file of which is rendered only when it is asked for.

    `pictures` is asked only for the figures that a file shows. `linked` gives the label and suffix of each file that
    the pages offer for download.
    """

    def __init__(self, book: Book, pictures: Mapping[str, Picture], linked: Sequence[tuple[str, str]]) -> None:
        self._book = book
        self._pictures = pictures
        self._downloads = [(label, f"../{quote(book.id)}.{suffix}") for label, suffix in linked]
        self._addresses = _addresses(book)
        self._makers = {f"html/{name}": make for name, make in (self._pages() | self._assets()).items()}

    def names(self) -> list[str]:
        """The path of every file within the edition, such as `html/index.html`."""
        return list(self._makers)

    def file(self, name: str) -> bytes:
        """The contents of one of the `names`. Raises KeyError for any other."""
        content = self._makers[name]()
        return content.encode() if isinstance(content, str) else content

    def _pages(self) -> dict[str, _Maker]:
        """What makes each page, by file name."""
        book, addresses = self._book, self._addresses
        if book.single:
            return {
                addresses[anchor(part.item.id)]: partial(
                    self._page, "item", current=part, previous=None, following=None
                )
                for part in book.items
            }
        pages: dict[str, _Maker] = {_HOME: partial(self._page, "home"), _NOTATION: partial(self._page, "notation")}
        for chapter in book.chapters:
            pages[addresses[chapter.id]] = partial(self._page, "chapter", chapter=chapter)
            items = [
                each for each in chapter.parts if isinstance(each, Table | Figure) and _kind(each) != "inline table"
            ]
            for position, current in enumerate(items):
                previous = items[position - 1] if position > 0 else None
                following = items[position + 1] if position + 1 < len(items) else None
                pages[addresses[anchor(current.item.id)]] = partial(
                    self._page, "item", chapter=chapter, current=current, previous=previous, following=following
                )
        return pages

    def _assets(self) -> dict[str, _Maker]:
        """What makes the style sheet, the scripts, the logo and the fonts, by file name."""
        book = self._book
        assets: dict[str, _Maker] = {"site.css": partial(_style_sheet, book)}
        for path in sorted((TEMPLATES / "web").glob("*.js")):
            assets[path.name] = partial(path.read_text, encoding="utf-8")
        if not book.single:
            assets["index.js"] = self._search_script
        if logo := book.style.logo:
            assets[_logo_name(book)] = lambda: logo[1]
        for path in [*(face.path for face in fonts.FACES), fonts.FONTS / "OFL.txt"]:
            assets[f"fonts/{path.name}"] = path.read_bytes
        return assets

    def _search_script(self) -> str:
        index = htmlsafe_json_dumps(search_index(self._book, self._addresses), indent=0)
        return f"window.propbookIndex = {index};\n"

    def _page(
        self, template: str, *, chapter: Chapter | None = None, current: Part | None = None, **more: object
    ) -> str:
        """The HTML of one page, with each link to an anchor of the book led to the page that has it."""
        book = self._book
        workbook = dict(self._downloads).get("Workbook", "")
        if workbook and chapter and any(chapter is each for each in book.chapters_with_own_files):
            workbook = f"../workbooks/{quote(chapter.file_stem)}.xlsx"
        # Users' own templates read these names too.
        values = {
            "book": book,
            "chapter": chapter,
            "current": current,
            "pictures": self._pictures,
            "downloads": self._downloads,
            "kind": _kind,
            "blocks": web_blocks,
            "workbook": workbook,
            "logo": _logo_name(book),
            "lookup_data": lookup_data,
            "readout_data": readout_data,
            "scales_data": scales_data,
        }
        html = render(f"web/{template}.html", book.style.overrides, **values, **more)
        return _LINK_TO_ANCHOR.sub(self._resolved, html)

    def _resolved(self, link: re.Match[str]) -> str:
        name = link[1]
        address = self._addresses.get(name, f"#{name}")
        return f'<a href="{address}"'


def site_files(book: Book, pictures: Mapping[str, Picture], linked: Sequence[tuple[str, str]]) -> dict[str, bytes]:
    """Every file of the `Site` that these arguments make, by its path within the edition."""
    site = Site(book, pictures, linked)
    return {name: site.file(name) for name in site.names()}
