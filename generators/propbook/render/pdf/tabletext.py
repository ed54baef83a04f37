"""The text of a table's cells in print, and how wide each column of it is, in ems."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from propbook.document.grid import Block, Strip, arrange, under_common_heads
from propbook.document.table import Table
from propbook.render.pdf import textrows
from propbook.render.pdf.textrows import CellText, ColumnExtent

# A column that is wider than this wraps.
_LONGEST_UNWRAPPED = 20.0


@dataclass(frozen=True)
class TableText:
    """A table's blocks, with the text of their cells and the extent of each column over all blocks."""

    blocks: Sequence[Block]
    cells: list[list[list[CellText]]]
    """By block, column and row."""
    extents: Sequence[ColumnExtent]

    @property
    def strips(self) -> Sequence[Strip]:
        """The columns of the first block, whose heads all blocks share."""
        return self.blocks[0].strips

    @property
    def wrapping_columns(self) -> list[int]:
        """The indices of the columns that hold sentences, or text too long for one line."""
        return [
            i
            for i, strip in enumerate(self.strips)
            if strip.column.sentences or self.extents[i].width > _LONGEST_UNWRAPPED
        ]

    def only(self, columns: Sequence[int]) -> "TableText":
        """The same text with only the columns at these indices."""
        blocks = []
        cells = []
        for block, block_cells in zip(self.blocks, self.cells, strict=True):
            blocks.append(replace(block, strips=tuple(block.strips[i] for i in columns)))
            cells.append([block_cells[i] for i in columns])
        return TableText(blocks, cells, [self.extents[i] for i in columns])


def table_text(table: Table) -> TableText:
    """The text of a table's cells, arranged as its layout asks."""
    blocks = under_common_heads(arrange(table))
    cells = [[textrows.cell_texts(table, strip) for strip in block.strips] for block in blocks]
    extents = []
    for i, strip in enumerate(blocks[0].strips):
        extents.append(_aligned_column(table, [each[i] for each in cells], is_stub=strip.head.is_stub))
    return TableText(blocks, cells, extents)


def _aligned_column(table: Table, cells: Sequence[list[CellText]], *, is_stub: bool) -> ColumnExtent:
    """The extent of a column, given its cells in each block. The cells of errors are moved to fit it."""
    error_count = len(table.error_rows)
    extent = textrows.extent([cell for block_cells in cells for cell in block_cells][: -error_count or None])
    if not error_count:
        return extent
    errors = cells[-1][-error_count:]
    if is_stub:
        errors = [textrows.row_label(cell.text) for cell in errors]
    extent = extent.holding(errors)
    cells[-1][-error_count:] = [extent.fitted(cell) for cell in errors]
    return extent
