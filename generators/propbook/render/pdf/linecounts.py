"""How many lines a text takes, where the fonts' widths leave no doubt. Widths are in ems."""

import re

from propbook.core.richtext import Rich, Run
from propbook.render import fonts

# Kerning, which the widths leave out, makes a text at most so much wider, and seldom so much narrower.
_WIDEST = 1.01
_NARROWEST = 0.98
_SPARE = 0.15
_AT_SPACES = re.compile(r"(?<= )")
_AT_DASHES_TOO = re.compile(r"(?<=[ /–-])")


def _face(run: Run, *, bold: bool) -> fonts.Face:
    if bold:
        return fonts.BOLD_ITALIC if run.italic else fonts.BOLD
    return fonts.ITALIC if run.italic else fonts.REGULAR


def _count(text: Rich, width: float, breaks: re.Pattern[str], *, bold: bool) -> int | None:
    """The lines of a text that breaks only at `breaks`; or None if a piece of it is wider than a line."""
    count = 1
    line = word = 0.0  # the width of the line up to its last break, and since then
    for run in text:
        face, size = _face(run, bold=bold), fonts.run_size(run)
        for index, piece in enumerate(breaks.split(run.text)):
            if index:
                line, word = line + word, 0.0
            ink = word + size * fonts.width(piece.rstrip(" "), face)
            if ink > width:
                return None
            if line + ink > width and piece.strip(" "):
                count, line = count + 1, 0.0
            word += size * fonts.width(piece, face)
    return count


def line_count(text: Rich, width: float, *, bold: bool = False) -> int | None:
    """How many lines the text takes at this width, or None if only setting it would show."""
    if not text:
        return 0
    if not all(fonts.advances(_face(run, bold=bold)).keys() >= set(run.text) for run in text):
        return None
    if not "".join(run.text for run in text).strip():
        return None
    most = _count(text, (width - _SPARE) / _WIDEST, _AT_SPACES, bold=bold)
    return most if most == _count(text, width / _NARROWEST, _AT_DASHES_TOO, bold=bold) else None
