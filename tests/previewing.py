"""Runs `propbook preview` as a process, and asks it for files as a browser would."""

import signal
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

PATIENCE = 120  # seconds

BOOK = "kind: book\ntitle: Springs\nchapters:\n  - {title: Force, text: intro.md, items: [forces.yaml]}\n"
MODEL = """\
kind: model
type: formula
title: A spring
version: "1"
source: Hooke's law
inputs: {x: {unit: m, range: [0, 100]}}
outputs: {F: {unit: N, formula: k*x}}
parameters: {k: 1234 N/m}
"""
TABLE = """\
kind: table
title: Forces
model: spring.yaml
axes: {x: {from: 1, to: 80, step: 1, unit: m}}
columns: {F: {decimals: 0}}
"""
CHART = """\
kind: chart
title: Line
model: spring.yaml
axes: {x: {from: 1, to: 9, unit: m}}
horizontal: {quantity: x}
vertical: {quantity: F}
"""
PROJECT = {"book.yaml": BOOK, "spring.yaml": MODEL, "forces.yaml": TABLE, "intro.md": "Springs push back.\n"}
PAGE = "/html/table-forces.html"


class Response(NamedTuple):
    status: int
    headers: dict
    content: bytes

    @property
    def text(self):
        return self.content.decode()


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Preview:
    def __init__(self, process, log):
        self.process, self._log = process, log
        self.url = process.stdout.readline().removeprefix("Serving ").strip()
        assert self.url.startswith("http://127.0.0.1:"), self.terminal

    @property
    def terminal(self):
        return self._log.read_text("utf-8")

    def ask(self, path, method="GET", **headers):
        with closing(HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE)) as connection:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            return Response(response.status, dict(response.headers), response.read())

    def get(self, path=PAGE):
        """The first answer that is not the progress of a build."""
        deadline = time.monotonic() + PATIENCE
        while (response := self.ask(path)).status == 503:
            assert time.monotonic() < deadline
        return response

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(PATIENCE)


@contextmanager
def previewing(*arguments):
    # A process that a shell has put in the background inherits a deaf ear for Ctrl-C.
    code = "import signal; signal.signal(2, signal.default_int_handler); from propbook.cli.app import main; main()"
    command = [sys.executable, "-X", "utf8", "-c", code, "preview", *arguments, "--port", "0"]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with (
            log.open("wb") as stream,
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stream, text=True) as process,
        ):
            try:
                yield Preview(process, log)
            finally:
                process.kill()
