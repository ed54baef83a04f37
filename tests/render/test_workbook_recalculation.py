"""The very file that a build writes, as LibreOffice and Gnumeric read and recalculate it."""

import re
import zipfile
from xml.etree.ElementTree import ParseError

import openpyxl
import pytest

from spreadsheets import by_gnumeric, by_libreoffice, disagreements, named
from support import TABLE

pytestmark = pytest.mark.lengthy
in_both_programs = pytest.mark.parametrize("spreadsheet", [by_libreoffice, by_gnumeric])

TABLE_SHEET, LOOKUP_SHEET = "xl/worksheets/sheet3.xml", "xl/worksheets/sheet4.xml"


@pytest.fixture
def shipped(build):
    return build(TABLE + "reverse: [p]\n", "xlsx") / "t.xlsx"


def damaged(path, part, pattern, replacement):
    """A copy of a workbook in which a pattern is replaced once, in one part."""
    copy = path.with_name("damaged.xlsx")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == part:
                content, count = re.subn(pattern, replacement, content.decode(), count=1)
                assert count == 1
            target.writestr(name, content)
    return copy


@in_both_programs
def test_every_cell_of_the_handbook_is_as_stored(handbook, spreadsheet, tmp_path):
    assert disagreements(handbook.folder / "handbook.xlsx", spreadsheet, tmp_path) == []


@in_both_programs
def test_every_cell_of_a_table_with_two_lookups_is_as_stored(shipped, spreadsheet, tmp_path):
    assert disagreements(shipped, spreadsheet, tmp_path) == []


def test_a_row_is_found_whose_input_has_no_exact_binary_form(build, tmp_path):
    text = TABLE.replace("{from: 0, to: 1, step: 0.5}", "[0.06, 0.07, 0.08]")
    path = build(text, "xlsx") / "t.xlsx"
    with zipfile.ZipFile(path) as workbook:
        assert "<v>0.07</v>" in workbook.read(TABLE_SHEET).decode()
    assert disagreements(path, by_gnumeric, tmp_path) == []


@in_both_programs
def test_a_wrong_stored_result_is_caught(shipped, spreadsheet, tmp_path):
    address = named(openpyxl.load_workbook(shipped), "t_out_p").coordinate
    path = damaged(shipped, LOOKUP_SHEET, rf'(<c r="{address}".*?<v>)[^<]+', r"\g<1>12345")
    (found,) = disagreements(path, spreadsheet, tmp_path)
    assert found.startswith(f"t lookup!{address} holds 12345,")


def test_an_unknown_element_is_caught(shipped, tmp_path):
    path = damaged(shipped, TABLE_SHEET, "<sheetData>", "<bogus/><sheetData>")
    assert "bogus" in disagreements(path, by_gnumeric, tmp_path)[0]


def test_a_sheet_that_is_not_well_formed_is_caught(shipped, tmp_path):
    path = damaged(shipped, TABLE_SHEET, "<sheetData>", "<sheetData>\ufffe")
    with pytest.raises(ParseError):
        disagreements(path, by_libreoffice, tmp_path)
