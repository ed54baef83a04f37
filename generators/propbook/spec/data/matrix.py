"""Finds a matrix, as a report prints one, in a data file."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from propbook.core.errors import InputError
from propbook.spec.data.cells import Reading, Row, readings
from propbook.spec.data.header import Header
from propbook.spec.data.layout import Layout, check_widths, no_data, numbers_in, refuse_rival_sheets, without_footnotes
from propbook.spec.data.numbers import Convention, Mark, is_number


@dataclass(frozen=True)
class Matrix:
    """The values of one input run across `header`, and those of the other down the column `stub` of `rows`."""

    header: Row
    rows: Sequence[Row]
    stub: int
    columns: Sequence[int]
    convention: Convention


def _layout(reading: Reading) -> Layout | None:
    """The header is the first row that has two numbers or more. What stands above it, or in its corner, is a title."""
    start = next((i for i, row in enumerate(reading.head[:-1]) if sum(map(is_number, row.cells)) > 1), None)
    if start is None:
        return None
    header = reading.head[start]
    if reading.by_spaces:
        header = replace(header, cells=["", *filter(is_number, header.cells)])
    return Layout(reading, Header([header], len(header.cells), header.location.file), start + 1)


def read_matrix(
    path: Path, sheet: str | None = None, decimal: Mark | None = None, *, missing_words: Collection[str] = ()
) -> Matrix:
    candidates = [reading for reading in readings(path, sheet) if numbers_in(reading)]
    refuse_rival_sheets(candidates, path)
    layouts = [layout for reading in candidates if (layout := _layout(reading))]
    if not layouts:
        raise no_data(path)
    layout = max(layouts, key=lambda each: (each.regularity[0] or not each.reading.by_spaces, numbers_in(each.reading)))
    (header,) = layout.header.rows
    printed = layout.reading.head[layout.start - 1].cells
    rows = without_footnotes([row for row in layout.reading.rows[layout.start :] if row.cells != printed])
    if not rows:
        raise no_data(path)
    check_widths(layout, rows)
    stub = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if is_number(header.cell(stub)):
        raise InputError(header.problem(stub, "the corner of a matrix must be empty or words. Is the header missing?"))
    width = max(len(row.cells) for row in (header, *rows))
    columns = [i for i in range(stub + 1, width) if any(row.cell(i) for row in (header, *rows))]
    cells = (cell for row in (header, *rows) for cell in row.cells)
    return Matrix(header, rows, stub, columns, Convention(cells, decimal, missing_words))
