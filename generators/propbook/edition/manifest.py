"""`manifest.json`: which files a build wrote, and with what."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path, PurePosixPath

from propbook.core.version import VERSION

NAME = "manifest.json"
FORMAT = 1
_LIBRARIES = ("numpy", "scipy", "pint", "matplotlib", "weasyprint", "openpyxl", "coolprop", "chemicals")


@dataclass(frozen=True)
class Manifest:
    """The record of one build's files.

    `content` is a hash of the computed book. `files` gives each path within the edition with its SHA-256.
    `second_content` is a hash of the book in the site's second system of units, if there is one.
    """

    content: str = ""
    files: Mapping[str, str] = field(default_factory=dict)
    second_content: str = ""

    def encoded(self) -> bytes:
        """The bytes of `manifest.json`, which also names the versions of propbook and its main libraries."""
        record: dict[str, object] = {
            "format": FORMAT,
            "propbook": VERSION,
            "libraries": {name: metadata.version(name) for name in _LIBRARIES},
            "content": self.content,
        }
        if self.second_content:
            record["second_content"] = self.second_content
        record["files"] = dict(sorted(self.files.items()))
        return (json.dumps(record, indent=1) + "\n").encode()


def _stays_inside(name: str) -> bool:
    """Whether a recorded name is a path within the edition's folder, on any system."""
    path = PurePosixPath(name)
    return bool(path.parts) and not path.is_absolute() and ".." not in path.parts and not set(name) & set("\\:\0")


def read_manifest(folder: Path) -> Manifest | None:
    """The folder's manifest, or None if it has none of propbook's that can be read."""
    try:
        record = json.loads((folder / NAME).read_bytes())
        files = {name: str(sha) for name, sha in record["files"].items() if _stays_inside(name)}
        if "propbook" not in record:
            return None
        return Manifest(str(record["content"]), files, str(record.get("second_content", "")))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def recorded_data(folder: Path) -> set[str]:
    """The files of `data/` that its provenance lists. Version control brings these without a manifest."""
    try:
        record = json.loads((folder / "data" / "provenance.json").read_bytes())
        names = {f"data/{item}.csv" for item in record["items"]} | {"data/provenance.json"}
        names |= {f"data/{item}-results.csv" for item in record["items"] if "results" in record["items"][item]}
        return set(filter(_stays_inside, names)) if "propbook" in record else set()
    except (OSError, ValueError, KeyError, TypeError):
        return set()
