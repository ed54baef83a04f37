"""Cards, and gauge pressures that are printed as a vacuum."""

import re

import pdfplumber
import pytest
from CoolProp.CoolProp import PropsSI
from openpyxl import load_workbook

import propbook
from propbook.core.richtext import plain
from propbook.document.vacuum import vacuum_key
from support import FORMULA, Page, pdf_pages, rows_of, squeezed

INCH_OF_MERCURY = 3386.389  # Pa
KEY = "Bold italic figures are a vacuum, in inches of mercury (inHg) below one standard atmosphere."
LIST = """\
kind: table
title: Pressures
model: coolprop:R134a
axes:
  T: {from: -60, to: 150, step: 5, unit: degF}
columns:
  p: {unit: psig, decimals: 1, vacuum: inHg}
"""
CARD = LIST + "layout: card\n"
LINE = FORMULA + "inputs: {T: {unit: K, range: [1, 400]}}\noutputs: {p: {unit: kPa, formula: T + 0.0}}\n"
OF_LINE = """\
kind: table
title: Line
model: line.yaml
axes: {T: {values: [50, 60, 200], unit: K}}
columns: {p: {unit: psig, decimals: 1, vacuum: inHg}}
"""


def card_of(columns, step):
    more = "".join(
        f"  p{i}: {{quantity: p, label: R-{i}34a, unit: psig, decimals: 1, vacuum: inHg}}\n" for i in range(1, columns)
    )
    return LIST.replace("step: 5", f"step: {step}") + more + "layout: card\n"


def vacuum_at(fahrenheit):
    pressure = PropsSI("P", "T", (fahrenheit + 459.67) / 1.8, "Q", 0, "R134a")
    return f"{(101325 - pressure) / INCH_OF_MERCURY:.1f}"


def is_bold_italic(char):
    return "Bold" in char["fontname"] and "Italic" in char["fontname"]


@pytest.mark.lengthy
def test_the_site_prints_a_vacuum_and_the_csv_and_workbook_keep_the_gauge_pressure(build):
    folder = build(CARD, "html,xlsx,csv")
    page = Page(folder / "html/index.html")
    assert [row[1] for row in page.rows[:9]] == [vacuum_at(t) for t in range(-60, -15, 5)]
    assert KEY in squeezed(page.text)
    assert '["value", [-10.7, ' in page.text  # the lookup's
    assert rows_of(folder / "data/t.csv")[0]["p [psig]"] == "-10.7"
    values = [value for sheet in load_workbook(folder / "t.xlsx") for row in sheet.values for value in row]
    assert -10.7 in values
    assert "vacuum" not in str(values)


def test_a_vacuum_is_rounded_no_more_coarsely_than_its_gauge_pressure(computed, write):
    write("line.yaml", LINE)
    (table,) = computed(OF_LINE.replace("psig, decimals: 1, vacuum: inHg", "kPag, decimals: 0, vacuum: bar")).tables
    assert table.columns[0].vacuum == ("0.51", "0.41", "")
    assert plain(vacuum_key(table)).startswith("are a vacuum, in bar below one standard atmosphere.")


def test_the_key_says_what_rounding_adds_to_the_error_of_interpolation(computed, write):
    write("line.yaml", LINE)
    (table,) = computed(OF_LINE).tables
    # 12.2 inHg is 5.992 psi against 6.0, and 15.2 inHg is 7.466 psi against 7.4.
    assert plain(vacuum_key(table)).endswith("as −0.4912 psig; rounding may add 0.07 psi to the stated error.")


def test_a_table_with_no_vacuum_has_no_key(computed, write):
    write("line.yaml", LINE)
    assert vacuum_key(computed(OF_LINE.replace("50, 60", "150")).tables[0]) == ()


@pytest.mark.lengthy
def test_a_vacuum_is_marked_as_changed_even_if_its_gauge_pressure_rounds_as_before(build, write):
    write("line.yaml", LINE)
    old = build(OF_LINE, output="old")
    write("line.yaml", LINE.replace("0.0", "0.05"))
    new = build(OF_LINE, "html,csv", output="new", since=old)
    assert [row["p [psig]"] for row in rows_of(new / "data/t.csv")[:2]] == ["-7.4", "-6.0"]
    html = (new / "html/table-t.html").read_text("utf-8")
    assert re.findall(r'data-mark="•"[^>]*><i class="vacuum"[^>]*>(.*?)<', html) == ["15.1"]


@pytest.mark.lengthy
def test_a_long_table_lines_up_its_vacuums(build, write, pango):
    write("long.yaml", LIST.replace("step: 5", "step: 0.5").replace("to: 150", "to: 100"))
    pdf = build("kind: book\ntitle: B\nchapters: [{title: C, items: [long.yaml]}]", "pdf") / "t.pdf"
    assert KEY in squeezed(pdf_pages(pdf)[2])
    with pdfplumber.open(pdf) as document:
        chars = document.pages[2].chars
    italic = "".join(char["text"] for char in chars if is_bold_italic(char) and char["text"] in "0123456789.")
    assert italic.startswith(vacuum_at(-60) + vacuum_at(-59.5))
    points = [char for char in chars if char["text"] == "."]
    last = max((char for char in points if is_bold_italic(char)), key=lambda char: (round(char["x0"]), char["top"]))
    below = [char for char in points if abs(char["x0"] - last["x0"]) < 5 and 0 < char["top"] - last["top"] < 40]
    assert below
    assert [char["x0"] for char in below] == pytest.approx([last["x0"]] * len(below), abs=0.15)


@pytest.mark.lengthy
@pytest.mark.parametrize(("paper", "step"), [("letter", 2), ("a4", 2), ("a4", 5)])
def test_a_book_of_one_card_is_one_full_page(build, write, pango, paper, step):
    write("card.yaml", card_of(8, step))
    book = f"kind: book\ntitle: Acme\nedition: '2'\npaper: {paper}\nchapters: [{{title: Ch, items: [card.yaml]}}]"
    folder = build(book, "pdf,html")
    (text,) = map(squeezed, pdf_pages(folder / "t.pdf"))
    assert text.startswith("Pressures")
    assert KEY in text
    assert "101.325 kPa (14.696 psia). Acme. Edition 2." in text
    assert re.search(r"propbook [\d.]+$", text)  # and no page number
    assert all(f" {t} ".replace("-", "−") in text for t in range(-60, 151, step))
    assert "Tillner-Roth" in Page(folder / "html/notation.html").text
    with pdfplumber.open(folder / "t.pdf") as document:
        (page,) = document.pages
        assert min(char["size"] for char in page.chars if is_bold_italic(char)) >= 7
        assert page.height - 45 < max(char["bottom"] for char in page.chars) < page.height - 34
        assert max(char["x1"] for char in page.chars) < page.width - 35


@pytest.mark.lengthy
@pytest.mark.parametrize(("columns", "step"), [(1, 5), (8, 2), (26, 10)])
def test_in_a_larger_book_a_card_has_a_page_of_its_own(build, write, pango, columns, step):
    write("card.yaml", card_of(columns, step).replace("Pressures", "Pocket"))
    write("before.yaml", LIST)
    write("after.yaml", LIST)
    book = "kind: book\ntitle: B\nchapters: [{title: C, items: [before.yaml, card.yaml, after.yaml]}]"
    pages = pdf_pages(build(book, "pdf") / "t.pdf")
    assert [re.findall(r"Table 1\.\d", page) for page in pages[2:5]] == [["Table 1.1"], ["Table 1.2"], ["Table 1.3"]]


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("columns", "step", "words"),
    [(8, 1, r"too long .* 211 rows, and there is room for 1\d\d\. Take a larger step"), (40, 10, r"\d+% too wide")],
)
def test_a_card_that_cannot_be_read_is_refused(build, pango, columns, step, words):
    with pytest.raises(propbook.InputError, match=f"the card 't' is {words}"):
        build(card_of(columns, step), "pdf")
