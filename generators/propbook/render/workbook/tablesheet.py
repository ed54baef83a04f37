"""A table's sheet. A matrix stays a matrix; any other table is one flat list, which can be filtered and looked up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.worksheet import Worksheet

from propbook.core.richtext import Rich, plain, rich
from propbook.core.rounding import decimals_of
from propbook.core.status import CHANGED, worst
from propbook.document.grid import Block, Strip, arrange, spanners
from propbook.document.table import Table
from propbook.render.workbook import cells
from propbook.render.workbook.formulas import Term

_LEAST_SHEET_WIDTH = 72.0
_WIDEST_COLUMN = 55.0
_STATUS_WIDTH = 15.0


def _width(strips: Sequence[Strip], *, is_spanned: bool) -> float:
    head = strips[0].head
    words = [*plain(head.label).split() * (not is_spanned), plain(head.symbol), head.unit]
    texts = [strip.column.cells[row] for strip in strips for row in strip.rows]
    if strips[0].column.is_text:
        return min(_WIDEST_COLUMN, 1.1 * max(map(len, words + texts)) + 4)
    whole = max(len(text.partition(".")[0]) for text in texts)
    return max(whole + max(len(text.partition(".")[2]) for text in texts) + 5, 1.2 * max(map(len, words)) + 3)


@dataclass(frozen=True)
class Written:
    """The sheet's width in characters; the cells of each of the table's columns, and how many stand `across`."""

    width: float
    bodies: list[Term]
    across: int


def write_table(sheet: Worksheet, table: Table, title: Font, closing: Sequence[Rich]) -> Written:
    is_matrix = table.layout == "matrix"
    blocks = arrange(table if is_matrix else replace(table, layout="list"))
    spans = [span for _, span in spanners(blocks[0].strips)]
    widths = [_width([block.strips[i] for block in blocks], is_spanned=len(span) > 1) for span in spans for i in span]
    with_status = not is_matrix and bool(table.axes or table.remarks)
    widths += [_STATUS_WIDTH] * with_status
    if sum(widths) < _LEAST_SHEET_WIDTH:
        widths.append(_LEAST_SHEET_WIDTH - sum(widths))
    cells.set_widths(sheet, widths)

    row = top = cells.put_opening(sheet, table.item, title, len(widths))
    bodies, stubs = [], sum(strip.head.is_stub for strip in blocks[0].strips)
    for block in blocks:
        if block.title:
            cells.put_paragraph(sheet, row, block.title, cells.BOLD, len(widths))
            row += 1
        row = _write_heads(sheet, table, block, row, widths, with_status=with_status)
        if block is blocks[0]:
            # Several matrices stand under one another, each with its own heads; only the title holds for all.
            frozen = row if len(blocks) == 1 else top
            sheet.freeze_panes = sheet.cell(frozen, stubs + 1).coordinate
            sheet.print_title_rows = f"1:{frozen - 1}"
        places = range(stubs, len(block.strips))
        bodies += [
            _body(sheet, block, row, each) for each in ([places] if is_matrix else [range(i, i + 1) for i in places])
        ]
        row = _write_rows(sheet, table, block, row, widths, with_status=with_status) + 1
    for number, text in enumerate(closing, row):
        cells.put_paragraph(sheet, number, text, cells.SMALL, len(widths))
    return Written(sum(widths), bodies, len(blocks[0].strips) - stubs if is_matrix else 1)


def _body(sheet: Worksheet, block: Block, top: int, places: range) -> Term:
    strips = [block.strips[i] for i in places]
    values = [
        [cell if s.column.is_text or not cell else float(cell) for cell in (s.column.cells[row] for row in s.rows)]
        for s in strips
    ]
    first, last = get_column_letter(places.start + 1), get_column_letter(places.stop)
    address = f"{quote_sheetname(sheet.title)}!${first}${top}:${last}${top + len(values[0]) - 1}"
    return Term(address, list(zip(*values, strict=True)))


def _write_heads(
    sheet: Worksheet, table: Table, block: Block, row: int, widths: list[float], *, with_status: bool
) -> int:
    strips = block.strips
    lines = 1 + any(s.head.symbol for s in strips) + any(s.head.unit for s in strips)
    tallest = 1
    for label, span in spanners(strips):
        cells.put_text(sheet, row, span.start + 1, label, cells.BOLD)
        tallest = max(tallest, cells.lines_needed(plain(label), 0.7 * sum(widths[i] for i in span)))
    for column, strip in enumerate(strips, 1):
        below = [strip.head.symbol] * any(s.head.symbol for s in strips) + [rich(strip.head.unit)]
        for offset, text in enumerate(below[: lines - 1], 1):
            cells.put_text(sheet, row + offset, column, text)
        if table.layout == "matrix" and not strip.head.is_stub:
            cells.put_number(sheet, row + 1, column, table.axes[1].cells[strip.rows[0]]).font = cells.BOLD
    if with_status:
        cells.put_text(sheet, row, len(strips) + 1, "Status", cells.BOLD)
    for column in range(1, len(strips) + with_status + 1):
        is_text = column > len(strips) or strips[column - 1].column.is_text
        for offset in range(lines):
            cell = sheet.cell(row + offset, column)
            cell.fill = cells.HEAD_FILL
            if cell.data_type == "s":
                side = "left" if is_text else "right"
                cell.alignment = Alignment(horizontal=side, indent=int(is_text), wrap_text=True)
        sheet.cell(row + lines - 1, column).border = cells.RULE_BELOW
    for _, span in spanners(strips):
        if len(span) > 1:
            sheet.cell(row, span.start + 1).alignment = cells.CENTERED
            sheet.merge_cells(start_row=row, start_column=span.start + 1, end_row=row, end_column=span.stop)
    sheet.row_dimensions[row].height = 15 * tallest + 2
    return row + lines


_CHANGED = PatternFill("solid", fgColor="FFF2C2")


def _write_rows(
    sheet: Worksheet, table: Table, block: Block, top: int, widths: list[float], *, with_status: bool
) -> int:
    count = len(block.strips[0].rows)
    ruled = set(block.ruled)
    if table.layout == "blocks":
        outer = list(zip(*(axis.cells for axis in table.axes[:-1]), strict=True))
        ruled |= {line for line in range(1, count) if outer[line] != outer[line - 1]}
    lines = [1] * count
    for position, strip in enumerate(block.strips, 1):
        column = strip.column
        numbers = [] if column.is_text else [column.cells[row] for row in strip.rows]
        most = max((decimals_of(text) for text in set(numbers) if text and "e" not in text), default=0)
        marks = [table.mark(column.remarks[row]) for row in strip.rows]
        room = most, max(map(len, marks))
        for line, (row, mark) in enumerate(zip(strip.rows, marks, strict=True)):
            if column.is_text or not column.cells[row]:
                text = column.sentences[row] if column.sentences else (column.cells[row] or column.printed(row)) + mark
                cell = cells.put_text(sheet, top + line, position, text)
                cell.alignment = cells.WORDS if column.is_text else cells.FIGURES
                lines[line] = max(lines[line], cells.lines_needed(column.cells[row], widths[position - 1] - 3))
            else:
                cell = cells.put_number(sheet, top + line, position, column.cells[row], mark, room)
            if CHANGED.sign in mark:
                cell.fill = _CHANGED
            if line in ruled:
                cell.border = cells.RULE_ABOVE
    for line in range(count):
        if with_status:
            cell = cells.put_text(sheet, top + line, len(block.strips) + 1, worst(table.row_remarks(line)).value)
            cell.alignment = cells.WORDS
            if line in ruled:
                cell.border = cells.RULE_ABOVE
        if lines[line] > 1:
            sheet.row_dimensions[top + line].height = 15 * lines[line]
    return top + count
