"""The logarithm of the water activity: one term each for urea, for the salts and for all other solutes."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval

from propbook.core.arrays import Floats, Mask
from propbook.models.definition import Definition, ParameterError
from propbook.physics.complex_step import Numbers, slope_in, stepped
from propbook.physics.constants import ZERO_CELSIUS, R
from propbook.physics.water import MOLAR_MASS


def heat_of_solution(ln_activity: Callable[[Numbers], Numbers], T: Floats) -> Floats:
    """-(R T²/M) d ln a/dT, per kg of water. A complex step stays on one side of crystallization, however near it."""
    return np.asarray(-R * T**2 / MOLAR_MASS * slope_in(ln_activity(stepped(T))))


def _lesser(first: Numbers, second: Numbers) -> Numbers:
    return np.where(first.real < second.real, first, second)


class Activity:
    """`r` is the mass of solutes per mass of water, and `m` a molality."""

    def __init__(self, definition: Definition) -> None:
        self._amounts = {name: definition.number(name) for name in ("urea", "salts", "other")}
        for name, amount in self._amounts.items():
            if amount < 0:
                raise ParameterError(name, f"{name} cannot be negative.")
        self._Tr = definition.number("T_reference", positive=True)
        self._urea, self._solubility = (
            definition.array("urea_fit", length=4),
            definition.array("urea_solubility", length=2),
        )
        self._salt = definition.array("salt_fit", length=3)
        self._slope, self._pitzer = definition.array("debye_huckel"), definition.array("pitzer_b_alpha", length=2)
        self._series = [definition.array(f"pitzer_{name}", length=6) for name in ("beta0", "beta1", "c")]

    def urea_saturation(self, T: Numbers) -> Numbers:
        """The mole fraction of urea in its saturated solution."""
        return np.asarray(np.exp(self._solubility[0] + self._solubility[1] * (1 / T - 1 / self._Tr)))

    def of_urea(self, T: Numbers, x: Numbers) -> Numbers:
        fading, a, b, c = self._urea
        return np.asarray(np.log(1 - x) + np.exp(fading * (T - self._Tr)) * x * x * (a / (1 + b * x) + c))

    def of_sodium_chloride(self, T: Numbers, m: Numbers) -> Numbers:
        """Pitzer's equation."""
        Tr, root, (b, alpha) = self._Tr, np.sqrt(m), self._pitzer
        terms = (1, 1 / T - 1 / Tr, np.log(T / Tr), T - Tr, T * T - Tr * Tr, 1 / (T * T) - 1 / (Tr * Tr))
        beta0, beta1, c = (sum(a * term for a, term in zip(series, terms, strict=True)) for series in self._series)
        long_range = polyval(T - ZERO_CELSIUS, self._slope) * root / (1 + b * root)
        return np.asarray(
            -2 * m * MOLAR_MASS * (1 - long_range + m * (beta0 + beta1 * np.exp(-alpha * root)) + m * m * c)
        )

    def _dissolvable(self, T: Numbers, r: Floats) -> tuple[tuple[Numbers, Numbers], tuple[Numbers, Numbers]]:
        """For urea and for the salts: the concentration if all were dissolved, and the most that can be."""
        urea, salts = self._amounts["urea"] * r * MOLAR_MASS, self._amounts["salts"] * r
        crowding, cap, cap_slope = self._salt
        return (urea / (1 + urea), self.urea_saturation(T)), (
            salts / (1 + crowding * salts),
            cap + cap_slope * (T - self._Tr),
        )

    def crystals(self, T: Floats, r: Floats) -> tuple[Mask, Mask]:
        """Whether urea, and whether salt, has begun to crystallize."""
        urea, salts = self._dissolvable(T, r)
        return urea[0] >= urea[1], salts[0] >= salts[1]

    def terms(self, T: Numbers, r: Floats) -> Numbers:
        urea, salts = self._dissolvable(T, r)
        other = -np.log1p(self._amounts["other"] * r * MOLAR_MASS)
        return np.array([self.of_urea(T, _lesser(*urea)), self.of_sodium_chloride(T, _lesser(*salts)), other])

    def of_urine(self, T: Numbers, r: Floats) -> Numbers:
        return np.asarray(self.terms(T, r).sum(axis=0))
