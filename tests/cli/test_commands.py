import json
import subprocess
import sys
from pathlib import Path

import pytest

import propbook
from propbook.render.pdf import engine
from support import FORMULA, TABLE


@pytest.mark.lengthy
def test_build_shows_progress_on_stderr_and_lists_what_it_wrote(run, write):
    ran = run("build", write("my table.yaml", TABLE), "--format", "xlsx,html", "-o", "out")
    assert ran.code == 0
    assert "Computing my table" in ran.err
    assert all(str(Path("out", name)) in ran.out for name in ("my table.xlsx", "html/index.html", "data"))


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["build", "nothing.yaml"], "there is no file"),
        (["build", "ethane-ethylen"], "Did you mean 'ethane-ethylene'?"),
        (["build", "--format", "pfd"], "Did you mean 'pdf'?"),
        (["build", "--units", "metric"], "si or us"),
        (["eval", "ethane-ethylene", "T=250", "x=0.5"], "'250 K'"),
        (["eval", "ethane-ethylene", "x=0.5"], "Give T and x"),
        (["eval", "ethane-ethylene", "T=1atm"], "cannot be in atm"),
        (["models", "nothing"], "ethane-ethylene"),
    ],
)
def test_bad_input_exits_2_with_a_remedy(run, arguments, said):
    ran = run(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert said in ran.err


@pytest.mark.lengthy
def test_check_computes_and_writes_nothing(run, write):
    assert run("check", write("t.yaml", TABLE)).code == 0
    assert run("check", "handbook").code == 0
    assert not Path("output").exists()
    assert run("check", write("t.yaml", TABLE + "layot: list")).err.startswith("t.yaml:10:1: ")


@pytest.mark.lengthy
def test_strict_exits_1_only_if_a_cell_has_no_value(run, write):
    assert run("build", write("t.yaml", TABLE), "--format", "csv", "--strict").code == 0
    assert run("build", write("t.yaml", TABLE.replace("263.15", "300")), "--format", "csv", "--strict").code == 1


@pytest.mark.lengthy
def test_without_pango_the_other_formats_are_written_and_the_remedy_given(run, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setattr(engine, "load_weasyprint", engine.load_weasyprint.__wrapped__)
    ran = run("build", write("t.yaml", TABLE))
    assert ran.code == 2
    assert all(word in ran.err for word in ("Pango", "apt install", "brew install", "Windows"))
    assert {path.name for path in Path("output/t").iterdir()} == {"t.xlsx", "html", "data", "manifest.json"}


@pytest.mark.lengthy
def test_eval_prints_si_numbers_per_kg(run):
    state = json.loads(run("eval", "ethane-ethylene", "T=41", "degF", "x=0", "--json").out)
    assert (state["T"], state["p"], state["status"]) == (pytest.approx(278.15), pytest.approx(2.69187e6), "ok")
    assert state["v_liquid"] == pytest.approx(0.07734 / 30.069, rel=1e-4)  # Barclay's Table V


def test_eval_out_of_range_gives_null_and_the_limit(run):
    ran = run("eval", "ethane-ethylene", "T=300K", "x=0.5", "--json")
    state = json.loads(ran.out)
    assert (ran.code, state["alpha"], state["status"]) == (0, None, "none")
    assert "278.15 K" in state["note"]
    assert "278.15 K" in run("eval", "ethane-ethylene", "T=300K", "x=0.5").out


@pytest.mark.lengthy
def test_models_describes_quantities_ranges_parameters_and_sources(run):
    assert "ethane-ethylene" in run("models").out
    out = run("models", "ethane-ethylene").out
    assert all(word in out for word in ("alpha", "198.15 K", "delta", "0.0125", "Flebbe"))


@pytest.mark.lengthy
def test_verify_passes_and_shows_known_disagreements(run):
    ran = run("verify", "--json")
    assert ran.code == 0
    assert {check["result"] for check in json.loads(ran.out)["checks"]} == {"pass", "known"}


@pytest.mark.lengthy
def test_a_model_that_misses_the_published_values_fails_verify_and_says_so_in_its_book(run, write):
    ran = run("verify", write("m.yaml", "kind: model\nextends: ethane-ethylene\nparameters: {delta: 0}"))
    assert ran.code == 1
    assert "FAILS" in ran.out
    edition = propbook.build(
        write("b.yaml", "kind: book\ntitle: B\nchapters: [{title: C, models: [m.yaml]}]"), formats="csv"
    )
    assert "FAILS" in (edition.folder / "data/m-verification.csv").read_text("utf-8")
    assert "fails" in edition.warnings[0]


@pytest.mark.lengthy
def test_a_plain_formula_table_does_not_load_scipys_solvers(write, tmp_path):
    write("m.yaml", FORMULA + "inputs: {x: {range: [0, 3]}}\noutputs: {y: {formula: x^2}}\n")
    spec = write("t.yaml", "kind: table\ntitle: T\nmodel: m.yaml\naxes: {x: [1, 2, 3]}\ncolumns: {y: {decimals: 1}}\n")
    code = "import sys, propbook; propbook.build(*sys.argv[1:], formats=['html']); print(*sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code, spec, tmp_path / "o"], capture_output=True, text=True, check=True)
    assert "propbook.physics.roots" in ran.stdout.split()
    assert "scipy.optimize" not in ran.stdout.split()


def test_help_loads_no_heavy_library():
    code = (
        "import sys, propbook.cli.app; print({'numpy', 'pint', 'pydantic', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()
        == "set()"
    )


def test_a_bare_build_beside_ones_own_handbook_names_the_command_for_it(write, run):
    write("handbook.yaml", TABLE)
    ran = run("build")
    assert (ran.code, "shipped handbook" in ran.err, "propbook build handbook.yaml" in ran.err) == (2, True, True)
    assert not Path("output").exists()
