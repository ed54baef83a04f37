"""Measures `propbook preview`: the time from saving one table's spec until its page is served with the change."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import uuid
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from timing import PROPBOOK

from propbook.core.shipped import SPECS

TABLE = "ethane-ethylene/ethylene-vapor-pressures.yaml"
_MOST_SECONDS = 600


def copy_of_handbook(folder):
    """Copy the shipped specs to a new `folder`, and return the spec of a handbook that reads the copied volumes."""
    shutil.copytree(SPECS, folder)
    spec = Path(folder, "handbook.yaml")
    text = re.sub(r"include: ([\w-]+)$", r"include: \1/\1.yaml", spec.read_text("utf-8"), flags=re.M)
    spec.write_text(text, encoding="utf-8")
    return spec


def _wait_for(address, path, text):
    """Ask for a page until it is served. The program ends if it then lacks the text, or shows a mistake."""
    deadline = time.perf_counter() + _MOST_SECONDS
    while True:
        with contextlib.closing(HTTPConnection(address)) as connection:
            connection.request("GET", path)
            response = connection.getresponse()
            page = response.read().decode()
        if response.status != 503 or time.perf_counter() > deadline:  # 503: it is still being built
            break
    if response.status != 200 or text not in page:
        sys.exit(f"{path} came with status {response.status}, and must hold '{text}':\n{page[:2000]}")


def seconds_to_refresh(spec, cache, table=TABLE, repeats=3):
    """The least wall time, over several saves, from saving a table's spec until its page is served with the change.

    `spec` is a book that reads the file `table`, which is named relative to it, as one from `copy_of_handbook` does.
    Each save gives the table a title that no `cache` has met, so the table is computed anew. The file is put back.
    """
    file = Path(spec).parent / table
    original = file.read_bytes()
    page = f"/html/table-{file.stem}.html"
    command = [*PROPBOOK, "preview", str(spec), "--port", "0", "--no-open"]
    environment = os.environ | {"PROPBOOK_CACHE": str(cache)}
    times = []
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            if not (line := process.stdout.readline()):
                log.seek(0)
                sys.exit(f"{command} failed:\n{log.read().decode()[-2000:]}")
            address = urlsplit(line.split()[-1]).netloc
            _wait_for(address, page, "</table>")
            for _ in range(repeats):
                title = f"Saved as {uuid.uuid4().hex}"
                start = time.perf_counter()
                file.write_bytes(re.sub(rb"(?m)^title: .*", f"title: {title}".encode(), original))
                _wait_for(address, page, title)
                times.append(time.perf_counter() - start)
        finally:
            process.terminate()
            file.write_bytes(original)
    return min(times)
