"""Finds the tables in a file. Each row is data, or else text: a title, a header, a note or a comment.

Text between two runs of rows ends a table, unless it only repeats that table's header. A row that may be either counts
as data, since its words are then an error where a number is read, and nothing is passed over.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate, groupby, pairwise, takewhile

from propbook.core.errors import InputError, Problem
from propbook.spec.data.cells import in_columns
from propbook.spec.data.header import Header, cells_over, column_number, holds_units
from propbook.spec.data.headings import condition_in, read_heading, unbracketed
from propbook.spec.data.numbers import SATURATED, SPREADSHEET_ERROR, TRANSITION, is_missing, is_number, vacuum_in
from propbook.spec.data.rows import CellRange, Row, between_columns

# How many rows show which columns hold numbers, and within how many a header is sought by its names.
_SAMPLE = 100
_MOST_HEADER_ROWS = 5
_MOST_TOTAL_ROWS = 3
# The label of a row of sums or means, in English or German.
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|summe|gesamt|mittelwert):?", re.I)
_FOOTNOTE = re.compile(r"[*†‡]|(notes?|source)s?\b", re.I)
# A bound, or a number with a slip or a mark after it: <0.1, 1.9O.
_NEARLY_A_NUMBER = re.compile(r"[<>≤≥~≈] ?[-−]?[0-9.,]+|[-−]?[0-9]+[.,][0-9]\S*")
# A last line that starts with a figure and has no two words in a row is a mistyped row, rather than a note.
_NO_NOTE = re.compile(r"[-−]?[0-9](?!.*[^\W\d]{2}\W+[^\W\d]{2})(?!\) ).*")
# The second cell of a JANAF table's title, such as H2O1(g).
_JANAF_FORMULA = re.compile(r"(?:[A-Z][a-z]?[0-9.]+)+[-+]?\([a-z,]+\)")


@dataclass
class Table:
    """A run of `rows` of data under the rows of its `head` and the lines of its `title`.

    `number` counts the tables of a text file or a sheet from 1. `cells` are those that are its own, header included.
    """

    title: list[Row]
    head: list[Row]
    rows: list[Row]
    inherits_head: bool = False
    number: int = 1

    @property
    def cells(self) -> CellRange:
        """The range of its rows and of its header, unless that is the one of a table above."""
        return CellRange.around(self.rows if self.inherits_head else [*self.head, *self.rows])

    @property
    def caption(self) -> str:
        """Its title in one line; or without one, any conditions that its header states, such as `p = 1 bar`."""
        lines = [" ".join(row.filled.values()) for row in self.title]
        return "; ".join(lines or [cell for row in self.head[:-1] for cell in row.cells if condition_in(cell)])

    @cached_property
    def width(self) -> int:
        """How many columns its header has, or else its widest row."""
        return max(len(row.cells) for row in self.head or self.rows)

    @cached_property
    def numeric(self) -> set[int]:
        """The positions of its columns of numbers."""
        return _number_columns(self.rows)

    @cached_property
    def panel(self) -> range:
        """The positions of the first panel, if the same columns stand several times side by side; otherwise of all."""
        margin = min(min(row.filled) for row in (*self.head, *self.rows[:1]))
        for width in range(2, self.width - margin - 1):
            head = self._head_of_each(range(margin, margin + width))
            heads = [tuple(row.cell(i) for row in head) for i in range(margin, self.width)]
            # The last panel may lack only the empty column that parts it from a next one.
            is_last_whole = not any(map(any, heads[len(heads) % width or width : width]))
            if heads[width:] == heads[:-width] and is_last_whole and sum(map(any, heads[:width])) > 1:
                return range(margin, margin + width)
        return range(self.width)

    @property
    def has_panels(self) -> bool:
        """Whether the same columns stand several times side by side."""
        return len(self.panel) < self.width

    def _head_of_each(self, panel: range) -> list[Row]:
        """The header without a first row that stands over one panel alone, and so is the title of all."""
        is_title = len(self.head) > 1 and len({(i - panel.start) // len(panel) for i in self.head[0].filled}) == 1
        return self.head[1:] if is_title and len(panel) < self.width else self.head

    def header(self, where: str = "") -> Header:
        """The header of its first panel. Messages call the table `where`."""
        columns = cells_over(self._head_of_each(self.panel), self.width)
        return Header([columns[i] for i in self.panel], where)

    def check_widths(self, *, may_be_short: Collection[Row] = ()) -> None:
        """Raises InputError for the first row with a cell too many or too few, whose numbers may be under wrong heads.

        Rows are measured against the header, or else the first of them. In a sheet, no cell can slip out of its column.
        """
        reference, name = (self.head[-1], "the header") if self.head else (self.rows[0], "the first")
        width = self.width if self.head else len(reference.cells)
        for row in () if reference.sheet else self.rows:
            if len(row.cells) == width or any(map(TRANSITION.fullmatch, row.cells)):
                continue
            if row.is_spaced and (
                len(row.cells) > width or (len(row.cells) % len(self.panel) and row not in may_be_short)
            ):
                message = f"this row and {name} differ in their number of cells. Write - in an empty cell."
            elif any(row.cells[width:]):
                message = f"this row has more cells than {name}. Put quotes around text and decimal commas."
            else:
                continue
            raise InputError(Problem(message, row.location, reference.location))

    def listed_rows(self) -> list[Row]:
        """The rows, with panels put one after another. Raises InputError for an uneven row, or one of totals."""
        self.check_widths()
        totals = [row for row in self.rows[1:] if _TOTAL.fullmatch(next(filter(None, row.cells)))]
        # Where many rows have such a word, it is a label of the data.
        for row in totals if len(totals) <= _MOST_TOTAL_ROWS else ():
            if row in self.rows[-_MOST_TOTAL_ROWS:]:
                first, word = next(iter(row.filled.items()))
                message = (
                    f"'{word}' looks like a row of totals. Delete it, or leave it out with 'cells:' beside 'file'."
                )
                raise InputError(row.problem(first, message))
        if not self.has_panels:
            return self.rows
        starts = range(self.panel.start, self.width, len(self.panel))
        return [row for start in starts for row in between_columns(self.rows, start, start + len(self.panel))]


# What one row is.


@lru_cache(maxsize=4096)
def _is_value(cell: str) -> bool:
    """Whether a cell holds a number, or what can only be meant for one."""
    is_nearly = _NEARLY_A_NUMBER.fullmatch(cell) and not condition_in(cell)
    return bool(is_number(cell) or vacuum_in(cell) or SPREADSHEET_ERROR.match(cell) or is_nearly)


def _numeric(row: Row) -> set[int]:
    """The positions at which a row holds values."""
    return {i for i, cell in enumerate(row.cells) if cell and _is_value(cell)}


def _number_columns(rows: Sequence[Row]) -> set[int]:
    """The positions at which the first rows have values, and no more words than those."""
    sample = rows[:_SAMPLE]
    values = Counter(i for row in sample for i in _numeric(row))
    words = Counter(i for row in sample for i in _words_in(row, values))
    return {i for i in values if values[i] >= words[i]}


def _words_in(row: Row, columns: Collection[int]) -> dict[int, str]:
    """A row's cells in some columns that hold neither a value, nor a word that stands for one or for none."""
    cells = ((i, row.cell(i)) for i in sorted(columns))
    return {i: cell for i, cell in cells if not (is_missing(cell) or _is_value(cell) or SATURATED.fullmatch(cell))}


def _is_units_row(row: Row, numeric: Collection[int]) -> bool:
    """Whether a row has units over the `numeric` columns. A 1 is the unit of a plain number."""
    has_values = any(row.cell(i) not in ("1", "(1)") for i in _numeric(row))
    return not has_values and holds_units(_words_in(row, numeric).values())


def _is_prose(row: Row, beside: Row) -> bool:
    """Whether a line is cut at commas with spaces after them, unlike a row `beside` it."""
    own, other = (re.sub('"[^"]*"', "", each.location.text) for each in (row, beside))
    return row.separator == "," and ", " in own and ", " not in other


def _is_sentence(row: Row, data: Row) -> bool:
    """Whether a row that may have a number in it is a footnote, or prose that is cut at its commas."""
    text = next(filter(None, row.cells))
    if _FOOTNOTE.match(text) and not _is_value(text):
        return ":" in text or 3 * len(_numeric(row)) < len(row.filled)
    has_values = bool(_numeric(row)) and len(row.cells) == len(data.cells)
    return (
        " " in text and _is_prose(row, data) and not has_values and len(_words_in(row, row.filled)) > len(_numeric(row))
    )


def _is_caption(row: Row, data: Row, numeric: Collection[int], headed: Collection[int]) -> bool:
    """Whether a row is a line of text, rather than one like `data` that has nothing but its label."""
    first, text = next(iter(row.filled.items()))
    is_alone = len(row.filled) == 1 and (len({*numeric, *headed}) > 1 or " " in text)
    is_set_apart = first in numeric or first not in headed or row.after_blank or row.is_spaced or condition_in(text)
    return bool(is_alone and is_set_apart and _words_in(row, [first])) or _is_sentence(row, data)


def _has_names(row: Row, names: Collection[str]) -> bool:
    """Whether a row alone has a heading for each of the names, of which some are more than a column's number."""
    words = [name for name in names if column_number(name) is None]
    return bool(words) and all(map(Header(cells_over([row], len(row.cells)), "").named, words))


def _line(row: Row) -> str:
    return " ".join(row.filled.values())


# Where a table starts.


def _is_title(row: Row, below: Row, names: Collection[str]) -> bool:
    """Whether a row over a header is a title or a remark on the whole table, and not a further row of that header."""
    first, cells = min(row.filled), list(row.filled.values())
    if _numeric(row) or (len(cells) > 1 and holds_units(below.cells)):
        return bool(_numeric(row))
    if any(_has_names(row, [name]) and not _has_names(below, [name]) for name in names):
        return False
    if len(cells) == 1 and first <= min(below.filled):
        return unbracketed(below.cell(first)) == below.cell(first)
    is_apart = below.after_blank and len(set(below.filled.values())) == len(below.filled)
    return bool(is_apart or cells[0].endswith(":") or _JANAF_FORMULA.fullmatch(cells[-1]) or _is_prose(row, below))


def _fullest(lines: Sequence[Row], data: Sequence[Row], names: Collection[str]) -> int | None:
    """The index of the line that names the columns: one that has the `names`, or else the first of the fullest."""
    numeric = _number_columns(data)
    first = data[0] if data else lines[-1]
    paragraphs = list(accumulate(row.after_blank for row in lines))
    ranks = {}
    for i, row in list(enumerate(lines))[-_SAMPLE:]:
        is_named = _has_names(row, names)
        covered = len(numeric & row.filled.keys())
        heads_a_matrix = not names and not row.is_comment and len(_numeric(row)) > 1 and i >= len(lines) - 2
        is_words = is_named or heads_a_matrix or not _numeric(row)
        is_wide = len(row.filled) >= min(len(first.filled), 2 if is_named or not row.is_comment else len(first.filled))
        if is_words and is_wide and (covered or is_named or not numeric):
            ranks[i] = (is_named, covered, not _is_prose(row, first), len(row.filled), paragraphs[i])
    return max(ranks, key=ranks.__getitem__, default=None)


def _renames_columns(lines: Sequence[Row], main: int, above: Table, names: Collection[str]) -> bool:
    """Whether the `main` line between two tables is a header, and not a remark, or a row of conditions or units."""
    row = lines[main]
    cells = [cell for cell in row.filled.values() if not condition_in(cell)]
    if _has_names(row, names) or not above.head or _numeric(row):
        return True
    if holds_units(row.cells):
        return holds_units(above.head[0].cells)
    if any(read_heading(cell).unit or cell in each.cells for each in above.head for cell in cells):
        return True
    is_cut_sentence = _is_prose(row, above.head[-1]) or _line(row) == row.location.text.strip()
    return len(cells) > 1 and not is_cut_sentence and (row.after_blank or len(lines) > 1)


def _headless_table(text: Sequence[Row], lines: Sequence[Row], rows: list[Row], above: Table | None) -> Table:
    """The table under `lines` of text that name no columns. It has the header `above`, with any new row of units."""
    numeric = _number_columns(rows)
    lines = [row for row in lines if not row.is_comment]
    # Its first rows may have labels where later ones have numbers.
    full = [row for row in lines if rows and _numeric(row) and len(row.filled) == len(rows[0].filled)]
    labelled = [row for row in full if len(_words_in(row, numeric)) == 1 and row.cells[min(row.filled)][-1] not in ":="]
    units = [row for row in lines[-1:] if above and len(row.filled) > 1 and _is_units_row(row, numeric)]
    head = [row for row in above.head if not (units and holds_units(row.cells))] if above else []
    title = [row for row in lines if row not in (*labelled, *units)] if lines or not above else list(text[-1:])
    return Table(title, head + units, labelled + rows, inherits_head=bool(above))


def _table(text: Sequence[Row], data: Sequence[Row], names: Collection[str], above: Table | None) -> Table:
    """The table that starts with some lines of text. Without a header among them, it has that of the table `above`."""
    written = [row for row in text if not row.is_comment]
    named = [row for row in text[-_SAMPLE:] if _has_names(row, names)]
    if all(row.is_comment for row in named or text) and (named or not above):  # the header may be behind a #
        written = list(text)
    lines, rows = in_columns(written, data, above.head if above else [])
    numeric = _number_columns(rows)
    main = _fullest(lines, rows, names) if lines else None
    if main is None or (above and not _renames_columns(lines, main, above, names)):
        return _headless_table(text, lines, rows, above)

    top = main
    while top > max(0, main - _MOST_HEADER_ROWS) and not _is_title(lines[top - 1], lines[top], names):
        top -= 1
    at_foot = set(map(_line, above.head if above else ()))  # a header may be printed again under its table
    title = [row for row in written[:top] if _line(row) not in at_foot]
    comments = [row for row in text if row.is_comment and row.location.line < lines[top].location.line]
    table = Table([row for row in title if not row.is_comment] or comments[-1:], lines[top : main + 1], [])
    headed = lines[main].filled.keys()
    below = range(main + 1, min(len(lines), main + _MOST_HEADER_ROWS))
    units = [i for i in below if _is_units_row(lines[i], numeric)]
    last_units = max((i for i in units if len(_words_in(lines[i], lines[i].filled.keys() - numeric)) < 2), default=0)
    for i, row in enumerate(lines[main + 1 :], main + 1):
        words = _words_in(row, row.filled).keys()
        is_heading = not _numeric(row) and words <= numeric and words != {min(headed)} and i in below
        is_heading = is_heading and not row.is_comment and not condition_in(row.cell(min(headed)))
        if not table.rows and (i <= last_units or is_heading) and not (rows and _is_sentence(row, rows[0])):
            table.head.append(row)
        elif row.is_comment:
            continue
        elif not table.rows and rows and _is_caption(row, rows[0], numeric, headed):
            table.title.append(row)
        else:
            table.rows.append(row)
    if len(table.head) == 1 and lines[main].is_spaced and not all(lines[main].cells):
        table.head = [written[main]]  # only a stacked header has gaps, so the rows do not fit this one
    table.rows += rows
    return table


# Where a table ends.


def _text_among(rows: Sequence[Row], *, upwards: bool) -> Iterator[Row]:
    """The rows without values, and those that start with a word, or have units, where the rows before have values."""
    numeric: set[int] = set()
    data = previous = None
    for row in rows[::-1] if upwards else rows:
        own = set() if data and _is_sentence(row, data) else _numeric(row)
        words = {} if own == numeric else _words_in(row, numeric - own)
        if row.is_comment or not own or (words and (min(row.filled) in words or holds_units(words.values()))):
            yield row
            # Past text, another table may have other columns. But a caption may stand under a matrix's heads.
            is_under_heads = upwards and len(row.filled) == 1 and previous is data
            if words and not (own or row.is_comment or is_under_heads):
                numeric = set()
        else:
            numeric |= own
            data = row
        previous = row


def _is_new(row: Row, table: Table, headed: set[int]) -> bool:
    """Whether a row with words in a table's columns of numbers shows that it is no row of that table."""
    numeric = table.numeric
    words = list(_words_in(row, numeric).values())
    values = _numeric(row)
    if not words:
        return False
    if any(cell == each.cell(i) for each in table.head for i, cell in _words_in(row, row.filled).items()):
        return True
    if row.is_spaced and len(row.cells) != len(table.rows[0].cells):
        return 2 * len(values) < len(row.filled)
    if _words_in(row, headed - numeric) and row.filled.keys() <= headed:  # it has a label
        has_units = holds_units(words) or all(read_heading(word).unit and word[0].isalpha() for word in words)
        is_set_apart = not table.head or (row.after_blank and len(set(words)) > 1)
        return not values and len(words) == len(numeric) and (has_units or is_set_apart)
    # Beside values, the first word may be a label too, even one such as A or K.
    headings = words[1:] if values else words
    if words[0][-1] in ":=" or holds_units(headings) or any(read_heading(word).unit for word in headings):
        return True
    return not values and (not table.head or row.after_blank or len(set(words)) > 1)


def _count_own(text: Sequence[Row], table: Table, header: Row | None) -> int:
    """How many of the rows of `text` under a table are rows of its data after all. `header` is known to be none."""
    headed = {i for row in table.head or table.rows[:1] for i in row.filled}
    titles = set(map(_line, table.title))
    own: list[int] = []
    for index, row in enumerate(text):
        if row.is_comment:
            continue
        if _line(row) in titles or _is_caption(row, table.rows[0], table.numeric, headed):
            break
        if row is header or _is_new(row, table, headed):
            # A title over it may stand in a column of labels.
            own = list(takewhile(lambda i: not text[i].after_blank, own))
            while own and len(text[own[-1]].filled) == 1:
                own.pop()
            break
        own.append(index)
    return own[-1] + 1 if own else 0


def _starts_a_table(text: Sequence[Row], opening: Sequence[Row], table: Table) -> bool:
    """Whether the `text` between two runs of rows does more than repeat the `opening` of a table, or add a comment.

    A comment is a title over a repeated header, or where it changes the number in an opening one such as `# p = 1 bar`.
    It is a header where it starts as one behind a # did.
    """
    known = {_line(row) for row in opening}
    new = [row for row in text if _line(row) not in known]
    if any(not row.is_comment for row in new) or (new and len(new) < len(text)):
        return True
    conditions = {re.sub(r"[-0-9.,]+", "", line) for line in known if "=" in line or condition_in(line)}
    corners = {row.cell(0) for row in table.head if row.is_comment}
    return any(re.sub(r"[-0-9.,]+", "", _line(row)) in conditions or row.cell(0) in corners for row in new)


def _runs(rows: Sequence[Row], header: Row | None) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each run of text, with the run of data under it. The first text and the last data may be none."""
    in_text = {id(row) for row in (*_text_among(rows, upwards=False), *_text_among(rows, upwards=True), header)}
    text: list[Row] = []
    for is_text, run in groupby(rows, key=lambda row: id(row) in in_text):
        if is_text:
            text = list(run)
        else:
            yield text, list(run)
            text = []
    yield text, []


def _stacked(rows: Sequence[Row], names: Collection[str], header: Row | None = None) -> list[Table]:
    """The tables that stand one under another. The row `header`, if any, is known to be a header."""
    tables: list[Table] = []
    (opening, data), *later = _runs(rows, header)
    # The table that is being gathered, as far as its first run of data shows it.
    start = _table(opening, data[:_SAMPLE], names, None)
    for text, run in later:
        count = _count_own(text, start, header)
        while not run and count < len(text) and _NO_NOTE.fullmatch(_line(text[count])) and not text[count].after_blank:
            count += 1
        data += [row for row in text[:count] if not row.is_comment]
        if run and _starts_a_table(text[count:], opening, start):
            is_preamble = not start.head and all(_words_in(row, [min(row.filled)]) for row in data)  # as `Mass, 1.5`
            if is_preamble:
                opening = [*opening, *data, *text[count:]]
            else:
                tables.append(_table(opening, data, names, tables[-1] if tables else None))
                opening = text[count:]
            data = []
            start = _table(opening, run[:_SAMPLE], names, tables[-1] if tables else None)
        data += run
    tables.append(_table(opening, data, names, tables[-1] if tables else None))
    return [table for table in tables if table.rows]


def _abreast(rows: Sequence[Row], whole: Sequence[Table], names: Collection[str]) -> list[Table]:
    """The tables that stand side by side, parted by empty columns; none if those are only gaps in one table.

    Such tables each have a title; or else are no panels, and differ in their rows or start with the same heading.
    """
    used = sorted({i for row in rows if not row.is_comment and not row.is_spaced for i in row.filled})
    starts = [*used[:1], *(right for left, right in pairwise(used) if right > left + 1)]
    if len(starts) < 2:
        return []
    strips = [_stacked(between_columns(rows, *ends), names) for ends in pairwise([*starts, used[-1] + 1])]
    parts = [table for strip in strips for table in strip]
    if not all(strips) or not all(
        table.head and len(table.head[0].filled | table.rows[0].filled) > 1 for table in parts
    ):
        return []
    extents = {
        tuple((table.rows[0].location.line, table.rows[-1].location.line) for table in strip) for strip in strips
    }
    corners = {strip[0].header().usable_names()[0] for strip in strips}
    are_panels = len(whole) == 1 and whole[0].has_panels
    are_apart = all(strip[0].title for strip in strips) or (not are_panels and (len(extents) > 1 or len(corners) == 1))
    return sorted(parts, key=lambda table: (table.cells.top, table.cells.left)) if are_apart else []


def find_tables(rows: Sequence[Row], names: Collection[str] = (), *, seeks_names: bool = False) -> list[Table]:
    """The tables in the rows of a text file or a sheet, numbered in reading order.

    The `names` of columns help to tell a header from a title. With `seeks_names` they also mark where a table starts,
    and keep together tables side by side of which neither has them all; the numbers may then differ.
    """
    named = (row for row in rows[:_SAMPLE] if seeks_names and not row.is_comment and _has_names(row, names))
    whole = _stacked(rows, names, next(named, None))
    parts = _abreast(rows, whole, names)
    has_numbers = any(column_number(name) is not None for name in names)
    if parts and seeks_names and (has_numbers or not any(all(map(each.header().named, names)) for each in parts)):
        parts = []
    return [replace(table, number=number) for number, table in enumerate(parts or whole, 1)]
