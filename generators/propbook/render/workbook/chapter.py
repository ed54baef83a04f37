"""The sheets of one chapter: one for each table and each lookup, and one of charts.

They are written once, with blanks, for both the chapter's own workbook and the book's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from openpyxl.utils import absolute_coordinate

from propbook.core.richtext import Rich, joined, plain, rich
from propbook.core.status import CHANGED
from propbook.document.book import Book
from propbook.document.item import Item
from propbook.document.lookup.data import Lookup
from propbook.document.lookup.wording import Answer, purpose
from propbook.document.table import Table
from propbook.render.workbook import cells, contents
from propbook.render.workbook.blanks import blank
from propbook.render.workbook.chartsheet import Chart, ChartSheet
from propbook.render.workbook.functions import FunctionGroup, function_definitions, function_group
from propbook.render.workbook.lists import Lists
from propbook.render.workbook.lookupsheet import LookupSheet
from propbook.render.workbook.names import LookupNames
from propbook.render.workbook.saving import Definition
from propbook.render.workbook.sheet import Sheet
from propbook.render.workbook.sheetxml import SheetXml, sheet_xml
from propbook.render.workbook.tablesheet import write_table

BACK = {contents.TITLE: cells.place(contents.TITLE)}
"""The link that every other sheet has to the first."""


@dataclass
class ChapterSheets:
    """What a chapter adds to a workbook. The keys are those of blanks, and hold only within the chapter.

    Attributes:
        number: The chapter's number.
        sheets: The sheets in their order, by the key that stands for the title.
        titles: By the same key, the wanted title and its ending. A sheet of several charts has none.
        links: By item ID, the places of the item's sheets by the words that link to them.
        definitions: The names of the lookups' cells and functions.
        groups: What the sheet of functions says of each lookup, by the key that stands for its place there.
        lists: The name and the values of each list that the lookups search, by the key that stands for its range.
    """

    number: str
    sheets: dict[str, SheetXml] = field(default_factory=dict)
    titles: dict[str, tuple[str, str]] = field(default_factory=dict)
    links: dict[str, Mapping[str, str]] = field(default_factory=dict)
    definitions: list[Definition] = field(default_factory=list)
    groups: dict[str, FunctionGroup] = field(default_factory=dict)
    lists: dict[str, tuple[str, tuple[float | str, ...]]] = field(default_factory=dict)


def chapter_sheets(book: Book, charts: Mapping[str, Chart], names: Sequence[LookupNames]) -> ChapterSheets:
    """The sheets of a book of one chapter. `charts` are by item ID, and `names` in the order of the lookups."""
    writer = _ChapterWriter(book, names)
    for table in book.tables:
        writer.add_table(table.as_flat)
    if book.figures:
        writer.add_charts([figure.item for figure in book.figures], charts)
    return writer.written


def footer(book: Book, item: Item | None = None) -> str:
    """The book's title and imprint, for an item's sheets or else for the contents."""
    title = book.title_over(item) if item else book.overall_title
    return ", ".join(filter(None, [plain(title), book.imprint]))


def protected(sheet: Sheet, book: Book, width: float, item: Item | None = None) -> SheetXml:
    """A sheet that is protected against slips and ready to print. `width` is that of its columns, in characters."""
    cells.prepare_for_print(sheet, book.paper, width, footer(book, item))
    sheet.is_protected = True
    return sheet_xml(sheet)


class _ChapterWriter:
    """Adds the sheets of a book of one chapter to `written`."""

    def __init__(self, book: Book, names: Sequence[LookupNames]) -> None:
        (chapter,) = book.chapters
        self._lists = Lists()
        self.written = ChapterSheets(chapter.number, lists=self._lists.by_key)
        self._book = book
        self._names = dict(zip((lookup for table in book.tables for lookup in table.lookups), names, strict=True))
        self._title_font = cells.title_font(book.style.accent)

    def add_table(self, table: Table) -> None:
        """Add a table's sheet, and one for each of its lookups."""
        key = self._new_key(table.item.id)
        lookups: dict[str, tuple[Lookup, str]] = {}
        for lookup in table.lookups:
            by = lookup.inputs[-1].name
            word, ending = (f"By {by}", f" by {by}") if lookup.is_reverse else ("Lookup", " lookup")
            lookups[word] = lookup, self._new_key(table.item.id, ending)
        links = {"Table": cells.place(blank(key))}
        links |= {word: cells.place(blank(own)) for word, (_, own) in lookups.items()}
        self.written.links[table.item.id] = links

        def links_from(word: str) -> dict[str, str]:
            return BACK | {other: place for other, place in links.items() if other != word}

        self.written.sheets[key] = self._table_sheet(table, links_from("Table"))
        for word, (lookup, own) in lookups.items():
            self._add_lookup(own, table, lookup, links_from(word))

    def add_charts(self, items: Sequence[Item], charts: Mapping[str, Chart]) -> None:
        """Add one sheet with the charts of all these items."""
        key = self._new_key(items[0].id) if len(items) == 1 else "charts"
        sheet = Sheet()
        writer = ChartSheet(sheet, [charts[item.id] for item in items])
        for item in items:
            address = writer.add(item, charts[item.id], self._title_font, self._closing_notes(item, item.notes), BACK)
            self.written.links[item.id] = {"Chart": cells.place(blank(key), address)}
        # Upright pages have room for a chart of any shape, with its notes.
        self.written.sheets[key] = protected(sheet, self._book, width=0, item=items[0])

    def _table_sheet(self, table: Table, links: Mapping[str, str]) -> SheetXml:
        sheet = Sheet()
        footnotes = [rich(f"{sign} {reason}") for sign, reason in table.footnotes]
        notes = [note for note in table.item.notes if note not in table.notes_on_pages]
        closing = footnotes + self._closing_notes(table.item, notes)
        width = write_table(sheet, table, self._title_font, closing, links)
        return protected(sheet, self._book, width, table.item)

    def _add_lookup(self, key: str, table: Table, lookup: Lookup, links: Mapping[str, str]) -> None:
        """Add a lookup's sheet, and define its names and its functions."""
        written, names, answer = self.written, self._names[lookup], Answer(table, lookup)
        caption = table.item.caption
        if lookup.is_reverse:
            caption = rich(caption, ": ", purpose(table, lookup))
        group = f"functions of {key}"
        written.groups[group] = function_group(table, lookup, names, caption, cells.place(blank(key)))
        written.definitions += function_definitions(table, lookup, answer, names, caption, self._lists)

        reasons = [rich(reason) for sign, reason in table.footnotes if sign != CHANGED.sign]
        notes = [note for note in table.item.notes if note not in table.notes_on_reading + table.notes_on_pages]
        sheet = Sheet(tab_color=cells.INPUT_COLOR)
        lookup_sheet = LookupSheet(sheet, blank(key), table, lookup, answer, self._lists)
        closing = reasons + self._closing_notes(table.item, notes)
        lookup_sheet.write(self._title_font, rich("Lookup: ", caption), closing, {**links, "Functions": blank(group)})
        # A lookup is always printed upright.
        cells.prepare_for_print(sheet, self._book.paper, width=0, footer=footer(self._book, table.item))
        written.sheets[key] = sheet_xml(sheet)
        for ending, address in lookup_sheet.names.items():
            written.definitions.append(Definition(names[ending], cells.place(blank(key), absolute_coordinate(address))))

    def _new_key(self, wanted: str, ending: str = "") -> str:
        """The key that stands for the title of a new sheet."""
        key = f"sheet {len(self.written.titles)}"
        self.written.titles[key] = wanted, ending
        return key

    def _closing_notes(self, item: Item, notes: Sequence[Rich]) -> list[Rich]:
        """The paragraphs under an item: some notes, and then its credit with the book's title and imprint."""
        credit = joined(" ", [item.credit, f"{footer(self._book, item)}."])
        return [text for text in (*notes, credit) if text]
