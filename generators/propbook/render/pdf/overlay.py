"""The overlay of a page: rows, block titles and page numbers that are drawn straight into the PDF.

A long table's rows need no layout, and WeasyPrint would spend most of its time on them. They look just as
print/book.css would set them, because metrics.py measures the `OverlayStyle` from that style sheet. Lengths are in
points, from the top left of the fragment that holds the overlay.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from typing import NamedTuple

from propbook.core.richtext import Rich, Script
from propbook.render import fonts
from propbook.render.pdf.textrows import Line

Rgb = tuple[float, ...]
"""Red, green and blue, each from 0 to 1."""

PLACE_COLOR = (1, 2, 3)
"""The background that print/book.css gives to the empty space for an overlay, in levels of 255.

It is never painted. It shows where among the page's text the overlay belongs, so that all is copied in reading order.
"""

# The overlay's fonts have two bytes for each character.
_HIGHEST_CODE = 0xFFFF


class OverlayText(NamedTuple):
    """Lines of text, `leading` points apart. `y` is the baseline of the first."""

    x: float
    y: float
    lines: Sequence[str]
    face: fonts.Face
    size: float
    leading: float
    color: Rgb


class OverlayRectangle(NamedTuple):
    """A filled rectangle, which is a rule or the background of a title. `x` and `y` are its top left corner."""

    x: float
    y: float
    width: float
    height: float
    color: Rgb


Overlay = tuple[OverlayText | OverlayRectangle, ...]
"""What is to be drawn, in order."""


@dataclass(frozen=True)
class TextStyle:
    """The size and color of one kind of text, and how far down its baseline lies."""

    size: float
    baseline: float
    color: Rgb


@dataclass(frozen=True, kw_only=True)
class OverlayStyle:
    """How the style sheet sets the things that an overlay holds. Lengths are in ems of the table's type size."""

    leading: float
    row: TextStyle
    """The first row of a group. Its baseline is from the top of the group."""
    ruled_row: TextStyle
    """The same, for a group that has a rule above it."""
    rule_thickness: float
    rule_color: Rgb
    title_height: float
    title_background: Rgb
    title_baseline: float
    title_runs: Mapping[Script, TextStyle]
    """A title's plain text, subscripts and superscripts. Each baseline is from `title_baseline`, in its own ems."""
    page_number: TextStyle
    """In points. Its baseline is from the bottom of the page's text area."""


def moved(overlay: Overlay, x: float, y: float) -> Overlay:
    """The overlay shifted right by `x` and down by `y`."""
    return tuple(element._replace(x=element.x + x, y=element.y + y) for element in overlay)


@cache
def _drawable_characters(face: fonts.Face) -> frozenset[str]:
    """The face's characters that need no shaping: all but combining marks (M) and control characters (C)."""
    return frozenset(
        character
        for character in fonts.advances(face)
        if unicodedata.category(character)[0] not in "MC" and ord(character) <= _HIGHEST_CODE
    )


def rows(lines: Sequence[Line], style: OverlayStyle, *, size: float, width: float, ruled: bool) -> Overlay:
    """The overlay for a group of rows. It is empty if some character needs another font, or an accent placed."""
    row = style.ruled_row if ruled else style.row
    text = OverlayText(
        x=0.0,
        y=row.baseline * size,
        lines=[line[0] for line in lines],
        face=fonts.REGULAR,
        size=row.size * size,
        leading=style.leading * size,
        color=row.color,
    )
    texts = [text] if all(len(line) == 1 for line in lines) else _piece_by_piece(lines, text)
    if not all(_drawable_characters(each.face).issuperset("".join(each.lines)) for each in texts):
        return ()
    if not ruled:
        return tuple(texts)
    rule = OverlayRectangle(x=0.0, y=0.0, width=width, height=style.rule_thickness * size, color=style.rule_color)
    return (rule, *texts)


def _piece_by_piece(lines: Sequence[Line], first: OverlayText) -> list[OverlayText]:
    """A text for each piece of each line, in reading order. They start where `first` does, and have its style."""
    texts = []
    for number, line in enumerate(lines):
        x = first.x
        for piece, face in zip(line, cycle([fonts.REGULAR, fonts.VACUUM])):
            if piece:
                texts.append(first._replace(x=x, y=first.y + number * first.leading, lines=[piece], face=face))
                x += fonts.width(piece, face) * first.size
    return texts


def block_title(title: Rich, style: OverlayStyle, *, size: float, width: float) -> Overlay:
    """The overlay for a block's title, centered on its background.

    It is empty if the title holds a link, or needs another font or a second line.
    """
    texts = []
    title_width = 0.0
    for run in title:
        face = fonts.BOLD_ITALIC if run.italic else fonts.BOLD
        if run.link or not _drawable_characters(face).issuperset(run.text):
            return ()
        run_style = style.title_runs[run.script]
        run_size = size * run_style.size
        text = OverlayText(
            x=title_width,
            y=style.title_baseline * size + run_style.baseline * run_size,
            lines=[run.text],
            face=face,
            size=run_size,
            leading=style.leading * run_size,
            color=run_style.color,
        )
        texts.append(text)
        title_width += fonts.width(run.text, face) * run_size
    if title_width > width:
        return ()
    height = style.title_height * size
    background = OverlayRectangle(x=0.0, y=0.0, width=width, height=height, color=style.title_background)
    return (background, *moved(tuple(texts), (width - title_width) / 2, 0.0))


def page_number(number: int, style: OverlayStyle) -> Overlay:
    """The overlay for a page number, placed from the bottom right corner of the page's text area."""
    digits = str(number)
    size = style.page_number.size
    text = OverlayText(
        x=-fonts.width(digits) * size,
        y=style.page_number.baseline,
        lines=[digits],
        face=fonts.REGULAR,
        size=size,
        leading=style.leading * size,
        color=style.page_number.color,
    )
    return (text,)
