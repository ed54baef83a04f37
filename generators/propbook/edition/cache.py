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
from functools import cache
from importlib import metadata
from pathlib import Path

from propbook.core import shipped
from propbook.core.fingerprint import digest

_MOST_BYTES = 500_000_000
_SUFFIX = ".result"
_HASH_LENGTH = 64


def cache_folder() -> Path:
    if own := os.environ.get("PROPBOOK_CACHE"):
        return Path(own)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(base, "propbook")


def _installed() -> Iterator[str]:
    """Every installed library with its version, read off the folders' names, which is quicker than their metadata."""
    for folder in {Path(str(metadata.distribution("numpy").locate_file(""))), *map(Path, filter(None, sys.path))}:
        yield from (path.name for path in folder.glob("*.dist-info"))


@cache
def program() -> str:
    """A hash of this package's code, templates and fonts, and of the versions of all that it runs on."""
    files = [*sorted(Path(shipped.__file__).parent.parent.rglob("*.py")), *sorted(shipped.TEMPLATES.rglob("*"))]
    parts = [f"{path.name} {digest(path.read_bytes())}" for path in files if path.is_file()]
    return digest("\n".join([sys.version, *sorted(set(_installed())), *parts]).encode())


class Cache:
    """A cache that is damaged, full or read-only costs time and nothing else."""

    def __init__(self) -> None:
        self._folder = cache_folder()

    def _path(self, key: str) -> Path:
        return self._folder / (digest(f"{program()} {key}".encode()) + _SUFFIX)

    def get(self, key: str) -> list[object]:
        """The stored result alone in a list, or an empty list."""
        path = self._path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return []
        packed = content[_HASH_LENGTH:]
        if content[:_HASH_LENGTH] != digest(path.name.encode() + packed).encode():
            return []
        with contextlib.suppress(OSError):
            path.touch()
        return [pickle.loads(zlib.decompress(packed))]

    def put(self, key: str, result: object) -> None:
        path, packed = self._path(key), zlib.compress(pickle.dumps(result), 1)
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            handle, name = tempfile.mkstemp(dir=self._folder, suffix=_SUFFIX)
            try:
                with os.fdopen(handle, "wb") as stream:
                    stream.write(digest(path.name.encode() + packed).encode() + packed)
                Path(name).replace(path)
            finally:
                Path(name).unlink(missing_ok=True)

    def trim(self) -> None:
        """Drop the results that have gone unused longest."""
        with contextlib.suppress(OSError):
            entries, total = [(path.stat(), path) for path in self._folder.glob(f"*{_SUFFIX}")], 0
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                total += status.st_size
                if total > _MOST_BYTES:
                    path.unlink()
