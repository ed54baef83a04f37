"""Finds the table in a data file: where its header is, and which of the rows below it are data."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from propbook.core.errors import InputError, Location, Problem
from propbook.spec.data.header import Header, column_number, folded, holds_units
from propbook.spec.data.numbers import SATURATED, TRANSITION, count_numbers, is_missing, is_number, vacuum_in
from propbook.spec.data.rows import Reading, Row
from propbook.spec.files.access import shown

# The label of a row of sums or means, in English or German.
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|summe|gesamt|mittelwert):?", re.I)
_FOOTNOTE = re.compile(r"[*†‡]|(notes?|source)s?\b", re.I)
# Two letters or more.
_WORD = re.compile(r"[^\W\d]{2,}")
# A header starts within this many rows of the top.
HEADER_WITHIN = 100
MOST_HEADER_ROWS = 5
_MOST_TOTAL_ROWS = 3
# In a file without a header, how many numbers one cell of other text counts against.
_TEXT_PENALTY = 3


def no_data_error(path: Path) -> InputError:
    """The error for a file in which no table is found."""
    return InputError(Problem("this file needs a header line and rows of data under it.", Location(shown(path))))


def refuse_ambiguous_sheets(candidates: Sequence[Reading], path: Path) -> None:
    """Raises InputError if the readings that fit are several sheets of a workbook."""
    if len(candidates) > 1 and candidates[0].head[0].sheet:
        names = ", ".join(f"'{reading.head[0].sheet}'" for reading in candidates)
        raise InputError(f"several sheets of {shown(path)} could be meant: {names}. Name one with 'sheet:'.")


@lru_cache(maxsize=4096)
def is_numeric(cell: str) -> bool:
    """Whether a cell holds a number, which may be marked as a vacuum."""
    return is_number(cell) or vacuum_in(cell) is not None


def _numeric_columns(rows: Sequence[Row]) -> set[int]:
    return {i for row in rows[:HEADER_WITHIN] for i, cell in enumerate(row.cells) if is_numeric(cell)}


def _is_heading(row: Row, numeric: Collection[int]) -> bool:
    """Whether a row goes on with the header, judged by the columns that hold numbers further down.

    It has units over them, or else words over several of them and nothing over any column of text.
    """
    cells = [row.cell(i) for i in numeric if not is_missing(row.cell(i))]
    # A 1 may be the unit of a quantity without a dimension.
    if any(is_number(cell) and cell != "1" for cell in cells):
        return False
    if holds_units(replace(row, cells=cells)):
        return True
    is_labelled = any(cell for i, cell in enumerate(row.cells) if i not in numeric)
    return len(cells) > 1 and not is_labelled and not any(cell == "1" or SATURATED.fullmatch(cell) for cell in cells)


def _under_columns(row: Row, data: Row) -> Row:
    """A header row that is aligned by spaces and has gaps, with each cell moved over the nearest column of `data`."""
    middles = [data.place_of(i).column + len(cell) / 2 for i, cell in enumerate(data.cells)]
    cells = [""] * len(middles)
    for i, cell in enumerate(row.cells):
        middle = row.place_of(i).column + len(cell) / 2
        distances = [abs(middle - other) for other in middles]
        nearest = distances.index(min(distances))
        cells[nearest] = f"{cells[nearest]} {cell}".strip()
    return replace(row, cells=cells)


class Regularity(NamedTuple):
    """How much some rows look like a table. Of two, the greater is the more regular."""

    is_even: bool
    """Whether the rows are as wide as the header."""
    number_score: int
    """How many cells hold a number; less a penalty for each of other text, if there is no header."""


@dataclass(frozen=True)
class Layout:
    """A way to read a file, a header in it, and the index of the first row of data."""

    reading: Reading
    header: Header
    start: int

    def matches(self, names: Collection[str]) -> float:
        """How many of the names the header has. One that several columns share counts in part."""
        header = self.header.first_panel()
        count = 0.0
        for name in names:
            found = header.positions(name)
            if len(found) == 1:
                count += 1
            elif found:
                can_be_told_apart = bool(header.fuller_names(found))
                count += 0.5 if can_be_told_apart else 0.25
        return count

    @property
    def regularity(self) -> Regularity:
        """How much the first rows of data look like a table when the file is read in this way."""
        rows = without_footnotes(self.reading.head[self.start :])
        is_even = _first_width_problem(self, rows) is None
        cells = [cell for row in rows for cell in row.cells if cell]
        numbers = count_numbers(cells)
        penalty = 0 if self.header.rows else _TEXT_PENALTY * (len(cells) - numbers)
        return Regularity(is_even, numbers - penalty)


def layout_between(reading: Reading, first: int, start: int) -> Layout:
    """The layout whose header runs from the row `first` up to the row `start`, the first of data."""
    rows = list(reading.head[first:start])
    data = reading.head[start : start + HEADER_WITHIN]
    if reading.by_spaces and len(rows) > 1 and data:
        rows = [row if len(row.cells) == len(data[0].cells) else _under_columns(row, data[0]) for row in rows]
    width = max(len(row.cells) for row in rows or data)
    return Layout(reading, Header(rows, width, reading.head[0].location.file), start)


def _layout_for_numbers(reading: Reading, head: Sequence[Row], names: Collection[str]) -> Layout:
    """The layout of a file whose columns are all asked for by number, and which may have no header."""
    first_data = next((i for i, row in enumerate(head) if 2 * count_numbers(row.cells) >= len(row.cells)), 0)
    # Only a row with words in it, such as `T 1 2`, can be a header whose names are numbers.
    cells = head[first_data].cells
    if not all(map(is_number, cells)) and all(name in cells for name in names):
        return layout_between(reading, first_data, first_data + 1)
    top = max(first_data - 1, 0)
    if top > 0 and holds_units(head[top]):
        top -= 1
    return layout_between(reading, top, first_data)


def _tops_near(head: Sequence[Row], names: Collection[str]) -> list[int]:
    """The rows at which a header with all the names could start: those just above every word of them."""
    if not _numeric_columns(head):  # most likely, the lines have been split in the wrong way
        return []
    words = {word for name in names if column_number(name) is None for word in re.findall(r"\w+", folded(name))}
    lines = [" ".join(row.cells).casefold() for row in head]
    texts = [" ".join(lines[top : top + MOST_HEADER_ROWS]) for top in range(min(len(head), HEADER_WITHIN))]
    return [top for top, text in enumerate(texts) if all(word in text for word in words)]


def _layouts(reading: Reading, names: Collection[str], *, anywhere: bool) -> Iterator[Layout]:
    """The layouts that the file may have in one reading, the likeliest first.

    Unless they may be `anywhere`, they are only those whose header could have all the names.
    """
    head = reading.head[: HEADER_WITHIN + MOST_HEADER_ROWS]
    if not head:
        return
    if all(column_number(name) is not None for name in names):
        yield _layout_for_numbers(reading, head, names)
        return
    tops = range(min(len(head), HEADER_WITHIN)) if anywhere else _tops_near(head, names)
    ends = {top: header_end(head, top) for top in tops}
    # Of rows that match equally, the lowest is taken, and then as few above it as are needed: the rest is a title.
    for top in sorted(ends, key=lambda top: (ends[top], -top)):
        yield layout_between(reading, top, ends[top])


def header_end(head: Sequence[Row], top: int) -> int:
    """The index of the first row after a header that starts at `top`."""
    end = top + 1
    while end < min(len(head) - 1, top + MOST_HEADER_ROWS) and _continues(head, top, end):
        end += 1
    return end


def _continues(head: Sequence[Row], top: int, index: int) -> bool:
    """Whether the row at `index` is a further row of a header that starts at `top`."""
    if head[index].cells == head[top].cells:
        return False
    numeric = _numeric_columns(head[index + 1 :])
    is_over_units = not any(map(is_number, head[index].cells)) and holds_units(head[index + 1])
    return _is_heading(head[index], numeric) or (is_over_units and _is_heading(head[index + 1], numeric))


def _has_several_headings(header: Header) -> bool:
    """Whether a header has several columns, and text over more than one of them in its last row, if it has rows."""
    if not header.rows:
        return header.width > 1
    headings = [cell for cell in header.rows[-1].cells if cell]
    return header.width > 1 and len(headings) > 1


def _best_layout_in(reading: Reading, names: Collection[str], *, anywhere: bool) -> Layout | None:
    """The layout of one reading whose header has the most of `names`; of equals, one with several headings."""
    best = None
    best_score = (-1.0, False)
    for layout in _layouts(reading, names, anywhere=anywhere):
        score = (layout.matches(names), _has_several_headings(layout.header))
        if score > best_score:
            best = layout
            best_score = score
        if best_score == (len(names), True):
            break
    return best


def best_layout(readings: Sequence[Reading], names: Collection[str], path: Path) -> Layout | None:
    """The layout whose header has the most of `names`, and of equals the most regular. None if there are no rows.

    Raises InputError if several sheets have all the names.
    """
    matches: dict[Layout, float] = {}
    for anywhere in (False, True):  # trying every row as the header is slow, and only needed to explain a mistake
        layouts = [_best_layout_in(reading, names, anywhere=anywhere) for reading in readings]
        matches = {layout: layout.matches(names) for layout in layouts if layout}
        if len(names) in matches.values():
            break
    refuse_ambiguous_sheets([layout.reading for layout, count in matches.items() if count == len(names)], path)
    return max(matches, key=lambda layout: (matches[layout], layout.regularity), default=None)


def _is_footnote(row: Row, numeric: Collection[int]) -> bool:
    """Whether a row is a sentence that starts as footnotes do, or in one of the `numeric` columns."""
    cells = [cell for cell in row.cells if cell]
    first = row.first_filled()
    words = _WORD.findall(" ".join(cells))
    numbers = [cell for cell in cells if is_numeric(cell)]
    is_prose = len(words) > 1 and 3 * len(numbers) < len(cells) and not is_numeric(cells[0])
    return is_prose and (first in numeric or _FOOTNOTE.match(cells[0]) is not None)


def without_footnotes(rows: Sequence[Row]) -> Sequence[Row]:
    """The rows, less any sentences at their end."""
    numeric = _numeric_columns(rows[:1])
    end = len(rows)
    while end > 1 and _is_footnote(rows[end - 1], numeric):
        end -= 1
    return rows[:end]


def _first_width_problem(layout: Layout, rows: Sequence[Row]) -> Problem | None:
    """The problem with the first row that has a cell too many or too few, and so may have numbers under wrong heads.

    Rows are measured against the header, or else the first of them. In a sheet, no cell can slip out of its column.
    """
    if not rows:
        return None
    header = layout.header
    if header.rows:
        reference = header.rows[-1]
        width = header.width
        reference_name = "the header"
    else:
        reference = rows[0]
        width = len(reference.cells)
        reference_name = "the first"
    if reference.sheet:
        return None
    for row in rows:
        if layout.reading.by_spaces and len(row.cells) != width:
            if not _lacks_whole_panels(row, header, width) and not _has_transition(row):
                message = f"this row and {reference_name} differ in their number of cells. Write - in an empty cell."
                return Problem(message, row.location, reference.location)
        elif any(row.cells[width:]) and not _has_transition(row):
            message = f"this row has more cells than {reference_name}. Put quotes around text and decimal commas."
            return Problem(message, row.location, reference.location)
    return None


def _lacks_whole_panels(row: Row, header: Header, width: int) -> bool:
    """Whether a row is narrower than `width` only because the panels on its right have ended."""
    if len(row.cells) >= width:
        return False
    panel_width = header.panel_width()
    return panel_width < width and len(row.cells) % panel_width == 0


def _has_transition(row: Row) -> bool:
    return any(TRANSITION.fullmatch(cell) for cell in row.cells)


def check_widths(layout: Layout, rows: Sequence[Row]) -> None:
    """Raises InputError for the first row that has a cell too many or too few."""
    if problem := _first_width_problem(layout, rows):
        raise InputError(problem)


def _refuse_totals(rows: Sequence[Row]) -> None:
    """Raises InputError for a spreadsheet's closing row of sums or means, which would pass for a measurement."""
    for row in rows[1:][-_MOST_TOTAL_ROWS:]:
        first = row.first_filled()
        if not _TOTAL.fullmatch(row.cell(first)):
            continue
        # Where many rows have such a word, it is a label of the data.
        alike = [other for other in rows if _TOTAL.fullmatch(other.cell(first))]
        if len(alike) <= _MOST_TOTAL_ROWS:
            message = f"'{row.cell(first)}' looks like a row of totals. Delete it, or start the row with '# '."
            raise InputError(row.problem(first, message))


def data_rows(layout: Layout, *, has_all_names: bool) -> Sequence[Row]:
    """The rows under the header, with panels that stand side by side put one after another.

    `has_all_names` says that the header has every name that was sought. Otherwise that is the mistake to report,
    and the widths of the rows are not checked.
    """
    header = layout.header
    reading = layout.reading
    # A long table may repeat its header further down.
    header_cells = [list(row.cells) for row in reading.head[layout.start - len(header.rows) : layout.start]]
    rows = without_footnotes([row for row in reading.rows[layout.start :] if list(row.cells) not in header_cells])
    if has_all_names:
        check_widths(layout, rows)
    _refuse_totals(rows)
    width = header.panel_width()
    if width == header.width:
        return rows
    return [
        replace(row, cells=row.cells[start : start + width], before=row.cells[:start])
        for start in range(0, header.width, width)
        for row in rows
        if any(row.cells[start : start + width])
    ]
