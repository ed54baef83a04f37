"""Pages, and the pieces that fill them.

Page breaks are chosen here and not by WeasyPrint, which cannot say "continued" over a table, set its blocks side by
side from page to page, or lay out thousands of cells quickly. Lengths are in points.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from markupsafe import Markup

from propbook.render.pdf.ink import Ink, moved

_SLACK = 1.5

Box = tuple[str, float]
"""Markup and its width, which together settle its height."""


@dataclass(frozen=True)
class Paper:
    width: float
    height: float
    side: float = 54.0
    top: float = 60.0
    bottom: float = 54.0
    turned_side: float = 40.0
    turned_top: float = 44.0
    turned_bottom: float = 36.0

    def text_width(self, *, turned: bool = False) -> float:
        return self.height - 2 * self.turned_side if turned else self.width - 2 * self.side

    def text_height(self, *, turned: bool = False) -> float:
        if turned:
            return self.width - self.turned_top - self.turned_bottom - _SLACK
        return self.height - self.top - self.bottom - _SLACK


PAPERS = {"letter": Paper(612.0, 792.0), "a4": Paper(595.276, 841.89)}


@dataclass
class Fragment:
    """Markup that stays on one page. Its height is computed, or measured at its `width`. `ink` is printed over it."""

    html: Markup
    width: float = 0.0
    height: float = 0.0
    ink: Ink = ()

    @property
    def box(self) -> Box:
        return self.html, self.width


def ink_of(fragments: Iterable[Fragment], x: float, y: float) -> Ink:
    """All the ink of fragments that stand one under the other from (x, y)."""
    ink: Ink = ()
    for fragment in fragments:
        ink, y = ink + moved(fragment.ink, x, y), y + fragment.height
    return ink


@dataclass
class Page:
    """A page `runs_on` if it holds nothing but the middle of one table."""

    turned: bool = False
    fragments: list[Fragment] = field(default_factory=list)
    runs_on: bool = False


class Space(Fragment):
    def __init__(self, height: float) -> None:
        super().__init__(Markup(f'<div style="height:{height:.3f}pt"></div>'), height=height)


class Pages:
    """Fills pages from the top. A heading that `leads_on` moves to the next page with whatever follows it."""

    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.pages = [Page()]
        self._leading = 0

    def trial(self) -> "Pages":
        """A copy of the present page, on which to try something out."""
        copy = Pages(self.paper)
        copy.pages, copy._leading = [replace(self.pages[-1], fragments=list(self.pages[-1].fragments))], self._leading
        return copy

    @property
    def full_height(self) -> float:
        return self.paper.text_height(turned=self.pages[-1].turned)

    @property
    def room(self) -> float:
        return self.full_height - sum(fragment.height for fragment in self.pages[-1].fragments)

    @property
    def is_fresh(self) -> bool:
        """Whether a page break here would gain nothing."""
        return len(self.pages[-1].fragments) == self._leading

    @property
    def is_leading(self) -> bool:
        return self._leading > 0

    def turn(self, *, turned: bool = False) -> None:
        """Go on to a new page, unless this one is still fresh."""
        if self.is_fresh:
            self.pages[-1].turned = turned
            return
        fragments = self.pages[-1].fragments
        carried = [fragments.pop() for _ in range(self._leading)][::-1]
        self.pages.append(Page(turned, carried[1:] if carried and isinstance(carried[0], Space) else carried))
        self._leading = len(self.pages[-1].fragments)

    def upright(self) -> None:
        if self.pages[-1].turned:
            self.turn()

    def add(self, fragment: Fragment, *, leads_on: bool = False) -> None:
        self.pages[-1].fragments.append(fragment)
        self._leading = self._leading + 1 if leads_on else 0

    def skip(self, height: float) -> None:
        """Leave space before what comes next, unless that starts a page or follows a heading."""
        if self.pages[-1].fragments and not self._leading:
            self.add(Space(height), leads_on=True)

    def fit(self, fragment: Fragment, *, leads_on: bool = False) -> None:
        self.upright()
        if fragment.height > self.room:
            self.turn()
        self.add(fragment, leads_on=leads_on)
