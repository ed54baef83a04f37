"""A workbook's list of styles, to which its cells refer by number."""

from typing import NamedTuple, TypeVar

from openpyxl.styles import Border, PatternFill, Side
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.styles.numbers import BUILTIN_FORMATS_REVERSE

from propbook.render.workbook.markup import MAIN, counted, escaped, xml_of

_Key = TypeVar("_Key")

# Lower numbers belong to the built-in formats.
_FIRST_OWN_FORMAT = 164
_DEFAULT_FONT = xml_of(DEFAULT_FONT)
_DEFAULT_BORDER = xml_of(Border(Side(), Side(), Side(), Side(), Side()))
# Excel takes the first two fills to be these, whatever the file says.
_FIRST_FILLS = (xml_of(PatternFill()), xml_of(PatternFill("gray125")))


class Style(NamedTuple):
    """A cell's style: the code of its number format, and the XML of each other part, which is empty for the default."""

    number_format: str = "General"
    font: str = ""
    fill: str = ""
    border: str = ""
    alignment: str = ""


def _number_in(numbers: dict[_Key, int], key: _Key) -> int:
    """The number of a key, which gets the next one if it is new."""
    return numbers.setdefault(key, len(numbers))


class Styles:
    """Numbers a workbook's styles in the order in which they are met."""

    def __init__(self) -> None:
        self._styles = {Style(): 0}
        self._conditional: dict[str, int] = {}

    def number(self, style: Style) -> int:
        """The number of a cell's style."""
        return _number_in(self._styles, style)

    def conditional_number(self, style: str) -> int:
        """The number of a conditional style, which is given as XML."""
        return _number_in(self._conditional, style)

    def xml(self) -> str:
        """The content of the file styles.xml."""
        formats: dict[str, int] = {}
        fonts, borders = {_DEFAULT_FONT: 0}, {_DEFAULT_BORDER: 0}
        fills = {fill: number for number, fill in enumerate(_FIRST_FILLS)}
        styles = []
        for style in self._styles:
            format_number = BUILTIN_FORMATS_REVERSE.get(style.number_format)
            if format_number is None:
                format_number = _FIRST_OWN_FORMAT + _number_in(formats, style.number_format)
            font = _number_in(fonts, style.font or _DEFAULT_FONT)
            fill = _number_in(fills, style.fill or _FIRST_FILLS[0])
            border = _number_in(borders, style.border or _DEFAULT_BORDER)
            aligned = ' applyAlignment="1"' if style.alignment else ""
            numbers = f'numFmtId="{format_number}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0"'
            styles.append(f"<xf {numbers}{aligned}>{style.alignment}</xf>")
        codes = [
            f'<numFmt numFmtId="{number}" formatCode="{escaped(code)}"/>'
            for number, code in enumerate(formats, _FIRST_OWN_FORMAT)
        ]
        parts = [
            counted("numFmts", codes),
            counted("fonts", fonts),
            counted("fills", fills),
            counted("borders", borders),
            counted("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
            counted("cellXfs", styles),
            counted("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
            counted("dxfs", self._conditional),
        ]
        return f'<styleSheet xmlns="{MAIN}">{"".join(parts)}</styleSheet>'
