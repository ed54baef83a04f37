"""How far a model lies from a fit's data, before the fit or after it."""

from collections.abc import Collection

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.rounding import shortest
from propbook.fitting.solving import FitResult
from propbook.spec.fits.data_sets import deviations_of
from propbook.spec.modelfiles.parameters import NO_ERROR


class FitDeviations:
    """The deviations of some targets of one name, by their positions among the plan's, in the terms of the first.

    `computed` has the model's value in SI for each residual of the fit. `sizes` are the magnitudes of the deviations:
    in percent if all the targets are relative, and otherwise in the unit of the first.
    """

    def __init__(self, fit: FitResult, parts: Collection[int], computed: Floats) -> None:
        chosen = [fit.plan.targets[part] for part in parts]
        field = chosen[0][1].series.field
        is_relative = all(target.relative for _, target in chosen)
        self._unit = "%" if is_relative else field.unit.of_differences().name
        values = []
        for part, (data, target) in zip(parts, chosen, strict=True):
            model, measured = computed[fit.problem.part == part], target.measured[target.used]
            states = {name: each[target.used] for name, each in data.states.items()}
            values.append(deviations_of(model, measured, field, states, is_relative=is_relative))
        self.sizes = np.abs(np.concatenate(values))

    @property
    def written_rms(self) -> str:
        """The root mean square with its unit, such as "0.715 %", or "none" if the model lacks a value."""
        return self._written(np.hypot.reduce(self.sizes) / np.sqrt(len(self.sizes)))

    @property
    def written_largest(self) -> str:
        """The largest magnitude with its unit, or "none" if the model lacks a value."""
        return self._written(self.sizes.max())

    def _written(self, size: float) -> str:
        return f"{shortest(size, 3)} {self._unit}".strip() if np.isfinite(size) else NO_ERROR


def written_standard_error(error: float) -> str:
    """A standard error to two significant digits, or "none" if there is none."""
    return shortest(error, 2) if np.isfinite(error) else NO_ERROR
