"""Fits a table to the width of the page: its type size, how many panels stand side by side, and where it splits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from propbook.core.richtext import Rich, rich
from propbook.document.grid import Block, Strip, arrange, spanners
from propbook.document.table import Table
from propbook.render import fonts
from propbook.render.pdf import ink, textrows
from propbook.render.pdf.flow import Fragment
from propbook.render.pdf.textrows import Entry, Extent
from propbook.render.pdf.wrapping import Wrapped, shared_out
from propbook.render.templates import macro

GUTTER = 14.0
_SIZES = (9.0, 8.5, 8.0, 7.5)
_LEAST_GAP, _EASY_GAP, _WIDEST_GAP = 0.75, 1.1, 6.0
_LABEL_SIZE, _BOLDER = 0.92, 1.05
_LONGEST_UNWRAPPED = 20.0
_FEWEST_ROWS_PER_PANEL = 12
_TEMPLATE = "print/table.html"


@dataclass
class Stack:
    """One block's rows in groups, under its title."""

    title: Fragment | None
    continued: Fragment | None
    groups: list[Fragment]


@dataclass
class Sheet:
    """Some or all of a table's columns, in `panels` of equal width. If it `snakes`, one list runs through them all."""

    size: float
    width: float
    panels: int
    snakes: bool
    heads: Fragment
    stacks: list[Stack]
    unmeasured: list[Fragment]


def _longest_word(text: Rich) -> float:
    words = "".join(run.text for run in text).split(" ")
    return max(map(fonts.width, words)) * _LABEL_SIZE


def _widths(strips: Sequence[Strip], extents: Sequence[Extent], *, whole_labels: bool = False) -> list[float]:
    widths = [
        max(
            extent.width + 2 * max(0.0, extent.mark - 0.3),
            fonts.rich_width(s.head.symbol),
            _LABEL_SIZE * fonts.width(s.head.unit),
        )
        for s, extent in zip(strips, extents, strict=True)
    ]
    for label, span in spanners(strips):
        # A label may reach a little way into the gaps beside its columns.
        needed = (fonts.rich_width(label) * _LABEL_SIZE if whole_labels else _longest_word(label)) - 0.3
        short = needed - sum(widths[i] for i in span) - _LEAST_GAP * (len(span) - 1)
        for i in span:
            widths[i] += max(0.0, short) / len(span)
    return widths


def _total(widths: Sequence[float], gap: float) -> float:
    return sum(widths) + gap * len(widths)


def _splits(widths: Sequence[float], stubs: int, room: float) -> list[list[int]]:
    """The columns in the fewest even parts that fit. Each part repeats the stub."""
    body = list(range(stubs, len(widths)))
    for count in range(1, len(body) + 1):
        each = math.ceil(len(body) / count)
        parts = [[*range(stubs), *body[start : start + each]] for start in range(0, len(body), each)]
        if all(_total([widths[i] for i in part], _EASY_GAP) <= room for part in parts):
            break
    return parts


def sheets_of(table: Table, page_width: float, *, smaller: bool = False, inked: bool = False) -> list[Sheet]:
    """If `inked`, rows and block titles are ink wherever they can be, and not markup."""
    blocks = arrange(table)
    cells = [[textrows.entries(table, strip) for strip in block.strips] for block in blocks]
    strips = blocks[0].strips
    extents = [textrows.extent([entry for block in cells for entry in block[i]]) for i in range(len(strips))]
    if any(s.column.sentences or e.width > _LONGEST_UNWRAPPED for s, e in zip(strips, extents, strict=True)):
        return [_wrapping_sheet(blocks, cells, extents, _SIZES[1 + smaller], page_width)]

    widths = _widths(strips, extents)
    size = next((size for size in _SIZES[smaller:] if _total(widths, _LEAST_GAP) * size <= page_width), None)
    parts = [list(range(len(strips)))]
    if size is None:
        size = _SIZES[1]
        parts = _splits(widths, sum(strip.head.is_stub for strip in strips), page_width / size)
    return [_text_sheet(table, blocks, cells, extents, part, size, page_width, inked) for part in parts]


def _panel_count(table: Table, blocks: Sequence[Block], needed: float, page_width: float) -> int:
    fitting = max(1, int((page_width + GUTTER) / (needed + GUTTER)))
    if table.layout == "list":
        return max(1, min(fitting, table.row_count // _FEWEST_ROWS_PER_PANEL))
    return min(fitting, len(blocks))


def _text_sheet(
    table: Table,
    blocks: Sequence[Block],
    cells: list[list[list[Entry]]],
    all_extents: Sequence[Extent],
    part: list[int],
    size: float,
    page_width: float,
    inked: bool,
) -> Sheet:
    strips, extents = [blocks[0].strips[i] for i in part], [all_extents[i] for i in part]
    widths = _widths(strips, extents)
    size = min(size, page_width / _total(widths, _LEAST_GAP))
    panels = _panel_count(table, blocks, _total(widths, _EASY_GAP) * size, page_width)
    for smaller in _SIZES[1:3] if table.layout == "blocks" else ():
        squeezed = _panel_count(table, blocks, _total(widths, _LEAST_GAP) * smaller, page_width)
        if size > smaller and squeezed > panels:
            panels, size = squeezed, smaller
            break
    room = (page_width - GUTTER * (panels - 1)) / panels / size
    if _total(roomy := _widths(strips, extents, whole_labels=True), _EASY_GAP) <= room:
        widths = roomy
    gap = min(_WIDEST_GAP, (room - sum(widths)) / len(widths))
    width = _total(widths, gap)
    middles = [_total(widths[:i], gap) + (gap + widths[i]) / 2 for i in range(len(widths))]
    if any(_BOLDER * fonts.rich_width(block.title) + 1 > width for block in blocks):
        blocks = [replace(block, title=_in_lines(block.title)) for block in blocks]
    stacks, columns = [], textrows.Columns(middles, extents)
    for block, block_cells in zip(blocks, cells, strict=True):
        lines = list(map(columns.line, zip(*(block_cells[i] for i in part), strict=True)))
        groups = [
            _group(lines[rows.start : rows.stop], size, width * size, ruled=rows.start in block.ruled, inked=inked)
            for rows in block.groups
        ]
        stacks.append(_stack(block, groups, size, width * size, inked=inked))
    heads = _heads(strips, [w + gap for w in widths], size, left_aligned=())
    titles = [title for stack in stacks for title in (stack.title, stack.continued) if title and not title.ink]
    return Sheet(size, width * size, panels, table.layout == "list", heads, stacks, [heads, *titles])


def _in_lines(title: Rich) -> Rich:
    """If one block's title needs a line for each of its parts, all get that, so that their rows stay level."""
    return tuple(replace(run, text=run.text.replace(", ", "\n")) for run in title)


def _group(lines: Sequence[str], size: float, width: float, *, ruled: bool, inked: bool) -> Fragment:
    height = size * (len(lines) * ink.LEADING + ink.GROUP_SPACE)
    if inked and (marks := ink.rows(lines, size, width, ruled=ruled)):
        return Fragment(Markup(), width, height, marks)
    return Fragment(macro(_TEMPLATE, "rows", lines, ruled), width, height)


def _stack(block: Block, groups: list[Fragment], size: float, width: float, *, inked: bool = False) -> Stack:
    def title(text: Rich) -> Fragment:
        if inked and (marks := ink.title(text, size, width)):
            return Fragment(Markup(), width, ink.TITLE_HEIGHT * size, marks)
        return Fragment(macro(_TEMPLATE, "block_title", text, size), width)

    if not block.title:
        return Stack(None, None, groups)
    return Stack(title(block.title), title(rich(block.title, " (continued)")), groups)


def _heads(strips: Sequence[Strip], widths: Sequence[float], size: float, left_aligned: Sequence[int]) -> Fragment:
    html = macro(_TEMPLATE, "heads", strips, spanners(strips), [w * size for w in widths], size, left_aligned)
    return Fragment(html, sum(widths) * size)


def _wrapping_sheet(
    blocks: Sequence[Block], cells: list[list[list[Entry]]], extents: Sequence[Extent], size: float, page_width: float
) -> Sheet:
    """A table with sentences in it is a real table, measured row by row."""
    strips, gap = blocks[0].strips, 1.0
    widths = [width + gap for width in _widths(strips, extents, whole_labels=True)]
    wraps = [i for i, s in enumerate(strips) if s.column.sentences or extents[i].width > _LONGEST_UNWRAPPED]
    if sum(width for i, width in enumerate(widths) if i not in wraps) > 0.6 * page_width / size:
        widths = [width + gap for width in _widths(strips, extents)]
    texts = [strips[i].column.sentences or [rich(e.text) for block in cells for e in block[i]] for i in wraps]
    columns = [Wrapped(each, _longest_word(strips[i].head.label)) for i, each in zip(wraps, texts, strict=True)]
    fixed = sum(width for i, width in enumerate(widths) if i not in wraps) + gap * len(wraps)
    size = min(size, page_width / (fixed + sum(column.least + 3 for column in columns)))
    for i, width in zip(wraps, shared_out(page_width / size - fixed, columns), strict=True):
        widths[i] = width + gap

    def content(strip: Strip, i: int, entry: Entry, row: int) -> tuple[str, Rich]:
        if strip.column.is_text:
            return "text", strip.column.sentences[strip.rows[row]] if strip.column.sentences else rich(entry.text)
        return "figures", rich(textrows.Columns([widths[i] / 2], [extents[i]]).line([entry]))

    stacks = []
    for block, block_cells in zip(blocks, cells, strict=True):
        rows = [
            [content(strip, i, block_cells[i][row], row) for i, strip in enumerate(block.strips)]
            for row in range(len(block_cells[0]))
        ]
        groups = [Fragment(macro(_TEMPLATE, "row", row, [w * size for w in widths], size), page_width) for row in rows]
        stacks.append(_stack(block, groups, size, page_width))
    heads = _heads(strips, widths, size, [i for i, strip in enumerate(strips) if strip.column.is_text])
    every = [fragment for s in stacks for fragment in (s.title, s.continued, *s.groups) if fragment]
    return Sheet(size, page_width, 1, False, heads, stacks, [heads, *every])
