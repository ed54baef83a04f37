"""The site's pages: a home page, one per chapter, one per table or chart, and the symbols and references."""

import mimetypes
import re
from collections.abc import Mapping, Sequence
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


def _pages(book: Book, addresses: Mapping[str, str], shared: Mapping[str, object]) -> dict[str, str]:
    """The HTML of every page, by file name. `shared` are the values that all templates get."""

    def resolved(link: re.Match[str]) -> str:
        name = link[1]
        address = addresses.get(name, f"#{name}")
        return f'<a href="{address}"'

    def page(template: str, *, chapter: Chapter | None = None, current: Part | None = None, **more: object) -> str:
        values = {**shared, "chapter": chapter, "current": current, **more}
        if values["workbook"] and chapter and any(chapter is each for each in book.chapters_with_own_files):
            values["workbook"] = f"../workbooks/{quote(chapter.file_stem)}.xlsx"
        html = render(f"web/{template}.html", book.style.overrides, **values)
        return _LINK_TO_ANCHOR.sub(resolved, html)

    if book.single:
        return {
            addresses[anchor(part.item.id)]: page("item", current=part, previous=None, following=None)
            for part in book.items
        }
    pages = {_HOME: page("home"), _NOTATION: page("notation")}
    for chapter in book.chapters:
        pages[addresses[chapter.id]] = page("chapter", chapter=chapter)
        items = [part for part in chapter.parts if isinstance(part, Table | Figure) and _kind(part) != "inline table"]
        for position, current in enumerate(items):
            previous = items[position - 1] if position > 0 else None
            following = items[position + 1] if position + 1 < len(items) else None
            address = addresses[anchor(current.item.id)]
            pages[address] = page("item", chapter=chapter, current=current, previous=previous, following=following)
    return pages


def _style_sheet(book: Book) -> str:
    """The text of `site.css`. The book's own rules come last, so that they win."""
    font_faces = "\n".join(face.rule(f"fonts/{face.file}") for face in fonts.FACES)
    accent = f":root {{ --accent: {book.style.accent}; }}"
    shipped = (TEMPLATES / "web" / "site.css").read_text("utf-8")
    return "\n".join([font_faces, accent, shipped, book.style.css])


def _scripts(book: Book, addresses: Mapping[str, str]) -> dict[str, str]:
    """The shipped scripts and the book's search index, by file name."""
    scripts = {path.name: path.read_text(encoding="utf-8") for path in sorted((TEMPLATES / "web").glob("*.js"))}
    if not book.single:
        index = htmlsafe_json_dumps(search_index(book, addresses), indent=0)
        scripts["index.js"] = f"window.propbookIndex = {index};\n"
    return scripts


def site_files(book: Book, pictures: Mapping[str, Picture], linked: Sequence[tuple[str, str]]) -> dict[str, bytes]:
    """The files under `html/`. `linked` gives the label and suffix of each file that the pages offer for download."""
    addresses = _addresses(book)
    downloads = [(label, f"../{quote(book.id)}.{suffix}") for label, suffix in linked]
    logo_name = _logo_name(book)
    # Users' own templates read these names too.
    shared = {
        "book": book,
        "pictures": pictures,
        "downloads": downloads,
        "kind": _kind,
        "blocks": web_blocks,
        "workbook": dict(downloads).get("Workbook", ""),
        "logo": logo_name,
        "lookup_data": lookup_data,
        "readout_data": readout_data,
        "scales_data": scales_data,
    }
    texts = _pages(book, addresses, shared) | {"site.css": _style_sheet(book)} | _scripts(book, addresses)
    files = {f"html/{name}": text.encode() for name, text in texts.items()}
    if book.style.logo:
        _, picture = book.style.logo
        files[f"html/{logo_name}"] = picture
    font_files = [face.path for face in fonts.FACES] + [fonts.FONTS / "OFL.txt"]
    return files | {f"html/fonts/{path.name}": path.read_bytes() for path in font_files}
