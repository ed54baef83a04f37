"""Writes cells. Text is always stored as text, so that nothing a user wrote can act as a formula."""

import math
import re
from functools import cache
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from propbook.core.richtext import Rich, joined, rich
from propbook.core.rounding import decimals_of
from propbook.document.item import Item

TEXT = Font(name="Calibri", size=11)
BOLD = Font(name="Calibri", size=11, bold=True)
SMALL = Font(name="Calibri", size=9, color="444444")
NOTICE = Font(name="Calibri", size=10, bold=True, color="8A4B00")
LINK = Font(name="Calibri", size=11, color="14508C", underline="single")
INPUT_COLOR = "FFF3BF"
INPUT_FILL = PatternFill("solid", fgColor=INPUT_COLOR)
_THIN = Side(style="thin", color="999999")
BOX = Border(_THIN, _THIN, _THIN, _THIN)
HEAD_FILL = PatternFill("solid", fgColor="E8EEF5")
CENTERED = Alignment(horizontal="center", vertical="bottom", wrap_text=True)
WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
FIGURES = Alignment(horizontal="right", vertical="top")
WORDS = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
RULE_ABOVE = Border(top=Side(style="thin", color="777777"))
RULE_BELOW = Border(bottom=Side(style="thin", color="333333"))

_LONGEST_TEXT = 32_767


def title_font(accent: str) -> Font:
    return Font(name="Calibri", size=14, bold=True, color=accent.lstrip("#").upper())


def put_text(sheet: Worksheet, row: int, column: int, text: Rich | str, font: Font = TEXT) -> Any:
    runs = rich(text)
    cell: Any = sheet.cell(row, column)
    cell.font = font
    words = [ILLEGAL_CHARACTERS_RE.sub(" ", run.text)[:_LONGEST_TEXT] for run in runs]
    if any(run.italic or run.script for run in runs):
        # Spreadsheets drop a run that is only a space, so such a run is written with a no-break space.
        words = [word if word.strip(" ") else "\u00a0" for word in words]
        cell.value = CellRichText(
            *(TextBlock(_inline(font, run.italic, run.script), word) for run, word in zip(runs, words, strict=True))
        )
    elif runs:
        cell.value = "".join(words)
        cell.data_type = "s"
    return cell


def _inline(font: Font, italic: bool, script: str) -> InlineFont:
    position: Any = {"sub": "subscript", "sup": "superscript"}.get(script)
    return InlineFont(rFont=font.name, sz=font.sz, b=font.b, i=italic, color=font.color, vertAlign=position)


@cache
def _number_format(decimals: int, scientific: bool, padding: int, mark: str, marks: int) -> str:
    digits = "0" + ("." + "0" * decimals if decimals else "") + "E+00" * scientific
    blank = "" if scientific else ("_." if padding and not decimals else "") + "_0" * padding
    return digits + (f'"{mark}"' if mark else "") + blank + "_*" * (marks - len(mark))


def put_number(
    sheet: Worksheet, row: int, column: int, written: str, mark: str = "", room: tuple[int, int] = (0, 0)
) -> Any:
    """The rounded number itself, in a format that shows its printed digits.

    `room` is the most decimals and the longest mark in its column, by which the decimal points are kept in line.
    """
    mantissa, e, _ = written.partition("e")
    decimals = decimals_of(mantissa)
    cell: Any = sheet.cell(row, column, float(written))
    cell.number_format = _number_format(decimals, bool(e), max(0, room[0] - decimals), mark, room[1])
    cell.alignment = FIGURES
    return cell


def lines_needed(text: str, width: float, font: Font = TEXT) -> int:
    return max(1, math.ceil(len(text) * (font.sz or 11) / 11 / (1.02 * width)))


def put_paragraph(sheet: Worksheet, row: int, text: Rich | str, font: Font, columns: int) -> None:
    """Text across the first `columns` columns, in a row that is tall enough for it."""
    put_text(sheet, row, 1, text, font).alignment = WRAPPED
    sheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=columns)
    width = sum(sheet.column_dimensions[get_column_letter(i)].width for i in range(1, columns + 1))
    lines = lines_needed("".join(run.text for run in rich(text)), width * (0.9 if font.b else 1), font)
    sheet.row_dimensions[row].height = min(409, lines * (font.sz or 11) * 1.3 + 3)


def put_opening(sheet: Worksheet, item: Item, title: Font, columns: int, lead: str = "") -> int:
    """An item's title, conditions and notices at the top of a sheet. Returns the next row."""
    texts = [(rich(lead, item.caption), title), (item.conditions, TEXT), (joined(" ", item.notices), NOTICE)]
    texts = [(text, font) for text, font in texts if text]
    for row, (text, font) in enumerate(texts, 1):
        put_paragraph(sheet, row, text, font, columns)
    return len(texts) + 1


def set_widths(sheet: Worksheet, widths: list[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def sheet_name(wanted: str, taken: set[str], ending: str = "") -> str:
    """A valid name that no other sheet has. It is added to `taken`."""
    base = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "-", wanted).strip() or "Table"
    name, count = base[: 31 - len(ending)] + ending, 1
    while name.casefold() in taken:
        count += 1
        name = f"{base[: 30 - len(str(count)) - len(ending)]}~{count}{ending}"
    taken.add(name.casefold())
    return name


def prepare_for_print(sheet: Worksheet, paper: str, width: float, footer: str) -> None:
    """One page wide, with the book's name and the page number at the foot."""
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.paperSize = 9 if paper == "a4" else 1
    sheet.page_setup.orientation = "landscape" if width > 115 else "portrait"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_setup.fitToPage = True
    sheet.page_margins.left = sheet.page_margins.right = 0.6
    foot: Any = sheet.oddFooter
    foot.left.text = ILLEGAL_CHARACTERS_RE.sub(" ", footer)[:100].replace("&", "&&")
    foot.right.text = "&A, page &P of &N"
