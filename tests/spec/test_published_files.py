"""Data files in the shapes that their sources give them. The shapes are real; the numbers are rounded, or invented."""

import io

import numpy as np
import openpyxl
import pytest

import propbook
from propbook.spec.data.file import read_data
from propbook.spec.data.headings import read_heading
from support import TABULATED, numbers, rows_of

NAN = float("nan")
# Each shape is its rows, and then for some columns the name to ask by, the unit and the numbers.
SHAPES = {
    "webbook": (
        [
            ["Temperature (K)", "Density (l, kg/m3)", "Cp (l, J/g*K)", "Cp (v, J/g*K)", "Surf. Tension (l, N/m)"],
            ["290.00", "804.67", "3.6756", "3.6145", "0.0016751"],
            ["304.13", "467.60", "undefined", "infinite", "undefined"],
        ],
        {
            "Temperature": ("K", [290, 304.13]),
            "Cp (l, J/g*K)": ("J/(g K)", [3.6756, NAN]),
            "Cp (v)": ("J/(g K)", [3.6145, NAN]),
            "Density": ("kg/m3", [804.67, 467.6]),
        },
    ),
    "refprop": (
        [
            ["1: R134a: V/L sat. T=0 to 10 °C"],
            ["", "", "Liquid", "Vapor", ""],
            ["", "Temperature", "Density", "Density", "Quality"],
            ["", "(°C)", "(kg/m³)", "(kg/m³)", "(kg/kg)"],
            ["1", "0.0", "1294.8", "14.428", "Subcooled"],
            ["2", "10.0", "1261.0", "20.226", "0.5"],
        ],
        {
            "Temperature": ("degC", [0, 10]),
            "Vapor Density": ("kg/m3", [14.428, 20.226]),
            "liquid density": ("kg/m3", [1294.8, 1261]),
            "Quality": ("kg/kg", [NAN, 0.5]),
        },
    ),
    "janaf": (
        [
            ["Aluminum (Al)", "Al1(ref)"],
            ["T(K)", "Cp", "-[G-H(Tr)]/T", "H-H(Tr)", "delta-f H", "log Kf"],
            ["0", "0.", "INFINITE", "-4.539", "0.", "0."],
            ["933.450", "32.959", "40.474", "17.982", "CRYSTAL <--> LIQUID"],
            ["933.450", "31.751", "40.474", "28.693", "TRANSITION"],
        ],
        {
            "T": ("K", [0, 933.45, 933.45]),
            "-[G-H(Tr)]/T": (None, [NAN, 40.474, 40.474]),
            "delta-f H": (None, [0, NAN, NAN]),
        },
    ),
    "grouped digits": (
        [
            ["t, °C", "p, MPa", "vV, cm3/g"],
            ["1", "0.000 657 1", "192 439."],
            ["2", "0.000\u2009706\u20090", "179 758."],
        ],
        {"p": ("MPa", [0.0006571, 0.000706]), "vV": ("cm3/g", [192439, 179758])},
    ),
    "powers of ten": (
        [["T/K", "D/(m2/s)"], ["300", "2.5×10^-9"], ["310", "3.1 x 10-9"], ["320", "3.9D-09"]],
        {"D": ("m2/s", [2.5e-9, 3.1e-9, 3.9e-9])},
    ),
    "behind a hash": (
        [["# Oxygen"], ["# T(K)", "Cp"], ["200", "29.1"], ["300", "29.4"]],
        {"T": ("K", [200, 300]), "Cp": (None, [29.1, 29.4])},
    ),
    "no header": ([["1", "2"], ["10", "414.6"]], {"1": (None, [1, 10]), "2": (None, [2, 414.6])}),
    "numbers under a header": (
        [["Title"], ["T [K]", "p [kPa]"], ["0", "292.8"], ["10", "414.6"]],
        {"1": ("K", [0, 10]), "2": ("kPa", [292.8, 414.6])},
    ),
    "numbers under symbols that are units too": (
        [["Water (H2O)", "H2O1(g)"], ["T(K)", "Cp", "S"], ["100", "33.3", "152.39"]],
        {"1": ("K", [100]), "2": (None, [33.3]), "3": (None, [152.39])},
    ),
    "units without brackets": (
        [["Temp °F", "hf kJ/kg", "Density kg/m3", "Cp/R"], ["20", "83.91", "998.2", "9.07"]],
        {"Temp": ("degF", [20]), "hf kJ/kg": ("kJ/kg", [83.91]), "Density": ("kg/m3", [998.2]), "Cp/R": (None, [9.07])},
    ),
    "a spanning heading and a footnote": (
        [
            ["Temp", "Pressure (psig)", ""],
            ["(°F)", "Liquid", "Vapor"],
            ["0", "19.4", "19.3"],
            ["20", "37.8", "37.6"],
            ["Values are for reference only"],
        ],
        {"Temp": ("degF", [0, 20]), "Pressure Vapor": ("psig", [19.3, 37.6]), "Liquid": ("psig", [19.4, 37.8])},
    ),
    "panels side by side": (
        [["°F", "psig", "°F", "psig"], ["0", "6.5", "40", "35.0"], ["20", "18.4"]],
        {"°F": ("degF", [0, 20, 40]), "psig": ("psig", [6.5, 18.4, 35])},
    ),
}


def separated(rows, separator, end="\n", decimal="."):
    def cell(text):
        text = text.replace(".", decimal) if (text[:1].isdigit() and ":" not in text) or text[:2] == "-4" else text
        return f'"{text}"' if separator in text else text

    return "".join(separator.join(map(cell, row)) + end for row in rows)


def aligned(rows):
    return "".join("".join(f"{cell:<26}" for cell in row).rstrip() + "\n" for row in rows)


def workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([cell or None for cell in row])
    book.save(stream)
    return stream.getvalue()


SAVED = {
    "tabs": lambda rows: separated(rows, "\t").encode(),
    "tabs, UTF-16, CRLF": lambda rows: separated(rows, "\t", "\r\n").encode("utf-16"),
    "commas, BOM, CR": lambda rows: separated(rows, ",", "\r").encode("utf-8-sig"),
    "semicolons, decimal commas, Windows-1252": lambda rows: (
        separated(rows, ";", "\r\n", ",").replace("\u2009", "\u00a0").encode("cp1252")
    ),
    "aligned": lambda rows: aligned(rows).encode(),
    "xlsx": workbook,
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_reads_however_it_is_saved(write, shape, saved):
    rows, columns = SHAPES[shape]
    data = read_data(write("d.xlsx" if saved == "xlsx" else "d.txt", SAVED[saved](rows)), columns)
    for name, (unit, values) in columns.items():
        assert (data.unit(name) and data.unit(name).name) == unit, name
        assert data.numbers(name).values == pytest.approx(values, nan_ok=True), name


@pytest.mark.parametrize(
    ("cell", "name", "unit"),
    [
        ("Enthalpy h kJ/kg", "Enthalpy h", "kJ/kg"),
        ("Specific heat cp kJ/kg K", "Specific heat cp", "kJ/kg K"),
        ("Density in kg/m3", "Density", "kg/m3"),
        ("Conductivity Btu in/h ft2 F", "Conductivity", "Btu in/h ft2 F"),
        ("Viscosity mPa s", "Viscosity", "mPa s"),
        ("Pressure P/kPa", "Pressure P", "kPa"),
        ("Temperature T/K", "Temperature T", "K"),
        ("Speed m/s", "Speed", "m/s"),
        ("h/kJ/kg", "h", "kJ/kg"),
        ("rho/kg m-3", "rho", "kg m-3"),
        ("Cp J mol-1 K-1", "Cp", "J mol-1 K-1"),
        ("Pressure bar (g)", "Pressure", "bar (g)"),
        ("Pressure (bar(g))", "Pressure", "bar(g)"),
        ("Cp (l) (J/g K)", "Cp (l)", "J/g K"),
        ("Glycol wt%", "Glycol", "wt%"),
        ("Time (s)", "Time", "s"),
        ("kJ/kg", "kJ/kg", "kJ/kg"),
        *((cell, cell, None) for cell in ("Cp (l)", "H/RT", "1000/T", "1/T", "Sample A", "Run 2")),
    ],
)
def test_a_heading_splits_into_name_and_unit(cell, name, unit):
    heading = read_heading(cell)
    assert (name in heading.names, heading.unit) == (True, unit)


def table(columns, more=""):
    return f"kind: table\ntitle: T\nfile: d.txt\ncolumns: {columns}\n{more}"


def test_an_unbracketed_unit_converts_and_agrees_with_the_spec(write, build):
    write("d.txt", "T [degC],hf kJ/kg,Density kg/m3\n100,419.17,958.3\n")
    folder = build(table("{hf: {column: hf kJ/kg}, rho: {column: Density kg/m3, unit: kg/m3}}"), units="us")
    assert list(rows_of(folder / "data/t.csv")[0].items())[:2] == [("hf [Btu/lb]", "180.21"), ("rho [lb/ft3]", "59.82")]


def test_further_words_for_an_empty_cell(write, build, mistakes):
    write("d.txt", "T,mu\n1,frozen\n2,-999\n3,4\n")
    assert "list it under 'missing_words'" in mistakes(table("{mu: {column: mu}}"))
    rows = rows_of(build(table("{mu: {column: mu}}", "missing_words: [Frozen, -999]")) / "data/t.csv")
    assert [row["mu"] for row in rows] == ["", "", "4"]


def test_a_trade_charts_vacuum_is_never_read_as_a_pressure(write, build, mistakes):
    write("d.txt", "°F\tpsig\n-40\t14.8*\n-30\t(9.8)\n0\t6.5\n* Inches of mercury below 1 atm\n")
    assert "add 'vacuum: inHg'" in mistakes(table("{p: {column: psig}}"))
    rows = rows_of(build(table("{p: {column: psig}}", "vacuum: inHg")) / "data/t.csv")
    assert numbers(rows, "p [psig]") == pytest.approx([-14.8 * 0.49115, -9.8 * 0.49115, 6.5], abs=0.005)


@pytest.mark.parametrize(
    ("saved", "name", "said"),
    [
        ("\tLiquid\tVapor\nT\tDensity\tDensity\n0\t1294\t14\n", "Density", "'Liquid Density' or 'Vapor Density'"),
        ("T,Cv\n1,2\n", "Cp", "has no column 'Cp'. It has: T, Cv."),
        ("T,Flow (Nm3/h)\n1,2\n", "Flow", "could be a normal cubic meter"),
        ("T,p\n#DIV/0!,2\n1,2\n", "T", "'#DIV/0!' is not a number"),
        ("T,p\nK,furlongz\n1,2\n", "p", "unknown unit 'furlongz'"),
    ],
)
def test_a_doubtful_column_gets_a_question(write, mistakes, saved, name, said):
    write("d.txt", saved)
    assert said in mistakes(table(f"{{x: {{column: {name}}}}}"))


@pytest.mark.lengthy
def test_a_file_of_too_many_cells_is_refused_before_it_is_cut_up(write, mistakes, monkeypatch):
    write("d.txt", "a,b,c,d\n" + "1,2,3,4\n" * 600_000)
    monkeypatch.setattr("propbook.spec.data.cells.Row", None)
    assert "the limit is 2,000,000" in mistakes(
        table("{a: {column: a}, b: {column: b}, c: {column: c}, d: {column: d}}")
    )


STEAM = """\
p [MPa],T [degC],h [kJ/kg],Phase
0.1,50,209.4,liquid
0.1,99.606,417.5,liquid
0.1,99.606,2674.9,vapor
0.1,150,2776.6,vapor
0.1,200,2875.5,vapor
0.2,50,209.5,liquid
0.2,120.21,504.7,liquid
0.2,120.21,2706.2,vapor
0.2,150,2769.1,vapor
0.2,200,2870.7,vapor
"""


@pytest.mark.parametrize("inputs", ["{p: , T: }", "{T: , p: }"])
def test_a_steam_table_is_interpolated_within_each_phase(write, inputs):
    write("d.txt", STEAM)
    model = propbook.load_model(write("m.yaml", f"{TABULATED}file: d.txt\ninputs: {inputs}\noutputs: {{h: }}"))
    state = {"T": np.array([97, 105, 70, 175, 110]) + 273.15, "p": np.array([0.1, 0.1, 0.15, 0.15, 0.15]) * 1e6}
    found, true = model.evaluate(**state), propbook.load_model("coolprop:Water").evaluate(**state)
    assert found["h"][:4] == pytest.approx(true["h"][:4], rel=2e-3)
    assert found["phase"].tolist() == ["liquid", "vapor", "liquid", "vapor", ""]
    assert found.status.tolist() == ["ok"] * 4 + ["none"]


def test_a_janaf_transition_parts_two_phases(write):
    write("d.txt", "T(K)\tH\tx\n900\t16.9\t0\n933\t18.0\tCRYSTAL <--> LIQUID\n933\t28.7\tTRANSITION\n1000\t30.8\t0\n")
    model = propbook.load_model(write("m.yaml", TABULATED + "file: d.txt\ninputs: {T: }\noutputs: {H: }"))
    found = model.evaluate(T=[916.5, 966.5])
    assert (found["H"].tolist(), found["phase"].tolist()) == (pytest.approx([17.45, 29.75]), ["solid", "liquid"])


def test_without_phases_a_jump_gets_a_warning_and_a_mark(write, run):
    write("d.txt", "T [degC],h [kJ/kg]\n90,377.1\n95,398.1\n100,2675.8\n105,2686.1\n")
    write("m.yaml", TABULATED + "file: d.txt\ninputs: {T: }\noutputs: {h: }")
    ran = run("eval", "m.yaml", "T=97degC")
    assert "warning: m.yaml:8:11: h jumps between T = 95 °C" in ran.err
    assert "Status: extrapolated" in ran.out
    assert propbook.load_model("m.yaml").evaluate(T=np.array([92, 95, 100]) + 273.15).status.tolist() == ["ok"] * 3


COMPARISON = (
    "kind: comparison\ntitle: C\nmodel: coolprop:Water\nfile: d.txt\nsource: S\nby: %s\ninputs: {T: T, p: p}\n"
    "errors: {e: {outputs: {h: h}, relative: true, decimals: 2}}\n"
)


@pytest.mark.lengthy
def test_a_comparison_takes_each_saturated_row_in_its_own_phase(write):
    write("d.txt", STEAM)
    edition = propbook.build(write("t.yaml", COMPARISON % "Phase"), formats="csv")
    assert edition.warnings == ()
    assert max(numbers(rows_of(edition.folder / "data/t.csv"), "e [%]")) <= 0.01
    write("d.txt", STEAM.replace("Phase", "Kind"))
    (warning,) = propbook.build(write("t.yaml", COMPARISON % "Kind"), formats="csv").warnings
    assert "in 4 of the rows" in warning and "Add a 'phase' column" in warning
    assert propbook.build(write("t.yaml", COMPARISON % "Kind" + "phase: Kind"), formats="csv").warnings == ()


def test_a_row_headed_sat_is_the_models_saturated_state(write, build):
    write("d.txt", "T [degC],h [kJ/kg]\nSat.,2675.0\n100,2675.8\n150,2776.6\n")
    more = "model: coolprop:Water\nfixed: {p: 0.1 MPa}\naxes: {T: {column: T}}"
    first = rows_of(build(table("{h: {decimals: 1}}", more)) / "data/t.csv")[0]
    assert (first["T [degC]"], first["h [kJ/kg]"]) == ("99.606", "2674.9")
