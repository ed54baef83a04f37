"""`propbook check` on specs that are neither books nor items."""

import pytest

from support import FORMULA, ROOT

MODEL = FORMULA + "inputs: {x: }\nparameters: {a: 1}\noutputs: {y: a * x}\nverification: v.yaml\n"
CHECKS = (
    "kind: verification\nchecks:\n- {title: T, source: S, role: predicted, tolerance: 1%, file: d.csv, "
    "inputs: {x: x}, outputs: {y: y}}\n"
)
FILES = {
    "m.yaml": MODEL,
    "v.yaml": CHECKS,
    "d.csv": "x,y\n1,2\n2,4\n",
    "sub/fit.yaml": "kind: fit\nmodel: ../m.yaml\nvary: [a]\nfile: ../d.csv\ninputs: {x: x}\ntargets: {y: y}\n",
}


@pytest.fixture(autouse=True)
def project(write):
    for name, text in FILES.items():
        write(name, text)


@pytest.mark.parametrize(
    ("spec", "said"),
    [
        ("m.yaml", "Inputs: 1. Outputs: 1. Parameters: 1. Checks against published values: 1."),
        ("sub/fit.yaml", "Numbers to vary: 1. Data sets: 1. Points: 2."),
        ("v.yaml", "Checks: 1."),
        (ROOT / "specs/references.yaml", "References: "),
        pytest.param("mixed-solvent-refit", "Inputs: ", marks=pytest.mark.lengthy),
    ],
)
def test_every_kind_of_spec_is_checked(run, spec, said):
    ran = run("check", spec)
    assert (ran.code, ran.err) == (0, "")
    assert ran.out.startswith(f"{spec} is valid. {said}")


@pytest.mark.parametrize(
    ("spec", "file", "old", "new", "said"),
    [
        ("m.yaml", "m.yaml", "a * x", "b * x", "m.yaml:8:"),
        ("m.yaml", "v.yaml", "{y: y}", "{z: y}", "v.yaml:3:"),
        ("v.yaml", "v.yaml", "{y: y}", "{y: z}", "'z'"),
        ("sub/fit.yaml", "sub/fit.yaml", "[a]", "[b]", "has no parameter 'b'"),
        ("m.yaml", "m.yaml", "v.yaml", "../v.yaml", "leads outside the project's folder"),
        ("m.yaml", "m.yaml", "kind: model", "kind: modle", "Did you mean 'model'?"),
    ],
)
def test_its_mistakes_are_found(run, write, spec, file, old, new, said):
    write(file, FILES[file].replace(old, new))
    ran = run("check", spec)
    assert ran.code == 2
    assert said in ran.err
