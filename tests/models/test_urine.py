from pathlib import Path

import numpy as np
import openpyxl
import pytest

import propbook
from propbook.physics import water
from support import Page, numbers, pdf_pages, rows_of, squeezed

BTU, PSI = 2326.0, 6894.757
PUTNAM = ["urine-vapor-pressure", "urine-heat-of-vaporization", "urine-heat-of-solution"]


def kelvin(fahrenheit):
    return (np.asarray(fahrenheit) + 459.67) / 1.8


@pytest.fixture(scope="module")
def model():
    return propbook.load_model("urine")


def test_values_match_the_independent_implementation(model):
    rows = rows_of(Path(__file__).parent / "data" / "urine-prototype.csv")
    result = model.evaluate(T=kelvin(numbers(rows, "T")), w=numbers(rows, "w"))
    assert result["water_activity"] == pytest.approx(numbers(rows, "activity"), abs=2e-5)
    assert result["p"] / PSI == pytest.approx(numbers(rows, "p"), rel=1e-4)
    assert result["h_vaporization"] / BTU == pytest.approx(numbers(rows, "vaporization"), abs=0.05)
    assert result["h_solution"] / BTU == pytest.approx(numbers(rows, "solution"), abs=0.05)


def test_water_matches_the_iapws_95_check_values():
    assert water.saturation_pressure(np.array([275.0])) == pytest.approx(698.451167, rel=1e-8)
    assert water.latent_heat(np.array([275.0])) == pytest.approx(2504289.95 - 7759.72202, rel=1e-7)


def test_the_heat_of_solution_is_the_slope_of_the_activity(model):
    T, w = 310.0, np.array([0.1, 0.5, 0.72, 0.88])
    slope = np.log(
        model.evaluate(T=T + 0.01, w=w)["water_activity"] / model.evaluate(T=T - 0.01, w=w)["water_activity"]
    )
    assert model.evaluate(T=T, w=w)["h_solution"] == pytest.approx(-461.523 * T**2 * slope / 0.02, rel=1e-4)


def test_the_boiling_temperature_inverts_the_pressure_and_gives_the_rise(model):
    state = model.evaluate(T=kelvin([40, 100, 160]), w=0.4)
    assert model.evaluate(p=state["p"], w=0.4)["T"] == pytest.approx(state["T"])
    pure = model.evaluate(p=state["p"][1], w=0)["T"]
    assert state["boiling_point_rise"][1] == pytest.approx(state["T"][1] - pure)


def test_the_mean_heat_matches_a_plain_sum(model):
    steps = model.evaluate(T=310, w_feed=0.04, recovery=(np.arange(2000) + 0.5) / 2000 * 0.95)
    batch = model.evaluate(T=310, w_feed=0.04, recovery=0.95)
    assert batch["w"] == pytest.approx(4 / (4 + 96 * 0.05))
    assert batch["h_mean"] == pytest.approx(steps["h_vaporization"].mean(), rel=1e-7)


@pytest.mark.parametrize(
    ("fahrenheit", "w", "status"),
    [
        (45, 0, "ok"), (70, 0.6, "estimate"), (140, 0.01, "estimate"), (69, 0.1, "extrapolated"),
        (100, 0.61, "extrapolated"), (160, 0.9, "extrapolated"),
        (39, 0.1, "none"), (161, 0, "none"), (100, 0.91, "none"),
    ],
)  # fmt: skip
def test_statuses(model, fahrenheit, w, status):
    assert model.evaluate(T=kelvin(fahrenheit), w=w).status == status


def test_the_composition_is_a_parameter(write):
    text = "kind: model\nextends: urine\nparameters: {urea: 0 mol/kg, salts: 0 mol/kg, other: 10 mol/kg}"
    ideal = propbook.load_model(write("m.yaml", text)).evaluate(T=300, w=0.2)
    assert ideal["water_activity"] == pytest.approx(55.508 / (55.508 + 2.5), rel=1e-5)  # Raoult's law


def test_no_curve_crosses_a_jump_of_crystallization(computed):
    (figure,) = computed(
        "kind: chart\ntitle: C\nmodel: urine\nfixed: {T: 100 degF}\naxes: {w: {from: 0.5, to: 0.9}}\n"
        "horizontal: w\nvertical: {quantity: h_solution, unit: Btu/lb, band: true}"
    ).figures
    pieces = [np.array(piece.points) for piece in figure.lines[0].pieces]
    assert [round(piece[-1, 0], 2) for piece in pieces] == [0.6, 0.67, 0.8, 0.9]
    assert max(np.ptp(piece[:, 1]) for piece in pieces) < 4
    assert figure.bands[0].upper.pieces[-1].points[-1] == pytest.approx((0.6, 13.69), abs=0.01)


def test_every_format_says_under_each_title_that_it_is_an_estimate(pango, handbook):
    pdf = squeezed(" ".join(pdf_pages(handbook.folder / "handbook.pdf")))
    workbook = openpyxl.load_workbook(handbook.folder / "handbook.xlsx")
    for name, number in zip(PUTNAM, ["VII", "VIII", "IX"], strict=True):
        sheet = " ".join(str(row[0].value) for row in workbook[name][1:6])
        after_title = pdf[pdf.rindex(f"(after Putnam, Table {number})") :][:520]
        web = Page(handbook.folder / f"html/table-{name}.html").text
        for text in (after_title, sheet, web, rows_of(handbook.folder / f"data/{name}.csv")[1]["note"]):
            assert "Model estimate, not the values that Putnam printed" in text
            assert "up to w = 0.6" in squeezed(text)
            assert ("no larger than their uncertainty" in text) == (number == "IX")


def test_full_recovery_has_no_value_and_spares_the_other_states():
    result = propbook.load_model("urine").evaluate(T=300, w_feed=0.04, recovery=[0.5, 1])
    assert result.status.tolist() == ["estimate", "none"]
