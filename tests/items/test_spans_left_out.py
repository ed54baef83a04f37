"""The note on interpolation covers every span of a table, or names those that it leaves out."""

import pytest

from propbook.core.richtext import plain
from support import FORMULA

X = "x: {from: 0, to: 10, step: 1}"
Z = "z: {from: 0, to: 10, step: 1}"
GAP = "z + sqrt((x - 4.2)*(x - 4.8))"
BLANK_ROW = "z + sqrt((x - 6.9)*(x - 7.1))"


@pytest.fixture
def note(computed):
    def of_table(keys):
        (table,) = computed(f"kind: table\ntitle: T\n{keys}").tables
        return plain(table.notes_on_reading[0])

    return of_table


@pytest.mark.parametrize(
    ("formula", "keys", "left_out"),
    [
        ("x^2", f"fixed: {{z: 1}}\naxes: {{{X}}}", ""),
        (
            "piecewise(x < 1.5, x, x < 6.5, 3, x < 7.5, x, 9)",
            f"fixed: {{z: 1}}\naxes: {{{X}}}",
            "x = 1 to 2 and 6 to 8, where the formula changes",
        ),
        ("x if x < 4.5 else z", f"axes: {{{Z}, {X}}}", "x = 4 to 5, where the formula changes"),
        ("x if x < 4.5 else z", f"axes: {{{X}, {Z}}}\nlayout: matrix", "x = 4 to 5, where the formula changes"),
        (
            "9 if 4.4 < x < 4.6 else x",
            f"fixed: {{z: 1}}\naxes: {{{X}}}",
            "x = 4 to 5, where there is another formula or a gap in the model",
        ),
        (GAP, f"axes: {{{Z}, {X}}}", "x = 4 to 5, where there is a gap in the model"),
        (GAP, f"axes: {{{X}, {Z}}}", "x = 4 to 5, where there is a gap in the model"),
        (BLANK_ROW, f"axes: {{{Z}, {X}}}", "any span across a row without a value"),
        (BLANK_ROW, f"axes: {{{X}, {Z}}}", "any span across a row without a value"),
    ],
)
def test_the_spans_of_a_formula_that_are_left_out_are_named(write, note, formula, keys, left_out):
    inputs = "inputs: {x: {range: [0, 10]}, z: {range: [0, 10]}}"
    write("m.yaml", f"{FORMULA}{inputs}\noutputs: {{y: '{formula}'}}\n")
    said = note(f"model: m.yaml\n{keys}\ncolumns: {{y: }}\n")
    assert said.partition("not to be interpolated: ")[2].removesuffix(".") == left_out


@pytest.mark.lengthy
def test_a_change_of_phase_is_left_out_unless_it_has_rows_of_its_own(note):
    water = "model: coolprop:Water\ncolumns: {h: , s: , v: , u: }\n"
    T = "T: {from: 30, to: 290, step: 20, unit: degC}"
    assert "for the whole table" in note(f"{water}fixed: {{p: 1 bar}}\naxes: {{{T}}}")
    said = note(f"{water}axes: {{p: {{values: [1, 2, 5, 10, 20], unit: bar}}, {T}}}")
    assert "whole table" not in said
    assert said.endswith("any span across a change of phase.")
