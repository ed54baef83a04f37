"""A fit's residuals and their derivatives, as functions of the numbers that it varies."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.core.errors import Problem
from propbook.fitting.data_sets import DataSet, FitTarget
from propbook.fitting.planning import FitPlan
from propbook.models.base import Model
from propbook.models.definition import ParameterError

# The step of a finite difference, as a fraction of the value.
_RELATIVE_STEP = 1e-6
# A value that has shrunk takes its step from its old size, which is counted up to this multiple of it.
_MOST_SHRINKAGE = 1e3
# The step of an input by which its effect is found, as a share of its uncertainty.
_INPUT_STEP = 0.1
_MOST_ROWS_REPORTED = 10
# A value of zero has no relative step, and is on a bound if it lies within this distance.
_BOUND_MARGIN = 1e-12

Residuals = Callable[[Floats], Floats]


class OutOfTimeError(Exception):
    """The time that `LeastSquaresProblem.limited_to` allowed is over."""


class LeastSquaresProblem:
    """A plan as a sum of squares. A residual is √weight · (model - measured) / scale.

    With stated uncertainties, the scale is √(u_y² + Σ(∂y/∂x · u_x)²) over the inputs x: the effective variance, which
    for a straight line gives York's solution. Otherwise it is the measurement, for relative residuals; or else the
    quantity's `residual_scale` or the root mean square of its data, so that targets in different units can be added.

    Attributes:
        part: For each residual, the position of its target among `plan.targets`.
        weights: The weight of each residual.
        factors: For each target, what its residuals are further multiplied by.
        last_refusal: Why the model last refused a trial, which explains a fit that stops short.
    """

    def __init__(self, plan: FitPlan) -> None:
        self.plan = plan
        self.low = np.array([each.low for each in plan.unknowns])
        self.high = np.array([each.high for each in plan.unknowns])
        targets = [target for _, target in plan.targets]
        self.part: Indices = np.repeat(np.arange(len(targets)), [target.point_count for target in targets])
        self.weights = np.concatenate([target.weights[target.used] for target in targets])
        self.measured = np.concatenate([target.measured[target.used] for target in targets])
        self.factors = np.ones(len(targets))
        self.last_refusal = ""
        self._deadline = np.inf
        self._scales = np.concatenate([self._scale_of(target)[target.used] for target in targets])

    def _scale_of(self, target: FitTarget) -> Floats:
        if target.uncertainties is not None:
            return target.uncertainties
        if target.relative:
            return np.abs(target.measured)
        if scale := target.series.field.quantity.residual_scale:
            return np.full(len(target.measured), scale)
        alike = [other.measured[other.used] for _, other in self.plan.targets if other.name == target.name]
        return np.full(len(target.measured), np.sqrt(np.mean(np.concatenate(alike) ** 2)) or 1.0)

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """A context in which any residuals raise OutOfTimeError after so long."""
        self._deadline = time.monotonic() + seconds
        try:
            yield
        finally:
            self._deadline = np.inf

    def weighted(self, differences: Floats) -> Floats:
        """Differences in SI, one for each residual, weighted as those are but for any uncertainty of the inputs."""
        return np.asarray(differences / self._scales * np.sqrt(self.weights) * self.factors[self.part])

    def model_with(self, values: Floats) -> Model:
        """The model with these values for the unknowns. Raises ParameterError if it refuses them."""
        definition = self.plan.model.definition
        parameters = dict(definition.parameters)
        for unknown, value in zip(self.plan.unknowns, values.tolist(), strict=True):
            written = list(parameters[unknown.parameter].written)
            written[unknown.position] = repr(value)
            parameters[unknown.parameter] = replace(parameters[unknown.parameter], written=tuple(written))
        return self.plan.model.redefined(replace(definition, parameters=parameters, fits=()))

    def evaluate(self, model: Model) -> tuple[Floats, list[Problem]]:
        """A model's value for each residual, and the first few rows in use at which it has none."""
        computed, missing = [], []
        for each in self.plan.sets:
            result = model.evaluate([target.name for target in each.targets], **each.states)
            computed += [result[target.name][target.used] for target in each.targets]
            is_missing = np.any([target.used & np.isnan(result[target.name]) for target in each.targets], axis=0)
            for row in np.flatnonzero(is_missing)[:_MOST_ROWS_REPORTED]:
                missing.append(Problem(str(result.note[row]), each.row_locations[row]))
        return np.concatenate(computed), missing[:_MOST_ROWS_REPORTED]

    def residuals(self, values: Floats) -> Floats:
        """The weighted residuals of all targets. They are NaN if the model refuses, and the solver then steps back."""
        model, computed = self._trial(values)
        residuals = self.weighted(computed - self.measured)
        return residuals * self._scales / self.scales_with(model, computed) if model else residuals

    def scales_with(self, model: Model, computed: Floats) -> Floats:
        """The scale of each residual for a model that gives `computed`: with stated uncertainties, the combined one."""
        if not any(each.input_uncertainties for each in self.plan.sets):
            return self._scales
        return np.asarray(np.sqrt(self._scales**2 + self._variances_from_inputs(model, computed)))

    def logarithmic_residuals(self, values: Floats) -> Floats:
        """ln(model/measured). It still slopes where the model is off by orders of magnitude."""
        with np.errstate(all="ignore"):
            return np.asarray(np.log(self._trial(values)[1] / self.measured))

    def _trial(self, values: Floats) -> tuple[Model | None, Floats]:
        if time.monotonic() > self._deadline:
            raise OutOfTimeError
        try:
            model = self.model_with(values)
            computed, missing = self.evaluate(model)
        except ParameterError as error:
            self.last_refusal = str(error)
            return None, np.full(len(self.measured), np.nan)
        if missing:
            self.last_refusal = f"it has no value at {missing[0]}"
        return model, computed

    def _variances_from_inputs(self, model: Model, computed: Floats) -> Floats:
        """For each residual, the variance that the uncertainties of the inputs give the model's value."""
        variances = np.zeros(len(computed))
        end = 0
        for each in self.plan.sets:
            rows = slice(end, end + sum(target.point_count for target in each.targets))
            end = rows.stop
            for name, uncertainties in each.input_uncertainties.items():
                step = _INPUT_STEP * uncertainties
                down = computed[rows] - _values_at(model, each, {name: each.states[name] - step})
                up = _values_at(model, each, {name: each.states[name] + step}) - computed[rows]
                # At the edge of the model's range, one side serves for both.
                down, up = np.where(np.isnan(down), up, down), np.where(np.isnan(up), down, up)
                variances[rows] += np.nan_to_num((up + down) / (2 * _INPUT_STEP)) ** 2
        return variances

    def steps(self, values: Floats) -> Floats:
        """The step of each unknown in a finite difference."""
        old = np.abs([each.old for each in self.plan.unknowns])
        sizes = np.where(values == 0, old, np.clip(old, np.abs(values), _MOST_SHRINKAGE * np.abs(values)))
        return np.asarray(_RELATIVE_STEP * np.where(sizes > 0, sizes, 1.0))

    def jacobian(self, values: Floats, residuals: Residuals | None = None) -> Floats:
        """The derivatives of the residuals, or of other `residuals`, with a column for each unknown.

        The differences are central, or one-sided where a bound or the model forbids a step. If both steps are forbidden
        the column is zero.
        """
        residuals = residuals or self.residuals
        here = residuals(values)
        columns = []
        for i, size in enumerate(self.steps(values).tolist()):
            direction = np.eye(len(values))[i]
            residuals_at = {0.0: here}
            for step in (size, -size):
                if self.low[i] <= values[i] + step <= self.high[i]:
                    there = residuals(values + step * direction)
                    if np.isfinite(there).all():
                        residuals_at[step] = there
            backward, forward = min(residuals_at), max(residuals_at)
            columns.append((residuals_at[forward] - residuals_at[backward]) / ((forward - backward) or 1.0))
        return np.column_stack(columns)

    def held_by_bounds(self, values: Floats, gradient: Floats) -> Mask:
        """Which unknowns lie on a bound that the sum of squares, with this gradient, would have them cross."""
        old_sizes = [abs(each.old) for each in self.plan.unknowns]
        margin = _RELATIVE_STEP * np.maximum(abs(values), old_sizes) + _BOUND_MARGIN
        held_below = (values - self.low < margin) & (gradient > 0)
        held_above = (self.high - values < margin) & (gradient < 0)
        return np.asarray(held_below | held_above)


def _values_at(model: Model, data: DataSet, moved: Mapping[str, Floats]) -> Floats:
    """The model's value for each of a set's residuals, with some of its inputs moved."""
    result = model.evaluate([target.name for target in data.targets], **{**data.states, **moved})
    return np.concatenate([result[target.name][target.used] for target in data.targets])
