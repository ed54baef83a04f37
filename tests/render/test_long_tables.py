"""Long tables go into the PDF as ink. A style sheet, even an idle one, sends them through WeasyPrint instead."""

import re
import subprocess
import sys

import numpy as np
import pdfplumber
import pytest

from propbook.render.pdf import engine
from support import TABLE, pdf_pages, squeezed

pytestmark = pytest.mark.usefixtures("pango")
LONG = TABLE.replace("step: 0.5", "step: 0.002").replace("title: Volatility", "title: More than [@short]")
STEAM = """\
kind: table
title: Steam
model: coolprop:Water
layout: blocks
axes:
  p: {values: [1, 2, 5, 10, 20, 50], unit: bar}
  T: {from: -10, to: 800, step: 5, unit: degC}
columns: {h: {unit: kJ/kg}, v: {unit: m3/kg}, phase: {}}
"""
BOOK = "kind: book\ntitle: B\nchapters: [{title: C, items: [long.yaml]}, {title: D, items: [short.yaml]}]\n"


def letters(page):
    return sorted(char["text"] for char in page.chars if char["text"].strip())


@pytest.mark.parametrize("table", [LONG, STEAM], ids=["list", "blocks with rules and marks"])
def test_ink_looks_just_like_weasyprints_own_setting(build, write, table):
    write("long.yaml", table), write("short.yaml", TABLE), write("idle.css", ".nothing { color: red }")
    quick = build(BOOK, "pdf", output="quick") / "t.pdf"
    slow = build(BOOK + "style: {css: idle.css}", "pdf", output="slow") / "t.pdf"
    with pdfplumber.open(quick) as first, pdfplumber.open(slow) as second:
        assert len(first.pages) == len(second.pages) > 7
        inked = [any("Propbook-Table" in char["fontname"] for char in pdf.pages[3].chars) for pdf in (first, second)]
        assert inked == [True, False]
        for ours, theirs in zip(first.pages, second.pages, strict=True):
            pictures = [np.asarray(page.to_image(150, antialias=True).original, dtype=float) for page in (ours, theirs)]
            assert np.abs(pictures[0] - pictures[1]).mean() < 0.3, ours
            assert letters(ours) == letters(theirs), ours
            assert len(ours.annots) == len(theirs.annots)


def test_page_numbers_and_the_contents_count_the_repeated_pages(build, write):
    write("long.yaml", LONG), write("short.yaml", TABLE)
    pages = pdf_pages(build(BOOK, "pdf") / "t.pdf")
    assert [page.split()[-1] for page in pages[1:]] == [str(number) for number in range(2, len(pages) + 1)]
    listed = re.search(r"Table 2\.1 Volatility[ .]+(\d+)", squeezed(pages[1]))[1]
    assert "Table 2.1. Volatility" in squeezed(pages[int(listed) - 1])


def test_a_row_that_needs_another_font_keeps_its_place_among_the_rest(build, write):
    write("d.csv", "n,remark\n" + "".join(f"{n},{'x ⇌ y' if n == 207 else 'plain'}\n" for n in range(1, 401)))
    spec = "kind: table\ntitle: D\nfile: d.csv\ncolumns: {n: {column: n}, remark: {column: remark, text: true}}\n"
    text = "".join(pdf_pages(build(spec, "pdf") / "t.pdf"))
    assert sorted(map(int, re.findall(r"(\d+) +(?:plain|x ?⇌ ?y)", text))) == list(range(1, 401))
    assert re.search(r"207 +x ?⇌ ?y", text)


@pytest.mark.parametrize("surprise", ["release", "structure"])
def test_an_unfamiliar_weasyprint_sets_the_rows_itself(build, monkeypatch, surprise):
    if surprise == "release":
        monkeypatch.setattr(engine.load_weasyprint(), "__version__", "99.0")
    else:
        monkeypatch.setattr(engine, "finish", lambda pdf, pages: pdf.pages["Offspring"])
    path = build(TABLE.replace("step: 0.5", "step: 0.005"), "pdf") / "t.pdf"
    with pdfplumber.open(path) as pdf:
        assert not any("Propbook-Table" in char["fontname"] for page in pdf.pages for char in page.chars)
    assert len(re.findall(r"2[67][38]\.15 +[01]\.\d{3} ", "".join(pdf_pages(path)))) == 402


def test_without_harfbuzz_subset_no_log_line_reaches_the_user(write):
    write("m.md", r"$$ \frac{a}{b} $$")
    write("t.yaml", "kind: book\ntitle: B\nchapters: [{title: C, text: m.md}]")
    script = (
        "from propbook.render.pdf.engine import load_weasyprint as load; import propbook; load(); "
        "import weasyprint.pdf.fonts as fonts; fonts.harfbuzz_subset = None; propbook.build('t.yaml', formats='pdf')"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr == ""
