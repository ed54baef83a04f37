"""Long tables go into the PDF as overlays. A style sheet, even an idle one, sends them through WeasyPrint."""

import re
import subprocess
import sys

import numpy as np
import pdfplumber
import pypdf
import pytest

from propbook.core.housestyle import HouseStyle
from propbook.render.pdf import engine, metrics
from propbook.render.pdf.flow import PAPERS
from propbook.render.templates import render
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
# Its block titles have a subscript and a superscript, and each block has a rule where the water boils.
SCRIPTS = STEAM.replace("unit: bar}", "unit: bar, symbol: 'p_a^b'}")
RESTYLED = """
@page { @bottom-right { padding-top: 20pt; font-size: 12pt; color: #008000 } }
sub, sup { font-size: 60% }
sub { vertical-align: -0.4em }
sup { vertical-align: 0.8em }
.block-title { padding: 0.9em 0 0.4em; background: #ffe0c0; color: #800000 }
.rows { line-height: 1.5; padding: 0.6em 0 0.3em; color: #000080 }
.rows.ruled { border-top: 0.2em solid #ff0000; padding-top: 0.7em }
.heads .labels td { font-size: 120% }
.heads .units td { font-size: 80% }
"""


def letters(page):
    return sorted(char["text"] for char in page.chars if char["text"].strip())


def has_overlay(page):
    return any("Propbook-Table" in char["fontname"] for char in page.chars)


@pytest.fixture
def both_ways(build, write):
    """Builds a book with a long table twice: with overlays, and with WeasyPrint setting every row."""

    def build_both(table):
        write("long.yaml", table)
        write("short.yaml", TABLE)
        write("idle.css", ".nothing { color: red }")
        quick = build(BOOK, "pdf", output="quick") / "t.pdf"
        slow = build(BOOK + "style: {css: idle.css}", "pdf", output="slow") / "t.pdf"
        return quick, slow

    return build_both


@pytest.fixture
def restyle(monkeypatch):
    """Adds rules to the shipped style sheet, as if the file had been edited."""

    def add_rules(rules):
        def render_edited(template, *arguments, **values):
            text = render(template, *arguments, **values)
            return text + rules if template == "print/book.css" else text

        monkeypatch.setattr(engine, "render", render_edited)

    return add_rules


def assert_look_alike(quick, slow):
    with pdfplumber.open(quick) as first, pdfplumber.open(slow) as second:
        assert len(first.pages) == len(second.pages) > 7
        assert has_overlay(first.pages[3])
        assert not has_overlay(second.pages[3])
        for ours, theirs in zip(first.pages, second.pages, strict=True):
            pictures = [np.asarray(page.to_image(150, antialias=True).original, dtype=float) for page in (ours, theirs)]
            assert np.abs(pictures[0] - pictures[1]).mean() < 0.3, ours
            assert letters(ours) == letters(theirs), ours
            assert len(ours.annots) == len(theirs.annots)


def settings_of(page, letter):
    """The baseline, size and color of each use of a letter on a page, from the top down."""
    chars = [char for char in page.chars if char["text"] == letter]
    return np.array(sorted((char["matrix"][5], char["size"], *char["non_stroking_color"]) for char in chars))


@pytest.mark.lengthy
@pytest.mark.parametrize("table", [LONG, STEAM], ids=["list", "blocks with rules and marks"])
def test_an_overlay_looks_just_like_weasyprints_own_setting(both_ways, table):
    assert_look_alike(*both_ways(table))


@pytest.mark.lengthy
def test_an_overlay_follows_a_change_of_the_shipped_style_sheet(both_ways, restyle):
    restyle(RESTYLED)
    quick, slow = both_ways(SCRIPTS)
    assert_look_alike(quick, slow)
    with pdfplumber.open(quick) as first, pdfplumber.open(slow) as second:
        ours, theirs = first.pages[3], second.pages[3]
        drawn = [char for char in ours.chars if "Propbook-Table" in char["fontname"]]
        assert {char["non_stroking_color"] for char in drawn} == {(0, 0.502, 0), (0.502, 0, 0), (0, 0, 0.502)}
        assert {"a", "b"} <= {char["text"] for char in drawn if char["size"] < 6}
        for letter in "pab4":  # the title, its subscript and superscript, and both rows and the page number
            assert settings_of(ours, letter) == pytest.approx(settings_of(theirs, letter), abs=0.02), letter


@pytest.mark.lengthy
def test_the_metrics_of_tables_are_those_of_the_style_sheet(restyle):
    restyle(RESTYLED)
    measured = metrics.table_metrics(engine.Engine(PAPERS["a4"], HouseStyle(), {}))
    assert measured == metrics.TableMetrics(
        leading=1.5, group_space=0.9, ruled_group_space=1.2, title_height=2.5, label_size=1.2, unit_size=0.8
    )


@pytest.mark.lengthy
@pytest.mark.parametrize("rule", ["border-bottom: 1pt solid", "background: rgb(0 0 0 / 10%)"])
def test_there_is_no_overlay_for_a_style_that_it_cannot_draw(restyle, rule):
    restyle(f".block-title {{ {rule} }}")
    assert metrics.overlay_style(engine.Engine(PAPERS["a4"], HouseStyle(), {})) is None


@pytest.mark.lengthy
def test_page_numbers_and_the_contents_count_the_repeated_pages(build, write):
    write("long.yaml", LONG), write("short.yaml", TABLE)
    pages = pdf_pages(build(BOOK, "pdf") / "t.pdf")
    assert [page.split()[-1] for page in pages[1:]] == [str(number) for number in range(2, len(pages) + 1)]
    listed = re.search(r"Table 2\.1 Volatility[ .]+(\d+)", squeezed(pages[1]))[1]
    assert "Table 2.1. Volatility" in squeezed(pages[int(listed) - 1])


@pytest.mark.lengthy
def test_a_row_that_needs_another_font_keeps_its_place_among_the_rest(build, write):
    write("d.csv", "n,remark\n" + "".join(f"{n},{'x ⇌ y' if n == 207 else 'plain'}\n" for n in range(1, 401)))
    spec = "kind: table\ntitle: D\nfile: d.csv\ncolumns: {n: {column: n}, remark: {column: remark, text: true}}\n"
    text = "".join(pdf_pages(build(spec, "pdf") / "t.pdf"))
    assert sorted(map(int, re.findall(r"(\d+) +(?:plain|x ?⇌ ?y)", text))) == list(range(1, 401))
    assert re.search(r"207 +x ?⇌ ?y", text)


@pytest.mark.lengthy
@pytest.mark.parametrize("surprise", ["release", "structure"])
def test_an_unfamiliar_weasyprint_sets_the_rows_itself(build, monkeypatch, surprise):
    if surprise == "release":
        monkeypatch.setattr(engine.load_weasyprint(), "__version__", "99.0")
    else:
        monkeypatch.setattr(engine, "apply_overlays", lambda pdf, pages: pdf.pages["Offspring"])
    path = build(TABLE.replace("step: 0.5", "step: 0.005"), "pdf") / "t.pdf"
    with pdfplumber.open(path) as pdf:
        assert not any(has_overlay(page) for page in pdf.pages)
    assert len(re.findall(r"2[67][38]\.15 +[01]\.\d{3} ", "".join(pdf_pages(path)))) == 402


@pytest.mark.lengthy
def test_without_harfbuzz_subset_no_log_line_reaches_the_user(write):
    write("m.md", r"$$ \frac{a}{b} $$")
    write("t.yaml", "kind: book\ntitle: B\nchapters: [{title: C, text: m.md}]")
    script = (
        "from propbook.render.pdf.engine import load_weasyprint as load; import propbook; load(); "
        "import weasyprint.pdf.fonts as fonts; fonts.harfbuzz_subset = None; propbook.build('t.yaml', formats='pdf')"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr == ""


def copied_words(path):
    """The words of each page in the order in which the file draws them, which is the order of copying."""
    return [page.extract_text().split() for page in pypdf.PdfReader(path).pages]


@pytest.mark.lengthy
@pytest.mark.parametrize("table", [LONG, STEAM], ids=["list", "blocks"])
def test_text_is_copied_in_reading_order(both_ways, table):
    quick, slow = (copied_words(path) for path in both_ways(table + "notes: [Afterword]\n"))
    for ours, theirs in zip(quick, slow, strict=True):
        # The running heads and the page number come last, in either order.
        assert "".join(ours)[:-10] == "".join(theirs)[:-10]
    words = [word for page in quick for word in page]
    last_cell = "1.000" if table is LONG else "800"
    assert last_cell not in words[words.index("Afterword") :]
