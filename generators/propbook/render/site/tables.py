"""The rows of a table for the web, where every cell is a real cell."""

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup, escape

from propbook.core.messages import _, translated
from propbook.core.richtext import Rich, to_html
from propbook.core.rounding import split_at_point
from propbook.core.status import note, worst
from propbook.document.grid import Block, Strip, arrange, spanners
from propbook.document.table import DASH, Table
from propbook.render import fonts


@dataclass(frozen=True)
class WebBlock:
    """A block of a table for the site's templates: the parts of its heads, and its body as finished `<tr>` `rows`."""

    title: Rich
    strips: tuple[Strip, ...]
    spanners: list[tuple[Rich, range]]
    rows: Markup


def _cells(table: Table, strip: Strip) -> Iterator[str]:
    """The HTML of each cell of a strip. Numbers are padded so that their decimal points line up."""
    column = strip.column
    texts = [column.on_page(row) for row in strip.rows]
    # The width in em of each number from its decimal point on.
    tails = []
    for row, text in zip(strip.rows, texts, strict=True):
        face = fonts.VACUUM if column.is_vacuum(row) else fonts.REGULAR
        tails.append(fonts.width(split_at_point(text)[1], face) if text != DASH else 0.0)
    longest = max(tails)
    for row, text, tail in zip(strip.rows, texts, tails, strict=True):
        remarks = column.remarks[row]
        content = to_html(column.sentences[row]) if column.sentences else str(escape(text))
        if column.vacuum_unit and column.is_vacuum(row):
            meaning = translated(_("Vacuum of {amount}", amount=column.vacuum_unit.with_number(column.vacuum[row])))
            content = f'<i class="vacuum" title="{escape(meaning)}">{content}</i>'
        if strip.head.is_stub and row >= table.row_count and text:
            content, tail = f"<b><i>{content}</i></b>", longest
        attributes = ' class="text"' if column.is_text else ""
        if not column.is_text and tail < longest and text != DASH:
            attributes += f' style="--pad:{longest - tail:.3f}em"'
        if any(remark.marked for remark in remarks):
            attributes += f' data-status="{worst(remarks)}" data-mark="{table.mark(remarks)}"'
            attributes += f' title="{escape(translated(note(remarks)))}"'
        yield f'<th scope="row"{attributes}>{content}</th>' if strip.head.is_stub else f"<td{attributes}>{content}</td>"


def _rows(table: Table, block: Block) -> Markup:
    group_starts = {group.start for group in block.groups[1:]}
    columns = [_cells(table, strip) for strip in block.strips]
    rows = []
    for line, cells in enumerate(zip(*columns, strict=True)):
        if line in block.ruled:
            attributes = ' class="ruled"'
        elif line in group_starts:
            attributes = ' class="group"'
        else:
            attributes = ""
        rows.append(f"<tr{attributes}>{''.join(cells)}</tr>")
    return Markup("\n".join(rows))


def web_blocks(table: Table) -> list[WebBlock]:
    """A table's blocks, arranged as its layout asks."""
    return [
        WebBlock(title=block.title, strips=block.strips, spanners=spanners(block.strips), rows=_rows(table, block))
        for block in arrange(table)
    ]
