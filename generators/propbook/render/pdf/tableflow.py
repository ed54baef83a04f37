"""Runs a table over as many pages as it needs. Lengths are in points."""

from collections.abc import Iterator, Sequence
from functools import partial

from markupsafe import Markup

from propbook.core.messages import _
from propbook.core.richtext import rich
from propbook.document.table import Table
from propbook.render.pdf import demerits
from propbook.render.pdf.bands import band_fragment
from propbook.render.pdf.flow import Flow, Fragment, Pages, Role, Space, Way
from propbook.render.pdf.footnotes import Footnotes
from propbook.render.pdf.metrics import TableMetrics
from propbook.render.pdf.panels import Subtable, TableFitter
from propbook.render.pdf.proxies import fits_one_line
from propbook.render.pdf.tablepages import BETWEEN_SUBTABLES, TableBreaker, TableFoot, TablePage
from propbook.render.templates import macro

_TEMPLATE = "print/table.html"
SPACE_BEFORE = 18.0
_FEWEST_ROWS_TO_SHRINK = 30
_MOST_ROWS_ON_A_PAGE = 300
# A table's pages may each run short by about one group of rows, or two, so that its last page is fuller.
_SHORT_BY = (55.0, 110.0)
# A longer table is broken in only the usual manner, since each trial goes through all its pages.
_MOST_ROWS_TO_REBREAK = 1500
# Less than this height of rows, at the start or the end of a broken table, is a scrap.
_SCRAP = 100.0
# The height of two rows under a title.
_WIDOW = 45.0


def _foot(table: Table, footnotes: Footnotes, subtables: Sequence[Subtable], width: float) -> TableFoot:
    """The table's foot. A footnote that no row calls for, such as that of a block's title, goes on the last page."""
    in_rows = [group.calls for subtable in subtables for block in subtable.blocks for group in block.groups]
    last_calls = footnotes.every.difference(*in_rows) | footnotes.of_remarks(each.remarks for each in table.results)
    results = [Fragment(macro(_TEMPLATE, "results", table), width)] if table.results else []
    notes = [Fragment(macro(_TEMPLATE, "notes", table), width)] if table.item.notes or table.item.credit else []
    return TableFoot(footnotes, results, notes, last_calls)


class TableFlow(Flow):
    """A table with its caption and notes. Each later page repeats the caption and the heads."""

    role = Role.TABLE

    def __init__(self, table: Table, width: float, metrics: TableMetrics) -> None:
        self._belongs_to_text = table.belongs_to_text
        self._may_rebreak = table.row_count <= _MOST_ROWS_TO_REBREAK
        footnotes = Footnotes(table, width)
        fitter = TableFitter(table, width, metrics, footnotes)
        self._usual = fitter.subtables()
        may_shrink = _FEWEST_ROWS_TO_SHRINK <= table.row_count <= _MOST_ROWS_ON_A_PAGE
        self._smaller = fitter.subtables(smaller=True) if may_shrink else []
        # The macro's last argument is `continued`.
        self._caption = Fragment(macro(_TEMPLATE, "caption", table, False), width)
        self._continued_caption = Fragment(macro(_TEMPLATE, "caption", table, True), width)
        if fits_one_line(rich(table.item.caption, " ", _("(continued)")), width):
            self._continued_caption.proxy = self._caption.height_key
        self._foot = _foot(table, footnotes, self._usual, width)
        self.unmeasured = [self._caption, self._continued_caption, *self._foot.unmeasured]
        for subtable in self._usual + self._smaller:
            self.unmeasured += subtable.unmeasured

    def ways(self, page_height: float) -> Iterator[Way]:
        """In either type size, from here or from a new page, and with each manner of breaking."""
        later_room = page_height - self._continued_caption.height
        first_break = 0.0
        for subtables, cost in ((self._usual, 0.0), (self._smaller, demerits.SMALLER_TYPE)):
            if not subtables:
                continue
            breaker = partial(TableBreaker, subtables, self._foot, later_room)
            plain = breaker(short=0.0, keeps_blocks=True)
            others = [breaker(short=short, keeps_blocks=False) for short in _SHORT_BY]
            if len(subtables) > 1 or len(subtables[0].blocks) > 1:
                others.insert(0, breaker(short=0.0, keeps_blocks=False))
            fits_a_page = plain.whole(page_height - self._caption.height, is_fresh=True) is not None
            if fits_a_page and not self._belongs_to_text:
                first_break = demerits.NEEDLESS_BREAK
            if fits_a_page:
                yield partial(self._squeeze_in, breaker=plain, cost=cost + demerits.TIGHT_PAGE)
            for new_page in (False, True):
                yield partial(self._place, breaker=plain, cost=cost, first_break=first_break, new_page=new_page)
                if self._may_rebreak and not (new_page and fits_a_page):
                    place = partial(self._place, first_break=first_break, new_page=new_page, unless_whole_by=plain)
                    yield from (partial(place, breaker=each, cost=cost + demerits.SHORT_PAGES) for each in others)

    def _squeeze_in(self, pages: Pages, *, breaker: TableBreaker, cost: float) -> float | None:
        """Put the whole table on the current page, if it fits only once that page's spaces are closed up."""
        pages.ensure_portrait()
        pages.skip(SPACE_BEFORE)
        usual_room = pages.room
        pages.tighten()
        share = breaker.whole(pages.room - self._caption.height, is_fresh=False)
        if share is None or self._caption.height + share.height <= usual_room:
            return None
        pages.add(self._caption)
        self._add(share, pages)
        pages.ends_with_item = True
        return cost

    def _place(
        self,
        pages: Pages,
        *,
        breaker: TableBreaker,
        cost: float,
        first_break: float,
        new_page: bool,
        unless_whole_by: TableBreaker | None = None,
    ) -> float | None:
        """Put the table on the pages, and return `cost` with the demerits of its breaks."""
        pages.ensure_portrait()
        if new_page:
            if pages.is_fresh:
                return None
            pages.start_page()
        pages.skip(SPACE_BEFORE)
        room = pages.room - self._caption.height
        if unless_whole_by and unless_whole_by.whole(room, is_fresh=pages.is_fresh):
            return None
        shares = list(breaker.pages(room, is_fresh=pages.is_fresh))
        if not shares:
            return None
        pages.add(self._caption)
        for share in shares:
            self._add(share, pages)
            if share.rest:
                pages.start_page()
                pages.add(self._continued_caption)
                cost += demerits.BREAK + (demerits.CUT_BLOCK if share.cuts_a_block else 0.0)
        pages.ends_with_item = True
        if len(shares) > 1:
            scraps = [share for share in (shares[0], shares[-1]) if share.rows_height < _SCRAP]
            cost += first_break + demerits.SCRAP * len(scraps)
            if shares[-1].rows_height < _WIDOW:
                cost += demerits.WIDOW
        return cost

    def _add(self, share: TablePage, pages: Pages) -> None:
        """Put one page's rows and foot under the caption. A trial needs only their height."""
        if pages.is_trial:
            pages.add(Fragment(Markup(), height=share.height))
            return
        for position, (band, subtable, has_heads) in enumerate(share.bands):
            if has_heads and position > 0:
                pages.add(Space(BETWEEN_SUBTABLES))
            pages.add(band_fragment(band, subtable, with_heads=has_heads))
        for fragment in share.foot:
            pages.add(fragment)
