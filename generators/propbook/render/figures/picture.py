"""A drawn figure."""

import io
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.Image import Image

PNG_DPI = 200
# Of zlib's nine levels. The usual sixth is slow, and gains little on a line drawing.
_COMPRESSION = 3
# Enough to read a label of 6 pt on a screen and on paper.
_SMALL_PIXELS_PER_POINT = 2.0
_SMALL_COLORS = 32


@dataclass(frozen=True)
class Picture:
    """A figure as files. Sizes are in points. `svg` has its own glyphs; `bare_svg` is for a page with the fonts."""

    width: float
    height: float
    svg: str
    bare_svg: str
    png: bytes
    small_png: bytes
    """The same with fewer pixels and colors, for a file that holds many pictures."""
    unlabelled: tuple[str, ...]
    """The names of the lines, regions and points that there was no room to label."""
    frame: tuple[float, ...]
    """The left, bottom, right and top of the plotting area, from the bottom left."""


def png_of(image: "Image") -> bytes:
    """A picture as a PNG file that says it has PNG_DPI."""
    stream = io.BytesIO()
    image.save(stream, "png", dpi=(PNG_DPI, PNG_DPI), compress_level=_COMPRESSION)
    return stream.getvalue()


def shrunk(image: "Image", width: float) -> bytes:
    """A picture that is `width` points wide, as a PNG file of a fraction of the size."""
    from PIL.Image import Quantize, Resampling  # slow to load

    share = _SMALL_PIXELS_PER_POINT * width / image.width
    image = image.resize((round(share * image.width), round(share * image.height)), Resampling.HAMMING)
    stream = io.BytesIO()
    image.quantize(_SMALL_COLORS, Quantize.FASTOCTREE).save(stream, "png")
    return stream.getvalue()
