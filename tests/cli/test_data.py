"""`propbook data`. The files' numbers are invented."""

import json

import openpyxl
import pytest

from propbook.spec.data.file import read_data
from thermoml import PRESSURE, SOURCE, VAPOR_PRESSURES, T, block, constraint, measured, report


def blocks_of(run, name):
    ran = run("data", name, "--json")
    assert ran.code == 0, ran.err
    return json.loads(ran.out)["blocks"]


def test_thermoml_has_its_source_and_each_block(write, run):
    densities = block([T], measured("Mass density, kg/m3"), [(200, 524)], phases=["Liquid"], more=constraint("a: b", 1))
    write("d.xml", report(VAPOR_PRESSURES, densities, "<ReactionData/>"))
    first, second = blocks_of(run, "d.xml")
    assert (first["block"], first["rows"], first["compounds"], second["phases"]) == (1, 3, ["ethane"], ["liquid"])
    found = [(each["name"], each["unit"], each["role"], each["first"], each["greatest"]) for each in first["columns"]]
    assert found == [("Temperature", "K", "variable", 200, 240), (PRESSURE, "kPa", "property", 217, 967)]
    out = run("data", "d.xml").out
    assert f"Source: {SOURCE}\n\nblock: 1  (ethane; gas + liquid; 3 rows)" in out
    assert "Data on reactions are not read" in out
    printed = next(line for line in out.split("\n") if "constraint" in line).split("  ")[1]
    assert printed == '"a: b"'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T [K],p [kPa]\n1,2\n3,4\n", {"T": "K", "p": "kPa"}),
        ("Run of 2001\nT/K;p/kPa\n1,5;2\n3;4,5\n", {"T": "K", "p": "kPa"}),
        ("A title of many words\nT p\nK kPa\n1 2\n3 4\n", {"T": "K", "p": "kPa"}),
        ("# Oxygen\n# T(K)\tCp\n1\t2\n3\t4\n", {"T": "K", "Cp": ""}),
        ("1,2\n3,4\n", {"1": "", "2": ""}),
        ("name,kind,x\na,b,\nc,d,1\n", {"name": "", "kind": "", "x": ""}),
        ("T \\ w,0.1,0.2\n70,1,2\n80,3,4\n", {"T \\ w": "", "0.1": "", "0.2": ""}),
        (
            "Temp,Pressure (psig),\n(°F),Liquid,Vapor\n0,19.4,19.3\n20,37.8,37.6\n",
            {"Temp": "degF", "Pressure Liquid": "psig", "Pressure Vapor": "psig"},
        ),
    ],
)
def test_a_text_file_is_shown_as_a_spec_with_those_names_reads_it(write, run, text, expected):
    path = write("d.csv", text)
    (found,) = blocks_of(run, path)
    assert {column["name"]: column["unit"] for column in found["columns"]} == expected
    data = read_data(path, expected)
    assert found["rows"] == len(data.rows) == 2
    assert [data.position(name) for name in expected] == list(range(len(expected)))


def test_a_cell_that_is_no_number_is_reported(write, run):
    assert "In 'p', cell B3: 'oops' is not a number" in run("data", write("d.csv", "T,p\n1,2\n2,oops\n3,4\n")).out


def test_each_sheet_is_a_block(write, run):
    book = openpyxl.Workbook()
    book.active.append(["Only a note"])
    book.create_sheet("Empty")
    sheet = book.create_sheet("Run 2")
    for row in (["T [K]", "x"], [300, 0.5]):
        sheet.append(row)
    book.save("d.xlsx")
    note, data = blocks_of(run, "d.xlsx")
    assert "needs a header line" in note["problem"]
    assert (data["sheet"], data["rows"], [column["first"] for column in data["columns"]]) == ("Run 2", 1, [300, 0.5])


@pytest.mark.parametrize(("name", "text"), [("d.xml", "<html/>"), ("d.csv", ""), ("d.xlsx", "text")])
def test_a_file_without_data_is_bad_input(write, run, name, text):
    ran = run("data", write(name, text))
    assert (ran.code, ran.out) == (2, "")
    assert name in ran.err
