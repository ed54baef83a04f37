"""A lookup's calculation in the cells of one row.

The working cells are narrow and show nothing, but are not hidden: a spreadsheet skips hidden cells when a row is
dragged or copied. Each result checks that its row has them all, and says so if it does not.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from propbook.core.expressions import Evaluator, Expression, Given, Step, if_, steps_of
from propbook.document.lookup.wording import Answer
from propbook.render.workbook.formulas import formula
from propbook.render.workbook.lists import Lists
from propbook.render.workbook.sheet import Cell, Formula, Sheet

_SHOWS_NOTHING = ";;;"
_NEVER_OVERFLOWS = Alignment(shrink_to_fit=True)
# Not plain General: LibreOffice gives such a cell the format of the cells that it refers to, which show nothing.
_SHOWS_ALL_DIGITS = "General;-General"
# The state of a row. One whose own working cell is missing reads 0.
_IN_USE = 1
_UNUSED = 2
# Stands for the row of the working cells in a formula. A text within a formula never has this character.
_ROW = "\1"


@cache
def _all_in(color: str) -> tuple[Font, PatternFill]:
    return Font(name="Calibri", size=11, color=color), PatternFill("solid", fgColor=color)


class Working:
    """Writes a lookup's formulas on a sheet. Its working cells take up the `columns` from `first_column` on.

    Most rows are alike. A formula is written once for all that refer to their inputs in the same way, and computed once
    for all that have the same inputs.
    """

    def __init__(self, sheet: Sheet, answer: Answer, lists: Lists, first_column: int) -> None:
        self._sheet = sheet
        self._lists = lists
        self._inputs = answer.reading.inputs
        self._is_complete = Given("whether the row has all its working cells")
        self._is_unused = Given("whether all the inputs are empty")
        self._state = Step("state", if_(self._is_complete, if_(self._is_unused, _UNUSED, _IN_USE), 0))

        shown = [*answer.values.values(), *answer.errors.values(), *answer.uncertainties.values()]
        self._steps = steps_of([*shown, *answer.messages.values(), answer.message, answer.status, self._state])
        self.columns = range(first_column, first_column + len(self._steps))
        self._results: dict[tuple[Expression, str], Expression] = {}
        self._writers: dict[tuple[object, ...], Callable[[Expression], str]] = {}
        self._computers: dict[tuple[object, ...], Callable[[Expression], Any]] = {}
        self._working_row = 0
        self._text_of: Callable[[Expression], str]
        self._value_of: Callable[[Expression], Any]

    def letter_of(self, step: Step) -> str:
        """The letter of the column that holds a step."""
        return get_column_letter(self.columns[self._steps.index(step)])

    def start(self, row: int, inputs: Mapping[str, float | None], color: str, *, may_be_unused: bool) -> None:
        """Write the working cells in a row, all in one color.

        `inputs` has the text that refers to each input's cell, with its value.
        """
        references, typed = tuple(inputs), tuple(inputs.values())
        is_unused = may_be_unused and all(value is None for value in typed)
        if (references, may_be_unused) not in self._writers:
            self._writers[references, may_be_unused] = self._writer(references, may_be_unused=may_be_unused)
        if (typed, is_unused) not in self._computers:
            self._computers[typed, is_unused] = self._computer(typed, is_unused=is_unused)
        self._working_row = row
        self._text_of = self._writers[references, may_be_unused]
        self._value_of = self._computers[typed, is_unused]

        font, fill = _all_in(color)
        for step, column in zip(self._steps, self.columns, strict=True):
            cell = self._put(row, column, written=step.definition, computed=step)
            cell.number_format = _SHOWS_NOTHING
            cell.alignment = _NEVER_OVERFLOWS
            cell.font, cell.fill = font, fill

    def put_result(self, row: int, column: int, result: Expression, if_incomplete: str) -> Cell:
        """Write a result of the working cells that were written last, and return its cell.

        It is empty while the lookup is not in use, and reads `if_incomplete` if any working cell is missing.
        """
        if (result, if_incomplete) not in self._results:
            otherwise = if_(self._state.equals(_UNUSED), "", if_incomplete)
            self._results[result, if_incomplete] = if_(self._state.equals(_IN_USE), result, otherwise)
        guarded = self._results[result, if_incomplete]
        cell = self._put(row, column, written=guarded, computed=guarded)
        cell.number_format = _SHOWS_ALL_DIGITS
        return cell

    def _writer(self, inputs: Sequence[str], *, may_be_unused: bool) -> Callable[[Expression], str]:
        """The function that gives a formula's text, for any row that refers to its inputs by these texts."""
        references: dict[Expression, str] = dict(zip(self._inputs, inputs, strict=True))
        for step, column in zip(self._steps, self.columns, strict=True):
            references[step] = f"${get_column_letter(column)}{_ROW}"
        others = f"{references[self._steps[0]]}:{references[self._steps[-2]]}"
        references[self._is_complete] = f"COUNTA({others})={len(self._steps) - 1}"
        references[self._is_unused] = f"COUNTA({','.join(inputs)})=0" if may_be_unused else "FALSE"
        address_of = self._lists.address_of
        return cache(lambda expression: formula(expression, references, address_of))

    def _computer(self, typed: Sequence[float | None], *, is_unused: bool) -> Callable[[Expression], Any]:
        """The function that gives a formula's value, for any row that has these inputs."""
        given: dict[Given, Any] = dict(zip(self._inputs, np.array(typed, dtype=float), strict=True))
        evaluate = Evaluator(given | {self._is_complete: True, self._is_unused: is_unused})

        @cache
        def value_of(expression: Expression) -> Any:
            value = evaluate(expression).item()
            return value.item() if isinstance(value, np.generic) else value

        return value_of

    def _put(self, row: int, column: int, *, written: Expression, computed: Expression) -> Cell:
        text = self._text_of(written).replace(_ROW, str(self._working_row))
        return self._sheet.cell(row, column, Formula(text, self._value_of(computed)))
