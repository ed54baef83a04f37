"""Derived quantities, against hand calculation and thermodynamic identities."""

import numpy as np
import pytest

import propbook
from propbook.core.richtext import plain
from support import FORMULA, numbers, rows_of, squeezed

WATER = "kind: table\ntitle: T\nmodel: coolprop:Water\naxes: {T: [20 degC, 50 degC]}\nfixed: {p: 1 atm}\n"
LINE = FORMULA + "inputs:\n  T: {unit: K, range: [200, 400], supported: [250, 350]}\nparameters: {a: 2}\n"
LINE += 'outputs:\n  p: {unit: kPa, formula: "a * T"}\n  r: "sqrt(T - 300)"\n'


def cells(book):
    return {column.heading.name: column.cells for column in book.tables[0].columns}


def notes(item):
    return squeezed(" ".join(map(plain, item.item.notes)))


def test_kinematic_viscosity_of_water_by_formula_and_by_name(computed):
    book = computed(
        WATER
        + "columns:\n  nu: {formula: viscosity / rho, unit: mm2/s, digits: 4}\n  kinematic_viscosity: {digits: 4}\n"
        "  Pr: {formula: nu / thermal_diffusivity}\n  prandtl:\n  molar_mass: {decimals: 3}\n"
    )
    found = cells(book)
    assert found["nu"][0] == found["kinematic_viscosity"][0] == "1.003"  # ISO/TR 3666: 1.0034 at 20 °C
    assert found["Pr"] == found["prandtl"]
    assert found["molar_mass"] == ("18.015", "18.015")
    assert "ν = μ/ρ; Pr = ν/α." in notes(book.tables[0])


def test_the_changes_on_evaporation_obey_clapeyron():
    T = np.linspace(280, 640, 30)
    water = propbook.load_model("coolprop:Water")
    at = water.evaluate(T=T)
    slope = (water.evaluate(T=T + 1e-3)["p"] - water.evaluate(T=T - 1e-3)["p"]) / 2e-3
    assert at["s_fg"] / at["v_fg"] == pytest.approx(slope, rel=1e-6)
    assert at["u_fg"] + at["p"] * at["v_fg"] == pytest.approx(T * at["s_fg"], rel=1e-7)


def test_molar_units_carry_through_a_formula(computed):
    found = cells(
        computed(
            WATER + "columns:\n  u: {unit: J/mol}\n  own: {formula: h - p * v, unit: J/mol}\n"
            "  hm: {quantity: h, unit: J/mol}\n  twice: {formula: 2 * hm - own - (hm - own), unit: J/mol}\n"
        )
    )
    assert found["own"] == found["u"]
    assert found["twice"] == found["hm"]


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("column", "si", "us"),
    [
        ("{formula: T - T0, unit: degC}", "10.0", "18.0"),
        ("{formula: T - T0, unit: K}", "10.0", "18.0"),
        ("{formula: (T + T0) / 2, unit: degC}", "15.0", "59.0"),
        ("{formula: T0 + (T - T0) / 2, unit: degC}", "15.0", "59.0"),
        ("{formula: T - rise, unit: degC}", "15.0", "59.0"),
        ("{formula: 'max(T - T0, 0)', unit: degC}", "10.0", "18.0"),
        ("{formula: T - five, unit: degC, difference: false}", "15.0", "59.0"),
    ],
)
def test_a_difference_of_temperatures_converts_as_one(computed, column, si, us):
    text = WATER + f"constants: {{T0: 10 degC, rise: 5 delta_degC, five: 5 K}}\ncolumns:\n  a: {column}\n"
    assert [f"{float(cells(computed(text, units))['a'][0]):.1f}" for units in (None, "us")] == [si, us]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("a: {formula: p + h}", "t.yaml:8:16: this formula adds a value in Pa and a value in J/kg."),
        ("a: {formula: T - 273.15}", "Give the number a name and a unit under 'constants'"),
        (
            "a: {formula: h / T, unit: kJ/kg}",
            "8:29: the formula gives a value in J/(kg K), which cannot be in kJ/kg",
        ),
        ("a: {formula: ln(p)}", "ln takes a plain number, and is given a value in Pa"),
        ("a: {formula: p^z}", "only to a fixed power"),
        ("a: {formula: h if T > p else u}", "compares a value in K and a value in Pa"),
        (
            "a: {formula: viscosty}",
            "t.yaml:8:16: the formula uses 'viscosty', which is not defined here. Did you mean",
        ),
        ("a: {formula: b}\n  b: {formula: 2 * a}", "cycle: a -> b -> a"),
        ("a: {formula: a}", "cycle: a -> a"),
        ("a: {formula: h_fg}", "t.yaml:8:16: coolprop:Water gives h_fg from T; or p, but not from T and p"),
        ("a: {formula: h / cp, unit: degC}", "may be a temperature or a difference of two"),
        ("a: {formula: T - five, unit: degC}", "may be a temperature or a difference of two"),
        ("a: {formula: p - p, unit: psig}", "a difference of pressures, which has no gauge"),
        ("a: {formula: h, quantity: s}", "Keep one"),
        ("five: {formula: h}", "Rename the constant"),
    ],
)
def test_mistakes_are_located(mistakes, columns, message):
    assert message in mistakes(WATER + f"constants: {{five: 5 K}}\ncolumns:\n  {columns}\n")


def test_a_value_has_the_worst_status_of_what_it_uses_and_no_other(write, computed):
    write("line.yaml", LINE)
    (table,) = computed(
        "kind: table\ntitle: T\nmodel: line.yaml\naxes: {T: [240 K, 290 K, 304 K, 450 K]}\nconstants: {T0: 300 K}\n"
        "columns:\n  a: {formula: p / T, unit: kPa/K}\n  b: {formula: 1 / (r - 2)}\n"
        "  c: {formula: r if T > T0 else 0}\n"
    ).tables
    statuses = [[remarks[0].status if remarks else "ok" for remarks in column.remarks] for column in table.columns]
    assert statuses == [["extrapolated", "ok", "ok", "none"], ["none"] * 4, ["extrapolated", "ok", "ok", "none"]]
    assert "The formula for r takes a root" in table.columns[1].remarks[1][0].reason
    assert table.columns[1].remarks[2][0].reason == "The formula for b divides by zero."
    assert table.lookup.index.onward[:2].all()  # the pieces of c meet


def test_a_table_with_a_formula_keeps_its_saturated_rows(computed):
    text = "kind: table\ntitle: T\nmodel: coolprop:Water\naxes: {T: [90 degC, 110 degC]}\nfixed: {p: 1 atm}\ncolumns:\n"
    book = computed(text + "  rho:\n  inverse: {formula: 1 / v}\n")
    assert book.tables[0].axes[0].cells == ("90", "99.97", "99.97", "110")
    assert cells(book)["rho"] == cells(book)["inverse"]


def test_formulas_over_the_columns_of_a_data_file(write, build):
    write("d.csv", "m [g],V [mL],T [K]\n10,5,300\n9,,310\n8,2,999\n")
    table = "kind: table\ntitle: T\nfile: d.csv\ncolumns:\n  m: {column: m}\n  V: {column: V}\n"
    table += "  rho: {formula: m / V, unit: kg/m3}\n  half: {formula: m / 2, unit: g}\n"
    rows = rows_of(build(table, strict=True) / "data/t.csv")
    assert numbers(rows, "rho [kg/m3]") == pytest.approx([2000, np.nan, 4000], nan_ok=True)
    assert numbers(rows, "half [g]") == [5, 4.5, 4]
    write("line.yaml", LINE)
    rows = rows_of(
        build(table + "  w: {formula: p * V, unit: J}\nmodel: line.yaml\naxes: {T: {column: T}}\n") / "data/t.csv"
    )
    assert numbers(rows, "w [J]") == pytest.approx([3, np.nan, np.nan], nan_ok=True)
    assert numbers(rows, "rho [kg/m3]")[2] == 4000


@pytest.mark.lengthy
def test_a_model_file_gives_derived_quantities_to_everything(write, run):
    write("line.yaml", LINE)
    write("more.yaml", "kind: model\nextends: line.yaml\nconstants: {p0: 100 kPa}\nderived: {ratio: p / p0}\n")
    write("most.yaml", "kind: model\nextends: more.yaml\nparameters: {a: 3}\nderived: {square: ratio^2}\n")
    model = propbook.load_model("most.yaml")
    assert model.evaluate(T=300)["square"] == pytest.approx(81)
    assert model.evaluate(square=81)["T"] == pytest.approx(300)
    write("d.csv", "T [K],ratio\n300,12\n320,12.8\n")
    write("fit.yaml", "kind: fit\nmodel: more.yaml\nfile: d.csv\nvary: a\ninputs: {T: T}\ntargets: {ratio: ratio}\n")
    assert run("fit", "fit.yaml", "-o", "refit.yaml").code == 0
    assert propbook.load_model("refit.yaml").evaluate(T=250)["ratio"] == pytest.approx(10)


def test_derived_quantities_reach_fixed_points_and_survive_options(write):
    write("f.yaml", "kind: model\nextends: coolprop:R134a\nderived: {g: {formula: h - T * s, unit: kJ/kg}}\n")
    model = propbook.load_model("f.yaml", options={"reference": "ASHRAE"})
    assert model.evaluate(T=233.15, quality=0)["g"] == pytest.approx(0, abs=1e-6)
    critical = model.point("critical")
    assert critical["g"] == pytest.approx(critical["h"] - critical["T"] * critical["s"])


def test_a_side_of_a_chart_takes_a_formula(write, computed):
    write("line.yaml", LINE)
    (chart,) = computed(
        "kind: chart\ntitle: T\nmodel: line.yaml\naxes: {T: {from: 260, to: 340, unit: K}}\n"
        "horizontal: {formula: 1 / T, unit: 1/K}\nvertical: {formula: p * T, unit: kPa K, label: Product}\n"
    ).figures
    x, y = np.array(chart.lines[0].pieces[0].points).T
    assert y == pytest.approx(2 / x**2)
    assert plain(chart.horizontal.heading.symbol) == "1/T"


def test_a_changed_constant_or_formula_is_not_taken_from_the_cache(write, build):
    write("line.yaml", LINE)
    table = (
        "kind: table\ntitle: T\nmodel: line.yaml\naxes: {T: [300 K]}\nconstants: {k: %s}\ncolumns: {a: {formula: %s}}\n"
    )
    edits = [("100 K", "T / k"), ("150 K", "T / k"), ("150 K", "k / T")]
    assert [numbers(rows_of(build(table % edit) / "data/t.csv"), "a")[0] for edit in edits] == [3, 2, 0.5]


def test_a_molar_mass_does_not_make_a_state_without_values_ok():
    assert propbook.load_model("coolprop:Water").evaluate(T=[300, 700]).status.tolist() == ["ok", "none"]


@pytest.mark.parametrize(
    ("constant", "formula", "message"),
    [
        (
            "dT: 5 degC",
            "cp * dT",
            "t.yaml:6:17: a formula takes this as 278.15 K. For a difference, write '5 delta_degC'",
        ),
        ("superheat: 9 degF", "T + superheat", "write '9 delta_degF'"),
        ("dp: 5 psig", "p + dp", "write '5 psi'"),
        ("Tsh: 5 degC", "T + Tsh", "this formula adds absolute temperatures"),
    ],
)
def test_a_constant_that_may_be_a_difference_is_not_taken_for_a_level(mistakes, constant, formula, message):
    assert message in mistakes(WATER + f"constants: {{{constant}}}\ncolumns: {{a: {{formula: {formula}}}}}\n")


def test_a_column_of_rises_must_say_so_before_a_formula_uses_it(write, mistakes, computed):
    write("d.csv", "rise [degC]\n5\n")
    table = "kind: table\ntitle: T\nfile: d.csv\nconstants: {c: 4 kJ/(kg K)}\ncolumns:\n  rise: {column: rise%s}\n"
    table += "  q: {formula: c * rise, unit: kJ/kg, decimals: 0}\n"
    assert "t.yaml:6:3: rise may be a difference" in mistakes(table % "")
    assert cells(computed(table % ", difference: true"))["q"] == ("20",)


def test_measured_points_go_through_the_formulas_of_an_arrhenius_plot(write, computed):
    write("line.yaml", LINE)
    write("d.csv", "T [K],p [kPa]\n300,610\n")
    (chart,) = computed(
        "kind: chart\ntitle: T\nmodel: line.yaml\naxes: {T: {from: 260, to: 340, unit: K}}\nconstants: {p0: 1 kPa}\n"
        "horizontal: {formula: 1 / T}\nvertical: {formula: ln(p / p0)}\n"
        "points: [{file: d.csv, inputs: {T: T}, outputs: {p: p}}]\n"
    ).figures
    assert chart.symbols[0].points[0] == pytest.approx((1 / 300, np.log(610)))
    assert notes(chart) == "p_0 = 1 kPa."


def test_a_unit_written_for_a_system_stays_in_that_edition(computed):
    columns = "columns:\n  viscosity: {si: mPa s, us: cP}\n"
    columns += "  nu: {formula: viscosity / rho, si: {unit: mm2/s}, us: {unit: cSt}}\n"
    columns += "  rho: {unit: kg/m3, si: {digits: 4}, us: {digits: 3}}\n"
    units = [column.heading.unit.name for column in computed(WATER + columns, "us").tables[0].columns]
    assert units == ["cP", "cSt", "lb/ft3"]
