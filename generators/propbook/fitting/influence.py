"""Which of a model's outputs a fit's data bear on, and where those data lie in terms of its other inputs."""

import numpy as np

from propbook.core.arrays import Floats
from propbook.fitting.solving import FitResult
from propbook.models.definition import ParameterError
from propbook.spec.fits.data_sets import DataSet

# Larger than the fit's own steps, so that no effect is lost in rounding.
_STEP_MULTIPLE = 10


def unaffected_outputs(fit: FitResult) -> dict[str, list[str]]:
    """For each target, the outputs that its data do not bear on.

    They are the other targets, which have data of their own, and the outputs that stay exactly as they are when all the
    unknowns on which the target depends are moved.
    """
    problem, targets = fit.problem, fit.plan.targets
    names = list(dict.fromkeys(target.name for _, target in targets))
    fitted = problem.model_with(fit.values)
    # Steps in unequal proportions, lest the effects of two unknowns cancel.
    steps = _STEP_MULTIPLE * problem.steps(fit.values) * np.sqrt(np.arange(1, len(fit.values) + 1))
    steps = np.where(fit.values + steps > problem.high, -steps, steps)
    found = {}
    for name in names:
        parts = [part for part, (_, target) in enumerate(targets) if target.name == name]
        has_effect = fit.solution.jacobian[np.isin(problem.part, parts)].any(axis=0)
        states = targets[parts[0]][0].states
        try:
            moved = problem.model_with(fit.values + steps * has_effect).evaluate(**states)
        except ParameterError:
            same = []
        else:
            result = fitted.evaluate(**states)
            numbers = [each for each in result.outputs if not fitted.quantities[each].is_text]
            known = [each for each in numbers if np.isfinite(result[each]).any()]
            same = [each for each in known if np.array_equal(result[each], moved[each], equal_nan=True)]
        found[name] = [each for each in dict.fromkeys([*names, *same]) if each != name]
    return found


def other_inputs(fit: FitResult, data: DataSet) -> dict[str, Floats]:
    """The fitted model's values, at a set's rows, of the outputs that it can also take as inputs."""
    model = fit.problem.model_with(fit.values)
    names = [name for name in model.form_for(data.states).outputs if name in model.input_names]
    result = model.evaluate(names, **data.states)
    return {name: result[name] for name in names}
