"""What an older release of some dependency gets wrong. `.ci/run` runs these under the lowest declared versions too."""

import openpyxl
import pdfplumber
import pytest

import propbook
from propbook.spec.data.file import read_data
from support import numbers, pdf_pages, rows_of, squeezed

GLYCOL = """\
kind: table
title: Ethylene glycol, $w = 0.3$
model: coolprop:INCOMP::MEG[0.3]
axes: {T: {from: -10, to: 90, step: 0.25, unit: degC}}
columns: {rho: {decimals: 0}, cp: }
"""


@pytest.mark.lengthy
def test_the_starter_book(pango, run):
    assert run("init", "mine").code == 0
    edition = propbook.build("mine/handbook.yaml", strict=True)
    assert edition.warnings == ()
    steam = rows_of(edition.folder / "data/steam-table.csv")
    (boiling,) = [row for row in steam if float(row["T [degC]"]) == 100]
    assert float(boiling["p [kPa]"]) == pytest.approx(101.418, abs=0.01)  # IAPWS-95
    assert boiling["p [kPa]"] in "".join(pdf_pages(edition.folder / "handbook.pdf"))
    assert "steam_table_out_p" in openpyxl.load_workbook(edition.folder / "handbook.xlsx").defined_names
    assert (edition.folder / "html/index.html").stat().st_size


@pytest.mark.lengthy
def test_a_long_glycol_table(pango, build):
    folder = build(GLYCOL, "pdf,xlsx")
    rows = rows_of(folder / "data/t.csv")
    assert numbers(rows, "rho [kg/m3]")[120] == pytest.approx(1038, abs=2)  # at 20 °C
    text = squeezed("".join(pdf_pages(folder / "t.pdf")))
    assert "30% by mass" in text
    assert all(f"{row['rho [kg/m3]']} {row['cp [kJ/(kg K)]']}" in text for row in rows)


@pytest.mark.lengthy
def test_an_equation_is_drawn_and_not_printed_as_tex(pango, build, write):
    write("a.md", r"$$ \alpha = \frac{K_1}{K_2} $$")
    with pdfplumber.open(build("kind: book\ntitle: B\nchapters: [{title: C, text: a.md}]", "pdf") / "t.pdf") as pdf:
        assert "frac" not in "".join(page.extract_text() for page in pdf.pages)
        assert len(pdf.pages[-1].curves) >= 6


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_short_header_of_signs_is_not_garbled(write, encoding):
    data = read_data(write("d.csv", "°F\tµ [m²/s]\n1\t2\n".encode(encoding)), ["°F", "µ"])
    assert [data.unit(name).name for name in ("°F", "µ")] == ["degF", "m2/s"]


def test_a_blend():
    assert propbook.load_model("coolprop:R410A.mix").evaluate(T=315.15)["p_bubble"] == pytest.approx(2545.4e3, abs=50)
