"""The workbook: a contents sheet, a sheet and a lookup for each table, and a sheet for each chart."""

import io
import re
from collections.abc import Mapping

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from propbook.core.richtext import Rich, plain, rich
from propbook.core.status import CHANGED
from propbook.core.version import VERSION
from propbook.document.book import Book
from propbook.document.figure import Figure
from propbook.document.item import Item
from propbook.document.table import Table
from propbook.render.figures.picture import Picture
from propbook.render.workbook import cells, contents
from propbook.render.workbook.formulas import Value
from propbook.render.workbook.lookupsheet import LookupSheet
from propbook.render.workbook.rules import Index, Rules
from propbook.render.workbook.saving import saved
from propbook.render.workbook.tablesheet import write_table

_INDEX = "Lookup index"
_PIXELS_PER_POINT, _PIXELS_PER_CHARACTER, _ROW_HEIGHT = 1.6, 7.0, 20
# A spreadsheet shrinks many columns to fit the paper, but cuts off a single one that is too wide.
_CHART_COLUMNS = 10


class _Writer:
    def __init__(self, book: Book) -> None:
        self._book, self.workbook = book, Workbook()
        self.workbook.worksheets[0].title = "Contents"
        self._footer = ", ".join(filter(None, [plain(book.title), book.imprint]))
        self._title = cells.title_font(book.style.accent)
        self._sheet_names = {"contents", "history", _INDEX.casefold()}
        self._defined_names: set[str] = set()
        self._index: Index | None = None
        self.results: dict[str, Mapping[str, Value]] = {}

    def _sheet(self, wanted: str, ending: str = "") -> Worksheet:
        sheet: Worksheet = self.workbook.create_sheet(cells.sheet_name(wanted, self._sheet_names, ending))
        return sheet

    def _closing(self, item: Item) -> list[Rich]:
        return [text for text in (*item.notes, rich(item.credit, " " * bool(item.credit), f"{self._footer}.")) if text]

    def table(self, table: Table) -> dict[str, str]:
        sheet = self._sheet(table.item.id)
        footnotes = [rich(f"{sign} {reason}") for sign, reason in table.footnotes]
        written = write_table(sheet, table, self._title, footnotes + self._closing(table.item))
        self.finish(sheet, written.width)
        if table.lookup is None:
            return {"Table": sheet.title}
        self._index = self._index or Index(self.workbook.create_sheet(_INDEX))
        own = self._sheet(table.item.id, " lookup")
        lookup = LookupSheet(own, table, Rules(table, table.lookup, written.bodies, written.across, self._index))
        lookup.write(
            self._title,
            [rich(reason) for sign, reason in table.footnotes if sign != CHANGED.sign] + self._closing(table.item),
        )
        own.sheet_properties.tabColor = cells.INPUT_COLOR
        cells.prepare_for_print(own, self._book.paper, 0, self._footer)
        self.results[own.title] = lookup.results
        for ending, address in lookup.names.items():
            name = defined_name(f"{table.item.id}_{ending}", self._defined_names)
            target = f"{quote_sheetname(own.title)}!{absolute_coordinate(address)}"
            self.workbook.defined_names[name] = DefinedName(name, attr_text=target)
        return {"Table": sheet.title, "Lookup": own.title}

    def figure(self, figure: Figure, picture: Picture) -> dict[str, str]:
        sheet, image = self._sheet(figure.item.id), Image(io.BytesIO(picture.png))
        image.width, image.height = (round(_PIXELS_PER_POINT * size) for size in (picture.width, picture.height))
        width = image.width / _PIXELS_PER_CHARACTER + 2
        cells.set_widths(sheet, [width / _CHART_COLUMNS] * _CHART_COLUMNS)
        row = cells.put_opening(sheet, figure.item, self._title, _CHART_COLUMNS)
        sheet.add_image(image, f"A{row}")
        below = row + image.height // _ROW_HEIGHT + 2
        for each in range(row, below):
            sheet.row_dimensions[each].height = 0.75 * _ROW_HEIGHT
        for each, text in enumerate(self._closing(figure.item), below):
            cells.put_paragraph(sheet, each, text, cells.SMALL, _CHART_COLUMNS)
        self.finish(sheet, width)
        sheet.page_setup.fitToHeight = 1
        return {"Chart": sheet.title}

    def finish(self, sheet: Worksheet, width: float) -> None:
        """Protected against slips, with no password, and ready to print."""
        cells.prepare_for_print(sheet, self._book.paper, width, self._footer)
        sheet.protection.sheet = True
        sheet.protection.formatColumns = sheet.protection.formatRows = False

    def hide_index(self) -> None:
        if self._index:
            sheet = self.workbook[_INDEX]
            sheet.sheet_state, sheet.protection.sheet = "hidden", True
            self.workbook.move_sheet(sheet, len(self.workbook.worksheets))


def defined_name(wanted: str, taken: set[str]) -> str:
    """A valid name that differs from every other in more than letter case. It is added to `taken`.

    Excel may take a name that starts with one letter and a digit, such as r134a, for a reference to a row or a column.
    """
    base = re.sub(r"^(?=[\d.]|[^\W\d_]\d)", "_", re.sub(r"[^\w.]", "_", wanted))
    name, number = base[-240:] if len(base) <= 240 else f"_{base[-239:]}", 1
    stem = name
    while name.casefold() in taken:
        number += 1
        name = f"{stem}_{number}"
    taken.add(name.casefold())
    return name


def workbook_of(book: Book, pictures: Mapping[str, Picture]) -> bytes:
    writer = _Writer(book)
    sheets = {
        each.item.id: writer.table(each) if isinstance(each, Table) else writer.figure(each, pictures[each.item.id])
        for each in book.items
    }
    writer.hide_index()
    workbook = writer.workbook
    contents.write_contents(workbook.worksheets[0], book, sheets)
    writer.finish(workbook.worksheets[0], sum(contents.WIDTHS))
    workbook.properties.title, workbook.properties.creator = plain(book.title), book.author or f"propbook {VERSION}"
    return saved(workbook, writer.results)
