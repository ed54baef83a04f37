"""Runs a fit, loads its model and prints its pages, each at two sizes, and gives the ratios of time and of memory.

The larger job is ten times the smaller, so no ratio should pass 10. Each figure is of a whole process.
"""

from pathlib import Path

import numpy as np
from timing import PROPBOOK, best

SIZES = (5_000, 50_000)
MODEL = """\
kind: model
type: formula
title: A liquid
version: "1"
source: Invented
inputs: {T: K, p: MPa, x: }
parameters: {a: 1000, b: -1, c: 1, d: 1}
outputs: {rho: {unit: kg/m3, formula: a + b * T + c * p + d * x}}
"""
FIT = """\
kind: fit
model: ../liquid.yaml
vary: [a, b, c, d]
file: data.csv
inputs: {T: T, p: p, x: x}
targets: {rho: rho}
"""
BOOK = "kind: book\ntitle: A liquid\nchapters: [{title: The fit, models: [fitted.yaml]}]\n"


def write_project(count):
    """Writes a fit to so many points, of which one in twenty is an outlier. Returns its folder."""
    random = np.random.default_rng(0)
    T, p, x = random.uniform([280, 1, 0], [380, 50, 1], (count, 3)).T
    rho = 1200 - 0.7 * T + 0.4 * p + 30 * x + random.normal(0, 0.5, count) + 8 * (np.arange(count) % 20 == 0)
    folder = Path(f"fit-{count}")
    folder.mkdir()
    header = "T [K],p [MPa],x,rho [kg/m3]"
    np.savetxt(folder / "data.csv", np.column_stack([T, p, x, rho]), "%.6f", ",", header=header, comments="")
    (folder / "fit.yaml").write_text(FIT, encoding="utf-8")
    (folder / "book.yaml").write_text(BOOK, encoding="utf-8")
    return folder


def growth_of_fits():
    """Yields a label, the measurement of the larger job and that of the smaller. It works in the current folder."""
    Path("liquid.yaml").write_text(MODEL, encoding="utf-8")
    folders = [write_project(count) for count in SIZES]
    jobs = {
        "Fitting": lambda at: ["fit", at / "fit.yaml", "-o", at / "fitted.yaml"],
        "Loading a fit of": lambda at: ["eval", at / "fitted.yaml", "T=300K", "p=10MPa", "x=0.5"],
        "Printing a fit of": lambda at: ["build", at / "book.yaml", "-o", at / "out", "--root", ".", "-j", "1"],
    }
    for job, arguments in jobs.items():
        commands = [[*PROPBOOK, *arguments(folder)] for folder in folders]
        small, large = best(*commands, repeats=2)
        label = f"{job} {SIZES[1]:,} points against {SIZES[0]:,}"
        yield f"{label}, s", large.seconds, small.seconds
        yield f"{label}, MB", large.megabytes, small.megabytes
