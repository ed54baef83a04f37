"""Files as people save them give the numbers of a clean file, or a message that names the cause."""

import contextlib
import csv
import io
import re
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import propbook
from propbook.book.loader import BookLoader
from propbook.spec.data.file import read_data
from support import TABLE, rows_of

SPEC = TABLE.replace("Volatility", "Volatilité à 5 °C")
MEASURED = "kind: table\ntitle: M\nfile: %s\ncolumns: {T: {column: T, unit: K}, p: {column: p, unit: MPa}}\n"
CLEAN = "T [K],p [MPa]\n278.15,3.5\n263.15,\n"
reusing = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def data_of(folder):
    return [path.read_bytes() for path in sorted((folder / "data").iterdir())]


@pytest.mark.lengthy
@pytest.mark.parametrize(
    "saved",
    [
        *(SPEC.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(SPEC.replace("\n", end) for end in ("\r\n", "\r", " \t\n", "\u00a0\n\n")),
        SPEC.replace(": ", ":\t"),
        SPEC.replace(": ", ":\u00a0").replace("\n  ", "\n\u00a0\u00a0").replace(", ", ",\u202f"),
        SPEC.replace("unit: K", "unit: “K”").replace("Volatilité à 5 °C", "„Volatilité à 5 °C“"),
        SPEC.replace("model:", "\u200bmodel:"),
    ],
)
def test_a_spec_however_it_is_saved(write, build, saved):
    clean = data_of(build(SPEC))
    assert data_of(propbook.build(write("mes données/t.yml", saved), "other", formats="csv").folder) == clean


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\n  x:", "\n\tx:", "t.yaml:6:1: YAML does not allow a tab"),
        ("Volatility", "“Ethane: volatility”", "typographic quotes"),
        ("Volatility", "“Run #2”", "typographic quotes"),
        ("Volatility", r'"C:\Users"', "single quotes"),
        ("Volatility", r'"\alpha"', "single quotes"),
        ("Volatility", r'"\ud800"', "single quotes"),
    ],
)
def test_what_cannot_be_read_is_named(mistakes, old, new, words):
    assert words in mistakes(TABLE.replace(old, new))


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("d.csv", "Messwerte März;;\r\n;;\r\n;t ; P \r\n;K;MPa\r\n;278,15;3,5\r\n;263,15;-\r\n".encode("cp1252")),
        ("d.txt", "T (K)\tp (MPa)\n278.15\t3.5\n263.15\tNA\n".encode("utf-16")),
        ("d.txt", "# a comment\n  T/K     p/MPa\n278.15    3.5\n263.15    na\n"),
        ("d.csv", "run,T,p\ntext,K,MPa\na,278.15,3.5\nb,263.15,\n"),
        ("d.csv", '"T, K","p, MPa"\n"278,15","3,5"\n"263,15",""\n'),
        ("d.xlsx", workbook(["Title"], [], [None, "T", "p"], [None, "278,15", 3.5], [None, 263.15, "n/a"])),
    ],
)
def test_data_however_it_is_saved(write, build, name, saved):
    write("clean.csv", CLEAN), write(name, saved)
    assert (build(MEASURED % name) / "data/t.csv").read_text() == (
        build(MEASURED % "clean.csv") / "data/t.csv"
    ).read_text()


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        ("T;p\n278;1,234\n", "could be 1.234 or 1234. Add 'decimal"),
        ("T [degC],p\n5,1\n", "is in degC"),
        ("run,T,p\na,1,2\nb,3,4\nTotal,4,6\n", "d.csv:4:1: cell A4: 'Total' looks like a row of totals"),
        (bytes(range(255)), "d.csv:1:1: this is not a text file"),
    ],
)
def test_doubtful_data_are_refused(write, mistakes, saved, words):
    write("d.csv", saved)
    assert words in mistakes(MEASURED % "d.csv")


@pytest.mark.parametrize(
    "rest",
    [
        "kind: table\naxes: {T: [300 K]}\ncolumns: {p: }\nfixed: {x_acetone: 0.7, x_ethanol: 0.7}",
        "kind: table\naxes: {x_acetone: [0.6, 0.7]}\ncolumns: {p: }\nfixed: {T: 300 K, x_ethanol: 0.7}",
        "kind: table\nstates: [{T: 300 K, x_acetone: 0.7, x_ethanol: 0.7}]\ncolumns: {p: }",
        "kind: chart\naxes: {T: {from: 300 K, to: 320 K}}\nhorizontal: T\nvertical: p\n"
        "fixed: {x_acetone: 0.7, x_ethanol: 0.7}",
    ],
)
def test_check_finds_fractions_past_one(mistakes, rest):
    assert re.search(r"t\.yaml:\d.*sum to more than 1", mistakes(f"title: T\nmodel: mixed-solvent\n{rest}"))


def test_check_warns_of_rows_that_will_be_empty(write, run):
    ran = run("check", write("t.yaml", TABLE.replace("263.15", "300")))
    assert (ran.code, "some of its rows will have no value. T is above" in ran.err) == (0, True)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "a;=1+1", "a\t@x"])
def test_no_cell_of_a_csv_file_is_a_formula(write, build, text):
    write("d.xlsx", workbook(["T", "words"], [1, f" {text}"]))
    spec = "kind: table\ntitle: T\nfile: d.xlsx\ncolumns: {'=T': {column: T}, words: {column: words, text: true}}"
    lines = (build(spec) / "data/t.csv").read_text("utf-8").splitlines()
    cells = [cell for mark in ",;\t" for row in csv.reader(lines, delimiter=mark) for cell in row]
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == []


@pytest.mark.lengthy
@reusing
@given(st.text(st.sampled_from("Tp0123456789.,;-e%[]()K \t\n\n\"'#é\0"), max_size=40))
def test_any_data_give_numbers_or_our_own_error(write, text):
    with contextlib.suppress(propbook.InputError):
        data = read_data(write("d.csv", "T,p\n" * (len(text) % 2) + text), ["T"])
        data.unit("T")
        assert len(data.numbers("T").values) == len(data.rows)


@reusing
@given(st.floats(-1e9, 1e9), st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("  ", ".")]))
@pytest.mark.lengthy
def test_a_number_survives_any_convention(write, value, marks):
    text = f"T{marks[0]}p\n1{marks[0]}" + f"{value:.4f}".replace(".", marks[1])
    assert read_data(write("d.csv", text), ["T", "p"]).numbers("p").values == pytest.approx([value], abs=6e-5)


@pytest.mark.lengthy
@reusing
@given(
    st.integers(0, len(TABLE)),
    st.integers(0, 6),
    st.text(st.sampled_from(":-,[]{}&*!|>'\"#%@ \n\t1e.“\u00a0"), max_size=4),
)
def test_any_slip_in_a_spec_gives_a_plan_or_a_located_error(write, at, length, slip):
    try:
        assert BookLoader().load(str(write("t.yaml", TABLE[:at] + slip + TABLE[at + length :]))).items
    except propbook.InputError as error:
        problems = error.problems
    else:
        return
    assert problems
    assert all(Path(problem.location.file).name == "t.yaml" for problem in problems)


def test_a_last_line_of_two_quotes_is_an_empty_row(write, build):
    write("q.csv", 'a,b\n1,2\n""\n')
    folder = build("kind: table\ntitle: Q\nfile: q.csv\ncolumns: {a: {column: a}, b: {column: b}}\n")
    assert [(row["a"], row["b"]) for row in rows_of(folder / "data/t.csv")] == [("1", "2")]
