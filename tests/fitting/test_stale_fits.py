"""A fit is stale after any edit that changes its model's values or its data, and after no other."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import propbook
from fits import fitted, write_data, write_model
from support import FORMULA, ROOT, Page, rows_of, squeezed

MODEL = FORMULA + (
    "inputs: {T: {unit: degC, range: [-50, 500]}}\nparameters: {a: 1000, b: -1, c: 0}\n"
    "outputs:\n  rho: {unit: kg/m3, formula: a + b * T + c * T^2}\n  k: 1 + c + T / 1000\n"
)
DATA = "T [degC],rho [kg/m3],other [kg/m3]\n0,1021.5,1\n50,988.6,2\n100,955.0,3\n150,920.6,4\n200,885.1,5\n"
KEYS = "vary: [a, b]\ninputs: {T: T}\ntargets: {rho: rho}\ndata: [d.csv]"
TABLE = "kind: table\ntitle: T\nmodel: new.yaml\naxes: {T: [0 degC, 100 degC]}\ncolumns: {rho: {decimals: 1}}"


@pytest.fixture(params=["present", "without fitted values"])
def project(request, write):
    """A fitted line, with its record as it is written now, or as it was before it had the values and the spec."""
    write("m.yaml", MODEL)
    write("mid.yaml", "kind: model\nextends: m.yaml\n")
    write("d.csv", DATA)
    write("e.csv", DATA.replace("955.0", "956"))
    write("t.yaml", TABLE)
    fitted(KEYS, model="mid.yaml")
    if request.param != "present":
        write("new.yaml", re.sub(r" +(fitted|spec|spec_sha256): .*\n", "", Path("new.yaml").read_text("utf-8")))


present_record = pytest.mark.parametrize("project", ["present"], indirect=True)


def edit(file, old, new):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), encoding="utf-8")


def status(model="new.yaml", name="rho", **state):
    return str(propbook.load_model(model).evaluate([name], **(state or {"T": 373.15})).status)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("m.yaml", "c * T^2", "0.002 * T^2"),
        ("m.yaml", "unit: degC", "unit: K"),
        ("m.yaml", "unit: kg/m3", "unit: lb/ft3"),
        ("m.yaml", "c: 0", "c: 0.00001"),
        ("mid.yaml", "m.yaml", "m.yaml\nparameters: {c: 0.001}"),
        ("new.yaml", "value: 1022.", "value: 1023."),
    ],
)
def test_a_changed_model_is_no_longer_supported_by_the_data(project, file, old, new):
    assert status() == "ok"
    edit(file, old, new)
    assert status() == "extrapolated"
    fitted(KEYS, model="mid.yaml")
    assert status() == "ok"


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("d.csv", "955.0", "955.1"),
        ("fit.yaml", "[d.csv]", "[d.csv, e.csv]"),
        ("fit.yaml", "[d.csv]", "[{file: d.csv, where: {other: [1, 2, 3]}}]"),
        ("fit.yaml", "rho: rho", "rho: other"),
        ("fit.yaml", "rho: rho", "rho: {column: rho, uncertainty: 1%}"),
        ("fit.yaml", "rho: rho", "rho: {column: rho, residuals: absolute}"),
        ("fit.yaml", "[a, b]", "[a, b, c]"),
        ("fit.yaml", "[a, b]", "[a, b]\nbounds: {a: [~, 1000]}"),
    ],
)
def test_changed_data_or_terms_make_the_fitted_outputs_estimates(project, file, old, new):
    edit(file, old, new)
    assert (status(), status(name="k")) == ("estimate", "ok")


@present_record
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[d.csv, e.csv]", "[d.csv]"),
        ("[d.csv]", "[e.csv]"),
        ("[d.csv]", "[d.csv, lost.csv]"),
        ("[d.csv, e.csv]", "[d.csv, {file: e.csv, weight: 2}]"),
        ("[d.csv]\nbounds: {a: [~, 1000]}", "[d.csv]"),
    ],
)
def test_a_spec_with_other_sets_weights_or_bounds_is_another_fit(project, before, after):
    fitted(KEYS.replace("[d.csv]", before))
    assert status() == "ok"
    edit("fit.yaml", before, after)
    assert status() == "estimate"
    edit("new.yaml", 'spec: "fit.yaml"', 'spec: ""')
    assert status() == "ok"


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("m.yaml", "title: Invented", "# A comment\ntitle: Another"),
        ("m.yaml", "a + b * T + c * T^2", "(c * T + b) * T + exp(ln(a)) * (1 + 1e-13)"),
        ("m.yaml", "kg/m3, formula: a + b * T + c * T^2", "g/cm3, formula: (a + b * T) / 1000"),
        ("m.yaml", "{a: 1000, b: -1,", "{a: 5, b: 5,"),
        ("m.yaml", "[-50, 500]", "[20, 160]"),
        ("m.yaml", "T / 1000", "T / 500"),
        ("fit.yaml", "[a, b]", "[b, a]  # A comment\ntitle: New\nstart: {a: 900}\nbounds: {a: [0, ~]}"),
        ("fit.yaml", "[d.csv]", "[{file: d.csv, label: Ours}]"),
    ],
)
def test_a_harmless_edit_leaves_a_fit_as_it_is(project, file, old, new):
    edit(file, old, new)
    assert status() == "ok"


def test_renamed_files_leave_a_fit_as_it_is(project):
    edit("mid.yaml", "m.yaml", "line.yaml")
    edit("fit.yaml", "d.csv", "data.csv")
    for old, new in (("m.yaml", "line.yaml"), ("d.csv", "data.csv"), ("new.yaml", "oil.yaml")):
        Path(old).rename(new)
    assert status("oil.yaml") == "ok"
    Path("fit.yaml").rename("oil-fit.yaml")
    assert status("oil.yaml") == "ok"


@present_record
def test_a_data_file_with_the_same_measurements_leaves_a_fit_as_it_is(project, write):
    header, *rows = DATA.replace(",3\n", ",33\n").splitlines()
    write("d.csv", "\n".join(["# Sorted anew", header, *reversed(rows)]))
    assert status() == "ok"


def test_a_state_on_the_edge_of_a_piece_is_not_moved_by_the_rounding_of_the_record(write):
    write_model({"y": "a * T + b * floor(T / 100)"}, {"a": 1, "b": 1}, "T: {unit: degF, range: [50, 400]}")
    T = np.arange(50.0, 401, 50)
    write_data(**{"T [degF]": T}, y=T + 30 * (T // 100) + np.sin(T))
    fitted("vary: [a, b]\nfile: d.csv\ninputs: {T: T}\ntargets: {y: y}")
    assert status(name="y", T=400) == "ok"


def test_a_fit_that_solves_for_an_input_is_checked_within_its_limits(write):
    write_model({"y": "a * x^2"}, {"a": 1}, "x: {range: [-9, 9]}")
    write_data(x=[1, 2, 3.1], y=[2, 8, 18])
    fitted("vary: [a]\nwithin: {x: [0, 9]}\nfile: d.csv\ninputs: {y: y}\ntargets: {x: x}")
    assert status(name="y", x=2) == "ok"
    edit("m.yaml", "x^2", "x^4")
    assert status(name="y", x=2) == "extrapolated"


@pytest.mark.parametrize(
    ("keys", "expected"),
    [("title: Oil", "ok"), ("parameters: {c: 0.001}", "extrapolated"), ("parameters: {a: 1000}", "extrapolated")],
)
def test_a_file_that_extends_a_fit_keeps_it_only_with_the_same_values(project, write, keys, expected):
    assert status(write("child.yaml", f"kind: model\nextends: new.yaml\n{keys}")) == expected


def test_a_stale_fit_counts_for_as_long_as_any_of_its_parameters_is_used(project, write):
    write("child.yaml", "kind: model\nextends: new.yaml\nderived: {twice: 2 * rho}")
    write("own.yaml", "kind: model\nextends: new.yaml\nparameters: {a: 1000, b: -1}")
    write("sharing.yaml", FORMULA + "shares: {new.yaml: [a]}\ninputs: {T: K}\noutputs: {rho: T}")
    edit("m.yaml", "c: 0", "c: 0.002")
    assert [status("child.yaml", "twice"), status("sharing.yaml"), status("own.yaml")] == [*["extrapolated"] * 2, "ok"]
    fitted(KEYS, "newer.yaml", model="new.yaml")
    assert status("newer.yaml") == "ok"


@present_record
@pytest.mark.parametrize(("c", "expected"), [(-1e-6, "ok"), (0.002, "extrapolated")])
def test_a_fit_on_a_fit_must_leave_the_first_near_its_data(project, write, c, expected):
    write("k.csv", f"T [degC],k\n0,{1 + c}\n200,{1.2 + c}\n")
    fitted("vary: [c]\nfile: k.csv\ninputs: {T: T}\ntargets: {k: k}", "newer.yaml", model="new.yaml")
    assert status("newer.yaml") == expected


@present_record
def test_a_fit_on_a_fit_is_stale_once_the_first_is_made_anew(project, write):
    fitted(KEYS.replace("[a, b]", "[c]"), "newer.yaml", model="new.yaml")
    assert status("newer.yaml") == "ok"
    fitted(KEYS.replace("d.csv", "e.csv"), model="mid.yaml")
    assert (status(), status("newer.yaml")) == ("ok", "extrapolated")


@pytest.mark.lengthy
def test_every_command_tells_of_a_stale_fit_though_the_book_was_cached(project, run):
    page = propbook.build("t.yaml", formats="html", strict=True).folder / "html/index.html"
    assert "RMS deviation 0.0759" in squeezed(Page(page).text)
    edit("m.yaml", "c * T^2", "0.002 * T^2")
    built = propbook.build("t.yaml", formats="html,csv")
    (warning,) = built.warnings
    assert re.fullmatch(r"new.yaml:\d+:\d+: the model has changed since .* Run 'propbook fit.*' again.", warning)
    assert [row["status"] for row in rows_of(built.folder / "data/t.csv")] == ["extrapolated"] * 2
    assert ("RMS" in Page(page).text, "must be fitted again" in Page(page).text) == (False, True)
    assert "in a fit that is out of date" in squeezed(Page(page).text)
    assert run("build", "t.yaml", "--strict", "--format", "csv").code == 1
    evaluated = run("eval", "new.yaml", "T=100degC", "--json")
    assert json.loads(evaluated.out)["status"] == "extrapolated"
    for ran in (evaluated, run("check", "new.yaml"), run("check", "t.yaml"), run("models", "new.yaml")):
        assert (ran.code, ran.err) == (0, f"warning: {warning}\n")


@pytest.mark.lengthy
@pytest.mark.parametrize(("old", "new"), [("c: 0", "c: 0.002"), ("rho", "density"), ("[-50, 500]", "[300, 500]")])
def test_a_volume_of_a_stale_fit_is_built_with_a_warning(project, write, old, new):
    edit("m.yaml", old, new)
    book = write("b.yaml", "kind: book\ntitle: B\nchapters: [{title: C, models: [new.yaml]}]")
    assert any("has changed since" in each for each in propbook.build(book, formats="csv").warnings)


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("old", "new"), [("activity: nrtl", "activity: nrtl\nvapor: virial"), ("[ethanol, water]", "[methanol, water]")]
)
def test_a_binary_with_another_model_or_component_is_stale(write, old, new):
    write(
        "m.yaml",
        FORMULA.replace("formula", "binary")
        + "components: [ethanol, water]\nactivity: nrtl\nparameters: {b12: 100 K, b21: 500 K, nonrandomness: 0.3}",
    )
    shutil.copy(ROOT / "specs/starters/binary/isobar.csv", "d.csv")
    fitted("vary: [b12, b21]\nfile: d.csv\ninputs: {p: p, x: x}\ntargets: {T: T, y: y}")
    assert status(name="T", p=101300, x=0.5) == "ok"
    edit("m.yaml", old, new)
    assert status(name="T", p=101300, x=0.5) == "extrapolated"


@pytest.mark.lengthy
def test_a_fit_that_kept_no_points_is_checked_through_the_spec_beside_it(write):
    shutil.copytree(ROOT / "tests/released/format-1/project", ".", dirs_exist_ok=True)
    assert status("refit.yaml", "mu", T=320) == "ok"
    edit("oil.yaml", "B / T", "B / (T - 1)")
    assert status("refit.yaml", "mu", T=320) == "extrapolated"


@pytest.mark.lengthy
def test_no_shipped_fit_is_stale():
    files = [path for path in (ROOT / "specs").rglob("*.yaml") if "\nfit:\n" in path.read_text("utf-8")]
    assert len(files) >= 5
    assert [each for path in files for each in propbook.load_model(path).definition.stale_fits] == []
