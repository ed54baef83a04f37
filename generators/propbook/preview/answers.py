"""What the preview answers for each path: a file of the book, or a page that says why there is none."""

import json
import re
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import PurePosixPath

from propbook.core.shipped import TEMPLATES
from propbook.preview.files import HOME
from propbook.preview.rebuilding import Outcome, Rebuilder, Report, message_of
from propbook.render.templates import render

_STATE = "preview/state.json"
_OWN_FILES = ("preview/preview.js", "preview/preview.css")
# The folder of a second system of units, if there is one, and the path within it.
_PATH = re.compile(r"((?:si|us)/)?(.*)", re.S)
_PAGE = re.compile(r"html/[^/\\]+\.html")
# The seconds for which a request waits for a build, before it is answered with that build's progress.
_PATIENCE = 3.0
# The system's own list is not used, since it differs from one machine to the next.
_MEDIA_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".txt": "text/plain; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".ttf": "font/ttf",
}


@dataclass(frozen=True)
class Answer:
    """A response. `location` is set for a redirection."""

    status: HTTPStatus
    content: bytes = b""
    media_type: str = _MEDIA_TYPES[".txt"]
    location: str = ""


def _file(name: str, content: bytes, status: HTTPStatus = HTTPStatus.OK) -> Answer:
    return Answer(status, content, _MEDIA_TYPES.get(PurePosixPath(name).suffix, "application/octet-stream"))


def _with_status_bar(page: bytes, outcome: Outcome) -> bytes:
    """A page with the build's warnings, and the script that reloads it."""
    bar = render("preview/bar.html", version=outcome.version, warnings=list(outcome.warnings), step="").encode()
    before, end, after = page.rpartition(b"</body>")
    return before + bar + end + after if end else page + bar


class Answers:
    """Answers requests from the latest build. No path is ever looked up on the disk."""

    def __init__(self, rebuilder: Rebuilder, report: Report) -> None:
        self._rebuilder = rebuilder
        self._report = report

    def to(self, name: str) -> Answer:
        """The answer for a path, which is decoded and has no leading slash."""
        if name == _STATE:
            return self._state()
        if name in _OWN_FILES:
            return _file(name, (TEMPLATES / name).read_bytes())
        if name in ("", "html", "html/", "index.html"):
            return Answer(HTTPStatus.FOUND, location=f"/{HOME}")
        parts = _PATH.fullmatch(name)
        assert parts
        return self._from_book(parts[1] or "", parts[2])

    def _state(self) -> Answer:
        """What an open page asks for: the version of the latest build, or else the step of the one under way."""
        outcome = self._rebuilder.outcome
        state = {"version": outcome.version} if outcome else {"step": self._rebuilder.step}
        return _file(_STATE, json.dumps(state).encode())

    def _from_book(self, folder: str, name: str) -> Answer:
        outcome = self._rebuilder.current(_PATIENCE)
        if outcome is None:
            return self._notice(name, HTTPStatus.SERVICE_UNAVAILABLE)
        if outcome.mistakes:
            return self._notice(name, HTTPStatus.INTERNAL_SERVER_ERROR, outcome.version, outcome.mistakes)
        files = outcome.folders.get(folder)
        try:
            content = files.get(name) if files else None
        except Exception as error:  # as from a user's template
            mistakes = message_of(error)
            self._report(mistakes)
            return self._notice(name, HTTPStatus.INTERNAL_SERVER_ERROR, outcome.version, mistakes)
        is_page = _PAGE.fullmatch(name)
        if content is not None:
            return _file(name, _with_status_bar(content, outcome) if is_page else content)
        if is_page:
            return Answer(HTTPStatus.FOUND, location=f"/{folder if files else ''}{HOME}")
        return Answer(HTTPStatus.NOT_FOUND, b"The book has no such file.\n")

    def _notice(self, name: str, status: HTTPStatus, version: str = "", mistakes: str = "") -> Answer:
        """What stands for a file while the book has mistakes, or else while it is being built."""
        if not _PAGE.fullmatch(name):
            return Answer(
                status, f"{mistakes or 'The book is being built. Try again soon.'}\n".encode(errors="replace")
            )
        step = "" if version else self._rebuilder.step
        page = render("preview/notice.html", version=version, mistakes=mistakes, warnings=[], step=step)
        return _file(name, page.encode(errors="replace"), status)
