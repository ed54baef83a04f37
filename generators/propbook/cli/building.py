"""`propbook build`: progress on stderr, and a closing list of what was written."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from propbook.core.progress import Progress
from propbook.edition.building import Edition, IncompleteEditionError, build_edition
from propbook.edition.request import Request


class _Log(Progress):
    """A line per step."""

    done = total = 0

    def expect(self, steps: int) -> None:
        self.total += steps

    @contextmanager
    def step(self, description: str) -> Iterator[None]:
        self.show(description)
        self.done += 1
        yield

    def show(self, description: str) -> None:
        print(f"[{self.done + 1}/{self.total}] {description}", file=sys.stderr)


class _Bar(_Log):
    def __init__(self) -> None:
        from rich import progress as bars
        from rich.console import Console

        super().__init__()
        columns = bars.BarColumn(), bars.MofNCompleteColumn(), bars.TextColumn("{task.description}", markup=False)
        self.bar = bars.Progress(*columns, console=Console(stderr=True), transient=True)
        self._task = self.bar.add_task("Reading the specs", total=None)

    def show(self, description: str) -> None:
        self.bar.update(self._task, description=description, completed=self.done, total=self.total)


def _print_summary(edition: Edition) -> None:
    for warning in edition.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    entries: dict[str, list[Path]] = {}
    for path in edition.files:
        entries.setdefault(path.relative_to(edition.folder).parts[0], []).append(path)
    lines = []
    for name, paths in entries.items():
        size = f"{max(1, round(sum(path.stat().st_size for path in paths) / 1000)):,} kB"
        shown = edition.folder / name / ("index.html" if name == "html" else "")
        lines.append((str(shown), size if paths == [shown] else f"{size} in {len(paths)} files"))
    print("Wrote")
    for shown_path, amount in lines:
        print(f"  {shown_path:<{max(len(line[0]) for line in lines)}}  {amount}")


def run_build(request: Request) -> None:
    display = _Bar() if sys.stderr.isatty() else _Log()
    try:
        with display.bar if isinstance(display, _Bar) else nullcontext():
            edition = build_edition(request, display)
    except IncompleteEditionError as error:
        _print_summary(error.edition)
        raise
    _print_summary(edition)
