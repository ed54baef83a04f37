"""Reads the text, backgrounds and borders of a simple page from the PDF operators that WeasyPrint wrote for it.

WeasyPrint writes one operator to a line, in CSS pixels from the top left. What is read is in points from there.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from propbook.render.pdf.overlay import PLACE_COLOR, OverlayRectangle, Rgb

POINTS_PER_PIXEL = 0.75


@dataclass(frozen=True)
class PaintedText:
    """A run of text in one font."""

    baseline: float
    size: float
    color: Rgb


@dataclass(frozen=True)
class PaintedBorder:
    """The border of a box."""

    top_width: float
    color: Rgb


@dataclass
class PaintedPage:
    """What a page shows, each kind in the order of painting. Of a background only the color is kept."""

    texts: list[PaintedText] = field(default_factory=list)
    backgrounds: list[Rgb] = field(default_factory=list)
    borders: list[PaintedBorder] = field(default_factory=list)


def read_page(lines: Iterable[bytes]) -> PaintedPage:
    """What a content stream paints. Raises ValueError if it strokes a line, or has a color that is not opaque RGB."""
    page = PaintedPage()
    color: Rgb = ()
    baseline = size = 0.0
    rectangle_tops: list[float] = []
    for line in lines:
        match line.decode("ascii").split():
            case [red, green, blue, "rg"]:  # the fill color
                color = (float(red), float(green), float(blue))
            case [*_, y, "Tm"]:  # the text's position
                baseline = float(y) * POINTS_PER_PIXEL
            case [_, pixels, "Tf"]:  # the font
                size = float(pixels) * POINTS_PER_PIXEL
            case [*_, "TJ"]:  # show text
                page.texts.append(PaintedText(baseline, size, color))
            case [_, y, _, _, "re"]:  # a rectangle
                rectangle_tops.append(float(y) * POINTS_PER_PIXEL)
            case ["f"]:  # fill
                page.backgrounds.append(color)
            case ["f*"]:  # fill between two rectangles
                inner_top, outer_top = rectangle_tops[-2:]
                page.borders.append(PaintedBorder(inner_top - outer_top, color))
            case [opacity, "gs"] if opacity not in ("/a1", "/a1.0"):
                raise ValueError(f"the page is not opaque: {line!r}")
            case [*_, "S" | "scn" | "Do"]:  # stroke, a color in another space, an image
                raise ValueError(f"the page has more than text and plain fills: {line!r}")
    return page


def cut_at_places(lines: Sequence[bytes]) -> tuple[list[bytes], list[OverlayRectangle]]:
    """A content stream cut after each background in PLACE_COLOR, which is left unpainted, and those backgrounds.

    There is one piece more than there are places. Each cut is outside any clipping.
    """
    place_color = tuple(level / 255 for level in PLACE_COLOR)
    pieces: list[list[bytes]] = [[]]
    places = []
    is_clipped = [False]  # for each saved state
    is_place_color = False
    rectangle = [0.0] * 4
    for line in lines:
        match line.split():
            case [b"q"]:
                is_clipped.append(is_clipped[-1])
            case [b"Q"]:
                is_clipped.pop()
            case [b"W"]:
                is_clipped[-1] = True
            case [red, green, blue, b"rg"]:
                is_place_color = tuple(round(255 * float(level)) for level in (red, green, blue)) == PLACE_COLOR
            case [*numbers, b"re"]:
                rectangle = [float(number) * POINTS_PER_PIXEL for number in numbers]
            case [b"f"] if is_place_color:
                x, y, width, height = rectangle
                places.append(OverlayRectangle(x, y, width, height, place_color))
                line = b"n"
        pieces[-1].append(line)
        if len(places) == len(pieces) and not is_clipped[-1]:
            pieces.append([])
    return [b"\n".join(piece) for piece in pieces], places
