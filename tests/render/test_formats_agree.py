"""The finished PDF, site and workbook are read back, and compared with the CSV files."""

import json
import re
from collections import Counter
from decimal import Decimal

import openpyxl
import pytest

from propbook.core.rounding import typeset
from propbook.document.grid import label_column
from support import Page, pdf_pages, rows_of, squeezed

MARKS = re.compile("[*†‡§¶]+$")


@pytest.fixture(scope="module")
def tables(handbook, handbook_document):
    """For each table that is not the frame's, its rows as the page must show them, built from its CSV file."""
    items = json.loads((handbook.folder / "data/provenance.json").read_text("utf-8"))["items"]
    found = {}
    for table in handbook_document.tables:
        if table.belongs_to_text:
            continue
        rows = [list(row.values())[:-2] for row in rows_of(handbook.folder / f"data/{table.item.id}.csv")]
        axes = len(items[table.item.id]["axes"])
        if table.layout == "matrix":
            stubs = list(dict.fromkeys(row[0] for row in rows))
            lines = [[s, *(row[i] for row in rows if row[0] == s)] for i in range(2, len(rows[0])) for s in stubs]
        else:
            lines = [on_page(table, number, row) for number, row in enumerate(rows)]
            lines = [line[axes - 1 :] if table.layout == "blocks" else line for line in lines]
        found[table.item.id] = (table, rows, lines)
    return found


def on_page(table, number, row):
    """A row of the CSV file, with each number divided by any power of ten over it, and then any label."""
    cells = list(row)
    for i, column in enumerate(table.columns, len(table.axes)):
        if column.powers and cells[i]:
            cells[i] = f"{Decimal(cells[i]).scaleb(-column.powers[number]):f}"
    labels = label_column(table, brief=table.layout != "list")
    return [*cells, labels.cells[number] or " "] if labels else cells


def printed(cell):
    if cell == " ":
        return ""
    return typeset(cell) if re.fullmatch(r"[-0-9.e+]+", cell) else re.sub(r" ?\+ ?", " + ", cell) or "—"


def test_the_site_shows_the_same_rows(handbook, tables):
    for name, (table, _, lines) in tables.items():
        rows = Page(handbook.folder / f"html/table-{name}.html").rows
        assert rows[: len(rows) - len(table.error_rows)] == [list(map(printed, line)) for line in lines]


def test_the_pdf_holds_every_row_as_a_line(pango, handbook, tables):
    text = "\n".join(pdf_pages(handbook.folder / "handbook.pdf", "-raw"))
    found = Counter(" ".join(MARKS.sub("", word) for word in line.split()) for line in text.split("\n"))
    for name, (table, _, lines) in tables.items():
        for line in lines:
            cells = [printed(cell) for cell in line]
            if table.layout == "matrix" or squeezed(" ".join(cells)) not in found:  # split, its stub repeated
                parts = [row.split()[1:] for row in found if row.startswith(f"{cells[0]} ")]
                rest = squeezed(" ".join(cells[1:])).split()
                while rest:
                    rest = rest[len(next(part for part in parts if part and part == rest[: len(part)])) :]
            else:
                assert found[squeezed(" ".join(cells))], (name, line)


def test_the_workbook_stores_the_same_numbers_with_the_same_decimals(handbook, tables):
    workbook = openpyxl.load_workbook(handbook.folder / "handbook.xlsx", data_only=True)
    for name, (table, rows, lines) in tables.items():
        sheet = workbook[name[:31]]
        shown = {tuple(map(as_shown, row)) for row in sheet.iter_rows()}
        expected = lines if table.layout == "matrix" else rows
        shown = {row[: len(expected[0])] for row in shown}
        assert [line for line in expected if tuple(line) not in shown] == [], name


def as_shown(cell):
    if cell.data_type != "n" or cell.value is None:
        return MARKS.sub("", str(cell.value)).replace("—", "")
    decimals = len(re.match(r"0?\.?(0*)", cell.number_format)[1])
    shown = f"{cell.value:.{decimals}{'e' if 'E+' in cell.number_format else 'f'}}"
    assert float(shown) == cell.value
    return shown
