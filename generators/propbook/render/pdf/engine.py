"""All dealings with WeasyPrint."""

import contextlib
import ctypes.util
import io
import logging
import re
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from markupsafe import Markup

from propbook.core import process
from propbook.core.errors import InputError, MachineError
from propbook.core.housestyle import HouseStyle
from propbook.document.book import Book
from propbook.render import fonts
from propbook.render.pdf.contentstream import POINTS_PER_PIXEL, PaintedPage, read_page
from propbook.render.pdf.flow import HeightKey, Page, Paper
from propbook.render.pdf.listings import ELSEWHERE, Listings, anchors_in
from propbook.render.pdf.overflow import overflows
from propbook.render.pdf.overlay import OverlayStyle
from propbook.render.pdf.postprocess import OverlayError, apply_overlays, copy_spaces_as_plain, only_content_stream
from propbook.render.pdf.repeats import RepeatedPages
from propbook.render.templates import render

# The releases of WeasyPrint on whose pages an overlay is known to land in the right places.
_TESTED_RELEASES = ("68", "69", "70")
# What is raised where its objects are not as expected.
SURPRISES = (AttributeError, LookupError, TypeError, ValueError)
_LINK = re.compile(r'<a (?:[^<>]* )?href="#([^"]+)"')
_SPACE_BEFORE_TAG = re.compile(r"(?<=[^\s>])([ \n])(<(a|i|em|b|strong|span|code|img)\b[^>]*>)")
_NO_PANGO = """\
the PDF needs the Pango library, which is missing. To install it:
  Debian, Ubuntu   sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora           sudo dnf install pango
  macOS            brew install pango
                   (if it is still not found: export DYLD_FALLBACK_LIBRARY_PATH=$(brew --prefix)/lib)
  Windows          install MSYS2, run 'pacman -S mingw-w64-x86_64-pango' in its shell,
                   and set WEASYPRINT_DLL_DIRECTORIES=C:\\msys64\\mingw64\\bin
To build without the PDF, pass --format html,xlsx,csv."""


@contextlib.contextmanager
def _no_library_search() -> Iterator[None]:
    """WeasyPrint tries each library's Windows name first, and for each miss Python starts a compiler to look for it.

    On Linux that wastes a quarter of a second: the loader finds the right name, which comes later, without help.
    """
    usual = ctypes.util.find_library
    if sys.platform == "linux":
        ctypes.util.find_library = lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = usual


@cache
def load_weasyprint() -> Any:
    """The `weasyprint` module, imported without its chatter. Raises MachineError if Pango is missing."""
    try:
        with (
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
            _no_library_search(),
        ):
            import weasyprint
            import weasyprint.text.fonts
    except (OSError, ImportError) as error:
        raise MachineError(_NO_PANGO) from error
    # Its log would reach the terminal once ziafont has set up Python's. Without HarfBuzz-Subset it logs a line for each
    # font, and makes as good a PDF with fontTools.
    log = logging.getLogger("weasyprint")
    log.addFilter(lambda record: "HarfBuzz-Subset" not in str(record.msg))
    if process.is_ours():
        log.propagate = False
    return weasyprint


def is_tested_release() -> bool:
    """Whether this WeasyPrint is one with which long tables may be drawn as overlays."""
    return load_weasyprint().__version__.partition(".")[0] in _TESTED_RELEASES


def _url_fetcher(files: Mapping[str, bytes]) -> Any:
    """A fetcher that serves `data:` addresses, and the shipped fonts and these files as `book:NAME`."""
    weasyprint = load_weasyprint()
    known = dict(files) | {face.file: face.path.read_bytes() for face in fonts.FACES}

    def fetch(url: str, headers: object = None) -> Any:
        if url.startswith("data:"):
            return weasyprint.URLFetcher(allowed_protocols=["data"]).fetch(url)
        name = url.removeprefix("book:")
        kind = "image/svg+xml" if name.endswith(".svg") else "font/ttf"
        return weasyprint.urls.URLFetcherResponse(url, known[name], {"Content-Type": kind})

    # A class statement would not pass mypy, since the base class is only loaded at run time.
    fetcher_class = type("Fetcher", (weasyprint.URLFetcher,), {"fetch": staticmethod(fetch)})
    return fetcher_class()


@lru_cache(maxsize=4)
def _style_sheet(rules: str) -> tuple[Any, Any]:
    """The rules as WeasyPrint reads them, with the shipped fonts, and the configuration that those are loaded into."""
    weasyprint = load_weasyprint()
    configuration = weasyprint.text.fonts.FontConfiguration()
    font_rules = "".join(face.rule(f"book:{face.file}") for face in fonts.FACES)
    sheet = weasyprint.CSS(string=font_rules + rules, font_config=configuration, url_fetcher=_url_fetcher({}))
    return sheet, configuration


def _page_starts(document: Any) -> list[int]:
    """The indices of the laid-out pages on which one of our own pages starts. print/book.html gives each an anchor."""
    return [i for i, page in enumerate(document.pages) if any(name.startswith("page:") for name in page.anchors)]


@dataclass(frozen=True)
class Sheaf:
    """Pages that are printed together: any front matter, the made-up `pages`, and any index.

    It `is_part` if other sheaves hold the rest of the book. The front matter and the index need the `listings`.
    """

    book: Book
    pages: Sequence[Page]
    listings: Listings | None = None
    has_front: bool = False
    has_index: bool = False
    first_number: int = 1
    is_part: bool = False


def _with_stand_ins(html: str) -> str:
    """A part's HTML with stand-ins for the anchors that other parts have, since WeasyPrint drops a link to none."""
    missing = sorted(set(_LINK.findall(html)) - set(anchors_in(html)))
    stand_ins = "".join(f'<div id="{name}"><div id="{ELSEWHERE}{name}"></div></div>' for name in missing)
    before, end, after = html.rpartition("</section>")
    return f'{before}<div style="position:absolute;top:0">{stand_ins}</div>{end}{after}'


def _without_trailing_spaces(html: str, *, has_own_css: bool) -> str:
    """The markup with no run of text that ends in a space.

    Where a line is full but for such a space, WeasyPrint breaks it after the run's first word. So the space goes into
    the element that follows, if it cannot show there, and otherwise into one of its own, which is slower.
    """

    def moved(match: re.Match[str]) -> str:
        space, tag, name = match.groups()
        return tag + space if name in ("a", "i") and not has_own_css else f"<span>{space}</span>{tag}"

    return _SPACE_BEFORE_TAG.sub(moved, html)


class Engine:
    """Lays out HTML. It can reach the shipped fonts and the files that it is given, and nothing else."""

    def __init__(self, paper: Paper, style: HouseStyle, files: Mapping[str, bytes]) -> None:
        self.paper = paper
        self.shipped_css = render("print/book.css", paper=paper, accent=style.accent)
        self.shipped_css += render("print/listings.css")
        self._style = style
        self._weasyprint = load_weasyprint()
        self._fetcher = _url_fetcher(files)
        self._css, self._fonts = _style_sheet(self.shipped_css + style.css)

    def without_own_css(self) -> "Engine":
        """An engine that has the shipped style sheet alone. It is this one, unless the book adds rules of its own."""
        if not self._style.css:
            return self
        return Engine(self.paper, replace(self._style, css=""), {})

    def _lay_out(self, html: str) -> Any:
        html = _without_trailing_spaces(html, has_own_css=bool(self._style.css))
        source = self._weasyprint.HTML(string=html, url_fetcher=self._fetcher)
        return source.render(stylesheets=[self._css], font_config=self._fonts)

    def heights(self, keys: Sequence[HeightKey]) -> dict[HeightKey, float]:
        """The height in points of each piece of markup at its width, found by laying all out on one very long page."""
        tops = {}
        for page in self._lay_out(render("print/measure.html", fragments=keys)).pages:
            for name, position in page.anchors.items():
                tops[name] = position[1]
        heights = {}
        for i, key in enumerate(keys):
            pixels = tops[f"end:{i}"] - tops[f"start:{i}"]
            heights[key] = round(pixels * POINTS_PER_PIXEL, 5)  # the last bits depend on what stands above
        return heights

    def paint(self, html: Markup) -> PaintedPage:
        """What WeasyPrint paints for one portrait page of markup, page number included. May raise the SURPRISES."""
        lines: list[bytes] = []
        self._lay_out(f'<!DOCTYPE html><html lang="en"><body>{html}</body></html>').write_pdf(
            finisher=lambda _, pdf: lines.extend(only_content_stream(pdf)),
            # The file is thrown away, so no time is spent on making it small.
            full_fonts=True,
            uncompressed_pdf=True,
        )
        return read_page(lines)

    def _laid_out(self, sheaf: Sheaf, repeats: RepeatedPages) -> Any:
        values = {"book": sheaf.book, "pages": repeats.distinct, "listings": sheaf.listings, "sheaf": sheaf}
        html = render("print/book.html", sheaf.book.style.overrides, **values)
        return self._lay_out(_with_stand_ins(html) if sheaf.is_part else html)

    def page_count(self, front: Sheaf) -> int:
        """How many pages a sheaf of front matter takes."""
        return len(self._laid_out(front, RepeatedPages((), self.paper)).pages)

    def pdf(self, sheaf: Sheaf, overlay_style: OverlayStyle | None) -> bytes:
        """The finished PDF. `overlay_style` is given if the pages have overlays; raises OverlayError if those fail.

        Raises InputError if anything leaves the paper, or prints over something else.
        """
        repeats = RepeatedPages(sheaf.pages, self.paper, sheaf.first_number)
        document = self._laid_out(sheaf, repeats)
        if problems := overflows(document.pages, self._style):
            raise InputError(*problems)

        def finisher(_: object, pdf: Any) -> None:
            with contextlib.suppress(*SURPRISES):
                copy_spaces_as_plain(pdf)
            if overlay_style:
                apply_overlays(pdf, repeats.printed(_page_starts(document), len(document.pages), overlay_style))

        try:
            content: bytes = document.write_pdf(finisher=finisher)
        except SURPRISES as error:
            if overlay_style:
                raise OverlayError(str(error)) from error
            raise
        return content
