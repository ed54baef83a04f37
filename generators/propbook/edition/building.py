"""A build, from a spec's name to the files of its edition."""

import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from propbook.core.errors import CheckError, InputError, Location, MachineError, cannot_write, is_disk_full
from propbook.core.fingerprint import Fingerprint
from propbook.core.progress import Progress
from propbook.core.status import Status
from propbook.document.book import Book
from propbook.document.table import Table
from propbook.edition.folder import open_output_folder
from propbook.edition.rendering import Rendering
from propbook.edition.request import ComputedEdition, Request
from propbook.edition.runner import CachingRunner


@dataclass(frozen=True)
class Edition:
    """What a build wrote. `propbook.build` returns one, and has an example.

    Attributes:
        folder: The output folder, which is relative if it was given so.
        files: The files of this build, each as a path that starts with `folder`. One that already had the right bytes
            is listed too. One that stays from an earlier build, in a format not asked for this time, is not.
        warnings: What `propbook build` would print as warnings, such as cells without a value.
    """

    folder: Path
    files: tuple[Path, ...]
    warnings: tuple[str, ...]


class IncompleteEditionError(MachineError):
    """One format could not be made on this machine. `edition` holds the others, which were written."""

    def __init__(self, message: str, edition: Edition) -> None:
        super().__init__(message)
        self.edition = edition


def _compute_or_reuse(request: Request, runner: CachingRunner) -> ComputedEdition:
    """The computed book: that of the last such request if every file that it read is unchanged, or else a new one."""
    folders = [str(Path().resolve()), str(request.root.resolve() if request.root else None)]
    key = Fingerprint(request.spec, folders, request.system, request.plugins, os.environ.get("SOURCE_DATE_EPOCH")).value
    hit = runner.look_up(key)
    if hit is not None and isinstance(hit.result, ComputedEdition) and hit.result.is_up_to_date():
        return hit.result
    from propbook.edition.computing import compute_request

    computed = compute_request(request, runner)
    runner.store(key, computed)
    return computed


def build_edition(request: Request, progress: Progress) -> Edition:
    """Compute and render what is requested, and swap it into its folder. `propbook.build` lists the errors."""
    try:
        return _build(request, progress)
    except OSError as error:
        if not is_disk_full(error):
            raise
        raise cannot_write("a temporary file", error, "set TMPDIR to a folder on another disk") from error


def _build(request: Request, progress: Progress) -> Edition:
    wanted = request.wanted_formats()
    earlier = None
    if request.since:
        from propbook.edition import comparing

        earlier = comparing.read_whole_edition(request.since)
    with closing(CachingRunner(progress, request.jobs, force=request.force)) as runner:
        computed = _compute_or_reuse(request, runner)
        if request.strict and computed.changed_data:
            refusal = "With --strict every fit must be to its data as they stand. Nothing was written."
            raise CheckError("\n".join([*computed.changed_data, refusal]))
        for warning in computed.warnings:
            progress.warn(warning)
        _report_missing_cells(computed.book, request.strict, progress)
        if earlier:
            computed = comparing.with_changes_since(computed, earlier)
        output = Path("output", computed.book.id) if request.output is None else request.output
        with open_output_folder(output) as folder:
            kept = [name for name in folder.still_current(computed.content) if "/" not in name]
            kept_formats = {Path(name).suffix.removeprefix(".") for name in kept}
            rendering = Rendering(computed.book, computed.content, kept_formats, runner)
            try:
                files, format_error = rendering.files(wanted, progress)
            except InputError as error:
                raise _located(error, computed.locations) from None
            written = folder.replace(files | computed.data, computed.content, progress)
    edition = Edition(folder.path, tuple(written), tuple(progress.warnings))
    if format_error:
        raise IncompleteEditionError(str(format_error), edition) from format_error
    return edition


def _located(error: InputError, locations: Mapping[str, Location]) -> InputError:
    """A renderer's error, with the place of the spec of each item that it names."""
    return InputError(*(replace(each, location=each.location or locations.get(each.item)) for each in error.problems))


def _report_missing_cells(book: Book, strict: bool, progress: Progress) -> None:
    """Warn of each table in which a model leaves cells without a value; or, if `strict`, raise CheckError."""
    reports = []
    for table in book.tables:
        if report := _missing_cells_report(table):
            reports.append(report)
    if strict and reports:
        raise CheckError("\n".join([*reports, "With --strict every cell needs a value. Nothing was written."]))
    for report in reports:
        progress.warn(report)


def _missing_cells_report(table: Table) -> str | None:
    """How many cells have no value and why, or None if all have. Blanks in a data file and absent phases are fine."""
    refusals = [remark for remark in table.remarks if remark.status == Status.NONE and not remark.expected]
    if not refusals:
        return None
    count = 0
    for column in (*table.columns, *(result.column for result in table.results)):
        for cell_remarks in column.remarks:
            if any(remark in refusals for remark in cell_remarks):
                count += 1
    if not count:
        return None
    verb = "has" if count == 1 else "have"
    reasons = " ".join(remark.reason for remark in refusals)
    return f"{table.item.id}: {count} of its cells {verb} no value. {reasons}"
