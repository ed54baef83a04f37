"""Solving any model for an input, against closed forms and against the model run forwards."""

import json

import numpy as np
import pytest

import propbook
from propbook.physics.root_search import search_roots
from propbook.spec.modelfiles.registry import MODEL_TYPES
from support import FORMULA, TABULATED, numbers, rows_of

pytestmark = pytest.mark.lengthy

ANTOINE = FORMULA + (
    "inputs:\n  T: {unit: K, range: [280, 400], supported: [288, 343]}\n"
    "parameters: {A: 22.882676, B: 3877.6454, C: -45.145}\n"
    'outputs:\n  p: {unit: Pa, formula: "exp(A - B / (T + C))"}\n'
)


@pytest.fixture
def curve(write):
    """A model y(x), on 0 <= x <= 10 unless another range is given."""

    def load(formula, limits="range: [0, 10]", **keys):
        text = FORMULA + f'inputs:\n  x: {{{limits}}}\noutputs:\n  y: "{formula}"\n'
        return propbook.load_model(write("curve.yaml", text), **keys)

    return load


def test_antoine_solved_matches_its_closed_inverse_and_keeps_its_statuses(write):
    p = np.geomspace(700, 1.4e5, 3000)
    result = propbook.load_model(write("antoine.yaml", ANTOINE)).evaluate(p=p)
    T = 3877.6454 / (22.882676 - np.log(p)) + 45.145
    assert result["T"] == pytest.approx(T, rel=1e-10)
    assert (result.status == np.where((T < 288) | (T > 343), "extrapolated", "ok")).all()


@pytest.mark.parametrize("count", [1, 2500], ids=["fine scan", "coarse scan"])
@pytest.mark.parametrize(
    ("formula", "y", "x", "reason"),
    [
        ("x^2", 0, 0, ""),
        ("x^2", 100, 10, ""),
        ("x^2", 1e-10, 1e-5, ""),
        ("x^2", 100.001, None, "No x from 0 to 10 gives this y."),
        ("(x - 3.3)^2", 1e-6, None, "More than one x"),
        ("(x - 0.01)^2", 5e-5, None, "More than one x"),
        ("(x - 3.3)^2", 16, 7.3, ""),
        ("sin(x)", 0.5, None, "More than one x"),
        ("min(x, 4)", 4, None, "More than one x"),
        ("x if x < 5.1 else x + 1", 5.6, None, "inside a jump"),
        ("x if x < 5.1 else x + 1", 5.0999, 5.0999, ""),
        ("x if x < 5.1 else x - 0.01", 5.095, None, "More than one x"),
        ("x if x < 5.1 else 2 * x - 5.1", 5.1, 5.1, ""),
        ("x + 1e3 * erf(1e300 * (x - 5.1))", 0, None, "inside a jump"),
        ("1 / (x - 5.1)", 0, None, "inside a jump"),
        ("1 / (x - 5.1)", 1, 6.1, ""),
        ("sqrt(5.1 - x)", 0.001, 5.1 - 1e-6, ""),
        ("sqrt((x - 5.1) * (5.3 - x)) + 10 * x", 52.1, 5.2, ""),
    ],
)
def test_roots_jumps_poles_and_gaps(curve, formula, y, x, reason, count):
    result = curve(formula).evaluate(y=np.full(count, y))
    assert reason in result.note[0]
    assert result.status[0] == ("none" if x is None else "ok")
    assert result["x"][0] == pytest.approx(np.nan if x is None else x, rel=1e-7, nan_ok=True)


def test_counts_of_roots_match_those_of_random_cubics():
    random = np.random.default_rng(3)
    zeros = random.uniform(-0.5, 1.5, (3000, 3))
    zeros = zeros[np.diff(np.sort(zeros)).min(axis=1) > 0.02]

    def cubics(which, t):
        return np.prod(t[:, None] - zeros[which], axis=1), np.zeros_like(which)

    roots = search_roots(cubics, np.arange(len(zeros)), np.zeros(len(zeros)))
    inside = (zeros > 0) & (zeros < 1)
    assert (np.minimum(roots.count, 2) == np.minimum(inside.sum(axis=1), 2)).all()
    single = inside.sum(axis=1) == 1
    assert roots.t[single] == pytest.approx(zeros[single][inside[single]], abs=1e-9)


def test_an_input_without_a_range_needs_within(curve):
    with pytest.raises(propbook.InputError, match="x has no range in curve"):
        curve("x^2", limits="").evaluate(y=4)
    assert curve("x^2", limits="", within={"x": [-5, 0]}).evaluate(y=4)["x"] == pytest.approx(-2)


def test_eval_gives_the_boiling_point_of_a_mixture(run):
    solved = json.loads(run("eval", "ethane-ethylene", "p=2MPa", "x=0.5", "--json").out)
    assert solved["status"] == "ok"
    assert propbook.load_model("ethane-ethylene").evaluate(T=solved["T"], x=0.5)["p"] == pytest.approx(2e6, rel=1e-10)


def test_water_of_one_heat_capacity_is_at_several_temperatures_until_within_picks_one(run):
    arguments = ("eval", "coolprop:Water", "p=1atm", "cp=4.2kJ/(kg K)", "--json")
    assert "More than one temperature" in json.loads(run(*arguments).out)["note"]
    cold, hot = (json.loads(run(*arguments, "--within", ends).out)["T"] for ends in ("T=274K,300K", "T=320K,400K"))
    assert propbook.load_model("coolprop:Water").evaluate(T=[cold, hot], p=101325)["cp"] == pytest.approx(4200)
    assert 274 < cold < 300 < 350 < hot < 373


def test_a_jump_through_the_dome_is_searched_by_quality():
    water = propbook.load_model("coolprop:Water")
    wet = water.evaluate(p=1e5, quality=[0.01, 0.5, 0.99])
    assert water.evaluate(p=1e5, u=wet["u"])["quality"] == pytest.approx(wet["quality"], rel=1e-9)


def test_a_tabulated_model_is_solved_within_its_data(write):
    write("d.csv", "T [K],p [kPa]\n300,1\n310,2\n320,4\n")
    model = propbook.load_model(write("d.yaml", TABULATED + "file: d.csv\ninputs: {T: T}\noutputs: {p: p}\n"))
    assert model.evaluate(p=[1e3, 2e3, 4e3, 5e3])["T"] == pytest.approx([300, 310, 320, np.nan], nan_ok=True)


@pytest.mark.parametrize("name", [name for name, each in MODEL_TYPES.items() if not each.own_keys])
def test_solve_then_evaluate_over_every_shipped_model(name):
    """For each input and each of two outputs: the true root is found, or else it is said that there are several."""
    model, random = propbook.load_model(name), np.random.default_rng(16)
    form = next(form for form in model.forms if form.inputs and set(form.inputs) <= set(model.ranges))
    state = {}
    for each in form.inputs:
        low, high = model.ranges[each].low, model.ranges[each].high
        t = random.uniform(0.05, 0.95, 24)
        state[each] = low * (high / low) ** t if low > 0 else low + (high - low) * t
    forward = model.evaluate(**state)
    outputs = [each for each in form.outputs if not model.quantities[each].is_text]
    solved_count = 0
    for unknown in form.inputs:
        for target in outputs[:2]:
            given = {each: values for each, values in state.items() if each != unknown}
            limits = [f"{end} {model.quantities[unknown].unit}" for end in vars(model.ranges[unknown]).values()]
            solved = propbook.load_model(name, within={unknown: limits}).evaluate(**given, **{target: forward[target]})
            found = np.isfinite(solved[unknown])
            has_target = np.isfinite(forward[target])
            assert all("More than one" in note for note in solved.note[has_target & ~found]), (unknown, target)
            again = model.evaluate(**given, **{unknown: solved[unknown]})
            assert again[target][found] == pytest.approx(forward[target][found], rel=1e-7)
            # Where the target hardly moves with the input, the arithmetic cannot tell where it came from.
            moved = model.evaluate(**given, **{unknown: state[unknown] * (1 + 1e-5)})[target]
            sensitive = found & (abs(moved - forward[target]) > 1e-11 * abs(forward[target]))
            assert solved[unknown][sensitive] == pytest.approx(state[unknown][sensitive], rel=1e-5), (unknown, target)
            assert (solved.status[found] == forward.status[found]).all()
            solved_count += found.sum()
    assert solved_count >= 12


def test_ten_thousand_states_ask_the_model_for_under_thirty_times_as_many(monkeypatch):
    model, random = propbook.load_model("ethane-ethylene"), np.random.default_rng(0)
    T, x = random.uniform(199, 278, 10_000), random.uniform(0, 1, 10_000)
    p = model.evaluate(["p"], T=T, x=x)["p"]
    (core,) = model.basis().models
    asked, compute = [], core.compute
    monkeypatch.setattr(
        core, "compute", lambda inputs, outputs: asked.append(len(inputs["T"])) or compute(inputs, outputs)
    )
    assert model.evaluate(["T"], p=p, x=x)["T"] == pytest.approx(T, rel=1e-9)
    assert sum(asked) < 30 * len(T)


def test_a_reverse_table_has_a_lookup_and_a_t_x_y_chart_has_both_curves(write, computed):
    (table,) = computed(
        "kind: table\ntitle: T\nmodel: ethane-ethylene\nfixed: {x: 0.5}\naxes: {p: [1 MPa, 2 MPa, 9 MPa]}\n"
        "columns: {T: }\n"
    ).tables
    assert table.lookup.errors["T"]
    assert table.columns[0].cells[2] == ""
    assert "No temperature from 198.15 K" in table.footnotes[0][1]
    (chart,) = computed(
        "kind: chart\ntitle: T\nmodel: ethane-ethylene\nfixed: {p: 1 MPa}\naxes: {x: {from: 0, to: 1}}\n"
        "horizontal: [x, y]\nvertical: T\n"
    ).figures
    bubble, dew = (line.pieces[0].points for line in chart.lines)
    assert bubble[0] == pytest.approx(dew[0]) and bubble[-1] == pytest.approx(dew[-1])


def test_a_fit_may_target_a_solved_input(write, run):
    write("antoine.yaml", ANTOINE)
    T = np.array([290.0, 310, 330])
    p = np.exp(23 - 3877.6454 / (T - 45.145))
    write("d.csv", "p [Pa],T [K]\n" + "".join(f"{a},{b}\n" for a, b in zip(p, T, strict=True)))
    write("fit.yaml", "kind: fit\nmodel: antoine.yaml\nfile: d.csv\nvary: A\ninputs: {p: p}\ntargets: {T: T}\n")
    assert run("fit", "fit.yaml", "-o", "refit.yaml").code == 0
    assert propbook.load_model("refit.yaml").definition.number("A") == pytest.approx(23, rel=1e-8)


@pytest.mark.parametrize(
    ("within", "message"),
    [
        ("{t: [300 K, 310 K]}", "t.yaml:6:10: 'within' limits an input, and 't' is none. Did you mean 'T'?"),
        ("{T: [310 K, 300 K]}", "t.yaml:6:13: a range runs from low to high"),
        ("{T: [500 K, 600 K]}", "antoine has T only from 280 K"),
        ("{T: [300, 310]}", "T needs a unit"),
    ],
)
def test_mistakes_in_within_are_located(write, mistakes, within, message):
    write("antoine.yaml", ANTOINE)
    table = "kind: table\ntitle: T\nmodel: antoine.yaml\naxes: {p: [5 kPa]}\ncolumns: {T: }\n"
    assert message in mistakes(f"{table}within: {within}\n")


def test_within_is_part_of_the_cache_key(write, build):
    write("curve.yaml", FORMULA + 'inputs: {x: {range: [-5, 5]}}\noutputs: {y: "x^2"}\n')
    table = "kind: table\ntitle: T\nmodel: curve.yaml\naxes: {y: [4]}\ncolumns: {x: }\nwithin: {x: %s}\n"
    assert [numbers(rows_of(build(table % ends) / "data/t.csv"), "x") for ends in ("[0, 5]", "[-5, 0]")] == [[2], [-2]]


def test_a_target_beyond_the_model_s_last_value_gets_the_model_s_own_reason():
    note = str(propbook.load_model("coolprop:INCOMP::MEG").evaluate(fraction=0.3, h=-2e5).note)
    assert note.startswith("No temperature at which the model has values gives this enthalpy.")
    assert note.endswith("below its freezing point.")
