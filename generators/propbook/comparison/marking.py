"""Marks a book's changed cells, and adds the chapter that lists the changes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from propbook.comparison.changes import ABSENT, RESULTS, ColumnChange, Diff
from propbook.comparison.overlays import overlays
from propbook.comparison.summary import model_title, structural_changes
from propbook.comparison.wording import printed, with_symbols
from propbook.compute.columns import number_column, sentence_column
from propbook.core.richtext import Rich, Run, anchor, joined, rich, to_html
from propbook.core.rounding import Precision, localized, shortest
from propbook.core.status import CHANGED
from propbook.core.units import parse_unit
from propbook.document.book import Book, Chapter, Part, Passage
from propbook.document.figure import Figure
from propbook.document.item import Item
from propbook.document.table import Column, Table

_TITLE = "Changes in this edition"
_MOST_DIGITS = 7

_PARAMETER_DIGITS = 7


def _marked(part: Part, diff: Diff) -> Part:
    """A part of a chapter, with the remark `CHANGED` on each cell that changed if it is a table."""
    if not isinstance(part, Table) or part.item.id not in diff.items:
        return part
    changed_rows = diff.items[part.item.id].cells

    def marked_column(column: Column) -> Column:
        rows = changed_rows.get(column.heading.name, ())
        remarks = tuple((*own, CHANGED) if row in rows else own for row, own in enumerate(column.remarks))
        return replace(column, remarks=remarks)

    return replace(
        part,
        axes=tuple(map(marked_column, part.axes)),
        columns=tuple(map(marked_column, part.columns)),
        results=tuple(replace(result, column=marked_column(result.column)) for result in part.results),
    )


def _paragraph(*parts: str | Rich) -> Passage:
    return Passage(f"<p>{to_html(rich(*parts))}</p>")


def _link(item: Item) -> Rich:
    """An item's label as a link to it; or its title, if it has no label."""
    if not item.label:
        return item.title
    return (Run(item.label.replace(" ", "\u00a0", 1), link=anchor(item.id)),)


def _with_distinct_labels(book: Book) -> dict[str, Table | Figure]:
    """The book's items by ID. A label that recurs in the book is followed by the number of its chapter."""
    counts = Counter(part.item.label for part in book.items)
    found: dict[str, Table | Figure] = {}
    for chapter in book.chapters:
        for part in chapter.parts:
            if isinstance(part, Table | Figure):
                label = part.item.label
                if label and counts[label] > 1:
                    label += f" of chapter {chapter.number}"
                found[part.item.id] = replace(part, item=replace(part.item, label=label))
    return found


def _paragraphs(diff: Diff, items: Mapping[str, Table | Figure], since: str) -> Iterator[Passage]:
    """The chapter's prose: what the mark means, which models changed, and what came, went or was reworded."""
    if diff.items:
        yield _paragraph(f"Cells that differ from {since} are marked {CHANGED.sign}.")
    else:
        yield _paragraph(f"No printed number has moved since {since}.")
    for model in diff.models:
        yield _paragraph(model_title(model), ".")
        for name in model.files:
            yield _paragraph(_file_change(name, *model.others[name]))
    if diff.items_added:
        yield _paragraph("New: ", joined(", ", [_link(items[key].item) for key in diff.items_added]), ".")
    if diff.items_removed:
        yield _paragraph(f"Removed: {', '.join(diff.items_removed)}.")
    for key, change in diff.items.items():
        for line in structural_changes(change):
            yield _paragraph("In ", _link(items[key].item), f", {printed(line)}.")


def _file_change(name: str, old_hash: str, new_hash: str) -> str:
    if old_hash == ABSENT:
        return f"It now rests on the data in {name}."
    return f"It no longer rests on the data in {name}." if new_hash == ABSENT else f"Its data in {name} have changed."


def _shortened(old: str, new: str) -> tuple[str, str]:
    """A parameter's two values with their units, to no more digits than are usual or than tell them apart."""

    def cut(text: str, digits: int) -> str:
        number, space, unit = text.partition(" ")
        return text if text == ABSENT else f"{shortest(float(number), digits)}{space}{unit}"

    for digits in range(_PARAMETER_DIGITS, 12):
        if cut(old, digits) != cut(new, digits):
            return cut(old, digits), cut(new, digits)
    return old, new


def _parameters_table(diff: Diff) -> Table | None:
    """The table of the models' parameters and options that changed, or None if none did."""
    rows = []
    for model in diff.models:
        changed = {name: _shortened(*texts) for name, texts in model.parameters.items()}
        changed |= {name: texts for name, texts in model.others.items() if name not in model.files}
        for name, (old, new) in changed.items():
            rows.append([rich(localized(text)) for text in (model.new or "", name, old, new)])
    if not rows:
        return None
    models, names, olds, news = zip(*rows, strict=True)
    columns = (
        sentence_column("model", "Model", models),
        sentence_column("parameter", "Parameter", names),
        sentence_column("previous", "Previous edition", olds),
        sentence_column("this", "This edition", news),
    )
    item = Item(id="parameters", label="", title=rich("Parameters that changed"))
    return Table(item, axes=(), columns=columns, belongs_to_text=True)


def _place_of_move(part: Table | Figure, name: str, change: ColumnChange) -> Rich:
    """The words that name an item, its column `name` with the unit, and the state of any largest relative move."""
    unit = f" in {parse_unit(change.unit).printed}" if change.unit else ""
    sentences = [rich(_link(part.item), ", ", with_symbols(name, part), unit)]
    if change.largest_relative and change.largest_relative.state != RESULTS:
        sentences.append(with_symbols(f"At {change.largest_relative.state}", part))
    return joined(". ", sentences)


def _moves_table(diff: Diff, items: Mapping[str, Table | Figure]) -> Table | None:
    """The table with a row for each column whose numbers changed, or None if none did."""
    places = []
    changes = []
    for key, item_change in diff.items.items():
        for name, change in item_change.columns.items():
            places.append(_place_of_move(items[key], name, change))
            changes.append(change)
    if not changes:
        return None
    moves = [change.largest_relative for change in changes]
    olds = [shortest(move.old, _MOST_DIGITS) if move else "" for move in moves]
    news = [shortest(move.new, _MOST_DIGITS) if move else "" for move in moves]
    percents = [Precision(digits=2).write(100 * move.relative) if move else "" for move in moves]
    columns = (
        sentence_column("item", "Quantity, and state of its largest relative move", places),
        number_column("moved", "Moved", [str(change.moved) for change in changes]),
        number_column("last_digit", "Last digit", [str(change.last_digit) for change in changes]),
        number_column("came_or_went", "Came or went", [str(each.appeared + each.disappeared) for each in changes]),
        number_column("old", "Was", olds, blank=()),
        number_column("new", "Is", news, blank=()),
        number_column("percent", "%", percents, blank=()),
    )
    note = rich("Moves of one unit in the last digit are counted apart. For a chart, the counts are of sampled points.")
    item = Item(id="values", label="", title=rich("Numbers that moved"), notes=(note,))
    return Table(item, axes=(), columns=columns, belongs_to_text=True)


def _numbered(parts: Sequence[Table | Figure], prefix: str, taken: set[str]) -> list[Table | Figure]:
    """The parts labelled `prefix`.1 and so on, with IDs that no other item has. Those are added to `taken`."""
    numbered: list[Table | Figure] = []
    for count, part in enumerate(parts, 1):
        name = f"changes-{part.item.id}"
        while name.casefold() in taken:
            name += "-2"
        taken.add(name.casefold())
        numbered.append(replace(part, item=replace(part.item, id=name, label=f"{prefix}.{count}")))
    return numbered


def _chapter_of_changes(book: Book, diff: Diff, earlier: str) -> Chapter:
    number = len(book.chapters) + 1
    items = _with_distinct_labels(book)
    since = f"edition {earlier}" if earlier and earlier != book.edition else "the previous edition"
    parts: list[Part] = list(_paragraphs(diff, items, since))
    tables = [table for table in (_parameters_table(diff), _moves_table(diff, items)) if table]
    taken = {key.casefold() for key in items}
    parts += _numbered(tables, f"Table {number}", taken)
    parts += _numbered(list(overlays(diff, items)), f"Figure {number}", taken)
    return Chapter(id=f"chapter-{number}", number=str(number), title=rich(_TITLE), parts=tuple(parts), symbols=())


def with_changes(book: Book, diff: Diff, earlier: str) -> Book:
    """The book with its changed cells marked, and with a last chapter that lists and draws the changes.

    `earlier` is the name of the previous edition, if it had one.
    """
    chapters = []
    for chapter in book.chapters:
        parts = tuple(_marked(part, diff) for part in chapter.parts)
        chapters.append(replace(chapter, title=chapter.title or book.title, parts=parts))
    chapters.append(_chapter_of_changes(book, diff, earlier))
    return replace(book, chapters=tuple(chapters), single=False)
