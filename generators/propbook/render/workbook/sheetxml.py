"""Writes a sheet as XML, with blanks for what depends on the workbook that it goes into."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from openpyxl.utils import get_column_letter
from openpyxl.utils.cell import coordinate_to_tuple

from propbook.render.workbook.blanks import blank, filled
from propbook.render.workbook.markup import MAIN, RELATIONSHIPS, counted, escaped, xml_of
from propbook.render.workbook.sheet import Cell, Formula, Image, Sheet, StyledText
from propbook.render.workbook.styles import Style, Styles

_PROTECTION = '<sheetProtection sheet="1" formatColumns="0" formatRows="0"/>'
_MARGINS = '<pageMargins left="0.6" right="0.6" top="1" bottom="1" header="0.5" footer="0.5"/>'  # inches
_LAST_COLUMN = 16_383  # counted from 0
# A long sheet is kept, filled in and compressed in pieces of about so many characters, which saves memory.
_PIECE_LENGTH = 100_000


@dataclass(frozen=True)
class SheetXml:
    """A finished sheet: the `pieces` of its text, the styles for its blanks by their keys, and what is stored apart."""

    pieces: tuple[str, ...]
    styles: Mapping[str, Style]
    conditional_styles: Mapping[str, str]
    images: tuple[Image, ...]
    print_title_rows: str
    print_area: str

    def within(self, styles: Styles, values: Mapping[str, str]) -> Iterator[str]:
        """The pieces of the XML for a workbook that has these `styles`, and these `values` for the other blanks."""
        found = {key: escaped(value) for key, value in values.items()}
        found |= {key: str(styles.number(style)) for key, style in self.styles.items()}
        found |= {key: str(styles.conditional_number(style)) for key, style in self.conditional_styles.items()}
        return (filled(piece, found) for piece in self.pieces)


def sheet_xml(sheet: Sheet) -> SheetXml:
    """A sheet as XML. The elements stand in the order that the file format prescribes."""
    styles = _StyleBlanks()
    tab_color = f'<tabColor rgb="00{sheet.tab_color}"/>' if sheet.tab_color else ""
    parts = [
        f'<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">',
        f'<sheetPr>{tab_color}<outlinePr summaryBelow="1" summaryRight="1"/><pageSetUpPr fitToPage="1"/></sheetPr>',
        f'<dimension ref="{_extent(sheet)}"/>',
        f'<sheetViews><sheetView showGridLines="0" workbookViewId="0">{_panes(sheet)}</sheetView></sheetViews>',
        '<sheetFormatPr baseColWidth="8" defaultRowHeight="15"/>',
        _columns(sheet, styles),
        "<sheetData>",
        *_in_pieces(_rows(sheet, styles)),
        "</sheetData>",
        _PROTECTION if sheet.is_protected else "",
        counted("mergeCells", (f'<mergeCell ref="{each}"/>' for each in sheet.merged)),
        *_conditions(sheet, styles),
        _links(sheet),
        *_printing(sheet),
        '<drawing r:id="rId1"/>' if sheet.images else "",
        "</worksheet>",
    ]
    return SheetXml(
        pieces=tuple(_in_pieces(parts)),
        styles=styles.of_cells,
        conditional_styles=styles.conditional,
        images=tuple(sheet.images),
        print_title_rows=sheet.print_title_rows,
        print_area=sheet.print_area,
    )


def _in_pieces(texts: Iterable[str]) -> Iterator[str]:
    """The texts, joined into longer ones."""
    held: list[str] = []
    length = 0
    for text in texts:
        held.append(text)
        length += len(text)
        if length >= _PIECE_LENGTH:
            yield "".join(held)
            held, length = [], 0
    yield "".join(held)


class _StyleBlanks:
    """The blanks for one sheet's styles. Styles are told apart by identity, since openpyxl's are slow to hash."""

    def __init__(self) -> None:
        self.of_cells: dict[str, Style] = {}
        self.conditional: dict[str, str] = {}
        self._blanks: dict[tuple[object, ...], str] = {}
        self._xml = {id(None): ""}

    def of_cell(self, cell: Cell) -> str:
        """The blank for the number of a cell's style."""
        identity = cell.number_format, id(cell.font), id(cell.fill), id(cell.border), id(cell.alignment)
        if identity not in self._blanks:
            key = f"s{len(self.of_cells)}"
            parts = map(self._xml_of, (cell.font, cell.fill, cell.border, cell.alignment))
            self.of_cells[key] = Style(cell.number_format, *parts)
            self._blanks[identity] = blank(key)
        return self._blanks[identity]

    def of_condition(self, style: object) -> str:
        """The blank for the number of a conditional style."""
        key = f"c{len(self.conditional)}"
        self.conditional[key] = self._xml_of(style)
        return blank(key)

    def _xml_of(self, part: object) -> str:
        if id(part) not in self._xml:
            self._xml[id(part)] = xml_of(part)
        return self._xml[id(part)]


def _extent(sheet: Sheet) -> str:
    """The range from A1 to the last row and the last column that have a cell."""
    ends = {row: max(cells) for row, cells in sheet.rows.items() if cells}
    return f"A1:{get_column_letter(max(ends.values(), default=1))}{max(ends, default=1)}"


def _panes(sheet: Sheet) -> str:
    """The frozen rows and columns, and the selection."""
    row, column = coordinate_to_tuple(sheet.freeze_panes or "A1")
    selected = 'activeCell="A1" sqref="A1"'
    if row == column == 1:
        return f"<selection {selected}/>"
    others = ""
    if column == 1:
        split, active = f'ySplit="{row - 1}"', "bottomLeft"
    elif row == 1:
        split, active = f'xSplit="{column - 1}"', "topRight"
    else:
        split, active = f'xSplit="{column - 1}" ySplit="{row - 1}"', "bottomRight"
        others = '<selection pane="topRight"/><selection pane="bottomLeft"/>'
    pane = f'<pane {split} topLeftCell="{sheet.freeze_panes}" activePane="{active}" state="frozen"/>'
    return f'{pane}{others}<selection pane="{active}" {selected}/>'


def _columns(sheet: Sheet, styles: _StyleBlanks) -> str:
    written = []
    for number, column in sorted(sheet.column_dimensions.items()):
        attributes = f'min="{number}" max="{number}" width="{column.width:.16g}" customWidth="1"'
        if column.hidden:
            attributes += ' hidden="1"'
        if column.fill is not None:
            attributes += f' style="{styles.of_cell(Cell(1, number, fill=column.fill))}"'
        written.append(f"<col {attributes}/>")
    return f"<cols>{''.join(written)}</cols>" if written else ""


def _rows(sheet: Sheet, styles: _StyleBlanks) -> Iterator[str]:
    heights = {number: row.height for number, row in sheet.row_dimensions.items() if row.height is not None}
    for number in sorted({*sheet.rows, *heights}):
        height = f' ht="{heights[number]:.16g}" customHeight="1"' if number in heights else ""
        cells = [
            f'<c r="{get_column_letter(column)}{number}" s="{styles.of_cell(cell)}"{_content(cell)}</c>'
            for column, cell in sorted(sheet.rows.get(number, {}).items())
        ]
        yield f'<row r="{number}"{height}>{"".join(cells)}</row>'


def _content(cell: Cell) -> str:
    """The end of a cell's opening tag, with its type, and then its value. A number that is not finite is left out."""
    value = cell.value
    if value is None:
        return ">"
    if isinstance(value, Formula):
        formula, result = f"<f>{escaped(value.text)}</f>", value.result
        if isinstance(result, str):
            return f' t="str">{formula}<v>{escaped(result)}</v>'
        if isinstance(result, bool):
            return f' t="b">{formula}<v>{result:d}</v>'
        return f">{formula}<v>{result!r}</v>"
    if isinstance(value, str):
        return f' t="inlineStr"><is>{_text(value)}</is>'
    if isinstance(value, StyledText):
        runs = "".join(f"<r>{font}{_text(words)}</r>" for font, words in value.runs)
        return f' t="inlineStr"><is>{runs}</is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    return f"><v>{value:.16g}</v>" if math.isfinite(value) else ">"


def _text(words: str) -> str:
    space = "" if words == words.strip() else ' xml:space="preserve"'
    return f"<t{space}>{escaped(words)}</t>"


def _conditions(sheet: Sheet, styles: _StyleBlanks) -> Iterator[str]:
    for priority, (addresses, condition, style) in enumerate(sheet.conditions, 1):
        yield f'<conditionalFormatting sqref="{addresses}">'
        yield f'<cfRule type="expression" priority="{priority}" dxfId="{styles.of_condition(style)}">'
        yield f"<formula>{escaped(condition)}</formula></cfRule></conditionalFormatting>"


def _links(sheet: Sheet) -> str:
    links = [f'<hyperlink ref="{address}" location="{escaped(place)}"/>' for address, place in sheet.links.items()]
    return f"<hyperlinks>{''.join(links)}</hyperlinks>" if links else ""


def _printing(sheet: Sheet) -> Iterator[str]:
    page = sheet.page
    yield _MARGINS
    # A height of 0 is as many pages as it takes.
    yield f'<pageSetup orientation="{page.orientation}" paperSize="{page.paper}" fitToHeight="0" fitToWidth="1"/>'
    yield f"<headerFooter><oddFooter>{escaped(page.footer)}</oddFooter></headerFooter>"
    if sheet.row_breaks:
        yield f'<rowBreaks count="{len(sheet.row_breaks)}" manualBreakCount="{len(sheet.row_breaks)}">'
        yield from (f'<brk id="{row}" min="0" max="{_LAST_COLUMN}" man="1"/>' for row in sheet.row_breaks)
        yield "</rowBreaks>"
