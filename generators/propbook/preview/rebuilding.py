"""Builds a book again and again, whenever one of its files changes, and holds the latest outcome."""

import secrets
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import NoReturn

from propbook.core.errors import PropbookError
from propbook.core.progress import Progress
from propbook.edition.request import Request
from propbook.preview.building import build_files
from propbook.preview.files import BookFiles
from propbook.preview.runner import MemoryRunner
from propbook.preview.watching import Watcher
from propbook.spec.files.access import FileRead, record, recording

Report = Callable[[str], None]
"""Shows a message on the terminal."""

# In seconds: between two looks at the files; that they must rest before a build; and before a mistake is shown, which
# may only be that of a file caught halfway through a save.
_POLL = 0.1
_REST = 0.03
_REST_BEFORE_MISTAKE = 0.2


def message_of(error: BaseException) -> str:
    """What to tell the user of an error: its own words, or the traceback of one that no input should cause."""
    if isinstance(error, PropbookError):
        return str(error)
    return "propbook or a plug-in failed unexpectedly.\n" + "".join(traceback.format_exception(error)).rstrip()


@dataclass(frozen=True)
class Outcome:
    """What one build gave: its files by their folder, or else its `mistakes`.

    `warnings` may grow as figures are drawn. No two builds have the same `version`, even in different runs.
    """

    watcher: Watcher
    folders: Mapping[str, BookFiles] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    mistakes: str = ""
    version: str = field(default_factory=lambda: secrets.token_hex(8))


class _OutdatedError(Exception):
    """A file was saved during a build, so there is no use in finishing that."""


class _Steps(Progress):
    """Reports each step, and keeps the words for the present one in `now`.

    Before a step it raises _OutdatedError if `watcher` has seen a change.
    """

    def __init__(self, report: Report) -> None:
        super().__init__()
        self._report = report
        self.start(None)

    def start(self, watcher: Watcher | None) -> None:
        """Begins to count anew."""
        self._watcher = watcher
        self._done = self._total = 0
        self.now = "Reading the specs"

    def expect(self, steps: int) -> None:
        self._total += steps

    @contextmanager
    def step(self, description: str) -> Iterator[None]:
        if self._watcher and self._watcher.has_changed():
            raise _OutdatedError
        self._done += 1
        self.now = f"[{self._done}/{self._total}] {description}"
        self._report(self.now)
        yield


class Rebuilder:
    """Keeps the build of a request up to date. One thread calls `run`, and any other may ask for the outcome.

    Attributes:
        outcome: That of the last build, or None from when a change is noticed until the next build is done.
    """

    def __init__(self, request: Request, report: Report) -> None:
        self.outcome: Outcome | None = None
        self._request = request
        self._report = report
        self._steps = _Steps(report)
        self._runner = MemoryRunner(self._steps)

    @property
    def step(self) -> str:
        """What the build that is under way is doing."""
        return self._steps.now

    def current(self, patience: float) -> Outcome | None:
        """The outcome for the files as they are now, or None if its build takes over `patience` seconds more."""
        deadline = time.monotonic() + patience
        while True:
            outcome = self.outcome
            if outcome and not outcome.watcher.has_changed():
                return outcome
            if time.monotonic() > deadline:
                return None
            time.sleep(_REST)

    def run(self) -> NoReturn:
        """Builds, and builds again after each change, until it is interrupted."""
        with closing(self._runner):
            while True:
                watcher = self._build()
                while self.outcome and not watcher.has_changed():
                    time.sleep(_POLL)
                self._steps.start(None)
                self.outcome = None
                watcher.wait_for_rest(_REST)

    def _build(self) -> Watcher:
        """Builds once, and sets `outcome` unless a file has changed meanwhile. Returns the watcher of those files."""
        start = time.monotonic()
        warnings: list[str] = []

        def warn(warning: str) -> None:
            if warning not in warnings:
                warnings.append(warning)
                self._report(f"warning: {warning}")

        with recording() as sources:
            watcher = Watcher(sources)
            self._steps.start(watcher)
            try:
                for plugin in self._request.plugins:
                    record(FileRead.of(plugin))
                folders = build_files(self._request, self._runner, MemoryRunner(Progress()), warn)
            except _OutdatedError:
                return watcher
            except (Exception, SystemExit) as error:  # a plug-in may call exit
                watcher.wait_for_rest(_REST_BEFORE_MISTAKE)
                outcome = Outcome(watcher, mistakes=message_of(error))
            else:
                outcome = Outcome(watcher, folders, warnings)
                self._runner.forget_unused()
        if not watcher.has_changed():
            self._report(outcome.mistakes or f"Built in {time.monotonic() - start:.1f} s.")
            self.outcome = outcome
        return watcher
