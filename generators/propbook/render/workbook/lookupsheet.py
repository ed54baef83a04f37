"""A table's lookup sheet: one lookup with everything spelled out, and a block of rows for many."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from propbook.core.richtext import Rich, joined, plain, rich
from propbook.core.rounding import decimals_of
from propbook.document.table import Column, Heading, Table
from propbook.render.templates import render
from propbook.render.workbook import cells
from propbook.render.workbook import formulas as f
from propbook.render.workbook.formulas import Term, Value
from propbook.render.workbook.rules import Rules

_ROWS_TO_FILL = 10
_FIRST_WIDTH, _WIDTH, _MESSAGE_WIDTH = 40.0, 15.0, 80.0
_PANEL = 4


def _named(heading: Heading) -> Rich:
    return joined(", ", [joined(" ", [heading.label, heading.symbol]) or heading.name, heading.unit.printed])


def _format(column: Column) -> str:
    """One more decimal than the table has. Where its numbers span many decades, the large ones get fewer."""
    numbers = set() if column.is_text else set(column.cells) - {""}
    if not numbers or any("e" in cell for cell in numbers):
        return "General"
    decimals = set(map(decimals_of, numbers))
    most = max(decimals) + 1
    if not column.digits or most - min(decimals) <= 3 or min(map(float, numbers)) <= 0:
        return f"0.{'0' * most}"
    small, middling, large = ("0" * min(most, max(1, n)) for n in (most, column.digits, column.digits - 2))
    return f"[<1]0.{small};[<100]0.{middling};0.{large}"


class LookupSheet:
    """After `write`, `results` holds each formula cell's value and `names` the cells that get defined names."""

    def __init__(self, sheet: Worksheet, table: Table, rules: Rules) -> None:
        self._sheet, self._table, self._rules = sheet, table, rules
        self._formats = {column.heading.name: _format(column) for column in table.columns}
        self._numeric = [column for column in table.columns if not column.is_text]
        self._visible = max(_PANEL, len(table.axes) + len(table.columns) + len(self._numeric) + 1)
        self._example = table.lookup.example if table.lookup else 0
        self.results: dict[str, Value] = {}
        self.names: dict[str, str] = {}

    def _formula(self, row: int, column: int, formula: Term, number_format: str | None = None) -> Term:
        cell = self._sheet.cell(row, column, f"={formula.text}")
        if number_format:
            cell.number_format, cell.alignment = number_format, cells.FIGURES
        self.results[cell.coordinate] = formula.value
        return Term(cell.coordinate, formula.value)

    def _input(self, row: int, column: int, value: float | None) -> Term:
        cell = self._sheet.cell(row, column, value)
        cell.fill, cell.border, cell.alignment = cells.INPUT_FILL, cells.BOX, cells.FIGURES
        return Term(cell.coordinate, value)

    def _keeper(self, row: int, columns: Iterator[int]) -> Callable[[Term], Term]:
        return lambda formula: self._formula(row, next(columns), formula)

    def _heads(self, row: int, texts: Sequence[Rich | str], left: Sequence[int]) -> None:
        for column, text in enumerate(texts, 1):
            cell = cells.put_text(self._sheet, row, column, text, cells.BOLD)
            cell.fill, cell.border = cells.HEAD_FILL, cells.RULE_BELOW
            cell.alignment = Alignment(
                "left" if column in left else "right",
                "bottom",
                wrap_text=True,
                indent=int(column > 1 and column in left),
            )

    def write(self, title: Font, closing: Sequence[Rich]) -> None:
        """`closing` are the notes that go at the foot of the single lookup."""
        sheet, item = self._sheet, self._table.item
        span = min(self._visible, 6)
        cells.set_widths(sheet, [_FIRST_WIDTH] + [_WIDTH] * (self._visible - 1))
        row = cells.put_opening(sheet, item, title, span, "Lookup: ")
        row = self._single(row + 1) + 1
        guide = render("workbook/lookup.txt").splitlines()
        for text in (rich(guide[0]), *closing):
            cells.put_paragraph(sheet, row, text, cells.SMALL, span)
            row += 1
        sheet.print_area = f"A1:{get_column_letter(span)}{row}"
        cells.put_paragraph(sheet, row + 1, "Many lookups at once", cells.BOLD, span)
        cells.put_paragraph(sheet, row + 2, guide[1], cells.SMALL, span)
        self._many(row + 3)

    def _single(self, row: int) -> int:
        sheet, table, rules = self._sheet, self._table, self._rules
        self._heads(row, ["Input", "Value", "From", "To"], left=[1])
        inputs = []
        for axis in table.axes:
            row += 1
            cells.put_text(sheet, row, 1, _named(axis.heading))
            inputs.append(self._input(row, 2, float(axis.cells[self._example])))
            self.names[f"in_{axis.heading.name}"] = inputs[-1].text
            for place, end in ((3, min), (4, max)):
                cells.put_number(sheet, row, place, end(axis.cells, key=float))
        answer = rules.answer(inputs, self._keeper(row, count(self._visible + 1)))
        row += 2
        self._heads(row, ["Result", "Value", "Error, at most", ""], left=[1, 4])
        for column, formula in zip(table.columns, answer.values, strict=True):
            row, name = row + 1, column.heading.name
            cells.put_text(sheet, row, 1, _named(column.heading))
            value = self._formula(row, 2, formula, self._formats[column.heading.name])
            sheet.cell(row, 2).font = cells.BOLD
            self.names[f"out_{name}"] = value.text
            if not column.is_text:
                self.names[f"error_{name}"] = self._formula(
                    row, 3, rules.error(name, value, answer), self._formats[column.heading.name]
                ).text
            self.names[f"message_{name}"] = self._formula(
                row, 4, rules.message([value] * (not column.is_text), answer)
            ).text
            sheet.cell(row, 4).font, sheet.cell(row, 4).alignment = cells.NOTICE, Alignment(indent=1, horizontal="left")
        cells.put_text(sheet, row + 1, 1, "Status of the rows used")
        self.names["status"] = self._formula(row + 1, 2, answer.status, "General").text
        return row + 2

    def _many(self, top: int) -> None:
        """The working cells are hidden before the last column, so that selecting a row takes them along."""
        sheet, table, rules = self._sheet, self._table, self._rules
        errors = [rich("Error of ", column.heading.symbol or column.heading.label) for column in self._numeric]
        heads = [*(_named(column.heading) for column in table.axes + table.columns), *errors, rich("Status")]
        self._heads(top, heads, left=[])
        sheet.row_dimensions[top].height = 15 * max(cells.lines_needed(plain(head), 0.7 * _WIDTH) for head in heads[1:])
        for row in range(top + 1, top + 1 + _ROWS_TO_FILL):
            example = [float(axis.cells[self._example]) if row == top + 1 else None for axis in table.axes]
            inputs = [self._input(row, column, value) for column, value in enumerate(example, 1)]
            hidden, shown = count(self._visible + 1), count(len(inputs) + 1)
            answer, is_unused = rules.answer(inputs, self._keeper(row, hidden)), f.count_filled(*inputs).equals(0)
            values = {
                column.heading.name: self._formula(
                    row, next(shown), f.choose(is_unused, "", formula), self._formats[column.heading.name]
                )
                for column, formula in zip(table.columns, answer.values, strict=True)
            }
            numbers = [values[column.heading.name] for column in self._numeric]
            for column, value in zip(self._numeric, numbers, strict=True):
                self._formula(
                    row,
                    next(shown),
                    rules.error(column.heading.name, value, answer),
                    self._formats[column.heading.name],
                )
            self._formula(row, next(shown), f.choose(is_unused, "", answer.status), "General")
            last = next(hidden)
            self._formula(row, last, f.choose(is_unused, "", rules.message(numbers, answer)))
            sheet.cell(row, last).font = cells.NOTICE
        cell = cells.put_text(sheet, top, last, "Message", cells.BOLD)
        cell.fill, cell.border, cell.alignment = (
            cells.HEAD_FILL,
            cells.RULE_BELOW,
            Alignment("left", "bottom", indent=1),
        )
        for place in range(self._visible + 1, last):
            sheet.column_dimensions[get_column_letter(place)].hidden = True
        sheet.column_dimensions[get_column_letter(last)].width = _MESSAGE_WIDTH
