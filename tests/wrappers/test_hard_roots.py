"""Roots beside poles and gaps, and where a curve is flat, against closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import propbook
from propbook.physics.root_search import search_roots
from support import FORMULA

AREA_RATIO = "((5 + x^2)/6)^3/x"


@pytest.fixture
def solve(write):
    def solved(formula, span, y):
        text = f"{FORMULA}inputs: {{x: {{range: {span}}}}}\noutputs: {{y: '{formula}'}}\n"
        return propbook.load_model(write("m.yaml", text)).evaluate(y=y)

    return solved


@pytest.mark.parametrize("roughness", [1e-4, 0.01, 0.05])
@pytest.mark.parametrize("reynolds", [1e4, 1e6, 1e8])
def test_colebrooks_friction_factor_is_found_beside_its_pole(solve, reynolds, roughness):
    right = brentq(lambda f: f**-0.5 + 2 * math.log10(roughness / 3.7 + 2.51 / reynolds / f**0.5), 0.005, 0.1)
    found = solve(f"2.51/(sqrt(x)*(10^(-1/(2*sqrt(x))) - {roughness}/3.7))", [0.005, 0.1], reynolds)
    assert found["x"] == pytest.approx(right, rel=1e-8)


@pytest.mark.parametrize(
    ("formula", "span", "y", "x"),
    [
        ("1/(x - 0.3)", [0, 1], 1e7, 0.3 + 1e-7),
        ("1/(x - 0.3)", [0, 1], -1e7, 0.3 - 1e-7),
        ("1/(x - 0.5)", [0, 1], 1e6, 0.5 + 1e-6),
        ("tan(x)", [0, 3], 1e5, math.atan(1e5)),
        ("ln(x - 0.3)", [0, 1], -18, 0.3 + math.exp(-18)),
        ("1/sqrt(0.7 - x)", [0, 1], 1e4, 0.7 - 1e-8),
        ("sqrt(x - 0.3)", [0, 1], 1e-4, 0.3 + 1e-8),
        ("sqrt(x - 0.3)", [0, 1], 0, 0.3),
        (AREA_RATIO, [0, 50], 1, 1),
        (AREA_RATIO, [0.5, 2], 1, 1),
        (AREA_RATIO, [0.99, 1.02], 1, 1),
        (AREA_RATIO, [1, 1.2], 1, 1),
        (AREA_RATIO, [1, 5], 1 + 4e-9, 1 + math.sqrt(4e-9 * 6 / 5)),
        ("sin(x)", [0, 3], 1, math.pi / 2),
        ("x*exp(-x)", [0, 9], math.exp(-1), 1),
        ("(x - 0.3)^2", [0, 1], 0, 0.3),
        ("abs(x - 0.3)", [0, 1], 0, 0.3),
        ("1 + (x - 0.3)^3", [0, 1], 1, 0.3),
        ("1 + (x - 0.3)^4", [0, 1], 1, 0.3),
    ],
)
def test_a_root_is_found_to_more_digits_than_are_printed(solve, formula, span, y, x):
    found = solve(formula, span, y)
    assert found["x"] == pytest.approx(x, rel=5e-8)


@pytest.mark.parametrize(
    ("formula", "span", "y", "reason"),
    [
        (AREA_RATIO, [0, 50], 1 + 1e-7, "More than one"),
        (AREA_RATIO, [0, 50], 1 + 1e-10, "More than one"),
        (AREA_RATIO, [0, 50], 1e5, "More than one"),
        (AREA_RATIO, [0, 50], 1 - 1e-7, "No x"),
        ("1/(x - 0.3)^2", [0, 1], 1e9, "More than one"),
        ("1/(x - 0.3) + exp(20*x)", [0, 1], 1e7, "More than one"),
        ("max(abs(x - 0.3), 0.001)", [0, 1], 0.001, "More than one"),
        ("1/(x - 0.3)", [0, 1], 0, "No x"),
        ("1/(0.1*x - 0.03)", [0, 0.6], 1, "No x"),
        ("1e-7 + abs(x - 0.3)", [0, 1], 0, "No x"),
        ("0.001 + sqrt(x - 0.3)", [0, 1], 0, "No x"),
    ],
)
def test_no_value_is_given_where_there_are_two_roots_or_none(solve, formula, span, y, reason):
    found = solve(formula, span, [y])
    assert np.isnan(found["x"]).all()
    assert found.remarks("x")[0][0].reason.startswith(reason)


def test_roots_beside_poles_are_found_on_many_curves_at_once():
    chance = np.random.default_rng(1)
    poles = chance.uniform(0.1, 0.9, 300)
    distances = chance.choice([-1, 1], 300) * 10 ** chance.uniform(-9, -1, 300)
    roots = search_roots(lambda curve, t: (1 / (t - poles[curve]), curve), np.arange(300), 1 / distances)
    assert (roots.count == 1).all()
    assert roots.t - poles == pytest.approx(distances, rel=1e-5)


def test_noise_is_not_followed_without_end():
    calls = []

    def noise(curve, t):
        calls.append(len(t))
        return np.sin(1e15 * t), curve

    assert search_roots(noise, np.zeros(1, dtype=np.intp), np.array([1e3])).count == 0
    assert sum(calls) < 2000
