"""The shipped fonts, and the widths of text set in them."""

import io
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fontTools.subset import Options, Subsetter
from fontTools.ttLib import TTFont

from propbook.core.richtext import Rich, Run
from propbook.core.shipped import TEMPLATES

FONTS = TEMPLATES / "fonts"
SCRIPT_SIZE = 0.72


@dataclass(frozen=True)
class Face:
    """`family` is the name in CSS. It is our own, so that no font of the machine can answer to it."""

    file: str
    family: str = "Propbook Text"
    italic: bool = False
    bold: bool = False

    @property
    def path(self) -> Path:
        return FONTS / self.file

    def rule(self, address: str) -> str:
        """The CSS that loads this face from an address."""
        style, weight = "italic" if self.italic else "normal", 600 if self.bold else 400
        return f'@font-face{{font-family:"{self.family}";font-style:{style};font-weight:{weight};src:url("{address}")}}'


REGULAR = Face("STIXTwoText-Regular.ttf")
ITALIC = Face("STIXTwoText-Italic.ttf", italic=True)
BOLD = Face("STIXTwoText-SemiBold.ttf", bold=True)
BOLD_ITALIC = Face("STIXTwoText-SemiBoldItalic.ttf", italic=True, bold=True)
SIGNS = Face("STIXTwoMath-Symbols.ttf", family="Propbook Signs")
FACES = (REGULAR, ITALIC, BOLD, BOLD_ITALIC, SIGNS)


@cache
def advances(face: Face) -> dict[str, float]:
    """Each character's width in ems."""
    with TTFont(face.path, lazy=True) as font:
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def face_for(character: str, wanted: Face) -> Face:
    return SIGNS if character not in advances(wanted) and character in advances(SIGNS) else wanted


def width(text: str, face: Face = REGULAR) -> float:
    """In ems, without kerning. A character that no shipped font has counts as one em."""
    own = advances(face)
    return sum(own[c] if c in own else advances(SIGNS).get(c, 1.0) for c in text)


def run_width(run: Run) -> float:
    return width(run.text, ITALIC if run.italic else REGULAR) * (SCRIPT_SIZE if run.script else 1)


def rich_width(text: Rich) -> float:
    return sum(map(run_width, text))


def subset(face: Face, characters: str) -> TTFont:
    """The face cut down to some characters, without kerning."""
    font = TTFont(io.BytesIO(face.path.read_bytes()), recalcTimestamp=False)
    for table in {"GPOS", "GSUB", "GDEF", "STAT"} & set(font.keys()):
        del font[table]  # before the subsetter sees it, which would take seconds to parse it
    subsetter = Subsetter(Options(layout_features=[], hinting=False))
    subsetter.populate(text=characters)
    subsetter.subset(font)
    return font


def saved(font: TTFont, flavor: str | None = None) -> bytes:
    stream, font.flavor = io.BytesIO(), flavor
    font.save(stream)
    return stream.getvalue()
