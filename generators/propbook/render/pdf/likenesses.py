"""Blanks that are as high as a table's heads, titles and rows of sentences under the shipped style sheet.

Measuring is a third of the work of a PDF. Where the fonts' widths settle how many lines something takes, a blank with
as many lines is measured in its place, once for all that are alike. Each function returns None where they do not.
Lengths are in points.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from markupsafe import Markup

from propbook.core.richtext import Rich, Run, rich, to_html
from propbook.document.grid import Strip, spanners
from propbook.render.pdf.flow import HeightKey
from propbook.render.pdf.linecounts import line_count
from propbook.render.templates import macro

_TEMPLATE = "print/table.html"
# As print/book.css has them: a caption's type size, the margins of a label over several columns, and the ems to the
# right of a sentence.
_CAPTION_SIZE = 10.5
_SPANNER_MARGINS = 8.0
_SENTENCE_PADDING = 0.9
# A cell of so many ems holds one such word to a line.
_CELL = 5.0
_WORD = "000000"


def _most(counts: Iterable[int | None]) -> int | None:
    listed = list(counts)
    return None if None in listed else max(filter(None, listed), default=0)


def _blank(count: int) -> Rich:
    return rich(" ".join([_WORD] * count))


def like_heads(strips: Sequence[Strip], widths: Sequence[float], size: float, label_size: float) -> HeightKey | None:
    """A blank for the column heads over columns of these widths. `label_size` is the type size of their labels."""
    alone, spanning = [], []
    for label, span in spanners(strips):
        width = sum(widths[span.start : span.stop])
        if len(span) > 1:
            spanning.append(line_count(label, (width - _SPANNER_MARGINS) / label_size))
        else:
            alone.append(line_count(label, width / label_size))
    alone_count, spanning_count = _most(alone), _most(spanning)
    if alone_count is None or spanning_count is None:
        return None
    has_symbols, has_units = any(each.head.symbol for each in strips), any(each.head.unit for each in strips)
    head = replace(strips[0].head, symbol=rich("0") if has_symbols else (), unit="0" if has_units else "")
    labels = [(_blank(alone_count), range(1)), (_blank(spanning_count), range(1, 3))]
    cell = _CELL * size
    blank_widths = [cell, cell / 2, cell / 2]
    return macro(_TEMPLATE, "heads", [replace(strips[0], head=head)] * 3, labels, blank_widths, size, ()), 2 * cell


def like_title(title: Rich, width: float, size: float) -> HeightKey | None:
    """A blank for a block's title."""
    lines: list[list[Run]] = [[]]
    for run in title:
        first, *later = (replace(run, text=text) for text in run.text.split("\n"))
        lines[-1].append(first)
        lines += [[each] for each in later]
    counts = [line_count(tuple(line), width / size, bold=True) or 0 for line in lines]
    return (macro(_TEMPLATE, "block_title", _blank(sum(counts)), size), _CELL * size) if all(counts) else None


def like_row(sentences: Sequence[tuple[Rich, float]], size: float) -> HeightKey | None:
    """A blank for a row that has these sentences, each with its column's width, and otherwise only numbers.

    The sentences whose lines are in doubt stand in it as they are.
    """
    counts = [line_count(text, width / size - _SENTENCE_PADDING) for text, width in sentences]
    kept = [sentence for sentence, count in zip(sentences, counts, strict=True) if count is None]
    most = max(filter(None, counts), default=0)
    if not most:
        return None
    kept.append((_blank(most), _CELL * size))
    widths = [width for _, width in kept]
    return macro(_TEMPLATE, "row", [("text", Markup(to_html(text))) for text, _ in kept], widths, size), sum(widths)


def fits_one_line(caption: Rich, width: float) -> bool:
    """Whether a caption's title surely takes one line."""
    return line_count(caption, width / _CAPTION_SIZE, bold=True) == 1
