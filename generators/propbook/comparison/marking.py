"""Marks a book's changed cells, and adds the chapter that lists the changes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from propbook.comparison.changes import Diff, ItemChange
from propbook.comparison.summary import model_title, structure
from propbook.compute.frame import number_column, sentence_column
from propbook.compute.plots import plot
from propbook.compute.polylines import clipped
from propbook.core.richtext import Rich, Run, anchor, joined, rich, to_html
from propbook.core.rounding import Precision, localized, shortest
from propbook.core.status import CHANGED
from propbook.core.units import parse_unit
from propbook.document.book import Book, Chapter, Part, Passage
from propbook.document.figure import Figure, Key, Line, Piece, Point, Style
from propbook.document.item import Item
from propbook.document.table import Column, Table

_TITLE = "Changes in this edition"
_NEW, _OLD = Style("curve", 0, 0), Style("curve", 1, 1)
_LEGEND = (Key(rich("This edition"), _NEW), Key(rich("Previous edition"), _OLD))


def _marked(part: Part, diff: Diff) -> Part:
    if not isinstance(part, Table) or part.item.id not in diff.items:
        return part
    cells = diff.items[part.item.id].cells

    def column(each: Column) -> Column:
        rows = cells.get(each.heading.name, ())
        return replace(each, remarks=tuple((*own, CHANGED) if i in rows else own for i, own in enumerate(each.remarks)))

    return replace(part, axes=tuple(map(column, part.axes)), columns=tuple(map(column, part.columns)))


def _printed(words: str) -> str:
    return localized(re.sub(r" deg([CFR])\b", r" °\1", words))


def _paragraph(*parts: str | Rich) -> Passage:
    return Passage(f"<p>{to_html(rich(*parts))}</p>")


def _link(item: Item) -> Rich:
    return (Run(item.label.replace(" ", "\u00a0", 1), link=anchor(item.id)),) if item.label else item.title


def _with_symbols(words: str, part: Table | Figure) -> Rich:
    """The data files name quantities by their keys, and the book by their symbols."""
    if isinstance(part, Table):
        headings = [column.heading for column in part.axes + part.columns]
    else:
        headings = [part.horizontal.heading, part.vertical.heading]
    symbols = {each.name: each.symbol for each in headings if each.symbol}
    pieces = re.split(r"(^\w+$|\w+(?= = ))", _printed(words))
    return rich(*(symbols.get(piece, piece) if i % 2 else piece for i, piece in enumerate(pieces)))


def _told_apart(book: Book) -> dict[str, Table | Figure]:
    """The book's items by ID. A label that recurs in another chapter names its own."""
    counts = Counter(each.item.label for each in book.items)
    found: dict[str, Table | Figure] = {}
    for chapter in book.chapters:
        for part in (part for part in chapter.parts if isinstance(part, Table | Figure)):
            which = f" of chapter {chapter.number}" * bool(part.item.label and counts[part.item.label] > 1)
            found[part.item.id] = replace(part, item=replace(part.item, label=part.item.label + which))
    return found


def _parameters(diff: Diff) -> Iterator[Table]:
    rows = [(m.new or "", n, *pair) for m in diff.models for n, pair in {**m.parameters, **m.others}.items()]
    if rows:
        names = ("Model", "Parameter", "Previous edition", "This edition")
        columns = [
            sentence_column(name.split()[0].lower(), name, [rich(localized(text)) for text in texts])
            for name, texts in zip(names, zip(*rows, strict=True), strict=True)
        ]
        yield Table(Item("parameters", "", rich("Parameters that changed")), (), tuple(columns), belongs_to_text=True)


def _values(diff: Diff, items: dict[str, Table | Figure]) -> Iterator[Table]:
    rows = [(items[key], name, c) for key, item in diff.items.items() for name, c in item.columns.items()]
    if not rows:
        return
    moves = [column.largest_relative for *_, column in rows]
    places = [
        joined(
            ". ",
            [
                rich(_link(part.item), ", ", _with_symbols(name, part), c.unit and f" in {parse_unit(c.unit).printed}"),
                (m and _with_symbols(f"At {m.state}", part)) or "",
            ],
        )
        for (part, name, c), m in zip(rows, moves, strict=True)
    ]
    columns = (
        sentence_column("item", "Quantity, and state of its largest relative move", places),
        number_column("moved", "Moved", [str(c.moved) for *_, c in rows]),
        number_column("last_digit", "Last digit", [str(c.last_digit) for *_, c in rows]),
        number_column("came_or_went", "Came or went", [str(c.appeared + c.disappeared) for *_, c in rows]),
        number_column("old", "Was", [shortest(m.old, 7) if m else "" for m in moves], ()),
        number_column("new", "Is", [shortest(m.new, 7) if m else "" for m in moves], ()),
        number_column("percent", "%", [Precision(digits=2).write(100 * m.relative) if m else "" for m in moves], ()),
    )
    note = rich("Moves of one unit in the last digit are counted apart. For a chart, the counts are of sampled points.")
    yield Table(Item("values", "", rich("Numbers that moved"), notes=(note,)), (), columns, belongs_to_text=True)


def _overlay_item(item: Item, conditions: Rich) -> Item:
    return Item(
        item.id,
        "",
        rich(item.title, f" ({item.label})" * bool(item.label), ", before and after"),
        conditions,
        item.notices,
    )


def _chart_overlay(figure: Figure, change: ItemChange) -> Figure:
    horizontal, vertical, lines = figure.horizontal, figure.vertical, []
    for line in figure.lines:
        if line.name in change.old_curves:
            pages = [np.array(piece) for piece in change.old_curves[line.name]]
            pages = [np.column_stack([horizontal.fraction(xy[:, 0]), vertical.fraction(xy[:, 1])]) for xy in pages]
            parts = [part.T for page in pages for part in clipped(page)]
            points = [zip(horizontal.value(x).tolist(), vertical.value(y).tolist(), strict=True) for x, y in parts]
            old = Line(
                f"previous {line.name}", line.headers, tuple(Piece(tuple(p)) for p in points), _OLD, (), line.held
            )
            lines += [
                replace(each, style=replace(s, weight=line.style.weight)) for each, s in ((line, _NEW), (old, _OLD))
            ]
    item = replace(
        _overlay_item(figure.item, figure.item.conditions), notes=(rich("Only lines that moved are drawn."),)
    )
    return Figure(item, figure.size, horizontal, vertical, tuple(lines), (), _LEGEND, colors=figure.colors)


def _table_overlay(table: Table, name: str, held: str, old: Sequence[Point], new: Sequence[Point]) -> Figure:
    headings = table.axes[-1].heading, next(c.heading for c in table.columns if c.heading.name == name)
    headers = headings[0].header, headings[1].header
    lines = [Line(n, headers, (Piece(tuple(p)),), s) for n, p, s in (("new", new, _NEW), ("previous", old, _OLD))]
    item = _overlay_item(table.item, joined(", ", [table.item.conditions, _with_symbols(held, table)]))
    return plot(replace(item, notes=(rich("Straight lines join the printed values."),)), headings, lines, (), _LEGEND)


def _overlays(diff: Diff, items: dict[str, Table | Figure]) -> Iterator[Figure]:
    """Every chart that moved; and the tables of a model that has no such chart."""
    pairs = [(items[key], change) for key, change in diff.items.items()]
    charted = {part.item.model for part, change in pairs if change.old_curves}
    for part, change in pairs:
        if isinstance(part, Figure) and change.old_curves:
            yield _chart_overlay(part, change)
        elif isinstance(part, Table) and change.table_curves and part.item.model not in charted:
            yield _table_overlay(part, *change.table_curves)


def with_changes(book: Book, diff: Diff, earlier: str) -> Book:
    """`earlier` is the name of the previous edition, if it had one."""
    items, number = _told_apart(book), len(book.chapters) + 1
    since = f"edition {earlier}" if earlier and earlier != book.edition else "the previous edition"
    opening = f"Cells that differ from {since} are marked {CHANGED.sign}." if diff.items else ""
    parts: list[Part] = [_paragraph(opening or f"No printed number has moved since {since}.")]
    parts += [_paragraph(model_title(model), ".") for model in diff.models]
    if diff.items_added:
        parts.append(_paragraph("New: ", joined(", ", [_link(items[key].item) for key in diff.items_added]), "."))
    if diff.items_removed:
        parts.append(_paragraph(f"Removed: {', '.join(diff.items_removed)}."))
    for key, change in diff.items.items():
        parts += [_paragraph("In ", _link(items[key].item), f", {_printed(line)}.") for line in structure(change)]
    tables = [*_parameters(diff), *_values(diff, items)]
    groups: dict[str, Sequence[Table | Figure]] = {"Table": tables, "Figure": list(_overlays(diff, items))}
    for word, group in groups.items():
        for count, part in enumerate(group, 1):
            name = f"changes-{part.item.id}"
            while name.casefold() in {key.casefold() for key in items}:
                name += "-2"
            items[name] = replace(part, item=replace(part.item, id=name, label=f"{word} {number}.{count}"))
            parts.append(items[name])
    chapters = [
        replace(each, title=each.title or book.title, parts=tuple(_marked(part, diff) for part in each.parts))
        for each in book.chapters
    ]
    chapters.append(Chapter(f"chapter-{number}", str(number), rich(_TITLE), tuple(parts), ()))
    return replace(book, chapters=tuple(chapters), single=False)
