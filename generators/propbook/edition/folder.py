"""Replaces the edition in a folder as a whole, and leaves every file that propbook did not write."""

import contextlib
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from itertools import count
from pathlib import Path

from propbook.core.errors import InputError, MachineError, cannot_write
from propbook.core.fingerprint import digest
from propbook.core.progress import Progress
from propbook.edition import journal, manifest
from propbook.edition.manifest import Manifest, read_manifest, recorded_data

_KEPT = "kept"


def _unwritable(path: Path, error: OSError) -> MachineError:
    failure = cannot_write(f"the edition in {path}", error, "choose another folder with -o")
    return MachineError(f"{failure} Nothing was changed.")


def _folded(name: str) -> str:
    """A name as the disks of Windows and macOS see it: without regard to letter case, or how accents are encoded."""
    return unicodedata.normalize("NFC", name).casefold()


@contextlib.contextmanager
def opened(path: Path) -> Iterator["Folder"]:
    """The folder, for this build alone."""
    with contextlib.ExitStack() as stack:
        try:
            path.mkdir(parents=True, exist_ok=True)
            lock = stack.enter_context(journal.locked(path))
            journal.recover(path)
        except OSError as error:
            raise _unwritable(path, error) from error
        yield Folder(path, lock)


class Folder:
    """An output folder, with what an earlier build left in it."""

    def __init__(self, path: Path, lock: int) -> None:
        self.path, self._lock = path, lock
        self._earlier = read_manifest(path)
        self._data = recorded_data(path)

    def _holds(self, name: str, sha: str) -> bool:
        try:
            return digest((self.path / name).read_bytes()) == sha
        except OSError:
            return False

    def _is_listed(self, name: str) -> bool:
        """Whether a file exists under this very spelling."""
        path = self.path / name
        return path.name in {each.name for each in path.parent.iterdir()}

    def _is_ours(self, name: str) -> bool:
        """Whether a file is as a build left it."""
        if self._earlier is None:
            return name in self._data
        if name == manifest.NAME or self._holds(name, self._earlier.files.get(name, "")):
            return True
        # Version control has replaced `data/` since the last build here.
        provenance = "data/provenance.json"
        return name in self._data and not self._holds(provenance, self._earlier.files.get(provenance, ""))

    def still_current(self, content: str) -> dict[str, str]:
        """The earlier build's untouched files, if it was of this very book."""
        if self._earlier is None or self._earlier.content != content:
            return {}
        return {name: sha for name, sha in self._earlier.files.items() if self._holds(name, sha)}

    def replace(self, files: Mapping[str, bytes], content: str, progress: Progress) -> list[Path]:
        """Write the new files aside, then swap them in. Any failure puts the old ones back."""
        hashes = self.still_current(content) | {name: digest(data) for name, data in files.items()}
        files = {**files, manifest.NAME: Manifest(content, hashes).encoded()}
        earlier = {*(self._earlier.files if self._earlier else ()), *self._data}
        stale = sorted(name for name in earlier - set(hashes) if (self.path / name).is_file())
        # On such a disk, a file that is renamed only in case is also the stale one, and is about to be moved away.
        leaving = set(map(_folded, stale))
        changed = {
            name: data
            for name, data in files.items()
            if _folded(name) in leaving or not self._holds(name, digest(data))
        }
        try:
            if changed or stale:
                self._swap(changed, stale, progress)
        except OSError as error:
            raise _unwritable(self.path, error) from error
        return [self.path / name for name in files]

    def _swap(self, files: Mapping[str, bytes], stale: Collection[str], progress: Progress) -> None:
        present = [name for name in files if (self.path / name).is_symlink() or (self.path / name).exists()]
        leaving = set(map(_folded, stale))
        present = [name for name in present if _folded(name) not in leaving or self._is_listed(name)]
        foreign = [name for name in (*present, *stale) if not self._is_ours(name)]
        stage = self.path / journal.STAGE
        aside = {
            name: self._spare_name(name) if name in foreign else stage / "old" / name for name in (*present, *stale)
        }
        moves = [(self.path / name, target) for name, target in aside.items()]
        moves += [(stage / "new" / name, self.path / name) for name in files]
        for folder in {path.parent for move in moves for path in move}:
            if not folder.resolve().is_relative_to(self.path.resolve()):
                raise InputError(f"{folder} is a link that leads out of {self.path}. Remove it, or build elsewhere.")
        with journal.guarded(self.path, self._lock):
            (stage / "new").mkdir(parents=True)
            for name, data in files.items():
                (stage / "new" / name).parent.mkdir(parents=True, exist_ok=True)
                (stage / "new" / name).write_bytes(data)
            journal.rename_all(self.path, moves)
        for name in foreign:
            progress.warn(f"{self.path / name} was not as propbook wrote it, so it is kept as {aside[name]}.")
        for folder in sorted({parent for name in stale for parent in Path(name).parents[:-1]}, reverse=True):
            with contextlib.suppress(OSError):
                (self.path / folder).rmdir()

    def _spare_name(self, name: str) -> Path:
        path = self.path / _KEPT / name
        spares = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
        return next(spare for spare in spares if not spare.exists())
