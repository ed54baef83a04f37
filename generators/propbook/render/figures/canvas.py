"""A sheet of Matplotlib on which everything is placed in points, with text in the shipped fonts."""

import io
import math
import re
import warnings
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from itertools import groupby
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from propbook.core.arrays import Floats
from propbook.core.richtext import Rich, Run
from propbook.render import fonts
from propbook.render.figures.styles import INK, Pen

PNG_DPI = 200
_MIDDLE = 0.32
_RAISED = {"": 0.0, "sub": -0.18, "sup": 0.36}
_SETTINGS: Any = {
    "svg.fonttype": "none",
    "font.serif": ["Times New Roman"],
    "svg.hashsalt": "propbook",
    "text.hinting": "no_hinting",
    "path.simplify": False,
}
_USUAL = "".join(map(chr, range(32, 127))) + "\u00a0−×·°²³"


class Canvas:
    """Later marks cover earlier ones. The origin is at the bottom left."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure((width / 72, height / 72), dpi=72, facecolor="white")
        self._points = Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans
        self._characters: dict[fonts.Face, set[str]] = {}

    def _add(self, artist: Line2D | Polygon | Text) -> None:
        artist.set(transform=self._points, zorder=len(self.figure.artists), clip_on=False, snap=False)
        self.figure.add_artist(artist)

    def lines(self, lines: Sequence[Floats], pen: Pen, *, square: bool = False) -> None:
        if not len(lines):
            return
        x, y = np.vstack([part for line in lines for part in (line, [[np.nan, np.nan]])]).T
        artist = Line2D(x, y, color=pen.color, linewidth=pen.width, solid_joinstyle="miter" if square else "round")
        artist.set(solid_capstyle="projecting" if square else "round", dash_capstyle="butt")
        if pen.dashes:
            artist.set_dashes([length / pen.width for length in pen.dashes])
        self._add(artist)

    def symbols(self, points: Floats, shape: str, color: str, *, fill: str = "none") -> None:
        artist = Line2D(points[:, 0], points[:, 1], linestyle="none", marker=shape, markersize=4)
        artist.set(markerfacecolor=fill, markeredgecolor=color, markeredgewidth=0.6)
        self._add(artist)

    def area(self, corners: Floats, color: str = "white", opacity: float | None = None) -> None:
        self._add(Polygon(corners, facecolor=color, alpha=opacity, edgecolor="none", linewidth=0))

    def text(
        self,
        text: Rich,
        at: Sequence[float],
        size: float,
        *,
        align: float = 0.5,
        angle: float = 0.0,
        color: str = INK,
        bold: bool = False,
    ) -> None:
        """`at` is halfway up a digit, and `align` of the way along the text. `angle` is in radians."""
        pieces = list(_in_faces(text, bold))
        widths = [fonts.width(run.text, face) * size * (fonts.SCRIPT_SIZE if run.script else 1) for run, face in pieces]
        name = f"text {len(self.figure.artists)}"
        along, cos, sin = -align * sum(widths), math.cos(angle), math.sin(angle)
        for (run, face), width in zip(pieces, widths, strict=True):
            up = (_RAISED[run.script] - _MIDDLE) * size
            # SVG drops a leading space, so the run starts after it.
            words = run.text.lstrip(" \u00a0")
            start = along + fonts.width(run.text[: len(run.text) - len(words)], face) * size
            font = FontProperties(
                family=[face.family, "serif"],
                style="italic" if face.italic else "normal",
                weight="semibold" if face.bold else "normal",
                size=size * (fonts.SCRIPT_SIZE if run.script else 1),
                fname=face.path,
            )
            artist = Text(at[0] + start * cos - up * sin, at[1] + start * sin + up * cos, words, color=color)
            artist.set(fontproperties=font, rotation=math.degrees(angle), rotation_mode="anchor", parse_math=False)
            artist.set_label(name)
            self._add(artist)
            self._characters.setdefault(face, set()).update(words)
            along += width

    def svg(self, title: str) -> tuple[str, str]:
        """The picture for a page that has the fonts, and the same with the glyphs that it needs inside it."""
        stream = io.StringIO()
        with mpl.rc_context(_SETTINGS), warnings.catch_warnings(action="ignore"):
            FigureCanvasSVG(self.figure).print_svg(
                stream, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
            )
        bare = re.sub(r"<!DOCTYPE[^>]*>\s*", "", stream.getvalue(), count=1)
        # The group around each mark only slows its readers down.
        bare = re.sub(r'<g id="\w+">\s*(<path [^<>]*/>|<text [^<>]*>[^<>]*</text>)\s*</g>', r"\1", bare)
        head = bare.index(">", bare.index("<svg")) + 1
        rules = "".join(
            face.rule(_embedded(face, "".join(sorted(used | set(_USUAL))))) for face, used in self._characters.items()
        )
        return bare, f"{bare[:head]}\n <title>{escape(title)}</title>\n <style>{rules}</style>{bare[head:]}"

    def png(self) -> bytes:
        stream = io.BytesIO()
        self.figure.set_dpi(PNG_DPI)
        with mpl.rc_context(_SETTINGS), warnings.catch_warnings(action="ignore"):
            FigureCanvasAgg(self.figure).print_png(stream, metadata={"Software": None})
        self.figure.set_dpi(72)
        return stream.getvalue()


def _in_faces(text: Rich, bold: bool) -> Iterator[tuple[Run, fonts.Face]]:
    for run in text:
        wanted = fonts.ITALIC if run.italic else fonts.BOLD if bold else fonts.REGULAR
        faces = [(fonts.face_for(character, wanted), character) for character in run.text.replace("\n", " ")]
        for face, members in groupby(faces, key=lambda pair: pair[0]):
            yield Run("".join(character for _, character in members), run.italic, run.script), face


@cache
def _embedded(face: fonts.Face, characters: str) -> str:
    return f"data:font/woff;base64,{b64encode(fonts.saved(fonts.subset(face, characters), 'woff')).decode()}"
