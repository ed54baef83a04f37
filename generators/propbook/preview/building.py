"""One build of a preview: the book in each of its systems of units, with no file rendered yet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from propbook.book.assembly import compute_book
from propbook.book.loader import BookLoader
from propbook.book.plan import BookPlan
from propbook.core.errors import InputError, Location
from propbook.core.progress import Progress
from propbook.core.tasks import Runner
from propbook.core.unit_systems import System
from propbook.document.book import Book
from propbook.document.unit_switch import UnitSwitch
from propbook.edition.building import error_in, missing_cells, said_of
from propbook.edition.request import Request
from propbook.preview.files import BookFiles
from propbook.render.site.addresses import counterparts


@dataclass(frozen=True)
class _Computed:
    plan: BookPlan
    book: Book
    warnings: list[str]

    @property
    def locations(self) -> dict[str, Location]:
        return {item.header.id: item.header.location for item in self.plan.items}


def _compute(request: Request, system: System | None, runner: Runner) -> _Computed:
    plan = BookLoader(request.plugins, system).load(request.spec, request.root)
    progress = Progress()
    book = compute_book(plan, plan.system, progress, runner)
    return _Computed(plan, book, [*progress.warnings, *missing_cells(book)])


def build_files(
    request: Request, runner: Runner, drawing: Runner, warn: Callable[[str], None]
) -> Mapping[str, BookFiles]:
    """The requested book's files by their folder: "" for its own system of units, and "us/" or "si/" for a second.

    `runner` computes the items now, and `drawing` the figures when they are asked for. Raises InputError.
    """
    first = _compute(request, request.system, runner)
    for warning in first.warnings:
        warn(warning)
    systems = request.systems or first.plan.systems
    if len(systems) < 2:
        return {"": BookFiles(first.book, first.locations, drawing, warn)}

    own, other = systems
    try:
        second = _compute(request, other, runner)
    except InputError as error:
        raise error_in(other, error) from None

    def warn_of_second(warning: str) -> None:
        if warning not in first.warnings:
            warn(said_of(other, warning))

    for warning in second.warnings:
        warn_of_second(warning)
    there = UnitSwitch((own, other), own, counterparts(first.book, second.book))
    back = UnitSwitch((own, other), other, counterparts(second.book, first.book))
    return {
        "": BookFiles(replace(first.book, unit_switch=there), first.locations, drawing, warn),
        f"{other}/": BookFiles(replace(second.book, unit_switch=back), second.locations, drawing, warn_of_second),
    }
