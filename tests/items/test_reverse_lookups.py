"""Lookups that find a table's last axis from one of its columns."""

import numpy as np
import pytest

import propbook
from lookupchecks import looked_up
from propbook.document.lookup.data import Refusal
from propbook.document.lookup.wording import REFUSALS
from support import FORMULA

SPEC = "kind: table\ntitle: T\nmodel: m.yaml\naxes: {{x: {}}}\ncolumns: {{y: {{decimals: {}}}}}\nreverse: [{}]\n"


@pytest.fixture
def spec_of(write):
    def text(formula, values, decimals=4, reverse="y"):
        write("m.yaml", f"{FORMULA}inputs: {{x: }}\noutputs:\n  y: {formula}")
        return SPEC.format(values, decimals, reverse)

    return text


@pytest.mark.parametrize(("formula", "inverse"), [("sin(x)", np.arcsin), ("cos(x)", np.arccos)], ids=["up", "down"])
def test_the_axis_is_found_within_the_stated_error(spec_of, computed, formula, inverse):
    (table,) = computed(spec_of(formula, [0.2, 0.4, 0.6, 1, 1.4])).tables
    typed = np.linspace(0.2, 0.98, 200)
    answers = looked_up(table, table.reverse_lookups[0], typed[:, None].tolist())
    values, errors = (np.array([answer[key]["x"] for answer in answers]) for key in ("values", "errors"))
    misses = np.abs(values - inverse(typed))
    assert np.all(misses <= errors)
    assert misses.max() > errors.max() / 2


def test_the_error_on_a_row_is_what_the_columns_rounding_leaves_open(spec_of, computed):
    (table,) = computed(spec_of("x / 1000", [100, 200, 300], decimals=2)).tables
    (answer,) = looked_up(table, table.reverse_lookups[0], [[0.2]])
    assert (answer["values"]["x"], answer["errors"]["x"]) == (200, 5)


@pytest.mark.lengthy
def test_temperature_from_enthalpy_is_refused_between_the_saturated_liquid_and_vapor(computed):
    (table,) = computed(
        "kind: table\ntitle: T\nmodel: coolprop:Water\naxes:\n  p: [1 MPa, 3 MPa]\n"
        "  T: {from: 100, to: 500, step: 50, unit: degC}\ncolumns: {h: {unit: kJ/kg, decimals: 1}}\nreverse: [h]\n"
    ).tables
    vapor, mixture = looked_up(table, table.reverse_lookups[0], [[2, 3100], [1, 1500]])
    exact = propbook.load_model("coolprop:Water").evaluate(p=2e6, h=3100e3)["T"].item() - 273.15
    assert abs(vapor["values"]["T"] - exact) <= vapor["errors"]["T"] < 5
    assert mixture["values"]["T"] == "n/a"
    assert mixture["message"] == f"{REFUSALS[Refusal.SPAN]} It parts liquid from vapor."


@pytest.mark.parametrize(
    ("formula", "values", "decimals", "said"),
    [
        ("sin(x)", [0, 1, 2, 3], 4, "is not monotonic: it rises elsewhere, but falls at x = 2 to 3."),
        ("sin(x)", [0, 1, 2], 4, "is not monotonic: it rises elsewhere, but falls at x = 1 to 2."),
        ("min(x, 2)", [0, 1, 2, 3], 4, "is not monotonic: it stays the same at x = 2 to 3."),
        ("log(x)", [1, 30, 31], 1, "is not monotonic as printed: it is the same at x = 30 to 31. Print more digits"),
    ],
    ids=["on a row", "between rows", "flat", "as printed"],
)
def test_a_column_that_is_not_monotonic_is_refused_with_the_place(spec_of, build, formula, values, decimals, said):
    with pytest.raises(propbook.InputError) as caught:
        build(spec_of(formula, values, decimals))
    assert f"t.yaml:6:11: x cannot be found from y, which {said}" in str(caught.value)


@pytest.mark.parametrize(("name", "said"), [("z", "this table has no column 'z'."), ("x", "x is an axis.")])
def test_only_a_column_of_the_table_can_be_searched(spec_of, mistakes, name, said):
    assert f"t.yaml:6:11: {said}" in mistakes(spec_of("x", [1, 2], reverse=name))
