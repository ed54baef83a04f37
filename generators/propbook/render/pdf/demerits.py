"""What each fault of page make-up counts for. The make-up of a chapter with the least sum is the one that is printed.

Only their proportions matter. A page a quarter empty and a stranded heading outweigh any few of the remedies: a
broken table, smaller type, a shrunk figure, or a figure out of its place in the text.
"""

PAGE = 1.0
"""Each page, so that a tighter make-up wins among equals."""
OVERFULL_PAGE = 200.0
STRANDED_HEADING = 45.0
"""A heading with no more than a short introduction under it, whose table or figure is on the next page."""
LOW_HEADING = 3.0
"""A heading with little under it, whose text goes on overleaf."""
TIGHT_PAGE = 2.0
"""Closing up the spaces on a page, so that one more item fits."""

BREAK = 1.0
"""Each page from which a table runs on."""
NEEDLESS_BREAK = 4.0
"""Breaking a table that one page would hold, unless it belongs to the text."""
CUT_BLOCK = 0.5
SCRAP = 1.5
"""A few rows at the start or the end of a broken table."""
WIDOW = 12.0
"""A line or two alone at the end of a broken table, such as its errors of interpolation."""
SMALLER_TYPE = 1.8
SHORT_PAGES = 1.0
"""Ending a page sooner than need be, or within a block that the next page would hold."""
SHRINKING = 12.0
"""Times the share by which a page's figures are smaller than drawn."""

FLOAT = 4.0
"""Letting a figure wait while what follows it moves up."""
TABLE_FLOAT = 7.0
"""Letting a table wait while the figure after it moves up."""
OVERTAKING = 0.3
"""Each paragraph or item that moves up."""
WAITING = 3.0
"""Each page that is filled while something waits."""

WIDE_GAP = 0.24
"""The share of a page which, left empty, is a fault in itself: just under a quarter."""


def of_gap(share: float) -> float:
    """The demerits of a page in mid-chapter of which this share is empty."""
    if share < WIDE_GAP:
        return 30 * share**2
    excess = share - WIDE_GAP
    return 22 + 20 * excess + 60 * excess**2
