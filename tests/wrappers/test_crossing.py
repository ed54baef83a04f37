"""A value that passes from one model to another keeps its basis: it is converted, or refused."""

import pytest
from CoolProp.CoolProp import PropsSI

import propbook
from support import FORMULA, numbers, rows_of

METHANE, CO2 = '"coolprop:Methane"', '"coolprop:CO2"'
MEG, AEG = '"coolprop:INCOMP::MEG"', '"coolprop:INCOMP::AEG"'
TABLE = "kind: table\ntitle: T\n"
P_CO2 = PropsSI("P", "T", 400, "Dmolar", 1000, "CO2") / 1e5
P_METHANE = PropsSI("P", "T", 400, "Dmolar", 1000, "Methane") / 1e5
CP_CO2, CP_METHANE = (PropsSI("Cpmolar", "T", 400, "P", 101325, fluid) for fluid in ("CO2", "Methane"))


@pytest.fixture
def rows(build):
    return lambda text, **options: rows_of(build(text, **options) / "data" / "t.csv")


@pytest.fixture
def warnings(write):
    return lambda text: " ".join(propbook.build(write("t.yaml", text), formats="csv").warnings)


@pytest.mark.parametrize("main", [f"model: {METHANE}\n", ""])
@pytest.mark.parametrize(
    "inputs",
    [
        "fixed: {rho: 1 mol/L}\naxes: {T: [400 K]}",
        "fixed: {T: 400 K}\naxes: {v: [1 L/mol]}",
        "states: [{T: 400 K, rho: 1 kmol/m3}]",
        "states: [{T: 500 K, rho: 1 mol/L}, {T: 400 K, rho: same}]",
        "file: d.csv\naxes: {T: {column: T}, rho: {column: rho}}",
    ],
)
def test_each_column_reads_a_molar_input_by_its_own_molar_mass(rows, write, main, inputs):
    write("d.csv", "T [K],rho [mol/L]\n400,1\n")
    columns = "".join(
        f"  {name}: {{model: {model}, quantity: p, unit: bar, digits: 7}}\n"
        for name, model in (("a", METHANE), ("b", CO2))
    )
    row = rows(f"{TABLE}{main}{inputs}\ncolumns:\n{columns}")[-1]
    assert (float(row["a [bar]"]), float(row["b [bar]"])) == pytest.approx((P_METHANE, P_CO2), rel=1e-6)


@pytest.mark.parametrize(
    "inputs",
    [
        "fixed: {rho: 1 mol/L}\naxes: {T: {from: 400, to: 401, unit: K}}\nhorizontal: T",
        "axes: {rho: [1 mol/L], T: {from: 400, to: 401, unit: K}}\nhorizontal: T",
        "fixed: {T: 400 K}\naxes: {rho: {from: 1, to: 2, unit: mol/L}}\nhorizontal: rho",
        "fixed: {T: 400 K}\naxes: {rho: {from: 1, to: 2, unit: mol/L}}\nhorizontal: {quantity: rho, unit: kg/m3}",
    ],
)
def test_each_curve_reads_a_molar_input_by_its_own_molar_mass(rows, inputs):
    found = rows(f"kind: chart\ntitle: C\nmodels: [{METHANE}, {CO2}]\n{inputs}\nvertical: {{quantity: p, unit: bar}}\n")
    first = {row["line"]: float(row["p [bar]"]) for row in reversed(found)}
    assert first == pytest.approx({"Methane": P_METHANE, "Carbon dioxide": P_CO2}, rel=1e-4)


def test_a_comparison_reads_molar_measurements_for_each_model(rows, write):
    write("d.csv", f"T [K],rho [mol/L],p [bar]\n400,1,{P_CO2:.6f}\n")
    text = (
        f"kind: comparison\ntitle: C\nmodels: [{METHANE}, {CO2}]\nfile: d.csv\nsource: x\ninputs: {{T: T, rho: rho}}\n"
    )
    found = rows(text + "errors: {e: {outputs: {p: p}, relative: true, decimals: 3}}\n")
    assert numbers(found, "e [%]") == pytest.approx([100 * (P_METHANE / P_CO2 - 1), 0], abs=1e-3)


@pytest.mark.parametrize(
    ("inputs", "other", "message"),
    [
        (
            "fixed: {T: 400 K}\naxes: {rho: {from: 1 mol/L, to: 40 kg/m3, count: 2}}",
            CO2,
            "Write all values in one unit",
        ),
        ("states: [{T: 400 K, rho: 1 mol/L}, {T: 400 K, rho: 9 kg/m3}]", CO2, "per mole in all states, or in none"),
        ("fixed: {rho: 1 mol/L}\naxes: {T: [400 K]}", "gas.yaml", "has no molar mass for rho"),
    ],
)
def test_a_molar_input_that_cannot_be_converted_for_all_is_refused(build, write, inputs, other, message):
    write(
        "gas.yaml", FORMULA + "inputs: {T: {unit: K}, rho: {unit: kg/m3}}\noutputs: {p: {unit: Pa, formula: rho*T}}\n"
    )
    with pytest.raises(propbook.InputError, match=message):
        build(f"{TABLE}model: {METHANE}\n{inputs}\ncolumns: {{p: , b: {{model: {other}, quantity: p}}}}\n")


def test_a_molar_input_whose_molar_mass_depends_on_another_is_refused(build):
    text = TABLE + "model: aerozine-50\nfixed: {h_liquid: -30 kJ/mol}\naxes: {w_liquid: [0.2]}\ncolumns: {T: }\n"
    with pytest.raises(propbook.InputError, match=r"depends on w_liquid\. Give h_liquid per kg"):
        build(text)


def test_a_molar_column_knows_a_composition_that_is_solved_for_and_not_printed(rows):
    text = TABLE + "model: ethane-ethylene\nfixed: {T: 250 K}\naxes: {p: [1.8 MPa]}\ncolumns:\n  v_liquid: L/mol\n"
    assert rows(text)[0]["v_liquid [L/mol]"] == rows(text + "  x:\n")[0]["v_liquid [L/mol]"] != ""


@pytest.mark.parametrize(
    "columns",
    [
        f"columns:\n  ref: {{model: {METHANE}, quantity: cp, unit: J/(mol K)}}\n",
        f"model: {METHANE}\ncolumns:\n  cp: J/(mol K)\n",
    ],
)
def test_molar_columns_are_compared_per_mole(rows, columns):
    relative = f"model: {CO2}, quantity: cp, relative_to: {'ref' if 'ref' in columns else 'cp'}, decimals: 4"
    text = f"{TABLE}fixed: {{p: 1 atm}}\naxes: {{T: [400 K]}}\n{columns}"
    text += f"  d: {{{relative}, unit: J/(mol K), deviation: absolute}}\n  pct: {{{relative}}}\n"
    (row,) = rows(text + f"  per_kg: {{{relative}, unit: kJ/(kg K)}}\n")
    per_kg = [PropsSI("C", "T", 400, "P", 101325, fluid) for fluid in ("CO2", "Methane")]
    assert float(row["d [J/(mol K)]"]) == pytest.approx(CP_CO2 - CP_METHANE, abs=1e-4)
    assert float(row["pct [%]"]) == pytest.approx(100 * (CP_CO2 / CP_METHANE - 1), abs=1e-4)
    assert float(row["per_kg [%]"]) == pytest.approx(100 * (per_kg[0] / per_kg[1] - 1), abs=1e-4)


def test_a_correlation_per_mole_is_compared_with_a_fluid_per_kg(rows, write):
    write("cp.yaml", FORMULA + "inputs: {T: {unit: K}}\noutputs: {cp: {unit: J/(mol K), formula: 41 + 0*T}}\n")
    text = f"{TABLE}model: {CO2}\nfixed: {{p: 1 atm}}\naxes: {{T: [400 K]}}\n"
    (row,) = rows(text + "columns: {d: {model: cp.yaml, quantity: cp, relative_to: cp, decimals: 4}}\n")
    assert float(row["d [%]"]) == pytest.approx(100 * (41 / CP_CO2 - 1), abs=1e-4)


def test_a_formula_over_two_fluids_has_no_molar_form(build):
    columns = f'b: {{model: {MEG[:-1]}[0.3]", quantity: cp}}, d: {{formula: b - cp, unit: J/(mol K)}}'
    with pytest.raises(propbook.InputError, match="cannot be in J/\\(mol K\\)"):
        build(f"{TABLE}model: coolprop:Water\nfixed: {{p: 1 atm}}\naxes: {{T: [300 K]}}\ncolumns: {{{columns}}}\n")


def test_a_ratio_per_kg_under_a_molar_column_is_warned_of(warnings):
    states = (
        f"states: [{{label: a, model: {CO2}, T: 400 K, p: 1 atm}}, {{label: b, model: {METHANE}, T: same, p: same}}]"
    )
    text = f'{TABLE}{states}\ncolumns: {{cp: J/(mol K)}}\nresults: {{r: "cp[a] / cp[b]"}}\n'
    assert "takes cp per kg, though the table prints it per mole" in warnings(text)


@pytest.mark.parametrize(
    "text",
    [
        f"{TABLE}model: {MEG}\naxes: {{fraction: [30 wt%]}}\ncolumns: {{a: {{model: {AEG}, quantity: T_freezing}}}}",
        f"{TABLE}model: {AEG}\naxes: {{fraction: [0.3]}}\ncolumns: {{a: {{model: {MEG}, quantity: T_freezing}}}}",
        f"kind: chart\ntitle: C\nmodels: [{MEG}, {AEG}]\naxes: {{fraction: {{from: 30, to: 31, unit: wt%}}}}\n"
        "horizontal: fraction\nvertical: T_freezing",
        f"{TABLE}states: [{{model: {MEG}, fraction: 0.3}}, {{model: {AEG}, fraction: same}}]\n"
        "columns: {T_freezing: }",
        f"{TABLE}states: [{{model: {MEG}, fraction: 0.3}}, {{model: {AEG}, fraction: 0.3}}]\ncolumns: {{fraction: }}",
    ],
)
def test_a_fraction_by_mass_is_not_one_by_volume(build, text):
    with pytest.raises(propbook.InputError, match=r"fraction by (mass .* by volume|volume .* by mass)"):
        build(text)


@pytest.mark.parametrize(
    ("model", "value"),
    [("ethane-ethylene", "x: [300 g/kg]"), ("ethane-ethylene", "x: [30 vol%]"), ("m.yaml", "x: [30 mol%]")],
)
def test_a_unit_that_names_another_basis_is_refused(build, write, model, value):
    write("m.yaml", FORMULA + "inputs: {T: {unit: K}, x: {unit: wt%}}\noutputs: {alpha: x/T}\n")
    with pytest.raises(propbook.InputError, match="or a plain fraction, not in"):
        build(f"{TABLE}model: {model}\nfixed: {{T: 250 K}}\naxes: {{{value}}}\ncolumns: {{alpha: }}\n")


@pytest.mark.parametrize(
    "column",
    [
        "{formula: m - y}",
        "{formula: 1 - y, unit: wt%}",
        "{column: m, relative_to: y}",
        "{column: m, quantity: y, unit: mol%}",
    ],
)
def test_measured_fractions_by_mass_do_not_meet_mole_fractions(build, write, column):
    write("d.csv", "x,m [wt%]\n0.5,58\n")
    text = TABLE + "model: ethane-ethylene\nfile: d.csv\nfixed: {T: 250 K}\naxes: {x: {column: x}}\n"
    with pytest.raises(propbook.InputError, match=r"by mass|by mole|wt%"):
        build(text + f"columns: {{m: {{column: m}}, d: {column}}}\n")


def test_a_formula_may_convert_a_fraction(rows):
    text = TABLE + "model: ethane-ethylene\nfixed: {T: 250 K}\naxes: {x: [0.5]}\n"
    (row,) = rows(text + "columns: {w: {formula: 28 * x / (28 * x + 30 * (1 - x)), unit: wt%, decimals: 2}}\n")
    assert row["w [wt%]"] == "48.28"


def test_two_mixtures_with_their_components_in_opposite_order_share_no_fraction(build, write):
    write("b.yaml", FORMULA.replace("formula", "binary") + "components: [ethane, ethylene]\nactivity: margules\n"
          "parameters: {A12: 0, A21: 0}\n")  # fmt: skip
    text = TABLE + "model: ethane-ethylene\nfixed: {T: 200 K}\naxes: {x: [0.2]}\n"
    with pytest.raises(propbook.InputError, match=r"fraction of ethylene .* of ethane .* in one order"):
        build(text + "columns: {p: , b: {model: b.yaml, quantity: p}}\n")


R134A = TABLE + "model: coolprop:R134a\noptions: {reference: IIR}\n"
T_THROTTLED = PropsSI("T", "P", 2e5, "Q", 0, "R134a")
OWN_DATUM = '{reference: "T=300 K, p=1 atm, h=17 kJ/kg, s=3 kJ/(kg K)"}'


@pytest.mark.parametrize("options", ["{reference: ASHRAE}", "{reference: NBP}", OWN_DATUM])
@pytest.mark.parametrize("name", ["h", "s", "u"])
def test_a_kept_value_is_converted_to_the_next_states_reference(rows, name, options):
    def states(second):
        return rows(f"{R134A}states: [{{p: 10 bar, quality: 0}}, {second}]\ncolumns: {{T: K, quality: }}\n")[1]

    alone, moved = states(f"{{p: 2 bar, {name}: same}}"), states(f"{{p: 2 bar, {name}: same, options: {options}}}")
    assert float(moved["T [K]"]) == pytest.approx(T_THROTTLED, abs=0.01)
    assert moved["quality"] == alone["quality"]


def test_moist_air_keeps_its_enthalpy_from_one_reference_to_the_other(rows):
    second = "{h: same, p: same, relative_humidity: same, options: {reference: IP}}"
    text = f"{TABLE}model: coolprop:HumidAir\nstates: [{{T: 25 degC, p: 1 atm, relative_humidity: 50%}}, {second}]\n"
    assert numbers(rows(text + "columns: {T: degC}\n"), "T [degC]") == [25, 25]


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (
            "model: coolprop:Water, T: 300 K, p: 1 atm",
            "model: coolprop:Air, p: same, h: same",
            "another reference state",
        ),
        ("model: coolprop:Water, T: 300 K, p: 1 atm", 'model: "coolprop:INCOMP::Water", p: same, h: same', "reference"),
        ("model: aerozine-50, T: 300 K, p: 1 atm", "model: coolprop:Water, p: same, s: same", "reference"),
        (
            "model: coolprop:HumidAir, T: 300 K, p: 1 atm, relative_humidity: 1",
            "model: coolprop:Air, T: same, v: same",
            "per kg of dry air",
        ),
        ("model: m.yaml, T: 300 K", "model: coolprop:Water, T: same, p: same", "different dimensions"),
    ],
)
def test_a_value_that_cannot_be_converted_is_not_kept(build, write, first, second, message):
    write("m.yaml", FORMULA + "inputs: {T: {unit: K}}\noutputs: {p: {unit: W, formula: T}}\n")
    with pytest.raises(propbook.InputError, match=f"cannot be kept.*{message}"):
        build(f"{TABLE}states: [{{{first}}}, {{{second}}}]\ncolumns: {{T: }}\n")


def test_an_enthalpy_whose_zero_is_not_known_is_kept_with_a_warning(warnings, write):
    write("m.yaml", FORMULA + "inputs: {T: {unit: degC}}\noutputs: {h: {unit: kJ/kg, formula: 4.18 * T}}\n")
    states = "[{model: m.yaml, T: 50 degC}, {model: coolprop:Water, p: 1 atm, h: same}]"
    assert "may count it from different states" in warnings(f"{TABLE}states: {states}\ncolumns: {{T: }}\n")


def test_the_model_of_each_column_keeps_its_own_value(rows):
    states = "states: [{T: 0 degC, quality: 1}, {p: 15 bar, s: same}]\n"
    columns = 'columns: {T: {digits: 7}, b: {model: "coolprop:R32", quantity: T, digits: 7}}\n'
    row = rows(R134A + states + columns)[1]
    for header, fluid in (("T [K]", "R134a"), ("b [K]", "R32")):
        s = PropsSI("S", "T", 273.15, "Q", 1, fluid)
        assert float(row[header]) == pytest.approx(PropsSI("T", "P", 15e5, "S", s, fluid), abs=1e-3)


TWO_REFERENCES = R134A + (
    "states:\n- {label: a, p: 2 bar, quality: 1}\n- {label: b, p: 9 bar, T: 50 degC}\n"
    "- {label: c, p: 2 bar, quality: 1, options: {reference: ASHRAE}}\n"
    "- {label: d, p: 9 bar, T: 50 degC, options: {reference: ASHRAE}}\n"
    "columns: {h: , e: {formula: h - T0 * s}}\nconstants: {T0: 300 K, m: 2 kg/s}\nresults:\n"
)


@pytest.mark.parametrize(
    "results",
    [
        'r: "m * (h[d] - h[a])"',
        'r: "m * h[d] - m * h[a]"',
        'r: "(h[b] - h[a]) / (h[d] - h[a]) * m"',
        'r: "m * (s[d] - s[a])"',
        'r: "m * (e[d] - e[a])"',
        'start: "h[a]"\n  r: "m * (h[d] - start)"',
    ],
)
def test_a_result_does_not_subtract_values_from_different_reference_states(build, results):
    with pytest.raises(propbook.InputError, match="count from different reference states"):
        build(f"{TWO_REFERENCES}  {results}\n")


def test_a_result_in_which_each_reference_cancels_is_computed(build):
    folder = build(TWO_REFERENCES + '  r: {formula: "m * (h[b] - h[d] + h[c] - h[a])", unit: kW, decimals: 3}\n')
    assert rows_of(folder / "data" / "t-results.csv")[0]["r [kW]"] == "0.000"


@pytest.mark.parametrize("column", ["{formula: b - h}", "{options: {reference: NBP}, quantity: h, relative_to: h}"])
def test_columns_from_different_reference_states_are_not_compared(build, column):
    columns = f"{{b: {{options: {{reference: NBP}}, quantity: h}}, d: {column}}}"
    with pytest.raises(propbook.InputError, match="count from different reference states"):
        build(f"{R134A}fixed: {{p: 1 bar}}\naxes: {{T: [300 K]}}\ncolumns: {columns}\n")


def test_a_real_gas_is_compared_with_its_ideal_gas(rows):
    column = "{options: {ideal_gas: true}, quantity: h, relative_to: h, deviation: absolute, digits: 6}"
    (row,) = rows(f"{TABLE}model: {CO2}\nfixed: {{p: 10 bar}}\naxes: {{T: [300 K]}}\ncolumns: {{d: {column}}}\n")
    residual = PropsSI("Hmolar_residual", "T", 300, "P", 1e6, "CO2") / PropsSI("M", "CO2")
    assert float(row["d [kJ/kg]"]) == pytest.approx(-residual / 1000, rel=1e-5)


AIR = TABLE + "model: coolprop:Air\nfixed: {p: 1 atm}\naxes: {T: [20 degC]}\nconstants: {r: 3}\ncolumns:\n"
RISE = 293.15 * (3**0.2857 - 1)


@pytest.mark.parametrize(
    "columns",
    [
        "rise: {formula: T * (r^0.2857 - 1), unit: UNIT}",
        "x: {formula: T * (r^0.2857 - 1) / 0.4, unit: UNIT, label: Temperature}",
        "x: {formula: T * r^0.2857 - T, unit: UNIT}",
        "x: {formula: T * r / 4, unit: UNIT, label: Temperature gain}",
        "k: {formula: r^0.2857 - 1}\n  x: {formula: k * T, unit: UNIT}",
        "turbine: {formula: T * (1 - r^-0.2857), unit: UNIT, label: Temperature reduction}",
    ],
)
@pytest.mark.parametrize(("unit", "system"), [("degC", None), ("K", "us")])
def test_a_temperature_times_a_factor_is_not_taken_for_a_level_unasked(build, columns, unit, system):
    with pytest.raises(propbook.InputError, match="Add 'difference: true' here"):
        build(f"{AIR}  {columns.replace('UNIT', unit)}\n", units=system)


def test_a_temperature_times_a_factor_is_what_its_spec_says(rows, warnings):
    text = AIR + (
        "  rise: {formula: T * (r^0.2857 - 1), unit: degC, difference: true, decimals: 1}\n"
        "  T2: {formula: T * r^0.2857, unit: degC, decimals: 1}\n"
        "  out: {formula: T * (1 + (r^0.2857 - 1)), unit: degC, decimals: 1, label: Outlet temperature}\n"
        "  up: {formula: T2 - T, unit: degC, decimals: 1}\n"
    )
    (row,) = rows(text)
    found = [float(row[f"{name} [degC]"]) for name in ("rise", "T2", "out", "up")]
    assert found == pytest.approx([RISE, RISE + 20, RISE + 20, RISE], abs=0.05)
    assert warnings(text) == ""
    assert "is taken for a temperature" in warnings(AIR + "  x: {formula: T * r^0.2857, unit: degC}\n")


@pytest.mark.parametrize(
    "inputs", ["axes: {x: [5 degC]}\ncolumns: {y: , b: {model: b.yaml, quantity: y}}",
               "states: [{x: 5 degC}, {model: b.yaml, x: same}]\ncolumns: {y: }"]
)  # fmt: skip
def test_a_difference_is_not_handed_to_a_model_that_takes_a_level(build, write, inputs):
    write("a.yaml", FORMULA + "inputs: {x: {unit: degC, difference: true}}\noutputs: {y: 2 * x}\n")
    write("b.yaml", FORMULA + "inputs: {x: {unit: degC}}\noutputs: {y: 2 * x}\n")
    with pytest.raises(propbook.InputError, match="is a difference for"):
        build(f"{TABLE}model: a.yaml\n{inputs}\n")


def test_a_pressure_rise_is_not_printed_as_a_gauge_pressure_unasked(build):
    with pytest.raises(propbook.InputError, match="may be a difference of pressures"):
        build(AIR + "  x: {formula: p * (r - 1), unit: psig}\n")


def test_a_parameter_that_is_named_as_a_difference_is_not_converted_as_a_level(write):
    write("a.yaml", FORMULA + "inputs: {x: {}}\nparameters: {rise: 5 degC}\noutputs: {y: rise * x}\n")
    with pytest.raises(propbook.InputError, match="rise may be a difference"):
        propbook.load_model(write("b.yaml", "kind: model\nextends: a.yaml\nparameters: {rise: 9 degF}\n"))
    model = propbook.load_model(write("c.yaml", "kind: model\nextends: a.yaml\nparameters: {rise: 18 delta_degF}\n"))
    assert model.evaluate(x=1)["y"] == pytest.approx(10)


LINE = FORMULA + (
    "inputs: {t: {unit: degC}}\nparameters: {a: {value: VALUE, standard_error: 0.4}}\n"
    "outputs: {rho: {unit: kg/m3, formula: a + 0 * t}}\n"
)
TWO_LABS = TABLE + (
    "axes: {t: [0 degC]}\ncolumns:\n  A: {model: a/line.yaml, quantity: rho}\n  B: {model: OTHER, quantity: rho}\n"
    "  r: {formula: A / B}\n  U: {uncertainty_of: r, digits: 6}\n"
)


def test_two_files_of_one_name_have_errors_of_their_own(build, write):
    write("a/line.yaml", LINE.replace("VALUE", "870.3").replace("Invented for a test", "Lab A"))
    write("b/line.yaml", LINE.replace("VALUE", "860.1").replace("Invented for a test", "Lab B"))
    folder = build(TWO_LABS.replace("OTHER", "b/line.yaml"), formats="csv,html")
    by_hand = 2 * 870.3 / 860.1 * ((0.4 / 870.3) ** 2 + (0.4 / 860.1) ** 2) ** 0.5
    assert numbers(rows_of(folder / "data" / "t.csv"), "U") == pytest.approx([by_hand], rel=1e-5)
    page = (folder / "html" / "index.html").read_text(encoding="utf-8")
    assert "Invented (Lab A)" in page
    assert "Invented (Lab B)" in page


def test_two_files_of_one_name_are_both_credited(build, write):
    for folder, title in (("a", "First oil"), ("b", "Second oil")):
        write(f"{folder}/line.yaml", LINE.replace("VALUE", "870").replace("title: Invented", f"title: {title}"))
    page = build(TWO_LABS.replace("OTHER", "b/line.yaml"), formats="html") / "html" / "index.html"
    assert "Models: “First oil” and “Second oil”, version 1" in page.read_text(encoding="utf-8")


def test_a_file_shares_its_errors_with_one_that_extends_it(rows, write):
    write("a/line.yaml", LINE.replace("VALUE", "870.3"))
    write("b/copy.yaml", "kind: model\nextends: ../a/line.yaml\ntitle: The same\n")
    text = TWO_LABS.replace("OTHER", "b/copy.yaml").replace("A / B", "A + B")
    assert numbers(rows(text), "U [kg/m3]") == pytest.approx([2 * 0.8], rel=1e-5)


def test_a_formula_takes_measured_values_of_a_fluid_with_phases(rows, write):
    write("d.csv", "T [K],p [bar],rho [kg/m3]\n300,1,996.6\n")
    text = TABLE + "model: coolprop:Water\nfile: d.csv\naxes: {T: {column: T}, p: {column: p}}\n"
    (row,) = rows(text + "columns: {m: {quantity: rho, column: rho}, d: {formula: m - rho, decimals: 4}}\n")
    assert float(row["d [kg/m3]"]) == pytest.approx(996.6 - PropsSI("D", "T", 300, "P", 1e5, "Water"), abs=1e-4)


def test_a_column_without_a_symbol_names_its_property_beside_its_model(build, write):
    write("m.yaml", FORMULA + "inputs: {T: {unit: K}}\noutputs: {thickness_liquid: {unit: Pa s, formula: 1 / T}}\n")
    text = TABLE + "model: coolprop:Water\naxes: {T: [300 K]}\ncolumns: {p: , thickness_liquid: {model: m.yaml}}\n"
    assert "Thickness liquid, Invented" in (build(text, formats="html") / "html" / "index.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize("models", ["model: coolprop:Water", "models: [coolprop:Water, coolprop:HeavyWater]"])
def test_a_mean_error_names_the_row_that_it_leaves_out(write, models):
    write("d.csv", "T [K],p [MPa],rho [kg/m3]\n300,0.1,996.56\n350,0.1,973.73\n2200,0.1,0.0985\n500,0.1,0.43514\n")
    text = f"kind: comparison\ntitle: C\n{models}\nfile: d.csv\nsource: x\ninputs: {{T: T, p: p}}\n"
    text += "errors: {e: {outputs: {rho: rho}, relative: true, decimals: 2}}\n"
    edition = propbook.build(write("t.yaml", text), formats="csv")
    row = rows_of(edition.folder / "data" / "t.csv")[0]
    assert (row["points"], row["e [%]"]) == ("3", "0.00")
    for words in (row["note"], edition.warnings[0]):
        assert "leaves out 1 of 4 points: row 3 of the data (T = 2200 K, p = 0.1 MPa). T is above 2000 K" in words
