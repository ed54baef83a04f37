"""How the cost of loading a tabulated model grows with its data. Each job is run at its size and at ten times that.

Python's start and propbook's imports are left out of the times.
"""

import contextlib
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import propbook

MODEL = """\
kind: model
type: tabulated
title: Invented
version: "1"
source: Invented numbers
file: {file}
inputs: {{{inputs}}}
outputs: {{y: }}
"""


def curve(count):
    """Rows along one input."""
    return "a: ", "a,y\n" + "".join(f"{i},{np.sqrt(i + 100):.5f}\n" for i in range(count))


def grid(count):
    """Rows on a square grid of two inputs."""
    side = round(count**0.5)
    return "a: , b: ", "a,b,y\n" + "".join(f"{i // side},{i % side},{i // side + i % side}\n" for i in range(count))


def scattered(count):
    """Points at random in two inputs, which are refused as no grid."""
    points = np.random.default_rng(0).random((count, 2))
    return "a: , b: ", "a,b,y\n" + "".join(f"{a:.8f},{b:.8f},{a + b:.5f}\n" for a, b in points)


JOBS = [
    ("A tabulated model of {:,} rows, one input", curve, 10_000),
    ("A tabulated model of {:,} rows, two inputs", grid, 10_000),
    ("Refusing {:,} scattered points", scattered, 5_000),
]


def load(make, count):
    """The processor time in seconds that it takes to load a new file."""
    inputs, rows = make(count)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "d.csv").write_text(rows)
        Path(folder, "m.yaml").write_text(MODEL.format(file="d.csv", inputs=inputs))
        start = time.process_time()
        with contextlib.suppress(*[propbook.InputError] * (make is scattered)):
            propbook.load_model(Path(folder, "m.yaml"))
        return time.process_time() - start


def cost(make, count):
    """The least seconds of three loads, and the most megabytes that are allocated in a fourth."""
    seconds = min(load(make, count) for _ in range(3))
    tracemalloc.start()
    load(make, count)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak / 1e6


def growth_of_tables():
    """Yields a label, the measurement of the larger job and that of the smaller."""
    for title, make, count in JOBS:
        (seconds, memory), (more_seconds, more_memory) = cost(make, count), cost(make, 10 * count)
        label = f"{title.format(10 * count)} against {count:,}"
        yield f"{label}, s", more_seconds, seconds
        yield f"{label}, MB", more_memory, memory
