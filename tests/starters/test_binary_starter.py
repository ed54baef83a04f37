"""The starter `binary`, and with it the fits, tests and charts of a binary mixture."""

import shutil

import numpy as np
import pytest

import propbook
from mixtures import STARTER, copy_data, ethanol_and_water_by_antoine, mixture, mixture_text
from propbook.core.richtext import plain
from support import numbers, rows_of

pytestmark = pytest.mark.lengthy
ISOBAR = "inputs: {p: p, x: x}\ntargets: {T: T, y: y}"
PRESSURES = "inputs: {T: T, x: x}\ntargets: {p: {column: p, residuals: absolute}}"
NRTL = "{b12: 0 K, b21: 0 K, nonrandomness: 0.3}"
CHART = "kind: chart\ntitle: t\nmodel: fitted.yaml\n"


@pytest.fixture
def fit(write, run):
    """Fits m.yaml to a file, and returns the fitted model, the file's columns and the warnings."""
    copy_data()

    def fit_to(file, vary, mapping):
        write("fit.yaml", f"kind: fit\nmodel: m.yaml\nvary: [{vary}]\nfile: {file}\n{mapping}\n")
        ran = run("fit", "fit.yaml", "-o", "fitted.yaml")
        assert ran.code == 0, ran.err
        rows = rows_of(file)
        return propbook.load_model("fitted.yaml"), [np.array(numbers(rows, head)) for head in rows[0]], ran.err

    return fit_to


def test_barkers_method_gives_the_parameters_of_an_independent_fit_and_predicts_the_vapor(fit):
    mixture("margules", "{A12: 0, A21: 0}", "[{name: MEK, p: 36.09 kPa}, {name: toluene, p: 12.3 kPa}]")
    model, (T, _, x, y), warnings = fit("mek-toluene.csv", "A12, A21", PRESSURES)
    assert [model.definition.number(name) for name in ("A12", "A21")] == pytest.approx([0.347316, 0.195517], abs=1e-4)
    assert np.abs(model.evaluate(T=T, x=x)["y"] - y)[1:-1].mean() < 0.003
    assert warnings == ""


@pytest.mark.parametrize(("file", "in_T", "in_y"), [("isobar.csv", 0.1, 0.005), ("rieder.csv", 0.2, 0.009)])
@pytest.mark.parametrize("pressures", ["antoine", "library"])
def test_nrtl_fits_an_isobar_as_well_as_an_independent_fit_does(fit, file, in_T, in_y, pressures):
    mixture("nrtl", NRTL, ethanol_and_water_by_antoine() if pressures == "antoine" else "[ethanol, water]")
    model, (T, p, x, y), _ = fit(file, "b12, b21", ISOBAR)
    result = model.evaluate(p=1000 * p, x=x)
    assert np.abs(result["T"] - T).mean() < in_T
    assert np.abs(result["y"] - y).mean() < in_y


@pytest.mark.parametrize(
    ("activity", "start", "vary", "rms"),
    [
        ("margules", "{A12: 0, A21: 0}", "A12, A21", 0.0616),
        ("nrtl", NRTL, "b12, b21", 0.1051),
        ("wilson", "{Lambda12: 1, Lambda21: 1}", "Lambda12, Lambda21", 0.1752),
    ],
)
def test_an_isotherm_is_fitted_as_well_as_by_an_independent_fit(fit, activity, start, vary, rms):
    mixture(activity, start, "[{name: ethanol, p: 18 kPa}, {name: water, p: 7.41 kPa}]")
    model, (T, p, x), _ = fit("isotherm.csv", vary, PRESSURES)
    deviations = (model.evaluate(T=T, x=x)["p"] / 1000 - p)[1:-1]
    assert np.sqrt(np.mean(deviations**2)) == pytest.approx(rms, rel=0.01)


def test_an_isobar_and_an_isotherm_support_the_states_of_both_and_a_pure_liquid_needs_no_data(write, run):
    copy_data()
    mixture("nrtl", "{a12: 0, a21: 0, b12: 0 K, b21: 500 K, nonrandomness: 0.3}")
    write(
        "fit.yaml",
        "kind: fit\nmodel: m.yaml\nvary: [a12, a21, b12, b21]\ndata:\n"
        "  - {file: isobar.csv, inputs: {p: p, x: x}, targets: {T: T, y: y}}\n"
        "  - {file: isotherm.csv, inputs: {T: T, x: x}, targets: {p: p}}\n",
    )
    assert run("fit", "fit.yaml", "-o", "fitted.yaml").code == 0
    model = propbook.load_model("fitted.yaml")
    assert model.evaluate(T=[313.15, 330, 290], x=0.5).status.tolist() == ["ok", "ok", "extrapolated"]
    assert model.evaluate(["T"], p=140e3, x=[0, 0.5]).status.tolist() == ["ok", "extrapolated"]
    assert model.evaluate(["alpha"], p=140e3, x=0).status == "extrapolated"


@pytest.mark.parametrize("vapor", ["ideal", "virial"])
@pytest.mark.parametrize(
    "components", ["[3-pentanone, hexane]", "[{name: DEK, p: 29 kPa}, {name: hexane, p: 90.15 kPa}]"]
)
def test_the_diethyl_ketone_set_is_flagged(fit, build, vapor, components):
    mixture("margules", "{A12: 1, A21: 1}", components.replace("DEK", "diethyl ketone"), vapor)
    _, _, warnings = fit("diethyl-ketone-hexane.csv", "A12, A21", "inputs: {T: T, x: x}\ntargets: {p: p, y: y}")
    (row,) = rows_of(build("kind: consistency\ntitle: t\nmodel: fitted.yaml\n") / "data/t.csv")
    verdict = "doubtful" if vapor == "virial" and "DEK" in components else "inconsistent"
    assert row["verdict"].startswith(verdict.capitalize())
    assert f"thermodynamically {verdict}" in warnings


def test_computed_data_pass_both_tests_and_fail_them_with_a_biased_vapor(write, build):
    model, x = mixture("redlich-kister", "{A: [1.2, -0.4, 0.1]}"), np.linspace(0, 1, 15)
    lines = ["T [K],p [Pa],x,y"]
    for T, bias in ((320.0, 1.0), (340.0, 1.2)):
        result = model.evaluate(T=T, x=x)
        y = bias * result["y"] / (1 + (bias - 1) * result["y"])
        lines += [f"{T},{p},{x},{y}" for p, x, y in zip(result["p"], x, y, strict=True)]
    write("d.csv", "\n".join([*lines, "360,120000,0.5,0.6"]))
    spec = "kind: consistency\ntitle: t\nmodel: m.yaml\nfile: d.csv\ncolumns: {T: T, p: p, x: x, y: y}\n"
    good, biased, lone = rows_of(build(spec) / "data/t.csv")
    assert (good["y_deviation"], good["net_area"], good["verdict"]) == (
        "0.0000",
        "0.000",
        "Consistent: passes both tests",
    )
    assert float(biased["net_area"]) == pytest.approx(np.log(1.2), abs=1e-3)
    assert biased["verdict"] == "Inconsistent: fails both tests"
    assert lone["verdict"].startswith("Not tested")


def test_pressures_alone_cannot_be_tested(write, mistakes):
    copy_data()
    mixture()
    message = mistakes("kind: consistency\ntitle: t\nmodel: m.yaml\nfile: isotherm.csv\ncolumns: {T: T, p: p, x: x}\n")
    assert "these data lack y" in message


def test_a_column_of_the_other_component_is_refused(write, run):
    write("m.yaml", mixture_text())
    write("d.csv", "T [K],p [kPa],Mole fraction of water in liquid\n350,90,0.5\n350,80,0.7\n")
    mapping = "inputs: {T: T, x: Mole fraction of water in liquid}\ntargets: {p: p}"
    write("fit.yaml", f"kind: fit\nmodel: m.yaml\nvary: [b12]\nfile: d.csv\n{mapping}")
    assert "List water first" in run("fit", "fit.yaml", "-o", "fitted.yaml").err


def test_each_type_of_chart_draws_the_measurements_of_the_fit_and_marks_the_azeotrope(fit, computed):
    mixture("nrtl", NRTL)
    model, (T, _, x, y), _ = fit("isobar.csv", "b12, b21", ISOBAR)
    azeotrope = model.evaluate(p=101325.0, alpha=1)
    assert azeotrope.status == "ok"
    p_water = model.evaluate(T=T, x=0)["p"]
    for kind, measured, marked in (
        ("T-x-y", [(x, T), (y, T)], azeotrope["T"]),
        ("x-y", [(x, y)], azeotrope["y"]),
        ("alpha", [(x, y * (1 - x) / (x * (1 - y)))], 1),
        ("gamma", [None, (x, (1 - y) * 101300 / ((1 - x) * p_water))], azeotrope["gamma_1"]),
    ):
        (figure,) = computed(f"{CHART}type: {kind}\nfixed: {{p: 1 atm}}").figures
        *sets, mark = figure.symbols
        for symbols, wanted in zip(sets, measured, strict=True):
            assert wanted is None or np.array(symbols.points) == pytest.approx(np.column_stack(wanted))
        assert mark.points[0] == pytest.approx((float(azeotrope["x"]), float(marked)))
        assert plain(figure.callouts[0].text) == "Azeotrope"
        assert ("diagonal" in [line.name for line in figure.lines]) == (kind == "x-y")

    (figure,) = computed(f"{CHART}type: T-x-y\naxes: {{p: [50 kPa, 1 atm]}}").figures
    assert [len(each.points) for each in figure.symbols] == [0, 21, 0, 21, 1, 1]
    (figure,) = computed(f"{CHART}type: P-x-y\nfixed: {{T: 30 degC}}\nstates: [{{x: 0.2, label: Feed}}]").figures
    assert [(each.name, len(each.points)) for each in figure.symbols] == [("Feed", 2)]


def test_a_type_of_chart_says_what_it_needs(write, mistakes):
    write("fitted.yaml", mixture_text())
    assert "this chart needs p. Add it" in mistakes(f"{CHART}type: T-x-y\nfixed: {{T: 300 K}}")
    assert "needs a model of 'type: binary'" in mistakes(f"{CHART.replace('fitted.yaml', 'urine')}type: x-y")
    table = "kind: table\ntitle: t\nmodel: fitted.yaml\ncolumns: {x: }\nstates: [{point: azeotrope}]"
    assert "the azeotrope needs just T or p" in mistakes(table)


def test_a_comparison_has_a_row_for_each_model(write, build):
    copy_data()
    models = {name: mixture(name) for name in ("nrtl", "margules")}
    for name in models:
        write(f"{name}.yaml", mixture_text(name))
    spec = "kind: comparison\ntitle: t\nmodels: [{model: nrtl.yaml, label: NRTL}, margules.yaml]\nsource: s\n"
    spec += "file: isobar.csv\ninputs: {p: p, x: x}\nerrors: {dT: {outputs: {T: T}, decimals: 3}}"
    found = rows_of(build(spec) / "data/t.csv")
    assert found[0]["model"] == "NRTL"
    T, x = (np.array(numbers(rows_of("isobar.csv"), head)) for head in ("T [K]", "x"))
    wanted = [np.abs(propbook.load_model(f"{name}.yaml").evaluate(p=101300.0, x=x)["T"] - T).mean() for name in models]
    assert numbers(found, "dT [K]") == pytest.approx(wanted, abs=0.0006)


def test_activity_models_are_fitted_to_a_mixture_with_negative_deviations(write, build):
    x = np.linspace(0.05, 0.95, 10)
    p = mixture("van-laar", "{A12: -0.9, A21: -0.6}", "[acetone, chloroform]").evaluate(T=320.0, x=x)["p"]
    write("d.csv", "x,p [Pa]\n" + "\n".join(f"{x},{p:.1f}" for x, p in zip(x, p, strict=True)))
    write(
        "fit.yaml",
        "kind: fit\nmodel: m.yaml\nvary: [A12]\nfile: d.csv\nfixed: {T: 320 K}\ninputs: {x: x}\ntargets: {p: p}",
    )
    rows = {
        row["model"]: row for row in rows_of(build("kind: activity-models\ntitle: t\nfit: fit.yaml") / "data/t.csv")
    }
    assert list(rows) == ["NRTL", "Wilson", "Margules", "van Laar", "Redlich–Kister"]
    assert "−0.9" in rows["van Laar"]["parameters"]
    assert max(numbers(rows.values(), "p_mean [%]")) < 0.2


def test_the_starter_is_refitted_and_built_and_its_uncertainty_is_that_of_the_covariance(write, run):
    shutil.copytree(STARTER, ".", dirs_exist_ok=True)
    for spec, result in (("fit.yaml", "ethanol-water.yaml"), ("barker.yaml", "isotherm-313.yaml")):
        shipped = propbook.load_model(result).definition
        assert run("fit", spec, "-o", result).code == 0
        for name, parameter in propbook.load_model(result).definition.parameters.items():
            assert parameter.si == pytest.approx(shipped.parameters[name].si, rel=1e-4)
    edition = propbook.build("handbook.yaml", formats="csv,xlsx", strict=True)
    assert edition.warnings == ()
    data = edition.folder / "data"
    nrtl = rows_of(data / "activity-models.csv")[0]
    of_T, _ = rows_of(data / "ethanol-water-fit-statistics.csv")
    assert nrtl["T_mean [K]"] == of_T["mean"]
    assert nrtl["x_azeotrope"] == rows_of(data / "azeotrope.csv")[1]["x"]

    definition = propbook.load_model("ethanol-water.yaml").definition
    b = np.array([definition.number(name) for name in ("b12", "b21")])
    errors = np.array([definition.parameters[name].standard_errors[0] for name in ("b12", "b21")])
    covariance = definition.fits[0].correlation * np.outer(errors, errors)
    table = rows_of(data / "equilibrium.csv")

    def at(b):
        model = mixture("nrtl", f"{{b12: {b[0]} K, b21: {b[1]} K, nonrandomness: 0.3}}")
        return model.evaluate(p=101300.0, x=numbers(table, "x"))

    for name in ("alpha", "y"):
        slopes = np.array([(at(b + step)[name] - at(b - step)[name]) / 0.2 for step in 0.1 * np.eye(2)])
        wanted = 2 * np.sqrt(np.einsum("in,ij,jn->n", slopes, covariance, slopes))
        assert numbers(table, f"U_{name}") == [float(f"{each:.2g}") for each in wanted]
    assert propbook.build("handbook.yaml", "us", formats="csv", units="us").folder.is_dir()
