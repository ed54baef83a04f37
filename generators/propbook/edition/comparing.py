"""Compares an edition with another, or with a new book. None is read in the middle of another build's swap."""

from pathlib import Path

from propbook.comparison.changes import Diff
from propbook.comparison.editions import compare
from propbook.comparison.stored import StoredEdition, parse_edition, read_edition
from propbook.core.rounding import printing_with
from propbook.core.unit_systems import System
from propbook.edition import journal
from propbook.edition.request import ComputedEdition, content_of
from propbook.render.data import data_files


def read_whole_edition(folder: Path) -> StoredEdition:
    """The edition in a folder, read after any swap there has finished or been undone."""
    if not (folder / journal.STAGE).is_dir():
        return read_edition(folder)
    with journal.locked(folder):
        journal.recover(folder)
        return read_edition(folder)


def read_second_system(folder: Path, system: System) -> StoredEdition | None:
    """What an edition has in its second system of units, or None unless that is `system`.

    `folder` may also be the edition's `data/`.
    """
    edition = folder.parent if (folder / "provenance.json").is_file() else folder
    if not (edition / system / "data" / "provenance.json").is_file():
        return None
    return read_edition(edition / system)


def diff_editions(old: Path, new: Path) -> Diff:
    """What differs between the editions in two folders."""
    return compare(read_whole_edition(old), read_whole_edition(new))


def with_changes_since(computed: ComputedEdition, earlier: StoredEdition) -> ComputedEdition:
    """The computed book with its changed cells marked, and with a chapter of the changes since `earlier`.

    The book's own data files stay free of the marks, so that they are the same with and without `--since`.
    """
    from propbook.comparison.marking import with_changes

    diff = compare(earlier, parse_edition(lambda name: computed.data[f"data/{name}"]))
    with printing_with(computed.book.style.decimal_mark):
        book = with_changes(computed.book, diff, earlier.edition)
        return ComputedEdition(
            book=book,
            content=content_of(book),
            data=data_files(book) | computed.data,
            warnings=computed.warnings,
            sources=None,
            locations=computed.locations,
            systems=computed.systems,
        )
