"""Divides the writing of a book's workbooks into a step for each chapter, and puts their results together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from propbook.core.richtext import plain
from propbook.document.book import Book, Chapter
from propbook.document.figure import Figure
from propbook.document.table import Table
from propbook.render.format import Files, Materials, Preparation
from propbook.render.workbook.assembly import assembled
from propbook.render.workbook.chapter import ChapterSheets, chapter_sheets
from propbook.render.workbook.chartsheet import Chart
from propbook.render.workbook.names import DefinedNames, LookupNames


@dataclass(frozen=True)
class _WrittenChapter:
    """The result of a chapter's step: its `sheets`, and the bytes of its own `workbook`."""

    sheets: ChapterSheets
    workbook: bytes


def chapter_steps(materials: Materials) -> list[Preparation]:
    """A step for each chapter that has a workbook of its own. Each is given nothing of any other chapter."""
    book = materials.book
    chapters = book.chapters_with_own_files
    names = DefinedNames(book.tables if chapters else [])
    steps = []
    for chapter in chapters:
        alone = _chapter_alone(book, chapter)
        arguments = alone, _charts_of(alone, materials), names.of_lookups(alone.tables)
        steps.append(Preparation(f"Writing the sheets of chapter {chapter.number}", _write_chapter, arguments))
    return steps


def workbooks(materials: Materials) -> Files:
    """The book's workbook and its chapters'. The steps are done here unless `materials` has all their results."""
    book = materials.book
    chapters = book.chapters_with_own_files
    parts: Sequence[_WrittenChapter] = materials.parts
    if len(parts) != len(chapters):
        parts = [_write_chapter(*step.arguments) for step in chapter_steps(materials)]  # type: ignore[arg-type]
    sheets = [part.sheets for part in parts]
    if len(book.chapters) == 1:
        sheets = [chapter_sheets(book, _charts_of(book, materials), DefinedNames(book.tables).of_lookups(book.tables))]
    files = {f"{book.id}.xlsx": assembled(book, sheets, plain(book.overall_title))}
    for chapter, part in zip(chapters, parts, strict=True):
        files[f"workbooks/{chapter.file_stem}.xlsx"] = part.workbook
    return files


def _write_chapter(book: Book, charts: Mapping[str, Chart], names: Sequence[LookupNames]) -> _WrittenChapter:
    sheets = chapter_sheets(book, charts, names)
    return _WrittenChapter(sheets, assembled(book, [sheets], plain(book.chapters[0].title)))


def _charts_of(book: Book, materials: Materials) -> dict[str, Chart]:
    pictures = {figure.item.id: materials.pictures[figure.item.id] for figure in book.figures}
    return {item_id: Chart(each.small_png, each.width, each.height) for item_id, each in pictures.items()}


def _chapter_alone(book: Book, chapter: Chapter) -> Book:
    """A book of one chapter's tables and figures, with only the models and references that they use."""
    items = tuple(part for part in chapter.parts if isinstance(part, Table | Figure))
    book = replace(book, chapters=(replace(chapter, parts=items, symbols=()),), index=())
    used = {key for part in items for key in part.item.models}
    models = {key: model for key, model in book.models.items() if key in used}
    texts = [text for model in models.values() for text in (model.source, *model.uncertainty)]
    for part in items:
        texts += [part.item.title, *part.item.notices, *part.item.notes, part.item.credit]
    for table in book.tables:
        for column in table.columns:
            texts += [column.heading.label, *column.sentences]
    cited = {run.link for text in texts for run in text}
    return replace(book, models=models, references=tuple(each for each in book.references if each.id in cited))
