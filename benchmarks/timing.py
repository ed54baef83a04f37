"""Measures whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

PROPBOOK = [sys.executable, "-c", "from propbook.cli.app import main; main()"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(command, cache=None):
    """One run. Without a cache folder of its own it gets an empty one."""
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        environment = os.environ | {"PROPBOOK_CACHE": str(cache or empty)}
        process = subprocess.Popen([str(word) for word in command], env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def best(*commands, repeats=5):
    """The quickest run of each. They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[cost(command) for command in commands] for _ in range(repeats)]
    return [min(costs) for costs in zip(*rounds, strict=True)]
