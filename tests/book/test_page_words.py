"""What stands around the tables: credits, notes on interpolation, and the letters of appendices."""

import pytest

from propbook.core.richtext import plain

TABLE = "kind: table\ntitle: t\nmodel: coolprop:Water\naxes: {T: [300 K, 320 K, 340 K]}\nfixed: {p: 1 bar}\n"


@pytest.mark.lengthy
@pytest.mark.parametrize(("column", "cites_viscosity"), [("rho", False), ("kinematic_viscosity", True)])
def test_a_credit_cites_only_the_correlations_that_are_used(computed, column, cites_viscosity):
    credit = plain(computed(f"{TABLE}columns: {{{column}: }}").tables[0].item.credit)
    assert "equation of state of" in credit
    assert ("viscosity of" in credit) == cites_viscosity
    assert "surface tension" not in credit


@pytest.mark.lengthy
def test_a_table_that_is_not_interpolated_has_no_lookup_and_no_note_on_that(computed, build, mistakes):
    spec = f"{TABLE}columns: {{rho: }}\ninterpolation: false\n"
    (table,) = computed(spec).tables
    assert (table.lookups, table.item.notes) == ([], ())
    assert table.columns == computed(spec.replace("false", "true")).tables[0].columns
    assert "lookup" not in (build(spec, formats="html,xlsx,csv") / "html/index.html").read_text("utf-8").lower()
    assert "'reverse' is for a table that is interpolated" in mistakes(f"{spec}reverse: [rho]")


@pytest.mark.lengthy
def test_no_error_of_interpolation_is_stated_for_an_uncertainty(computed):
    spec = "kind: table\ntitle: t\nmodel: ethane-ethylene\naxes: {x: [0, 0.5, 1]}\nfixed: {T: 5 degC}\n"
    (note,) = computed(f"{spec}columns: {{alpha: , U: {{uncertainty_of: alpha}}}}").tables[0].notes_on_reading
    assert "α" in plain(note)
    assert "U(" not in plain(note)


@pytest.mark.lengthy
def test_appendices_are_lettered_apart_from_the_chapters(write, computed, build):
    for name in "abc":
        write(f"{name}.yaml", f"{TABLE}columns: {{rho: }}\nnotes: ['See [@c].']")
    write("more.yaml", "kind: book\ntitle: m\nchapters: [{title: Third, items: [c.yaml]}]")
    spec = "kind: book\ntitle: t\nchapters:\n  - {title: First, items: [a.yaml]}\n"
    spec += "  - {title: Second, items: [b.yaml], appendix: true}\n  - {include: more.yaml, appendix: true}\n"
    book = computed(spec)
    assert [chapter.number for chapter in book.chapters] == ["1", "A", "B"]
    assert [table.item.label for table in book.tables] == ["Table 1.1", "Table A.1", "Table B.1"]
    assert plain(book.tables[0].item.notes[0]) == "See Table B.1."
    folder = build(spec, formats="html,xlsx")
    assert (folder / "html/chapter-B.html").is_file()
    assert (folder / "workbooks/A-second.xlsx").is_file()
