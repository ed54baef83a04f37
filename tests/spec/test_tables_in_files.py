"""Where a file's tables are, what their headings say, and how a spec picks one. The numbers are rounded or invented."""

import json
import re

import numpy as np
import openpyxl
import pytest

import propbook
from propbook.spec.data.file import read_data
from propbook.spec.data.headings import read_heading
from support import FORMULA, TABULATED, numbers, rows_of


def table(columns, more="", file="d.csv"):
    return f"kind: table\ntitle: T\nfile: {file}\ncolumns: {columns}\n{more}"


@pytest.fixture
def printed(write, build):
    """The numbers that a table prints in SI units, by heading."""

    def print_table(data, columns, more="", units="si"):
        write("d.csv", data)
        rows = rows_of(build(table(columns, more), units=units) / "data/t.csv")
        return {heading: numbers(rows, heading) for heading in list(rows[0])[:-2]}

    return print_table


@pytest.fixture
def model(write):
    def load(data, keys):
        write("d.csv", data)
        return propbook.load_model(write("m.yaml", f"{TABULATED}file: d.csv\n{keys}"))

    return load


def read(write, data, *names):
    found = read_data(write("d.csv", data), names)
    return [found.numbers(name).values.tolist() for name in names]


@pytest.mark.parametrize(
    "data",
    [
        "\tVapor\nT\tv\n(degC)\t(cm3/g)\n20\t57 757\n30\t32 878\n",
        "      Vapor\nT     v\n20    57 757\n30    32 878\n",
        "T,v\n20,57 757\n30,32 878\n",
        "T v\n20 57757\n30 32878\n",
        "T, °C  v, cm3/g\n20,0  57757,0\n30,0  32878,0\n",
        "T\tv\n20\t\t57757\n30\t\t32878\n",
        "T v\n20\t57757\n30\t32878\n",
        "| T | v |\n|---|---|\n| 20 | 57757 |\n| 30 | 32878 |\n",
        "name  T  v\nwater 20.0 57757\nair   30.0  32878\n",
        "T,v,note\n20,57757,a; b\n30,32878,c; 5\n",
        "# T,v\n# K,cm3/g\n20,57757\n# 25,1\n30,32878\n",
        "Sample,ABC\nMass,1.5\nname,T,v\na,20,57757\nb c, 30,32878\n",
        "sample,T [K],v [cm3/g],comment\n,-,-,\nAlpha one,20,57757,first run\nBeta,30,32878,\n",
        "sample,T,v\nblank,20,57757\n2,30,32878\nSource: Doe, 2001\n",
        "PT chart, R-134a\nT,v,T,v\n20,57757,30,32878\n",
        "T,v\nT,v\n20,57757\n30,32878\n",
        "name,x,T,v\nSource: Doe,a,20,57757\nNote,b,30,32878\n",
        "Water\nT,v\n20,57757\n\nWater\nT,v\n30,32878\nEND\n",
    ],
)
def test_the_files_separator_and_header_give_exactly_its_rows(write, data):
    assert read(write, data, "T", "v") == [[20, 30], [57757, 32878]]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ("T,v\n1,2\nAt 5 bar\n3,4\n", "2: cells A4:B4; At 5 bar"),
        ("T,v\n1,2\nsensor failed,replaced\n3,4\n", "several tables"),
        ("T,v\n1,2\n\nSecond run, after cleaning\n3,4\n", "several tables"),
        ("T,v\nK,m3/kg\n1,2\ndegC,L/kg\n3,4\n", "several tables"),
        ("T,v,h\n1,2,3\nPressure,5,bar\n3,4,5\n", "several tables"),
        ("name,T,v\na,1,2\n\nSecond rig\na,3,4\n", "several tables"),
        ("# Ethanol\nT,v\n1,2\n# Methanol\nT,v\n3,4\n", "2: cells A5:B6; Methanol"),
        ("# p = 1 bar\nT,v\n1,2\n# p = 5 bar\n3,4\n", "several tables"),
        ("T,v\n1,2\ntbd,tbd\n3,4\n", "cell A3: 'tbd' is not a number"),
        ("name,T,v\na,1,2\n\nb,,frozen\nc,3,4\n", "'frozen' is not a number"),
        ("T,v\n1,2\n1O,\n", "'1O' is not a number"),
        ("T,v\n1,2\n3 K,4 m3\n", "'3 K' is not a number"),
        ("T,v\n1 K,2 m3\n3,4\n", "'1 K' is not a number"),
        ("T,v\n1,2\nT\n3,4\n", "several tables"),
        ("T  v\n-270-10.8 -9.1\n1  2\n3  4\n", "not a number|differ in their number of cells"),
        ("T  v\n1  2  3\n4  5  6\n", "differ in their number of cells"),
    ],
)
def test_no_row_is_passed_over_or_joined_unasked(write, data, said):
    with pytest.raises(propbook.InputError, match=said):
        read(write, data, "T", "v")


def test_without_a_header_a_space_that_may_part_cells_is_a_question(write):
    with pytest.raises(propbook.InputError, match="Add a header"):
        read(write, "20  57 757\n30  32 878\n", "2")


STACKED = """\
,p = 1 bar,,,p = 2 bar,
T,v,h,,v,h
degC,m3/kg,kJ/kg,,m3/kg,kJ/kg
200,2.172,2875.5,,1.081,2870.7
250,2.406,2974.5,,1.199,2971.2
,,,,,
,p = 5 bar,,,p = 10 bar,
T,v,h,,v,h
degC,m3/kg,kJ/kg,,m3/kg,kJ/kg
200,0.425,2855.8,,0.206,2828.3
250,0.474,2961.0,,0.233,2943.1
"""
SHEET = """\
Calibration,,
sample,index,
1,1.35,
,,
Runs,,
run,x,T [K]
1,0.1,350.1
2,0.4,341.7
,,
Reduction,,
run,gamma1,gamma2
1,1.5,1.01
"""


def test_a_heading_holds_only_for_the_rows_of_its_own_block(write):
    assert read(write, STACKED, "T", "p = 1 bar h") == [[200, 250], [2875.5, 2974.5]]
    assert read(write, STACKED, "T", "p = 10 bar h") == [[200, 250], [2828.3, 2943.1]]


def test_a_centered_heading_spans_the_columns_on_both_sides(write):
    assert read(write, ",,1 bar,,,2 bar,\nT,v,h,s,v,h,s\n1,2,3,4,5,6,7\n", "1 bar v", "2 bar v") == [[2], [5]]


@pytest.mark.parametrize("keys", ["", "block: 2", "cells: A6:C8", "cells: $c$8:$b$6"])
def test_one_table_of_a_sheet_by_its_columns_its_number_or_its_cells(printed, keys):
    assert printed(SHEET, "{x: {column: x}}", keys) == {"x": [0.1, 0.4]}


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ("", "several tables of d.csv could be meant"),
        ("block: 4", "has no block 4"),
        ("block: 1", "the table in the cells A2:B3 of d.csv has no column 'run'"),
        ("block: [2, 3]", "blocks 2 and 3 have different headers"),
        ("block: [2, 2]", "listed twice"),
        ("block: 2\ncells: A6:C8", "Keep one"),
        ("cells: A6", "t.yaml:5:8: 'A6' is not a range of cells"),
        ("cells: H1:K9", "no rows of data in the cells H1:K9"),
        ("cells: A6:C12", "Give the 'cells' of one"),
    ],
)
def test_a_wrong_choice_is_named(write, mistakes, keys, said):
    write("d.csv", SHEET)
    assert said in mistakes(table("{run: {column: run}}", keys))


@pytest.mark.parametrize("file", ["d.csv", "d.txt", "d.xlsx"])
def test_the_keys_that_the_command_lists_pick_those_tables(write, run, build, file):
    lines = [line.split(",") for line in SHEET.splitlines()]
    write("d.csv", SHEET), write("d.txt", "\n".join("".join(cell.ljust(9) for cell in line).rstrip() for line in lines))
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append([None, *(cell or None for cell in line)])
    book.save("d.xlsx")
    blocks = json.loads(run("data", file, "--json").out)["blocks"]
    assert [block["title"] for block in blocks] == ["Calibration", "Runs", "Reduction"]
    assert f"block: 2  (Runs; cells {'B6:D8' if file == 'd.xlsx' else 'A6:C8'}; 2 rows)" in run("data", file).out
    for key in ("block", "cells"):
        folder = build(table("{run: {column: run}}", f"{key}: {blocks[1][key]}", file))
        assert numbers(rows_of(folder / "data/t.csv"), "run") == [1, 2]


def test_the_listed_cells_of_a_block_keep_the_header_above_them(printed):
    assert printed("T [K],v\n1,2\nAt 5 bar\n3,4\n", "{T: {column: T}}", "cells: A4:B4", units=None) == {"T [K]": [3]}


def test_a_block_is_counted_within_its_sheet(write, build, mistakes):
    book = openpyxl.Workbook()
    for sheet, first in ((book.active, 1), (book.create_sheet("Second"), 3)):
        for row in (["Cold"], ["a", "b"], [first, 0], [], ["Hot"], ["a", "b"], [first + 1, 0]):
            sheet.append(row)
    book.save("d.xlsx")
    assert "several sheets" in mistakes(table("{a: {column: a}}", "block: 2", "d.xlsx"))
    folder = build(table("{a: {column: a}}", "block: 2\nsheet: Second", "d.xlsx"))
    assert numbers(rows_of(folder / "data/t.csv"), "a") == [4]


def test_cells_leave_out_totals_and_a_neighbour(printed):
    assert printed("T,v,T\n1,2,7\n3,4,8\nTotal,6,9\n", "{t: {column: T}}", "cells: A1:B3") == {"t": [1, 3]}


@pytest.mark.parametrize("keys", ["block: 2", "cells: A5:C7"])
@pytest.mark.parametrize(
    "spec",
    [
        "kind: comparison\ntitle: C\nmodel: ethane-ethylene\nsource: S\nby: T\nfile: d.csv\n%s\n"
        "inputs: {T: T, x: x}\nerrors: {a: {outputs: {alpha: a}}}",
        "kind: chart\ntitle: C\nmodel: ethane-ethylene\naxes: {T: [250 K], x: {from: 0, to: 1}}\nhorizontal: x\n"
        "vertical: alpha\npoints:\n- {file: d.csv, %s, inputs: {T: T, x: x}, outputs: {alpha: a}}",
    ],
    ids=["comparison", "chart"],
)
def test_other_items_pick_a_table_alike(write, run, spec, keys):
    write("d.csv", "Old\nT [K],x,a\n250,0.5,1.9O\nNew\nT [K],x,a\n250,0.4,1.4\n250,0.6,1.4\n")
    ran = run("check", write("t.yaml", spec % keys.replace("A5:C7", '"A5:C7"')))
    assert (ran.code, "warning" in ran.err) == (0, False), ran.err


@pytest.mark.parametrize(
    ("cell", "name", "unit", "power"),
    [
        ("mu x 10^5", "mu", None, 5),
        ("mu×10⁵ (Pa s)", "mu", "Pa s", 5),
        ("10⁵·η/Pa·s", "η", "Pa·s", 5),
        ("mu (Pa s x 10^-5)", "mu", "Pa s", -5),
        ("mu (x10^5 Pa s)", "mu", "Pa s", 5),
        ("k x 103, W/mK", "k", "W/mK", 3),
        ("B_x1000", "B", None, 3),
        ("100 w", "w", None, 2),
        ("rho/1000", "rho", None, 3),
        ("mu/(10^-5 Pa s)", "mu", "(10^-5 Pa s)", None),
        ("mu [1e-5 Pa s]", "mu", "1e-5 Pa s", None),
        *(
            (cell, cell, None, None)
            for cell in ("x10", "1000/T", "p = 1e5 Pa", "100 kPa", "Water at 1 atm", "Run 10-12")
        ),
    ],
)
def test_a_factor_in_a_heading_is_kept(cell, name, unit, power):
    heading = read_heading(cell)
    assert (name in heading.names, heading.unit, heading.power) == (True, unit, power)


@pytest.mark.parametrize("stated", ["", ", unit: 1e-5 Pa s"])
def test_a_multiple_in_a_row_of_units_is_read(write, model, stated):
    data = "T,mu,k\n(K),x10^-5 kg/ms,x10^-5 kW/mK\n280,1.75,2.47\n320,1.94,2.78\n"
    found = model(data, f"inputs: {{T: }}\noutputs: {{mu: {{column: mu{stated}}}, k: }}").evaluate(T=280)
    assert (found["mu"], found["k"]) == pytest.approx((1.75e-5, 0.0247))


@pytest.mark.parametrize(
    "head", ["T [K],mu x 10^5 (Pa s)", "T,mu\n,x 10^5\nK,Pa s", "T,mu\nK,x10^5 kg/ms", "T/K,10^5 mu/(Pa s)"]
)
def test_a_factor_is_a_question_which_the_advised_unit_settles(model, head):
    data, keys = f"{head}\n280,1.75\n320,1.94\n", "inputs: {T: }\noutputs: {mu: {%s}}"
    for stated in ("", "unit: Pa s", "unit: 1e-4 Pa s"):
        with pytest.raises(propbook.InputError, match="has a factor") as caught:
            model(data, keys % stated)
    applied, multiple = re.findall("'(unit: .*?)'", str(caught.value))
    assert model(data, keys % applied).evaluate(T=280)["mu"] == pytest.approx(1.75e-5)
    assert model(data, keys % multiple).evaluate(T=280)["mu"] == pytest.approx(1.75e5)
    assert model(data, keys % "unit: 1e-2 cP").evaluate(T=280)["mu"] == pytest.approx(1.75e-5)


@pytest.mark.parametrize(
    ("data", "line"),
    [
        ("All viscosities x 10^-6\nT,mu [Pa s]\n1,2\n", 1),
        ("# Multiply by 1000\nT,mu [Pa s]\n1,2\n", 1),
        ("T,mu [Pa s]\nViscosity in millionths\n1,2\n", 2),
        ("T,mu [Pa s]\n1,2\n* Values ×10⁻⁶\n", 3),
        ("p = 2 x 10^5 Pa\nT,mu [Pa s]\n1,2\n", None),
    ],
)
def test_a_factor_in_a_remark_gets_a_warning_which_the_advised_unit_settles(write, run, data, line):
    write("d.csv", data)
    said = run("check", write("t.yaml", table("{a: {column: mu, unit: Pa s}}"))).err
    assert f"line {line} of d.csv has a factor" in said if line else "factor" not in said
    ran = run("check", write("t.yaml", table("{a: {column: mu, unit: 1e-6 Pa s}}")))
    assert (ran.code, "factor" in ran.err) == ((0, False) if line else (2, False))


def test_tables_side_by_side_are_picked_or_joined(printed):
    data, columns = "Cold,,,Hot,\nT,v,,T,v\n1,2,,5,6\n3,4,,,\n", "{v: {column: v}}"
    assert printed(data, columns, "block: 2") == {"v": [6]}
    assert printed(data, columns, "block: [1, 2]") == {"v": [2, 4, 6]}


def test_of_two_units_the_spec_must_name_one(model):
    data, keys = "T [degF],y\n[degC],-\n20,1\n30,2\n", "inputs: {T: {%s}}\noutputs: {y: }"
    for stated in ("", "unit: K"):
        with pytest.raises(propbook.InputError, match="two units, degF and degC"):
            model(data, keys % stated)
    assert model(data, keys % "unit: degC").evaluate(T=303.15)["y"] == 2


@pytest.mark.parametrize("place", ["columns: {T: {column: T%s}, %s}", "axes: {T: {column: T%s}}\ncolumns: {%s}"])
def test_the_advice_on_printing_another_unit_works(write, build, mistakes, place):
    write("d.csv", "T [K]\n300.15\n")
    spec = (
        "kind: table\ntitle: T\nfile: d.csv\n"
        + ("model: coolprop:Water\nfixed: {p: 1 bar}\n" * ("axes" in place))
        + place
    )
    (advised,) = re.findall("such as '(.*)'", mistakes(spec % (", unit: degC", "a: {formula: '1'}")))
    assert numbers(rows_of(build(spec % ("", advised)) / "data/t.csv"), "T_converted [degC]") == [27]


MATRIX = "layout: matrix\ninputs: {T: {%s}, p: {%s}}\noutputs: {h: {%s}}\n"
BODY = "\n200;2875,5;2855,8\n250;2974,5;2961,0\n"


@pytest.mark.parametrize(
    "head",
    [
        "Enthalpy, kJ/kg\nT [degC];1 bar;5 bar",
        "h (kJ/kg)\n°C;p = 100 kPa;p = 0,5 MPa",
        "Steam, 100 wt%\nh in kJ/kg\nT (°C) \\ p (bar);1;5",
        "Enthalpy [kJ/kg]\n;p [bar];\nT [°C];1;5",
        "T;h [kJ/kg];\n°C;1 bar;5 bar",
    ],
)
def test_a_matrix_gives_its_own_units(model, head):
    assert model(head + BODY, MATRIX % ("", "", "")).evaluate(T=523.15, p=5e5)["h"] == pytest.approx(2961e3)


@pytest.mark.parametrize(
    ("head", "said"),
    [
        ("T (degF);1;5", "the file says that 'T' is in degF"),
        ("T;1 MPa;5 MPa", "the file says that 'p' is in MPa"),
        ("Enthalpy (Btu/lb)\nT;1;5", "the file says that 'h' is in Btu/lb"),
        ("h x 10^-3\nT;1;5", "has a factor"),
        ("p \\ T;1;5", "stands in the place of the other input"),
        ("T;1 bar;5 K", "not of the kind of the first head"),
        ("p [bar];200 degC;250 degC", "'200 degC' does not fit 'p .bar.'"),
        (";400 K;500 K", "the file says that 'p' is in K"),
        (";T = 200;T = 250", "T runs across"),
        ("T;low;high", "Is the header missing?"),
    ],
)
def test_a_matrix_is_held_to_its_units(model, head, said):
    with pytest.raises(propbook.InputError, match=said):
        model(head + BODY, MATRIX % ("unit: degC", "unit: bar", "unit: kJ/kg"))


@pytest.mark.parametrize("unit", ["", "unit: '%'", "unit: kg/kg", "unit: wt%"])
def test_the_heads_of_a_matrix_keep_what_they_are_a_percentage_by(model, unit):
    data, keys = "T [K];10 wt%;20 wt%" + BODY, "layout: matrix\ninputs: {T: , w: {%s}}\noutputs: {y: }"
    assert model(data, keys % unit).evaluate(T=250, w=0.2)["y"] == 2961
    with pytest.raises(propbook.InputError, match="is in wt%"):
        model(data, keys % "unit: vol%")


@pytest.mark.parametrize(
    ("heading", "unit"), [("x weight %", "wt%"), ("x % v/v", "vol%"), ("x / mol %", "mol%"), ("x % by mass", "wt%")]
)
def test_a_heading_keeps_what_it_is_a_percentage_by(write, heading, unit):
    assert read_data(write("d.csv", f"T,{heading}\n1,2\n"), ["x"]).unit("x").name == unit


def test_each_output_may_have_its_own_block_and_blocks_may_be_joined(model):
    data = "First\nT;1;5\n200;1;2\n250;3;4\n\nSecond\nT;1;5\n200;5;6\n250;7;8\n\nMore\nT;10;20\n200;9;10\n250;11;12\n"
    keys = (
        "layout: matrix\ninputs: {T: {unit: K}, n: }\noutputs: {a: {block: 1}, b: {block: [2, 3]}, c: {cells: 'A7:C9'}}"
    )
    found = model(data, keys).evaluate(T=250, n=np.array([5, 20]))
    assert (found["a"][0], found["b"].tolist(), found["c"][0]) == (4, [8, 12], 8)


def decades(heads, starts, last=10):
    """A sensor's table of 0.04 mV per degree, whose last row has only `last` cells."""
    lines = ["degC" + "".join(f"{head:7}" for head in heads), "            Signal in mV"]
    for start in starts:
        sign = -1 if str(start).startswith("-") and min(heads) >= 0 else 1
        cells = [f"{0.04 * (int(start) + sign * head):7.3f}" for head in heads]
        lines.append(f"{start:>4}" + "".join(cells[:last] if start == starts[-1] else cells))
    return "\n".join(lines) + "\n"


FOLDED = "layout: folded\ninputs: {T: {column: degC}}\noutputs: {E: }\n"


@pytest.mark.parametrize(
    ("data", "keys", "ends"),
    [
        (decades(range(10), [0, 10, 20]), "", (0, 29)),
        (decades(range(11), [0, 10, 20], last=4), "", (0, 23)),
        (decades(range(10), ["-10", "-0", 0, 10]), "", (-19, 19)),
        (
            f"Type X\n{decades(range(0, -11, -1), [-10, 0])}\nType X\n{decades(range(11), [0, 10])}",
            "block: [1, 2]",
            (-20, 19),
        ),
    ],
    ids=["plain", "overlapping and short", "minus zero", "negative block"],
)
def test_a_folded_table_has_a_value_at_each_sum_of_heads(model, data, keys, ends):
    t = np.arange(ends[0], ends[1] + 2)
    found = model(data, FOLDED + keys).evaluate(T=t + 273.15)
    assert found["E"][:-1] == pytest.approx(0.04e-3 * t[:-1], abs=1e-12)
    assert found.status[-1] == "none"


def test_negative_rows_that_count_downwards_are_not_read_upwards(model):
    with pytest.raises(propbook.InputError, match="seem to count downwards"):
        model(decades(range(10), [-30, -20, -10, 0, 10]), FOLDED)


def test_a_note_in_a_janaf_transition_is_an_empty_cell(model):
    data = (
        "Invented\tX1(l,g)\nT(K)\tCp\tdelta-f H\tlog Kf\n340\t80.4\t-198.8\t22.0\n360.000\t80.8\tLIQUID <--> REAL GAS\n"
        "360.000\t40.0\tPRESSURE = 1 bar\n400\t39.5\t-163.0\t17.9\n500\t39.9\t-163.9\t13.6\n"
    )
    found = model(data, "inputs: {T: }\noutputs: {h_formation: {column: delta-f H, unit: kJ/mol}}").evaluate(T=400)
    assert found["h_formation"] == -163e3


@pytest.mark.parametrize("keys", ["block: 2", "cells: A5:B8"])
def test_a_fit_picks_its_table(write, run, keys):
    write("d.csv", "Old\nx,y\n1,9\nNew\nx,y\n1,2\n2,4\n3,6\n")
    write("m.yaml", FORMULA + "inputs: {x: }\nparameters: {a: 1}\noutputs: {y: a * x}\n")
    write("f.yaml", f"kind: fit\nmodel: m.yaml\nvary: [a]\nfile: d.csv\n{keys}\ninputs: {{x: x}}\ntargets: {{y: y}}\n")
    ran = run("fit", "f.yaml", "-o", "fitted.yaml")
    assert ran.code == 0, ran.err
    assert propbook.load_model("fitted.yaml").evaluate(x=2.5)["y"] == pytest.approx(5)


def test_scattered_points_are_no_grid(model):
    data = "a,b,y\n" + "".join(f"{a:.6f},{b:.6f},1\n" for a, b in np.random.default_rng(1).random((1100, 2)))
    with pytest.raises(propbook.InputError, match=r"1,100 points are no grid.*propbook fit"):
        model(data, "inputs: {a: , b: }\noutputs: {y: }")
