"""Results of earlier builds, by a hash of what they depend on.

The cache lies in the user's own folder and never in a project, since loading a stranger's pickle would run their code.
"""

import contextlib
import os
import pickle
import sys
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from propbook.core import shipped
from propbook.core.fingerprint import digest

_MOST_BYTES = 500_000_000
_SUFFIX = ".result"
_CHECKSUM_LENGTH = 64


def cache_folder() -> Path:
    """The folder that `PROPBOOK_CACHE` names, or else `propbook` in the user's cache folder."""
    if own := os.environ.get("PROPBOOK_CACHE"):
        return Path(own)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(base, "propbook")


def _installed_libraries() -> Iterator[str]:
    """Every installed library with its version, read off the folders' names, which is quicker than their metadata."""
    folders = {Path(entry) for entry in sys.path if entry}
    folders.add(Path(str(metadata.distribution("numpy").locate_file(""))))
    for folder in folders:
        yield from (path.name for path in folder.glob("*.dist-info"))


@cache
def program_hash() -> str:
    """A hash of this package's code, templates and fonts, and of the versions of all that it runs on."""
    package = Path(shipped.__file__).parent.parent
    files = sorted(package.rglob("*.py")) + sorted(shipped.TEMPLATES.rglob("*"))
    parts = [f"{path.name} {digest(path.read_bytes())}" for path in files if path.is_file()]
    return digest("\n".join([sys.version, *sorted(set(_installed_libraries())), *parts]).encode())


def _checksum(path: Path, packed: bytes) -> bytes:
    """The hash that opens a cache file. It covers the file's name too, so that a renamed file counts as damaged."""
    return digest(path.name.encode() + packed).encode()


@dataclass(frozen=True)
class CacheHit:
    """A result that was found in the cache. The wrapper tells a stored None from a miss."""

    result: object


class Cache:
    """Results on disk by key, each in a file that holds a checksum and then a compressed pickle.

    A cache that is damaged, full or read-only costs time and nothing else.
    """

    def __init__(self) -> None:
        self._folder = cache_folder()

    def _path(self, key: str) -> Path:
        return self._folder / (digest(f"{program_hash()} {key}".encode()) + _SUFFIX)

    def has(self, key: str) -> bool:
        """Whether there is a file for `key`, whatever it holds."""
        return os.access(self._path(key), os.R_OK)

    def get(self, key: str) -> CacheHit | None:
        """The result stored under `key`, or None if there is none or its file is damaged."""
        path = self._path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, packed = content[:_CHECKSUM_LENGTH], content[_CHECKSUM_LENGTH:]
        if checksum != _checksum(path, packed):
            return None
        with contextlib.suppress(OSError):
            path.touch()  # `trim` takes this as the time of last use
        return CacheHit(pickle.loads(zlib.decompress(packed)))

    def put(self, key: str, result: object) -> None:
        """Store a result under `key`, if the disk allows. Its file appears whole or not at all."""
        path = self._path(key)
        packed = zlib.compress(pickle.dumps(result), level=1)
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            handle, temporary = tempfile.mkstemp(dir=self._folder, suffix=_SUFFIX)
            try:
                with os.fdopen(handle, "wb") as stream:
                    stream.write(_checksum(path, packed) + packed)
                Path(temporary).replace(path)
            finally:
                Path(temporary).unlink(missing_ok=True)

    def trim(self) -> None:
        """Delete the results that have gone unused longest, until the rest fit the limit of size."""
        with contextlib.suppress(OSError):
            entries = [(path.stat(), path) for path in self._folder.glob(f"*{_SUFFIX}")]
            total = 0
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                total += status.st_size
                if total > _MOST_BYTES:
                    path.unlink()
