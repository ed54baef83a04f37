"""Pages that run on, and differ only in their ink, are laid out once. Their page numbers are ink too."""

from collections.abc import Sequence
from itertools import pairwise

from propbook.render.pdf.flow import Page, Paper, ink_of
from propbook.render.pdf.ink import Ink, folio, moved


class Repeats:
    def __init__(self, pages: Sequence[Page]) -> None:
        self._pages = pages
        alike: dict[object, list[int]] = {}
        for number, page in enumerate(pages):
            key = tuple(fragment.html for fragment in page.fragments) if page.runs_on else number
            alike.setdefault(key, []).append(number)
        self._alike = list(alike.values())

    @property
    def distinct(self) -> list[tuple[Page, int]]:
        """Each page to be laid out, and how many it stands for."""
        return [(self._pages[same[0]], len(same)) for same in self._alike]

    def printed(self, starts: Sequence[int], count: int, paper: Paper) -> list[tuple[int, Ink]]:
        """Every page of the book, as the index of a laid-out page and its ink.

        `starts` says where each of the `distinct` pages lies among the `count` that were laid out. The rest are front
        matter, or the end of a paragraph too long for one page.
        """
        spans = (range(*ends) for ends in pairwise([*starts, count]))
        span_of = {number: span for same, span in zip(self._alike, spans, strict=True) for number in same}
        found: list[tuple[int, Ink]] = [(index, ()) for index in range(min(starts, default=count))]
        for number, page in enumerate(self._pages):
            ink = ink_of(page.fragments, paper.side, paper.top)
            if page.runs_on:
                ink += moved(folio(len(found) + 1), paper.width - paper.side, paper.height - paper.bottom)
            first, *overflow = span_of[number]
            found += [(first, ink), *((index, ()) for index in overflow)]
        return found
