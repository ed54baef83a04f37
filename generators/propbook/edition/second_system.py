"""The site in an edition's second system of units.

It is an edition of its own within a subfolder, `us/` or `si/`, with `html/`, `figures/` and `data/`. So the links of
its pages, and of a user's templates, lead to files in its own units.
"""

from collections.abc import Collection
from dataclasses import replace

from propbook.core.errors import InputError, MachineError
from propbook.core.fingerprint import Fingerprint
from propbook.core.progress import Progress
from propbook.core.tasks import Runner
from propbook.core.unit_systems import System
from propbook.document.unit_switch import UnitSwitch
from propbook.edition.rendering import Rendering
from propbook.edition.request import ComputedEdition
from propbook.render.format import Files
from propbook.render.site import SITE
from propbook.render.site.addresses import counterparts


def said_of(system: System, message: str) -> str:
    """A warning or an error that only the second system gives, with the words that say so."""
    return f"{message} (In {system.upper()} units.)"


def error_in(system: System, error: InputError) -> InputError:
    """An error of the second system, with each of its problems saying so."""
    return InputError(*(replace(each, message=said_of(system, each.message)) for each in error.problems))


def with_switches(
    first: ComputedEdition, second: ComputedEdition, systems: tuple[System, System], *, second_lacks_changes: bool
) -> tuple[ComputedEdition, ComputedEdition]:
    """The two computed books, each with the switch that leads to the other's pages."""

    def switched(computed: ComputedEdition, switch: UnitSwitch) -> ComputedEdition:
        content = Fingerprint(computed.content, switch).value
        assert content, "a switch is plain data"
        return replace(computed, book=replace(computed.book, unit_switch=switch), content=content)

    there = UnitSwitch(systems, systems[0], counterparts(first.book, second.book))
    back = UnitSwitch(systems, systems[1], counterparts(second.book, first.book), second_lacks_changes)
    return switched(first, there), switched(second, back)


def second_files(
    second: ComputedEdition, system: System, downloads: Collection[str], runner: Runner, progress: Progress
) -> tuple[Files, MachineError | None]:
    """The second system's files by their paths in the edition, and any error of this machine in making them.

    `downloads` names the formats that the edition has in its first system.
    """
    own = Progress()
    files, error = Rendering(second.book, second.content, downloads, runner).files({SITE.name}, own)
    for warning in own.warnings:
        if warning not in progress.warnings:
            progress.warn(said_of(system, warning))
    return {f"{system}/{name}": content for name, content in (files | second.data).items()}, error
