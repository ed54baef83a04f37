"""The search for a bubble or dew temperature."""

from collections.abc import Callable

from propbook.core.arrays import Floats
from propbook.physics.roots import find_roots

_TOLERANCE = 1e-17  # 1/K


def saturation_temperature(ln_pressure_ratio: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """For each state, the T in K at which ln(saturation pressure/given pressure) is zero; NaN outside `low` to `high`.

    It is sought in 1/T, against which that logarithm is nearly straight.

    >>> import numpy as np
    >>> saturation_temperature(lambda T: 10 - 4000 / T, np.array([300.0, 500.0]), np.full(2, 600.0)).round(9)
    array([400.,  nan])
    """
    return 1 / find_roots(lambda inverse_T: ln_pressure_ratio(1 / inverse_T), 1 / high, 1 / low, _TOLERANCE)
