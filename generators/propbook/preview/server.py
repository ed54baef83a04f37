"""The HTTP server of a preview, which only this machine can reach."""

import os
import re
import socketserver
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from urllib.parse import unquote

from propbook.core.errors import InputError, MachineError
from propbook.preview.answers import Answer, Answers

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8000
# A page from elsewhere can lead its own host name to this address, so the name in a request counts. Its port does not,
# since a tunnel may change that.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]+)?", re.I)


class _Handler(BaseHTTPRequestHandler):
    server: "_Server"
    timeout = 60

    def handle(self) -> None:
        with suppress(ConnectionError):  # a browser drops its requests when it leaves a page
            super().handle()

    def do_GET(self) -> None:
        self.wfile.write(self._start_answer())

    def do_HEAD(self) -> None:
        self._start_answer()

    def _start_answer(self) -> bytes:
        """Sends the status and the headers, and returns the content."""
        if _OWN_HOST.fullmatch(self.headers.get("Host", "")):
            answer = self.server.answers.to(unquote(self.path.partition("?")[0]).removeprefix("/"))
        else:
            answer = Answer(HTTPStatus.FORBIDDEN, f"The preview answers only as {LOOPBACK} or localhost.\n".encode())
        self.send_response(answer.status)
        self.send_header("Content-Type", answer.media_type)
        self.send_header("Content-Length", str(len(answer.content)))
        self.send_header("Cache-Control", "max-age=3600" if answer.media_type.startswith("font/") else "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Cross-Origin-Resource-Policy", "same-origin")
        if answer.location:
            self.send_header("Location", answer.location)
        self.end_headers()
        return answer.content

    def log_message(self, format: str, *arguments: object) -> None:
        """Logs nothing: the terminal is for the book's own messages."""


# Not http.server's class, which looks up the machine's name on the network.
class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64
    allow_reuse_address = os.name != "nt"  # on Windows this would share a port that is in use

    def __init__(self, port: int, answers: Answers) -> None:
        super().__init__((LOOPBACK, port), _Handler)
        self.answers = answers


def _listening(port: int | None, answers: Answers) -> _Server:
    if port is None:
        with suppress(OSError):
            return _Server(USUAL_PORT, answers)
        port = 0
    if not 0 <= port <= 65535:
        raise InputError(f"there is no port {port}. Give --port a number up to 65535, or 0 for any free one.")
    try:
        return _Server(port, answers)
    except OSError as error:
        raise MachineError(
            f"cannot listen on {LOOPBACK}:{port}: {error.strerror or error}. Give another --port, or 0 for a free one."
        ) from None


@contextmanager
def serving(answers: Answers, port: int | None) -> Iterator[str]:
    """A context in which other threads answer requests at the URL that it gives.

    A `port` of 0 is any free one, and None is the usual one if that is free. Raises MachineError if `port` is taken.
    """
    with _listening(port, answers) as server:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield f"http://{LOOPBACK}:{server.server_address[1]}/"
        finally:
            server.shutdown()
