"""Standard errors of parameters that land on zero, start there, or are far from 1, against analytic derivatives."""

import numpy as np
import pytest

import propbook
from fits import fitted, write_data, write_model

X = np.arange(-2.0, 3)
Y = np.array([-4.1, -1.9, 0, 1.9, 4.1])
KEYS = "vary: [a, b]\nfile: d.csv\ninputs: {x: x}\ntargets: {y: {column: y, uncertainty: %r}}\n"

pytestmark = pytest.mark.usefixtures("write")


def errors_from(*columns):
    """The standard errors for these columns of the Jacobian, each over the uncertainty."""
    norms = np.linalg.norm(columns, axis=1)
    scaled = np.array(columns) / norms[:, None]
    return np.sqrt(np.diag(np.linalg.inv(scaled @ scaled.T))) / norms


@pytest.mark.parametrize("start", [1, 0, 1e-12, -1e9])
@pytest.mark.parametrize("intercept", [0, 1e-13, 1e-9, 1e-5])
def test_an_intercept_on_or_near_zero_has_the_error_of_linear_regression(start, intercept):
    write_model({"y": "a + b * x"}, {"a": start, "b": 0.5})
    write_data(x=X, y=Y + intercept)
    fit = fitted(KEYS % 1)
    assert fit.values == pytest.approx([intercept, 2.02], abs=1e-7)
    assert fit.standard_errors == pytest.approx([5**-0.5, 10**-0.5], rel=1e-6)


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize(("x_scale", "y_scale"), [(1e12, 1), (1e-12, 1), (1, 1e15), (1, 1e-15), (1e20, 1e-6)])
def test_a_line_has_the_same_errors_in_any_units(start, x_scale, y_scale):
    write_model({"y": "a + b * x"}, {"a": start, "b": start})
    write_data(x=X * x_scale, y=Y * y_scale)
    fit, scales = fitted(KEYS % y_scale), [y_scale, y_scale / x_scale]
    assert fit.values / scales == pytest.approx([0, 2.02], abs=1e-6)
    assert fit.standard_errors / scales == pytest.approx([5**-0.5, 10**-0.5], rel=1e-6)


@pytest.mark.parametrize("x_scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("rate", [0, 0.3])
def test_an_exponent_that_starts_at_zero_has_the_errors_of_its_derivatives(x_scale, rate):
    write_model({"y": "a * exp(b * x)"}, {"a": 1, "b": 0})
    x, growth = X * x_scale, np.exp(rate * X)
    write_data(x=x, y=3 * growth)
    fit = fitted(KEYS % 1)
    assert fit.values * [1, x_scale] == pytest.approx([3, rate], abs=1e-7)
    assert fit.standard_errors / errors_from(growth, 3 * x * growth) == pytest.approx([1, 1], rel=1e-5)


def test_a_narrow_peak_far_from_zero_has_the_errors_of_its_derivatives():
    write_model({"y": "a * exp(-(x - b)^2)"}, {"a": 1, "b": 1000000.2})
    peak = np.exp(-(X**2))
    write_data(x=X + 1e6, y=3 * peak)
    assert fitted(KEYS % 1).standard_errors == pytest.approx(errors_from(peak, 6 * X * peak), rel=1e-5)


def test_a_small_value_beside_a_bound_of_zero_is_not_taken_to_be_on_it():
    write_model({"y": "a + b * x"}, {"a": 1, "b": 1})
    write_data(x=X * 1e9, y=Y + 5)
    fit = fitted(KEYS % 1 + "bounds: {b: [0, ~]}")
    assert fit.warnings == []
    assert fit.standard_errors * [1, 1e9] == pytest.approx([5**-0.5, 10**-0.5], rel=1e-6)


def test_what_rests_on_a_parameter_of_zero_is_extrapolated_beyond_the_data():
    write_model({"y": "a + b * x", "z": "a + 100 * x"}, {"a": 1, "b": 0.5})
    write_data(x=X + 0.5, y=Y + 1.01)
    fitted(KEYS % 1)
    assert propbook.load_model("new.yaml").evaluate(["z"], x=[1, 9]).status.tolist() == ["ok", "extrapolated"]
