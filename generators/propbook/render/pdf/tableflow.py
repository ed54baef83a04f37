"""Runs a table over as many pages as it needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from propbook.document.table import Table
from propbook.render.pdf.flow import Fragment, Pages, Space, ink_of
from propbook.render.pdf.panels import GUTTER, Sheet, Stack, sheets_of
from propbook.render.templates import macro

_TEMPLATE = "print/table.html"
SPACE_BEFORE = 18.0
_BETWEEN_SHEETS = 8.0
_RULE = 1.0
_FEWEST_ROWS_TO_SHRINK, _MOST_ROWS_ON_A_PAGE = 30, 300
_SHORT_END = 0.25
# What fits on one page is not broken if moving it leaves less than this much of a page empty.
_TOLERABLE_GAP = 0.36

Panel = list[Fragment]


def _height(fragments: Sequence[Fragment]) -> float:
    return sum(fragment.height for fragment in fragments)


def _fill(groups: Sequence[Fragment], start: int, room: float) -> int:
    """The end of the longest run of groups from `start` that fits."""
    while start < len(groups) and groups[start].height <= room + 1e-6:
        room -= groups[start].height
        start += 1
    return start


@dataclass
class _Band:
    """Panels that stand side by side, and what is left of the sheet after them."""

    panels: list[Panel]
    rest: list[Stack]
    was_cut: bool = False

    @property
    def height(self) -> float:
        return max(map(_height, self.panels), default=0.0) + _RULE


def _snake(stack: Stack, count: int, room: float) -> _Band:
    """A list down each panel in turn. If it ends here, the panels are made as even as they can be."""

    def poured(limit: float) -> tuple[list[Panel], int]:
        panels, start = [], 0
        for _ in range(count):
            end = _fill(stack.groups, start, limit)
            panels.append(stack.groups[start:end])
            start = end
        return [panel for panel in panels if panel], start

    panels, end = poured(room)
    if end < len(stack.groups):
        return _Band(panels, [replace(stack, groups=stack.groups[end:])], was_cut=True)
    limit = _height(stack.groups) / count
    while limit < room and poured(limit)[1] < end:
        limit += 4.0
    return _Band(poured(min(limit, room))[0], [])


def _abreast(stacks: Sequence[Stack], count: int, room: float) -> _Band:
    """The next blocks, each cut off where the room ends. The ends of blocks that were cut stand by themselves."""
    count = sum(stack.title is stack.continued for stack in stacks[:count]) or count
    ends = [_fill(stack.groups, 0, room - (stack.title.height if stack.title else 0)) for stack in stacks[:count]]
    if 0 in ends:
        return _Band([], list(stacks), was_cut=True)
    left = [(len(stack.groups) - end, end) for stack, end in zip(stacks, ends, strict=False) if end < len(stack.groups)]
    if left and max(left)[0] == 1 and max(left)[1] > 2:  # or one group would go over by itself
        ends = [min(end, max(left)[1] - 1) for end in ends]
    panels, rest = [], []
    for stack, end in zip(stacks, ends, strict=False):
        panels.append([*filter(None, [stack.title]), *stack.groups[:end]])
        if end < len(stack.groups):
            rest.append(Stack(stack.continued, stack.continued, stack.groups[end:]))
    return _Band(panels, [*rest, *stacks[count:]], was_cut=bool(rest))


def _band(sheet: Sheet, stacks: Sequence[Stack], room: float) -> _Band:
    return (
        _snake(stacks[0], sheet.panels, room - _RULE) if sheet.snakes else _abreast(stacks, sheet.panels, room - _RULE)
    )


def _around_ink(panel: Panel) -> Panel:
    """The panel with one empty space for each run of ink."""
    runs = [(is_ink, list(run)) for is_ink, run in groupby(panel, key=lambda fragment: bool(fragment.ink))]
    return [fragment for is_ink, run in runs for fragment in ([Space(_height(run))] if is_ink else run)]


def _set(band: _Band, sheet: Sheet, heads: Fragment | None) -> Fragment:
    top = heads.height if heads else 0.0
    panels, height = list(map(_around_ink, band.panels)), top + band.height
    ink = [mark for i, panel in enumerate(band.panels) for mark in ink_of(panel, i * (sheet.width + GUTTER), top)]
    html = macro(_TEMPLATE, "band", panels, heads, sheet.width, sheet.size, GUTTER, height)
    return Fragment(html, height=height, ink=tuple(ink))


class TableFlow:
    def __init__(self, table: Table, width: float, *, may_ink: bool) -> None:
        """With `may_ink`, the rows of a long table are ink and not markup."""
        self._inked = table.row_count > _MOST_ROWS_ON_A_PAGE and may_ink
        self._is_text = table.belongs_to_text
        self._sheets = sheets_of(table, width, inked=self._inked)
        may_shrink = _FEWEST_ROWS_TO_SHRINK <= table.row_count <= _MOST_ROWS_ON_A_PAGE
        self._smaller = sheets_of(table, width, smaller=True) if may_shrink else []
        self._first, self._later, self._marks, self._foot = (
            Fragment(macro(_TEMPLATE, name, table, *arguments), width)
            for name, *arguments in (("caption", False), ("caption", True), ("foot", False), ("foot", True))
        )

    @property
    def unmeasured(self) -> list[Fragment]:
        of_sheets = (fragment for sheet in self._sheets + self._smaller for fragment in sheet.unmeasured)
        return [self._first, self._later, self._marks, self._foot, *of_sheets]

    def _whole_height(self, sheets: Sequence[Sheet], most: float) -> float:
        total = self._first.height + self._foot.height - _BETWEEN_SHEETS
        for sheet in sheets:
            stacks = sheet.stacks
            total += _BETWEEN_SHEETS + sheet.heads.height
            while stacks and total <= most:
                band = _band(sheet, stacks, 2 * most)
                total, stacks = total + (band.height if band.panels else 2 * most), band.rest
        return total

    def place(self, pages: Pages) -> None:
        """Half a point off the type is worth it, if the table then fits on one page or loses a short last page."""
        if self._smaller:
            usual, smaller = pages.trial(), pages.trial()
            self._place(self._sheets, usual)
            self._place(self._smaller, smaller)
            wholes = [self._whole_height(sheets, pages.paper.text_height()) for sheets in (self._smaller, self._sheets)]
            has_short_end = usual.room > (1 - _SHORT_END) * usual.full_height and wholes[1] > usual.full_height
            if wholes[0] <= usual.full_height < wholes[1] or (has_short_end and len(smaller.pages) < len(usual.pages)):
                self._sheets = self._smaller
        self._place(self._sheets, pages)

    def _place(self, sheets: Sequence[Sheet], pages: Pages) -> None:
        pages.upright()
        pages.skip(SPACE_BEFORE)
        whole = self._whole_height(sheets, pages.full_height)
        share = _TOLERABLE_GAP if whole <= pages.full_height and not self._is_text else _TOLERABLE_GAP / 1.5
        if whole > pages.room and pages.room < share * pages.full_height:
            pages.turn()
        pages.add(self._first, leads_on=True)
        begun = False
        for sheet in sheets:
            stacks, headed = sheet.stacks, False
            while stacks:
                overhead = 0.0 if headed else sheet.heads.height + (0 if pages.is_leading else _BETWEEN_SHEETS)
                band = self._next_band(sheet, stacks, pages.room - overhead, pages, is_last=sheet is sheets[-1])
                if not band.panels:
                    self._break_page(pages, begun=begun)
                    headed = False
                    continue
                if not headed:
                    pages.skip(_BETWEEN_SHEETS)
                pages.add(_set(band, sheet, None if headed else sheet.heads))
                begun, headed, stacks = True, True, band.rest
                if band.was_cut:
                    self._break_page(pages, begun=True)
                    headed = False
        pages.add(self._foot)

    def _next_band(self, sheet: Sheet, stacks: list[Stack], room: float, pages: Pages, *, is_last: bool) -> _Band:
        """As much as fits above the footnotes; no panels if it is better to start a new page."""
        band = _band(sheet, stacks, room - self._marks.height)
        if not band.rest and is_last and band.height > room - self._foot.height:
            # The notes must not stand alone on a page, so some rows go over with them.
            band = _band(sheet, stacks, room - self._foot.height)
        if pages.is_fresh:
            return band if band.panels else _band(sheet, stacks, max(_height([*s.groups[:1]]) for s in stacks) + 60)
        if band.was_cut and room < _TOLERABLE_GAP * pages.full_height:
            whole = _band(
                sheet, stacks, pages.full_height - self._later.height - sheet.heads.height - self._foot.height
            )
            if (not whole.was_cut and not self._is_text) or room < 80:
                return _Band([], stacks)
        return band

    def _break_page(self, pages: Pages, *, begun: bool) -> None:
        if begun:
            pages.add(self._marks)
            page = pages.pages[-1]
            page.runs_on = self._inked and page.fragments[0] is self._later
        pages.turn()
        if begun:
            pages.add(self._later, leads_on=True)
