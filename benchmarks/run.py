"""Runs each piece of work beside its yardstick, in one run, and prints the ratios. Name some to run only those."""

import compileall
import contextlib
import json
import os
import platform
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
from timing import PROPBOOK, best, cost

import propbook

RIVALS = [sys.executable, Path(__file__).resolve().with_name("rivals.py")]
TABLE = """\
kind: table
title: Ethane and ethylene
model: ethane-ethylene
axes:
  T: {from: 200, to: 258, step: 2, unit: K}
  x: {from: 0, to: %s, step: %s}
columns:
  y: {decimals: 4}
  p: {unit: MPa}
  p_psia: {quantity: p, unit: psia}
  p_raoult: {unit: MPa}
  alpha: {decimals: 3}
  v_liquid: {unit: L/mol}
  v_mass: {quantity: v_liquid, unit: L/kg}
  z_vapor: {decimals: 4}
"""
ISOLINES = {
    "T": list(range(-40, 161, 10)),
    "s": [n / 10 for n in range(9, 22)],
    "v": [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2],
    "quality": [n / 10 for n in range(1, 10)],
}
DIAGRAM = """\
kind: diagram
title: R134a
model: coolprop:R134a
type: p-h
horizontal: {{range: [150 kJ/kg, 550 kJ/kg]}}
vertical: {{unit: bar, range: [0.5, 100]}}
isolines:
  T: {{values: {T}, unit: degC}}
  s: {{values: {s}, unit: kJ/(kg K)}}
  v: {{values: {v}, unit: m3/kg}}
  quality: {quality}
"""


def build(name, text, *options):
    Path(name).write_text(text, encoding="utf-8")
    return [*PROPBOOK, "build", name, *options]


def states():
    """Each set of states is random, and reaches all of its fluid's regions."""
    import CoolProp

    random, model = np.random.default_rng(0), propbook.load_model("aerozine-50")
    T, p = random.uniform(180, 450, 10_000), 10 ** random.uniform(0, 6.3, 10_000)
    ours = min(timeit.repeat(lambda: model.evaluate(T=T, p=p), number=1, repeat=3)) / len(T)
    mixture = CoolProp.AbstractState("HEOS", "Ethane&Ethylene")
    mixture.set_mole_fractions([0.5, 0.5])
    pairs = list(zip(10 ** random.uniform(5, 6.6, 1000), random.uniform(200, 280, 1000), strict=True))
    theirs = min(timeit.repeat(lambda: [mixture.update(CoolProp.PT_INPUTS, *s) for s in pairs], number=1, repeat=3))
    yield "Aerozine-50 state / CoolProp mixture flash, s", ours, theirs / len(pairs), 0.5


def table():
    command = build("rows.yaml", TABLE % (0.99, 0.01), "--format", "pdf")
    ours, typst = best(command, [*RIVALS, "typst", "output/rows/data/rows.csv", "typst.pdf"], repeats=9)
    plain = cost([*RIVALS, "weasyprint", "output/rows/data/rows.csv", "plain.pdf"])
    yield "3,000 rows to PDF / WeasyPrint, s", ours.seconds, plain.seconds, 1 / 6
    yield "3,000 rows to PDF / WeasyPrint, MB", ours.megabytes, plain.megabytes, 1 / 3
    yield "3,000 rows to PDF / Typst, s", ours.seconds, typst.seconds, 1


def diagram():
    Path("lines.json").write_text(json.dumps(ISOLINES), encoding="utf-8")
    command = build("chart.yaml", DIAGRAM.format(**ISOLINES), "--format", "csv")
    ours, theirs = best(command, [*RIVALS, "fluprodia", "lines.json", "chart"])
    yield "R134a p-h chart / fluprodia, s", ours.seconds, theirs.seconds, 1


def scaling():
    small, large = (cost(build("all.yaml", TABLE % steps)) for steps in ((0.99, 0.01), (0.999, 0.001)))
    yield "30,000 rows / 3,000 rows, all formats, s", large.seconds, small.seconds, 11
    yield "30,000 rows / 1 GB, MB", large.megabytes, 1000, 1


def handbook():
    book = "kind: book\ntitle: Handbook\nreplace: {ethane-ethylene: m.yaml}\nchapters: [{include: handbook}]"
    model = "kind: model\nextends: ethane-ethylene\nparameters: {delta: %s}"
    Path("m.yaml").write_text(model % 0.0125, encoding="utf-8")
    command, rounds = build("book.yaml", book), []
    for number in range(3):
        Path("m.yaml").write_text(model % 0.0125, encoding="utf-8")
        own, cache = [*command, "-o", f"one-{number}"], f"cache-{number}"
        times = [cost(own, cache), cost(own, cache), cost([*command, "-o", f"two-{number}", "--jobs", 2])]
        Path("m.yaml").write_text(model % 0.0126, encoding="utf-8")
        rounds.append([each.seconds for each in (*times, cost(own, cache))])
    cold, unchanged, two_jobs, changed = map(min, zip(*rounds, strict=True))
    yield "handbook, nothing changed / cold, s", unchanged, cold, 0.03
    yield "handbook, one parameter changed / cold, s", changed, cold, 0.4
    yield "handbook, --jobs 2 / --jobs 1, s", two_jobs, cold, 1 / 1.5


def start():
    ours, numpy = best([*PROPBOOK, "--help"], [sys.executable, "-c", "import numpy"], repeats=10)
    yield "--help / import numpy, s", ours.seconds, numpy.seconds, 2


def main():
    compileall.compile_dir(Path(propbook.__file__).parent, quiet=1)  # as pip has done for the rivals
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for work in (states, table, diagram, scaling, handbook, start):
        if work.__name__ in (sys.argv[1:] or [work.__name__]):
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                for name, ours, theirs, target in work():
                    verdict = "met" if ours / theirs <= target else "MISSED"
                    ratio = f"{ours:.3g} / {theirs:.3g} = {ours / theirs:.3f}"
                    print(f"{name}: {ratio} (target {target:.3g}, {verdict})", flush=True)


if __name__ == "__main__":
    main()
