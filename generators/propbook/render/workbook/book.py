"""A workbook: its contents, a sheet for each table and each lookup, the charts, and the functions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from openpyxl import Workbook
from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from propbook.core.richtext import Rich, joined, plain, rich
from propbook.core.status import CHANGED
from propbook.core.version import VERSION
from propbook.document.book import Book, Chapter
from propbook.document.figure import Figure
from propbook.document.item import Item
from propbook.document.lookup.data import Lookup
from propbook.document.lookup.wording import Answer, purpose
from propbook.document.table import Table
from propbook.render.figures.picture import Picture
from propbook.render.workbook import cells, contents, functions
from propbook.render.workbook.chartsheet import ChartSheet
from propbook.render.workbook.formulas import Value
from propbook.render.workbook.functions import FunctionSheet
from propbook.render.workbook.lookupsheet import LookupSheet
from propbook.render.workbook.names import DefinedNames, sheet_name
from propbook.render.workbook.saving import saved
from propbook.render.workbook.tablesheet import write_table

_RESERVED_BY_EXCEL = "History"
_BACK = {contents.TITLE: cells.place(contents.TITLE)}


class Workbooks:
    """Makes the workbook of a book, or of one of its chapters. `pictures` are its drawn figures, by item ID."""

    def __init__(self, book: Book, pictures: Mapping[str, Picture]) -> None:
        self._book = book
        self._pictures = pictures
        self._names = DefinedNames(book.tables)
        self._answers = {lookup: Answer(table, lookup) for table in book.tables for lookup in table.lookups}

    def whole(self) -> bytes:
        """The bytes of the whole book's .xlsx file."""
        return self._workbook_of(self._book, plain(self._book.overall_title))

    def of_chapter(self, chapter: Chapter) -> bytes:
        """The bytes of a chapter's .xlsx file, which lists only the models and references that it uses."""
        book = replace(self._book, chapters=(chapter,))
        used = {key for part in book.items for key in part.item.models}
        models = {key: model for key, model in book.models.items() if key in used}
        texts = [text for model in models.values() for text in (model.source, *model.uncertainty)]
        for part in book.items:
            texts += [part.item.title, *part.item.notices, *part.item.notes, part.item.credit]
        for table in book.tables:
            for column in table.columns:
                texts += [column.heading.label, *column.sentences]
        cited = {run.link for text in texts for run in text}
        references = tuple(each for each in book.references if each.id in cited)
        return self._workbook_of(replace(book, models=models, references=references), plain(chapter.title))

    def _workbook_of(self, book: Book, title: str) -> bytes:
        writer = _WorkbookWriter(book, self._names, self._answers)
        for chapter in book.chapters:
            for part in chapter.parts:
                if isinstance(part, Table):
                    writer.add_table(part)
            writer.add_figures(chapter, self._pictures)
        writer.finish()
        writer.workbook.properties.title = title
        writer.workbook.properties.creator = book.author or f"propbook {VERSION}"
        return saved(writer.workbook, writer.results)


class _WorkbookWriter:
    """Adds a book's sheets to `workbook`, and collects in `results` each formula's value by sheet and address."""

    def __init__(self, book: Book, names: DefinedNames, answers: Mapping[Lookup, Answer]) -> None:
        self.workbook = Workbook()
        self.workbook.worksheets[0].title = contents.TITLE
        self.results: dict[str, Mapping[str, Value]] = {}
        self._book = book
        self._names = names
        self._answers = answers
        self._title_font = cells.title_font(book.style.accent)
        self._sheet_names = {each.casefold() for each in (contents.TITLE, functions.TITLE, _RESERVED_BY_EXCEL)}
        self._links: dict[str, Mapping[str, str]] = {}
        self._functions: FunctionSheet | None = None
        if any(table.lookup for table in book.tables):
            self._functions = FunctionSheet(self.workbook, names, self._title_font)

    def add_table(self, table: Table) -> None:
        """Add a table's sheet, and one for each of its lookups."""
        sheet = self._new_sheet(table.item.id)
        lookups: dict[str, tuple[Lookup, Worksheet]] = {}
        for lookup in table.lookups:
            by = lookup.inputs[-1].name
            word, ending = (f"By {by}", f" by {by}") if lookup.is_reverse else ("Lookup", " lookup")
            lookups[word] = lookup, self._new_sheet(table.item.id, ending)
        links = {"Table": cells.place(sheet.title)} | {
            word: cells.place(own.title) for word, (_, own) in lookups.items()
        }
        self._links[table.item.id] = links

        def links_from(word: str) -> dict[str, str]:
            return _BACK | {other: place for other, place in links.items() if other != word}

        footnotes = [rich(f"{sign} {reason}") for sign, reason in table.footnotes]
        notes = [note for note in table.item.notes if note not in table.notes_on_pages]
        closing = footnotes + self._closing_notes(table.item, notes)
        width = write_table(sheet, table, self._title_font, closing, links_from("Table"))
        self._protect(sheet, width, table.item)
        for word, (lookup, own) in lookups.items():
            self._write_lookup(own, table, lookup, links_from(word))

    def add_figures(self, chapter: Chapter, pictures: Mapping[str, Picture]) -> None:
        """Add one sheet with all the charts of a chapter, if it has any."""
        figures = [part for part in chapter.parts if isinstance(part, Figure)]
        if not figures:
            return
        if len(figures) == 1:
            sheet = self._new_sheet(figures[0].item.id)
        else:
            sheet = self._new_sheet(
                "Charts" if len(self._book.chapters) == 1 else f"Charts of chapter {chapter.number}"
            )
        charts = ChartSheet(sheet, [pictures[figure.item.id] for figure in figures])
        for figure in figures:
            item = figure.item
            closing = self._closing_notes(item, item.notes)
            address = charts.add(item, pictures[item.id], self._title_font, closing, _BACK)
            self._links[item.id] = {"Chart": cells.place(sheet.title, address)}
        # Upright pages have room for a chart of any shape, with its notes.
        self._protect(sheet, width=0, item=figures[0].item)

    def finish(self) -> None:
        """Write the first sheet, and close the sheet of functions."""
        sheet = self.workbook.worksheets[0]
        width = contents.write_contents(sheet, self._book, self._links, has_functions=self._functions is not None)
        self._protect(sheet, width)
        if self._functions:
            self._functions.finish(f"{self._footer(None)}.", _BACK)
            self._protect(self._functions.sheet, width=0)

    def _write_lookup(self, sheet: Worksheet, table: Table, lookup: Lookup, links: Mapping[str, str]) -> None:
        """Write a lookup's sheet, and define its names and its functions."""
        assert self._functions
        answer = self._answers[lookup]
        caption = table.item.caption
        if lookup.is_reverse:
            caption = rich(caption, ": ", purpose(table, lookup))
        heading_place = self._functions.add(table, lookup, answer, caption, cells.place(sheet.title))

        reasons = [rich(reason) for sign, reason in table.footnotes if sign != CHANGED.sign]
        notes = [note for note in table.item.notes if note not in table.notes_on_reading + table.notes_on_pages]
        lookup_sheet = LookupSheet(sheet, table, lookup, answer, self._functions.lists)
        closing = reasons + self._closing_notes(table.item, notes)
        lookup_sheet.write(self._title_font, rich("Lookup: ", caption), closing, {**links, "Functions": heading_place})
        sheet.sheet_properties.tabColor = cells.INPUT_COLOR
        cells.prepare_for_print(sheet, self._book.paper, width=0, footer=self._footer(table.item))  # always upright

        self.results[sheet.title] = lookup_sheet.working.results
        for (pattern, quantity), address in lookup_sheet.names.items():
            name = self._names.name(lookup, pattern, quantity)
            target = f"{quote_sheetname(sheet.title)}!{absolute_coordinate(address)}"
            self.workbook.defined_names[name] = DefinedName(name, attr_text=target)

    def _new_sheet(self, wanted: str, ending: str = "") -> Worksheet:
        sheet: Worksheet = self.workbook.create_sheet(sheet_name(wanted, self._sheet_names, ending))
        return sheet

    def _footer(self, item: Item | None) -> str:
        """The book's title and imprint, for an item's sheets or else for the contents."""
        title = self._book.title_over(item) if item else self._book.overall_title
        return ", ".join(filter(None, [plain(title), self._book.imprint]))

    def _closing_notes(self, item: Item, notes: Sequence[Rich]) -> list[Rich]:
        """The paragraphs under an item: some notes, and then its credit with the book's title and imprint."""
        credit = joined(" ", [item.credit, f"{self._footer(item)}."])
        return [text for text in (*notes, credit) if text]

    def _protect(self, sheet: Worksheet, width: float, item: Item | None = None) -> None:
        """Protect a sheet against slips, with no password, and make it ready to print."""
        cells.prepare_for_print(sheet, self._book.paper, width, self._footer(item))
        sheet.protection.sheet = True
        sheet.protection.formatColumns = sheet.protection.formatRows = False
