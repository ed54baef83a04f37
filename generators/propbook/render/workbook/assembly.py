"""Puts a workbook together from its chapters' sheets, after a sheet of contents and one of functions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from propbook.core.version import VERSION
from propbook.document.book import Book
from propbook.render.workbook import cells, contents, functions
from propbook.render.workbook.blanks import filled
from propbook.render.workbook.chapter import BACK, ChapterSheets, footer, protected
from propbook.render.workbook.functions import FunctionSheet
from propbook.render.workbook.names import sheet_name
from propbook.render.workbook.saving import Definition, Tab, saved
from propbook.render.workbook.sheet import Sheet

_RESERVED_BY_EXCEL = "History"


def assembled(book: Book, chapters: Sequence[ChapterSheets], title: str) -> bytes:
    """The bytes of the .xlsx file of a book, given the sheets of each chapter that has any."""
    taken = {each.casefold() for each in (contents.TITLE, functions.TITLE, _RESERVED_BY_EXCEL)}
    listed = FunctionSheet(cells.title_font(book.style.accent))
    tabs: list[Tab] = []
    definitions: list[Definition] = []
    links: dict[str, Mapping[str, str]] = {}
    for chapter in chapters:
        charts = "Charts" if len(book.chapters) == 1 else f"Charts of chapter {chapter.number}"
        values = {}
        for key in chapter.sheets:
            wanted, ending = chapter.titles.get(key, (charts, ""))
            values[key] = sheet_name(wanted, taken, ending)
        for key, group in chapter.groups.items():
            values[key] = listed.add(replace(group, link=filled(group.link, values)))
        for key, (name, entries) in chapter.lists.items():
            values[key] = listed.lists.address_of(name, entries)

        tabs += [Tab(values[key], sheet, values) for key, sheet in chapter.sheets.items()]
        definitions += [replace(each, text=filled(each.text, values)) for each in chapter.definitions]
        for item_id, places in chapter.links.items():
            links[item_id] = {word: filled(place, values) for word, place in places.items()}

    has_functions = any(chapter.groups for chapter in chapters)
    first = Sheet()
    width = contents.write_contents(first, book, links, has_functions=has_functions)
    front = [Tab(contents.TITLE, protected(first, book, width), {})]
    if has_functions:
        listed.finish(f"{footer(book)}.", BACK)
        front.append(Tab(functions.TITLE, protected(listed.sheet, book, width=0), {}))
    return saved(front + tabs, definitions, title=title, creator=book.author or f"propbook {VERSION}")
