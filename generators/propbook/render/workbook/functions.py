"""Lookups as functions to type in any cell, and the sheet that lists them.

Each is a named LAMBDA formula. It uses only the lists that are hidden on that same sheet, so a copy of the one sheet
carries all the functions into another workbook.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from propbook.core.expressions import Expression, Given, Step, call, if_, steps_of
from propbook.core.richtext import Rich, joined, plain, rich
from propbook.core.rounding import shortest
from propbook.document.lookup.data import Lookup, Refusal
from propbook.document.lookup.wording import REFUSALS, Answer, result_names
from propbook.document.table import Heading, Table
from propbook.render.templates import render
from propbook.render.workbook import cells
from propbook.render.workbook.formulas import formula
from propbook.render.workbook.lists import ListColumns, Lists
from propbook.render.workbook.names import LookupNames, local_name
from propbook.render.workbook.saving import Definition
from propbook.render.workbook.sheet import Sheet

TITLE = "Functions"
# On saving, LibreOffice drops hidden cells that lie over a thousand rows below the last visible one.
_FAR_BELOW = 500
_WIDTHS = [62.0, 62.0]
_FIRST_LIST_COLUMN = 8
_LONGEST_DESCRIPTION = 255
_NOT_AVAILABLE = Given("#N/A")


@dataclass(frozen=True)
class _Function:
    """A function: the `pattern` of its name, its `result`, the words that say what that is, and its text on a range."""

    pattern: str
    result: Expression
    gives: str
    on_a_range: str = "NA()"


@dataclass(frozen=True)
class FunctionGroup:
    """What the sheet says of one lookup: a `heading` with a `link`, `notes`, and each function's use and result."""

    heading: Rich
    link: str
    notes: tuple[Rich, ...]
    entries: tuple[tuple[str, Rich], ...]


class FunctionSheet:
    """Lists the functions of a workbook's lookups on `sheet`. `lists` holds what all its lookups search."""

    def __init__(self, title: Font) -> None:
        self.sheet = Sheet()
        self.lists = ListColumns(self.sheet, TITLE, _FIRST_LIST_COLUMN)
        cells.set_widths(self.sheet, _WIDTHS)
        cells.put_paragraph(self.sheet, 1, TITLE, title, len(_WIDTHS))
        self._row = 2
        for line in render("workbook/functions.txt").splitlines():
            self._paragraph(line, cells.TEXT)

    def add(self, group: FunctionGroup) -> str:
        """List the functions of one lookup, and return their place."""
        self._row += 1
        top = self._row
        self._paragraph(group.heading, cells.BOLD_LINK)
        cells.link(self.sheet, self.sheet.cell(top, 1), group.link)
        for note in group.notes:
            self._paragraph(note, cells.SMALL)
        for usage, result in group.entries:
            cells.put_text(self.sheet, self._row, 1, usage).alignment = cells.WRAPPED
            cells.put_text(self.sheet, self._row, 2, result).alignment = cells.WRAPPED
            self._row += 1
        return cells.place(TITLE, f"A{top}:B{self._row - 1}")

    def finish(self, closing: str, links: Mapping[str, str]) -> None:
        """Write the `links` and the last line, hide the lists, and set the area to print."""
        cells.put_links(self.sheet, 1, [len(_WIDTHS) + 1], links)
        self._row += 1
        self._paragraph(closing, cells.SMALL)
        self.lists.hide()
        if self.lists.last_row > self._row + _FAR_BELOW:
            cells.put_text(self.sheet, self.lists.last_row, 1, "The hidden lists end here. Keep this cell.")
        cells.set_print_area(self.sheet, len(_WIDTHS), self._row - 1)

    def _paragraph(self, text: Rich | str, font: Font) -> None:
        if text:
            cells.put_paragraph(self.sheet, self._row, text, font, len(_WIDTHS))
            self._row += 1


def function_group(table: Table, lookup: Lookup, names: LookupNames, heading: Rich, link: str) -> FunctionGroup:
    """The words that list a lookup's functions, under a `heading` that leads to the place `link`."""
    inputs, results = [table.named(each.name) for each in lookup.inputs], result_names(table, lookup)
    arguments = [rich(each.heading.full_name, ", from {} to {}".format(*each.limits)) for each in inputs]
    example = ", ".join(shortest(float(each.cells[lookup.example])) for each in inputs)
    notes = (
        joined(" ", [table.item.conditions, joined(" ", table.item.notices)]),
        rich("Give: ", joined("; ", arguments), f". For example: ={names['{}', results[0]]}({example})"),
    )
    signature = ", ".join(each.name for each in lookup.inputs)
    entries = tuple((f"{names['{}', name]}({signature})", table.named(name).heading.full_name) for name in results)
    return FunctionGroup(heading, link, notes, entries)


def function_definitions(
    table: Table, lookup: Lookup, answer: Answer, names: LookupNames, heading: Rich, lists: Lists
) -> Iterator[Definition]:
    """The functions of a lookup. The description of each ends with the `heading`."""
    inputs = [table.named(each.name).heading for each in lookup.inputs]
    given = " and ".join(_with_unit(each.name, each) for each in inputs)
    for name in answer.values:
        result = table.named(name).heading
        for function in _functions_of(name, answer):
            gives = function.gives.format(_with_unit(plain(result.label) or name, result))
            description = _clipped(f"{gives} from {given}. {plain(heading)}")
            yield Definition(names[function.pattern, name], _lambda(function, answer, lists), description)


def _lambda(function: _Function, answer: Answer, lists: Lists) -> str:
    """The text of a function's LAMBDA formula."""
    taken: set[str] = set()
    references: dict[Expression, str] = {_NOT_AVAILABLE: "NA()"}
    steps = steps_of([function.result])
    named: list[Given | Step] = [*answer.reading.inputs, *steps]
    for each in named:
        references[each] = f"_xlpm.{local_name(each.name, taken)}"
    parts = []
    for step in steps:
        parts += [references[step], formula(step.definition, references, lists.address_of)]
    parts.append(formula(function.result, references, lists.address_of))

    # MAX and AND would merge the cells of a range into one wrong answer, so a range is refused.
    arguments = [references[each] for each in answer.reading.inputs]
    is_range = ",".join(f"COUNTA({each})>1" for each in arguments)
    body = f"IF(OR({is_range}),{function.on_a_range},_xlfn.LET({','.join(parts)}))"
    return f"_xlfn.LAMBDA({','.join(arguments)},{body})"


def _functions_of(name: str, answer: Answer) -> Iterator[_Function]:
    """The functions for one result: its value, its errors, and the note that says how far to trust it."""
    is_refused = answer.refusal(name) > 0
    number = answer.numbers.get(name)
    yield _Function("{}", if_(is_refused, _NOT_AVAILABLE, number.value if number else answer.values[name]), "{},")
    if number:
        yield _Function("{}_error", if_(is_refused, _NOT_AVAILABLE, number.error), "Interpolation error of: {},")
    if name in answer.uncertainties:
        uncertainty = Step("stated", answer.uncertainties[name])
        stated = if_(call("ISNUMBER", uncertainty), uncertainty, _NOT_AVAILABLE)
        yield _Function("{}_uncertainty", stated, "The model’s own uncertainty of: {},")
    message = answer.messages[name]
    note = if_(message.equals(""), answer.standing, message)
    if number:
        with_status = call("&", call("&", message, " Status: "), answer.standing)
        note = if_(number.is_rough, with_status, note)
    yield _Function("{}_note", note, "Status, warning or reason for #N/A of: {},", f'"{REFUSALS[Refusal.INPUT]}"')


def _with_unit(words: str, heading: Heading) -> str:
    return f"{words} in {heading.unit.printed}" if heading.unit.printed else words


def _clipped(description: str) -> str:
    """A description as Excel stores it: on one line, and not too long."""
    text = " ".join(ILLEGAL_CHARACTERS_RE.sub(" ", description).split())
    encoded = text.encode("utf-16-le")  # Excel counts these units
    if len(encoded) <= 2 * _LONGEST_DESCRIPTION:
        return text
    return encoded[: 2 * (_LONGEST_DESCRIPTION - 1)].decode("utf-16-le", errors="ignore") + "…"
