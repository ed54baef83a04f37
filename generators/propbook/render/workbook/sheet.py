"""A sheet while it is being filled in.

Its attributes are named as openpyxl's are, and take openpyxl's styles. But a cell only refers to its styles, where
openpyxl would hash one at each assignment, and a sheet belongs to no workbook.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from openpyxl.styles import Alignment, Border, Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter


@dataclass(frozen=True, slots=True)
class Formula:
    """A formula's `text`, without the leading "=", and the `result` that shows until it is recalculated."""

    text: str
    result: float | str | bool


@dataclass(frozen=True, slots=True)
class StyledText:
    """A text in several fonts. Each of its `runs` is the XML of a font, and the words in that font."""

    runs: tuple[tuple[str, str], ...]


@dataclass(slots=True)
class Cell:
    """A cell. A `value` that is a string is text, whatever it looks like. A style of None is the default."""

    row: int
    column: int
    value: float | str | StyledText | Formula | None = None
    font: Font | None = None
    fill: PatternFill | None = None
    border: Border | None = None
    alignment: Alignment | None = None
    number_format: str = "General"

    @property
    def coordinate(self) -> str:
        """The address, such as B7."""
        return f"{get_column_letter(self.column)}{self.row}"

    @property
    def data_type(self) -> str:
        """The file format's letter for what the cell holds: s for text, f for a formula, and otherwise n."""
        if isinstance(self.value, str | StyledText):
            return "s"
        return "f" if isinstance(self.value, Formula) else "n"


@dataclass(slots=True)
class Row:
    """A row's `height` in points. With None, the spreadsheet chooses it."""

    height: float | None = None


@dataclass(slots=True)
class Column:
    """A column's `width` in characters, whether it is `hidden`, and the `fill` of its unused cells."""

    width: float = 13.0
    hidden: bool = False
    fill: PatternFill | None = None


@dataclass(frozen=True)
class Image:
    """A picture file's `content` and `suffix`, shown from the left of a `row` at a size in pixels."""

    content: bytes
    suffix: str
    row: int
    width: int
    height: int


@dataclass(frozen=True)
class Page:
    """How a sheet is printed, always one page wide. `paper` and `footer` are in the file format's codes."""

    paper: int = 1
    orientation: str = "portrait"
    footer: str = ""


@dataclass
class Sheet:
    """A sheet's cells and settings. Rows and columns count from 1.

    Attributes:
        rows: The cells, by row and then by column.
        merged: The ranges that are each one cell.
        links: The place that a cell leads to, by its address.
        conditions: Each is a range, a formula for its first cell, and the style that it has where the formula holds.
        row_breaks: The rows after which a new page starts.
        freeze_panes: The address of the first cell that scrolls, if any are kept in view.
        print_title_rows: The rows that are repeated on each page, such as `1:3`.
        print_area: The range that is printed, if not all is.
        is_protected: Whether it is protected against slips, with no password. Rows and columns can still be resized.
    """

    rows: defaultdict[int, dict[int, Cell]] = field(default_factory=lambda: defaultdict(dict))
    row_dimensions: defaultdict[int, Row] = field(default_factory=lambda: defaultdict(Row))
    column_dimensions: defaultdict[int, Column] = field(default_factory=lambda: defaultdict(Column))
    merged: list[str] = field(default_factory=list)
    links: dict[str, str] = field(default_factory=dict)
    conditions: list[tuple[str, str, DifferentialStyle]] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    row_breaks: list[int] = field(default_factory=list)
    freeze_panes: str = ""
    print_title_rows: str = ""
    print_area: str = ""
    page: Page = Page()
    tab_color: str = ""
    is_protected: bool = False

    def cell(self, row: int, column: int, value: float | str | Formula | None = None) -> Cell:
        """The cell at a place, which gets the `value` if one is given."""
        cells = self.rows[row]
        if column not in cells:
            cells[column] = Cell(row, column)
        cell = cells[column]
        if value is not None:
            cell.value = value
        return cell

    def merge_cells(self, *, start_row: int, start_column: int, end_row: int, end_column: int) -> None:
        """Make one cell of a range. It keeps only the value of the first."""
        for row in range(start_row, end_row + 1):
            for column, cell in self.rows[row].items():
                if start_column <= column <= end_column and (row, column) != (start_row, start_column):
                    cell.value = None
        first, last = Cell(start_row, start_column).coordinate, Cell(end_row, end_column).coordinate
        self.merged.append(first if first == last else f"{first}:{last}")
