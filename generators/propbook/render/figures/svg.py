"""A picture as SVG, with one short element for each thing that is drawn. Lengths are in points, from the bottom left.

WeasyPrint reads these files element by element, so their size sets the time that a book of charts takes to print.
"""

import math
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from html import escape

import numpy as np

from propbook.core.arrays import Floats
from propbook.render import fonts
from propbook.render.figures.styles import Pen

# Embedded in every file, so that most figures can share one cached subset of each font.
_USUAL_CHARACTERS = "".join(map(chr, range(32, 127))) + "\u00a0−×·°²³"
_DECIMALS = 2


def _number(value: float) -> str:
    return f"{round(value, _DECIMALS) + 0.0:g}"


def _stroke(pen: Pen) -> str:
    return f'stroke="{pen.color}" stroke-width="{pen.width:g}"'


def _families(face: fonts.Face) -> str:
    return f"font-family=\"'{face.family}', 'Times New Roman', serif\""


class Svg:
    """An SVG picture on a white ground. What is added later covers what was added before."""

    def __init__(self, width: float, height: float) -> None:
        self._width = width
        self._height = height
        self._elements: list[str] = []
        self._characters: dict[fonts.Face, set[str]] = {}

    def _steps(self, points: Floats) -> str:
        flipped = np.column_stack([points[:, 0], self._height - points[:, 1]])
        return "M" + " ".join(map("{:g}".format, (flipped.round(_DECIMALS) + 0.0).ravel().tolist()))

    def lines(self, lines: Sequence[Floats], pen: Pen, *, square: bool) -> None:
        """Stroke lines, with round ends and corners unless they are to be `square`."""
        style = _stroke(pen)
        if pen.dashes:
            style += f' stroke-dasharray="{",".join(map(_number, pen.dashes))}"'
        elif square:
            style += ' stroke-linecap="square" stroke-linejoin="miter"'
        else:
            style += ' stroke-linecap="round"'
        if steps := "".join(self._steps(line) for line in lines if len(line) > 1):
            self._elements.append(f'<path d="{steps}" fill="none" {style}/>')

    def shapes(self, outlines: Sequence[Floats], fill: str, *, opacity: float | None, edge: Pen | None = None) -> None:
        """Fill polygons, and stroke their edges if there is a pen for that."""
        style = f'fill="{fill}"'
        if opacity is not None:
            style += f' fill-opacity="{opacity:g}"'
        if edge:
            style += f' {_stroke(edge)} stroke-linejoin="miter"'
        if steps := "".join(self._steps(outline) + "z" for outline in outlines):
            self._elements.append(f'<path d="{steps}" {style}/>')

    def circles(self, centers: Floats, radius: float, fill: str, edge: Pen) -> None:
        """Draw a circle around each point."""
        across = f"{2 * radius:g}"
        halves = f"a{radius:g} {radius:g} 0 0 0 {across} 0a{radius:g} {radius:g} 0 0 0-{across} 0z"
        if steps := "".join(self._steps(np.array([[x - radius, y]])) + halves for x, y in centers):
            self._elements.append(f'<path d="{steps}" fill="{fill}" {_stroke(edge)}/>')

    def text(self, words: str, at: Sequence[float], face: fonts.Face, size: float, *, angle: float, color: str) -> None:
        """Write words whose baseline starts `at` a point, and rises at an `angle` in radians."""
        x, y = _number(at[0]), _number(self._height - at[1])
        style = f'font-size="{_number(size)}" fill="{color}"'
        if face.family != fonts.REGULAR.family:
            style += f" {_families(face)}"
        if face.italic:
            style += ' font-style="italic"'
        if face.bold:
            style += ' font-weight="600"'
        if angle:
            style += f' transform="rotate({_number(-math.degrees(angle))} {x} {y})"'
        self._elements.append(f'<text x="{x}" y="{y}" {style}>{escape(words, quote=False)}</text>')
        self._characters.setdefault(face, set()).update(words)

    def bare(self) -> str:
        """The file, for a page that has the fonts."""
        return self._file([])

    def whole(self, title: str) -> str:
        """The file with a title, and with its glyphs inside it."""
        rules = ""
        for face, used in self._characters.items():
            rules += face.rule(_font_data_url(face, "".join(sorted(used.union(_USUAL_CHARACTERS)))))
        return self._file([f"<title>{escape(title)}</title>", f"<style>{rules}</style>"])

    def _file(self, head: Sequence[str]) -> str:
        width, height = _number(self._width), _number(self._height)
        size = f'width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}"'
        lines = [
            '<?xml version="1.0" encoding="utf-8"?>',
            f'<svg xmlns="http://www.w3.org/2000/svg" version="1.1" {size}>',
            *head,
            f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
            f'<g {_families(fonts.REGULAR)} stroke-linejoin="round">',
            *self._elements,
            "</g>",
            "</svg>\n",
        ]
        return "\n".join(lines)


@cache
def _font_data_url(face: fonts.Face, characters: str) -> str:
    woff = fonts.file_bytes(fonts.subset(face, characters), "woff")
    return f"data:font/woff;base64,{b64encode(woff).decode()}"
