"""The static site."""

from __future__ import annotations

from typing import TYPE_CHECKING

from propbook.render.format import Files, Format, Materials

if TYPE_CHECKING:
    from propbook.document.book import Book


def _write(materials: Materials) -> Files:
    from propbook.render.site.pages import site_files

    return site_files(materials.book, materials.pictures, materials.downloads)


def _counterparts(book: Book, other: Book) -> dict[str, str]:
    from propbook.render.site.addresses import counterparts

    return counterparts(book, other)


SITE = Format(
    name="html",
    description="Writing the site",
    write=_write,
    turn=2,
    links_to_downloads=True,
    counterparts=_counterparts,
)
