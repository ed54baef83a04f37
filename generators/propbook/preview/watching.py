"""Tells whether any file that a build has read is different now."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from propbook.spec.files.access import FileRead

# Some disks count a file's time in steps of two seconds, so a second save within one step may leave no trace there.
_COARSEST_CLOCK = 3.0
_LONGEST_WAIT = 2.0  # seconds


class _Stamp(NamedTuple):
    """What the disk says of a file without its being read."""

    inode: int
    size: int
    modified: float
    changed: float


def _stamp_of(path: Path) -> _Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return _Stamp(status.st_ino, status.st_size, status.st_mtime, status.st_ctime)


class Watcher:
    """Compares files with the contents that a build saw. `sources` may still grow while that build goes on.

    It goes by path and content, so it follows an editor that saves by renaming, and ignores a save that alters nothing.
    A file is read again only if its stamp is new.
    """

    def __init__(self, sources: Sequence[FileRead]) -> None:
        self._sources = sources
        self._verified: dict[FileRead, _Stamp] = {}

    def has_changed(self) -> bool:
        """Whether some file has other content than the build saw, or has appeared or disappeared."""
        for source in set(self._sources):
            stamp = _stamp_of(source.path)
            if stamp and self._verified.get(source) == stamp:
                continue
            is_settled = stamp and abs(time.time() - stamp.modified) > _COARSEST_CLOCK
            if not source.is_unchanged():
                return True
            if stamp and is_settled:
                self._verified[source] = stamp
        return False

    def wait_for_rest(self, seconds: float) -> None:
        """Returns once no file has been written to for so long, or after `_LONGEST_WAIT` if one keeps growing."""
        paths = {source.path for source in self._sources}
        deadline = time.monotonic() + _LONGEST_WAIT
        before = None
        while (now := [_stamp_of(path) for path in paths]) != before and time.monotonic() < deadline:
            before = now
            time.sleep(seconds)
