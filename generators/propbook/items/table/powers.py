"""Chooses the powers of ten with which pages print a column of very small numbers. Its cells stay as they are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from statistics import median_low

from propbook.core.messages import _
from propbook.core.richtext import Rich, rich
from propbook.core.rounding import in_power_of_ten, typeset
from propbook.document.grid import block_rows
from propbook.document.table import Column, Table

# A number under this has four zeros after the point, which are hard to count.
_TINY = Decimal("0.0001")
# In its power of ten, a column's smallest number should reach the first of these, and must reach the second.
_EASY = Decimal("0.1")
_LEGIBLE = Decimal("0.001")
# Its largest stays under this.
_LARGE = 10_000
_POWERS = range(-3, -33, -3)


def with_powers_of_ten(table: Table) -> Table:
    """The table with a power of ten for each column that needs one, and a note that shows how to read it."""
    blocks = block_rows(table)
    columns = tuple(_shortened(column, blocks) for column in table.columns)
    notes = tuple(_example(columns))
    item = replace(table.item, notes=(*notes, *table.item.notes))
    return replace(table, item=item, columns=columns, notes_on_pages=notes)


def _sizes(cells: Sequence[str]) -> list[Decimal]:
    return [size for cell in cells if cell and (size := abs(Decimal(cell)))]


def _smallest(sizes: Sequence[Decimal], column: Column) -> Decimal:
    """The smallest number that counts. Where all have the same decimals, a few near zero do not."""
    return min(sizes) if column.digits else median_low(sizes)


def _common_power(sizes: Sequence[Decimal], column: Column) -> int | None:
    """The power of ten, a multiple of 3, in which all these numbers are easy to read. None if there is none.

    No number gains a zero at its end, which would claim a digit that it does not have.
    """
    if not sizes or (smallest := _smallest(sizes, column)) >= _LEGIBLE:
        return 0
    last_place = max(int(size.as_tuple().exponent) for size in sizes)
    largest = max(sizes)
    fitting = [power for power in _POWERS if power >= last_place and largest.scaleb(-power) < _LARGE]
    for least in (_EASY, _LEGIBLE):
        for power in fitting:
            if smallest.scaleb(-power) >= least:
                return power
    return None


def _shortened(column: Column, blocks: Sequence[range]) -> Column:
    """The column in one power of ten; or else in one for each block; or else with its own for each tiny number."""
    if column.is_text or column.vacuum or not any("0.0000" in cell or "e-" in cell for cell in column.cells):
        return column
    sizes = _sizes(column.cells)
    if not sizes or _smallest(sizes, column) >= _TINY:
        return column
    unit = column.heading.unit
    powers = [0] * len(column.cells)
    if not (unit.offset or unit.is_percent or unit.name == "ppm" or "1e" in unit.name):
        common = _common_power(sizes, column)
        for rows in blocks:
            power = common or _common_power(_sizes(column.cells[rows.start : rows.stop]), column) or 0
            powers[rows.start : rows.stop] = [power] * len(rows)
    shown = [_written(cell, power, column) for cell, power in zip(column.cells, powers, strict=True)]
    return replace(column, powers=tuple(powers) if any(powers) else (), page_cells=tuple(map(typeset, shown)))


def _written(cell: str, power: int, column: Column) -> str:
    if not cell:
        return ""
    if power:
        return in_power_of_ten(cell, power)
    return f"{Decimal(cell):e}" if column.digits and 0 < abs(Decimal(cell)) < _TINY else cell


def _example(columns: Sequence[Column]) -> Iterator[Rich]:
    """The note that spells out the first number that stands under a power of ten, if there is one."""
    for column in columns:
        for row, power in enumerate(column.powers):
            if power and column.cells[row] and float(column.cells[row]):
                heading = column.heading
                meaning = heading.unit.with_number(f"{in_power_of_ten(column.cells[row], power)}e{power}")
                yield rich(
                    _(
                        "A power of ten multiplies the numbers below it: under {unit}, {cell} stands for {value}.",
                        unit=heading.unit_in(power),
                        cell=column.on_page(row),
                        value=meaning,
                    )
                )
                return
