import numpy as np
import pytest

from propbook.physics.roots import find_roots


def test_roots_of_smooth_steep_and_kinked_functions_match_their_closed_forms():
    c = np.random.default_rng(2).uniform(0.05, 0.95, 200)
    low, high = np.zeros(200), np.ones(200)
    assert find_roots(lambda x: x**9 - c, low, high) == pytest.approx(c ** (1 / 9), abs=1e-12)
    assert find_roots(lambda x: np.cbrt(x - c), low, high) == pytest.approx(c, abs=1e-12)
    assert find_roots(lambda x: np.maximum(1e-3 * (x - c), 1e3 * (x - c)), high, low) == pytest.approx(c, abs=1e-12)


def test_a_root_on_an_end_is_found_and_a_missing_one_is_nan():
    roots = find_roots(lambda x: x - np.array([0, 1, 2, np.nan]), np.zeros(4), np.ones(4))
    assert roots == pytest.approx([0, 1, np.nan, np.nan], nan_ok=True)


def test_the_edge_of_a_stretch_without_values_is_no_root():
    def residual(x):
        return np.where(np.abs(x - 0.5) < 0.1, np.nan, x - 0.5)

    assert np.isnan(find_roots(residual, np.zeros(1), np.ones(1))).all()


def test_ends_that_are_known_are_not_evaluated():
    tried = []

    def residual(x):
        tried.extend(x)
        return x * x - 2

    root = find_roots(residual, np.ones(1), np.full(1, 2.0), ends=(np.array([-1.0]), np.array([2.0])))
    assert root == pytest.approx([2**0.5], abs=1e-12)
    assert 1 < min(tried) <= max(tried) < 2
