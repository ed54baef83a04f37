"""The workbook's first sheet: its contents, and all that a reader without the book must know."""

import io
from collections.abc import Mapping
from itertools import count

import PIL.Image
from openpyxl.styles import Font

from propbook.core.richtext import Rich, plain, rich
from propbook.core.version import VERSION
from propbook.document.book import Book
from propbook.document.figure import Figure
from propbook.document.table import Table
from propbook.render.templates import render
from propbook.render.workbook import cells, functions
from propbook.render.workbook.sheet import Image, Sheet

TITLE = "Contents"
_LOGO_HEIGHT = 48
_PICTURE_FORMATS = ("png", "jpeg", "gif")
_LABEL_WIDTH = 13.0
_TITLE_WIDTH = 78.0
_LINK_WIDTH = 10.0
_LEAST_LINKS = 2


class _ContentsWriter:
    """Fills the contents sheet from the top down."""

    def __init__(self, sheet: Sheet, columns: int) -> None:
        self._sheet = sheet
        self._columns = columns
        self._last_row = 0

    def logo(self, picture: bytes) -> None:
        """Put a picture in the first row."""
        with PIL.Image.open(io.BytesIO(picture)) as opened:
            width = round(_LOGO_HEIGHT * opened.width / opened.height)
            suffix = (opened.format or "").lower()
            if suffix not in _PICTURE_FORMATS:
                converted = io.BytesIO()
                opened.save(converted, "png")
                picture, suffix = converted.getvalue(), "png"
        self._sheet.images.append(Image(picture, suffix, 1, width, _LOGO_HEIGHT))
        self._sheet.row_dimensions[1].height = _LOGO_HEIGHT
        self._last_row = 1

    def paragraph(self, text: Rich | str, font: Font = cells.TEXT) -> None:
        """Write a text across the sheet. An empty one takes no row."""
        if text:
            self._last_row += 1
            cells.put_paragraph(self._sheet, self._last_row, text, font, self._columns)

    def heading(self, text: Rich | str) -> None:
        """Write a text in bold, after a blank row."""
        self._last_row += 1
        self.paragraph(text, cells.BOLD)

    def entry(self, label: str, title: Rich, links: Mapping[str, str]) -> None:
        """Write a label and a title, and the `links` after them."""
        self._last_row += 1
        sheet, row = self._sheet, self._last_row
        cells.put_text(sheet, row, 1, label).alignment = cells.WRAPPED
        cells.put_text(sheet, row, 2, title).alignment = cells.WRAPPED
        cells.put_links(sheet, row, count(3), links)
        sheet.row_dimensions[row].height = cells.LINE_HEIGHT * cells.lines_needed(plain(title), _TITLE_WIDTH)


def write_contents(sheet: Sheet, book: Book, links: Mapping[str, Mapping[str, str]], *, has_functions: bool) -> float:
    """Write the book's title, the list of its items, a guide to the sheets, and its models and references.

    `links` gives, by item ID, the places of the item's sheets by the words that link to them. Returns the width.
    """
    widths = [_LABEL_WIDTH, _TITLE_WIDTH] + [_LINK_WIDTH] * max([_LEAST_LINKS, *map(len, links.values())])
    cells.set_widths(sheet, widths)
    writer = _ContentsWriter(sheet, len(widths))
    if book.style.logo:
        media_type, picture = book.style.logo
        if "svg" not in media_type:
            writer.logo(picture)
    writer.paragraph(book.overall_title, cells.title_font(book.style.accent))
    writer.paragraph(book.subtitle)
    writer.paragraph(". ".join(filter(None, [book.author, book.imprint, f"Computed by propbook {VERSION}."])))

    for chapter in book.chapters:
        writer.heading("Contents" if book.single else rich(f"{chapter.number}  ", chapter.title))
        for part in chapter.parts:
            if isinstance(part, Table | Figure):
                writer.entry(part.item.label, part.item.title, links[part.item.id])

    if has_functions:
        writer.heading("Functions")
        writer.entry("", rich("The lookups as functions, to type in any cell"), {"List": cells.place(functions.TITLE)})

    writer.heading("How to read the sheets")
    for line in (*render("workbook/guide.txt").splitlines(), *book.conventions):
        writer.paragraph(line)

    for model in book.models.values():
        writer.heading(rich(f"Model {model.name}, version {model.version}: ", model.title))
        writer.paragraph(rich("Source: ", model.source))
        for statement in model.uncertainty:
            writer.paragraph(statement)

    if book.references:
        writer.heading("References")
    for reference in book.references:
        writer.paragraph(reference.text)
    return sum(widths)
