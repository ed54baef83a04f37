"""Writes cells. Text is always stored as text, so that nothing a user wrote can act as a formula."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.utils.escape import escape

from propbook.core.richtext import Rich, joined, rich
from propbook.core.rounding import decimals_of
from propbook.document.item import Item
from propbook.render.workbook.markup import xml_of
from propbook.render.workbook.sheet import Cell, Page, Sheet, StyledText

TEXT = Font(name="Calibri", size=11)
BOLD = Font(name="Calibri", size=11, bold=True)
SMALL = Font(name="Calibri", size=9, color="444444")
NOTICE = Font(name="Calibri", size=10, bold=True, color="8A4B00")
LINK = Font(name="Calibri", size=11, color="14508C", underline="single")
BOLD_LINK = Font(name="Calibri", size=11, color="14508C", bold=True)
INPUT_COLOR = "FFF3BF"
INPUT_FILL = PatternFill("solid", fgColor=INPUT_COLOR)
# A conditional format takes its color from the background of a fill.
AS_INPUT = DifferentialStyle(fill=PatternFill("solid", bgColor=INPUT_COLOR))
AS_ROUGH = DifferentialStyle(font=Font(color="7A3200", italic=True), fill=PatternFill("solid", bgColor="FFD3A6"))
_THIN = Side(style="thin", color="999999")
BOX = Border(_THIN, _THIN, _THIN, _THIN)
HEAD_COLOR = "E8EEF5"
HEAD_FILL = PatternFill("solid", fgColor=HEAD_COLOR)
CENTERED = Alignment(horizontal="center", vertical="bottom", wrap_text=True)
WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
NUMBER_ALIGNMENT = Alignment(horizontal="right", vertical="top")
TEXT_ALIGNMENT = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_LINK_ALIGNMENT = Alignment(horizontal="left", vertical="top")
RULE_ABOVE = Border(top=Side(style="thin", color="777777"))
RULE_BELOW = Border(bottom=Side(style="thin", color="333333"))

LINE_HEIGHT = 15
"""The height of a row, in points, for each line of ordinary text in it."""
HEAD_WIDTH_SHARE = 0.7
"""The part of a column's width that a bold head, wrapped between its words, is counted on to fill."""

# Excel's limits.
_LONGEST_TEXT = 32_767
_TALLEST_ROW = 409

# Column widths count characters of ordinary text. These turn a length of text into lines, and lines into points.
_TEXT_SIZE = 11
_CHARACTERS_PER_WIDTH = 1.02
_BOLD_WIDTH_SHARE = 0.9
_LINE_SPACING = 1.3
_ROW_PADDING = 3

# The file format's codes for sizes of paper.
_PAPER_LETTER = 1
_PAPER_A4 = 9
_WIDEST_PORTRAIT = 115  # characters
_LONGEST_FOOTER = 100


def title_font(accent: str) -> Font:
    """The font of a sheet's title, in the book's accent color (`#rrggbb`)."""
    return Font(name="Calibri", size=14, bold=True, color=accent.lstrip("#").upper())


def put_text(sheet: Sheet, row: int, column: int, text: Rich | str, font: Font = TEXT) -> Cell:
    """Write text with its italics, subscripts and superscripts, and return the cell."""
    cell = sheet.cell(row, column)
    cell.font = font
    if not isinstance(text, str) and any(run.text and (run.italic or run.script) for run in text):
        color = font.color.rgb if font.color else None
        runs = []
        for run in rich(text):
            words = _storable(run.text)
            inline = _inline_font(font.name, font.sz, font.b, color, run.italic, run.script)
            # Spreadsheets drop a run that is only a space, so such a run is written with a no-break space.
            runs.append((inline, words if words.strip(" ") else "\u00a0"))
        cell.value = StyledText(tuple(runs))
    elif words := text if isinstance(text, str) else "".join(run.text for run in text):
        cell.value = _storable(words)
    return cell


def _storable(text: str) -> str:
    return ILLEGAL_CHARACTERS_RE.sub(" ", text)[:_LONGEST_TEXT]


@cache
def _inline_font(name: str, size: float, bold: bool, color: Any, italic: bool, script: str) -> str:
    """The XML of the font of one run of a text."""
    position: Any = {"sub": "subscript", "sup": "superscript"}.get(script)
    return xml_of(InlineFont(rFont=name, sz=size, b=bold, i=italic, color=color, vertAlign=position), "rPr")


@cache
def _number_format(*, decimals: int, scientific: bool, mark: str, most_decimals: int, longest_mark: int) -> str:
    """Excel's format code for a number and its footnote mark. In such a code, `_x` is a blank as wide as x."""
    code = "0"
    if decimals:
        code += "." + "0" * decimals
    if scientific:
        code += "E+00"
    if mark:
        code += f'"{mark}"'
    if not scientific and most_decimals > decimals:
        if not decimals:
            code += "_."
        code += "_0" * (most_decimals - decimals)
    return code + "_*" * (longest_mark - len(mark))


def put_number(
    sheet: Sheet,
    row: int,
    column: int,
    written: str,
    *,
    mark: str = "",
    most_decimals: int = 0,
    longest_mark: int = 0,
) -> Cell:
    """Write a rounded number, in a format that shows its printed digits and its footnote mark. Returns the cell.

    `most_decimals` and `longest_mark` are those of its whole column, by which the decimal points are kept in line.
    """
    mantissa, e, _ = written.partition("e")
    cell = sheet.cell(row, column, float(written))
    cell.number_format = _number_format(
        decimals=decimals_of(mantissa),
        scientific=bool(e),
        mark=mark,
        most_decimals=most_decimals,
        longest_mark=longest_mark,
    )
    cell.alignment = NUMBER_ALIGNMENT
    return cell


def lines_needed(text: str, width: float, font: Font = TEXT) -> int:
    """An estimate of how many lines a text takes when it wraps in a column `width` characters wide."""
    length = len(text) * (font.sz or _TEXT_SIZE) / _TEXT_SIZE
    return max(1, math.ceil(length / (_CHARACTERS_PER_WIDTH * width)))


def put_paragraph(sheet: Sheet, row: int, text: Rich | str, font: Font, columns: int) -> None:
    """Write text across the first `columns` columns, in a row that is tall enough for it."""
    put_text(sheet, row, 1, text, font).alignment = WRAPPED
    sheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=columns)
    width = sum(sheet.column_dimensions[i].width for i in range(1, columns + 1))
    if font.b:
        width *= _BOLD_WIDTH_SHARE
    lines = lines_needed("".join(run.text for run in rich(text)), width, font)
    height = lines * (font.sz or _TEXT_SIZE) * _LINE_SPACING + _ROW_PADDING
    sheet.row_dimensions[row].height = min(_TALLEST_ROW, height)


def put_opening(sheet: Sheet, item: Item, title: Font, columns: int, caption: Rich = (), top: int = 1) -> int:
    """Write an item's caption, or another, then its conditions and notices, from the row `top`. Returns the next."""
    texts = [(caption or item.caption, title), (item.conditions, TEXT), (joined(" ", item.notices), NOTICE)]
    texts = [(text, font) for text, font in texts if text]
    for row, (text, font) in enumerate(texts, top):
        put_paragraph(sheet, row, text, font, columns)
    return top + len(texts)


def set_widths(sheet: Sheet, widths: list[float]) -> None:
    """Set the widths of the first columns, in characters."""
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[column].width = width


def place(sheet_title: str, address: str = "A1") -> str:
    """What a link within the workbook leads to: a cell or a range of a sheet."""
    return f"{quote_sheetname(sheet_title)}!{address}"


def link(sheet: Sheet, cell: Cell, target: str) -> None:
    """Make a cell a link to a `place`."""
    sheet.links[cell.coordinate] = target


def put_links(sheet: Sheet, row: int, columns: Iterable[int], links: Mapping[str, str]) -> None:
    """Write links in a row, each in the next of `columns`. `links` gives each one's `place` by its words."""
    for column, (words, target) in zip(columns, links.items(), strict=False):
        cell = put_text(sheet, row, column, words, LINK)
        cell.alignment = _LINK_ALIGNMENT
        link(sheet, cell, target)


def style_while(sheet: Sheet, addresses: str, condition: str, style: DifferentialStyle) -> None:
    """Give a range a style wherever a formula holds. The formula is written for the range's first cell."""
    sheet.conditions.append((addresses, condition, style))


def set_print_area(sheet: Sheet, last_column: int, last_row: int) -> None:
    """Print only the cells up to this column and row."""
    sheet.print_area = f"A1:{get_column_letter(last_column)}{last_row}"


def prepare_for_print(sheet: Sheet, paper: str, width: float, footer: str) -> None:
    """Set a sheet to print one page wide, with `footer` and the page number at the foot.

    `width` is that of its columns in characters, and decides whether the page is turned.
    """
    # In a footer, & starts a code: &L and &R the left and the right part, &A the sheet's name, &P the page and &N the
    # number of pages.
    words = escape(_storable(footer)[:_LONGEST_FOOTER].replace("&", "&&"))
    sheet.page = Page(
        paper=_PAPER_A4 if paper == "a4" else _PAPER_LETTER,
        orientation="landscape" if width > _WIDEST_PORTRAIT else "portrait",
        footer=f"&L{words}&R&A, page &P of &N",
    )
