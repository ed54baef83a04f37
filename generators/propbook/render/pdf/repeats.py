"""Pages that run on, and differ only in their overlays, are laid out once. Their numbers are in the overlays too."""

from collections.abc import Sequence
from itertools import pairwise

from propbook.render.pdf.flow import Page, Paper, overlay_of
from propbook.render.pdf.overlay import Overlay, OverlayStyle, moved, page_number


class RepeatedPages:
    """A book's pages, in groups that WeasyPrint would lay out alike."""

    def __init__(self, pages: Sequence[Page], paper: Paper, first_number: int = 1) -> None:
        self._first_number = first_number
        self._pages = pages
        self._paper = paper
        groups: dict[object, list[int]] = {}
        for index, page in enumerate(pages):
            key = tuple(fragment.html for fragment in page.fragments) if page.runs_on else index
            groups.setdefault(key, []).append(index)
        self._groups = list(groups.values())

    @property
    def distinct(self) -> list[tuple[Page, int]]:
        """Each page to be laid out, and how many it stands for."""
        return [(self._pages[group[0]], len(group)) for group in self._groups]

    def printed(self, starts: Sequence[int], count: int, style: OverlayStyle) -> list[tuple[int, Overlay]]:
        """Every page of the finished book, as the index of a laid-out page and the overlay for it.

        `starts` says where each of the `distinct` pages lies among the `count` that were laid out. The rest are front
        matter, the index, or the end of a paragraph too long for one page.
        """
        laid_out: dict[int, range] = {}
        for group, (start, end) in zip(self._groups, pairwise([*starts, count]), strict=True):
            for index in group:
                laid_out[index] = range(start, end)

        paper = self._paper
        front_matter = range(min(starts, default=count))
        printed: list[tuple[int, Overlay]] = [(index, ()) for index in front_matter]
        for index, page in enumerate(self._pages):
            overlay = overlay_of(page.fragments, paper.side, paper.top)
            if page.runs_on:
                number = page_number(len(printed) + self._first_number, style)
                overlay += moved(number, paper.width - paper.side, paper.height - paper.bottom)
            first, *overflow = laid_out[index]
            printed.append((first, overlay))
            printed += [(extra, ()) for extra in overflow]
        return printed
