"""All dealings with WeasyPrint."""

import contextlib
import ctypes.util
import io
import logging
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from propbook.core import process
from propbook.core.errors import MachineError
from propbook.core.housestyle import HouseStyle
from propbook.document.book import Book
from propbook.render import fonts
from propbook.render.pdf.flow import Box, Page, Paper
from propbook.render.pdf.overprint import OverprintError, copy_spaces_as_plain, finish
from propbook.render.pdf.repeats import Repeats
from propbook.render.templates import render

_POINTS_PER_PIXEL = 0.75
# The releases of WeasyPrint over whose pages ink is known to print in the right places.
_TESTED_RELEASES = ("68", "69", "70")
# What is raised where its objects are not as expected.
_SURPRISES = (AttributeError, LookupError, TypeError, ValueError)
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
    """Whether this WeasyPrint is one with which long tables may be printed as ink."""
    return load_weasyprint().__version__.partition(".")[0] in _TESTED_RELEASES


class Engine:
    """Lays out HTML. It can reach the shipped fonts and the files that it is given, and nothing else."""

    def __init__(self, paper: Paper, style: HouseStyle, files: Mapping[str, bytes]) -> None:
        self._paper = paper
        self._weasyprint = weasyprint = load_weasyprint()
        known = dict(files) | {face.file: face.path.read_bytes() for face in fonts.FACES}

        def fetch(url: str, headers: object = None) -> Any:
            if url.startswith("data:"):
                return weasyprint.URLFetcher(allowed_protocols=["data"]).fetch(url)
            name = url.removeprefix("book:")
            kind = "image/svg+xml" if name.endswith(".svg") else "font/ttf"
            return weasyprint.urls.URLFetcherResponse(url, known[name], {"Content-Type": kind})

        self._fetcher = type("Fetcher", (weasyprint.URLFetcher,), {"fetch": staticmethod(fetch)})()
        self._fonts = weasyprint.text.fonts.FontConfiguration()
        css = (
            "".join(face.rule(f"book:{face.file}") for face in fonts.FACES)
            + render("print/book.css", paper=paper, accent=style.accent)
            + style.css
        )
        self._css = weasyprint.CSS(string=css, font_config=self._fonts, url_fetcher=self._fetcher)

    def _lay_out(self, html: str) -> Any:
        source = self._weasyprint.HTML(string=html, url_fetcher=self._fetcher)
        return source.render(stylesheets=[self._css], font_config=self._fonts)

    def heights(self, boxes: Sequence[Box]) -> dict[Box, float]:
        """Found by laying them all out on one very long page."""
        pages = self._lay_out(render("print/measure.html", fragments=boxes)).pages
        tops = {name: box[1] for page in pages for name, box in page.anchors.items()}
        # Rounded, since the last bits depend on what stands above.
        return {
            box: round((tops[f"end:{i}"] - tops[f"start:{i}"]) * _POINTS_PER_PIXEL, 5) for i, box in enumerate(boxes)
        }

    def pdf(self, book: Book, pages: Sequence[Page]) -> bytes:
        """The finished PDF. Raises OverprintError if the pages have ink, and that cannot be printed."""
        repeats = Repeats(pages)
        document = self._lay_out(render("print/book.html", book.style.overrides, book=book, pages=repeats.distinct))
        has_ink = any(page.runs_on or any(fragment.ink for fragment in page.fragments) for page in pages)

        def finisher(_: object, pdf: Any) -> None:
            with contextlib.suppress(*_SURPRISES):
                copy_spaces_as_plain(pdf)
            if has_ink:
                starts = [
                    i for i, page in enumerate(document.pages) if any(a.startswith("page:") for a in page.anchors)
                ]
                finish(pdf, repeats.printed(starts, len(document.pages), self._paper))

        try:
            content: bytes = document.write_pdf(finisher=finisher)
        except _SURPRISES as error:
            if has_ink:
                raise OverprintError(str(error)) from error
            raise
        return content
