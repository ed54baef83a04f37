"""What a build needs to know of an output format. This module loads no library, so that `--help` may import it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from propbook.document.book import Book
    from propbook.render.figures.picture import Picture

Files = dict[str, bytes]
"""Contents by path within the edition."""


@dataclass(frozen=True)
class Materials:
    """All that a format is written from."""

    book: Book
    pictures: Mapping[str, Picture]
    """The drawn figures, by item ID."""
    prepared: Sequence[Any] = ()
    """The results of the format's own preparations, as far as they succeeded."""
    downloads: Sequence[tuple[str, str]] = ()
    """For a format that links to others: the label and the file suffix of each that the edition has."""
    parts: Sequence[Any] = ()
    """The results of the steps into which the format divided its work, as far as they succeeded."""


@dataclass(frozen=True)
class Preparation:
    """Part of a format's work that can be done apart, even in another process. It is cached by `arguments`."""

    description: str
    function: Callable[..., object]
    arguments: tuple[object, ...]


@dataclass(frozen=True, kw_only=True)
class Format:
    """An output format. Its functions import their libraries when they run, since those are slow to load."""

    name: str
    """What `--format` calls it. For a download, also its file's suffix."""
    description: str
    """The words that show while it is being written."""
    write: Callable[[Materials], Files]
    """May raise MachineError, in which case the build writes the other formats and then reports it."""
    turn: int = 0
    """Formats are written in this order. A quick one that goes first is cached while a slow one is still at work."""
    prepare: Callable[[Book], Sequence[Preparation]] | None = None
    """The steps that need no picture, and run while the figures are drawn."""
    divide: Callable[[Materials], Sequence[Preparation]] | None = None
    """The steps that follow those, such as one for each chapter. `write` puts their results together.

    It must be able to do without them, and without those of `prepare`.
    """
    download_label: str = ""
    """Set if the format is the one file `ID.name`, to which the site links under these words."""
    links_to_downloads: bool = False
    counterparts: Callable[[Book, Book], Mapping[str, str]] | None = None
    """Set for the format that is also written in a second system of units. It gives a `UnitSwitch`'s addresses."""
