"""Second virial coefficients by Tsonopoulos, AIChE J. 20 (1974) 263."""

import math
from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats
from propbook.physics.constants import R


@dataclass(frozen=True)
class Gas:
    """A gas's critical temperature, pressure and molar volume in SI, its acentric factor, and its two polar terms."""

    Tc: float
    pc: float
    vc: float
    omega: float
    a: float = 0.0
    b: float = 0.0

    def virial_coefficient(self, T: Floats) -> Floats:
        """B in m³/mol at T in K."""
        t = self.Tc / T
        t2, t3 = t * t, t * t * t
        t6, t8 = t3 * t3, t3 * t3 * t2
        simple = 0.1445 - 0.330 * t - 0.1385 * t2 - 0.0121 * t3 - 0.000607 * t8
        acentric = 0.0637 + 0.331 * t2 - 0.423 * t3 - 0.008 * t8
        return np.asarray(R * self.Tc / self.pc * (simple + self.omega * acentric + self.a * t6 - self.b * t8))


def cross_gas(first: Gas, second: Gas) -> Gas:
    """The gas whose coefficient is the cross coefficient B12 of two others. It is polar only if both are."""
    Tc = math.sqrt(first.Tc * second.Tc)
    vc = ((math.cbrt(first.vc) + math.cbrt(second.vc)) / 2) ** 3
    pc = Tc / vc * (first.pc * first.vc / first.Tc + second.pc * second.vc / second.Tc) / 2
    omega = (first.omega + second.omega) / 2
    if first.a and second.a:
        return Gas(Tc, pc, vc, omega, a=(first.a + second.a) / 2, b=(first.b + second.b) / 2)
    return Gas(Tc, pc, vc, omega)


def polar_terms(family: str, dipole: float, Tc: float, pc: float) -> tuple[float, float]:
    """The terms a and b, from the dipole moment in debye. They are zero for any family but these:

    `water`, `methanol`, `alkanol`, and `ketone`, which includes aldehydes, ethers, esters and nitriles.
    """
    reduced_dipole = 1e5 * dipole**2 * (pc / 101325) / Tc**2
    return {
        "water": (-0.0109, 0.0),
        "methanol": (0.0878, 0.0525),
        "alkanol": (0.0878, 0.00908 + 0.0006957 * reduced_dipole),
        "ketone": (-2.140e-4 * reduced_dipole - 4.308e-21 * reduced_dipole**8, 0.0),
    }.get(family, (0.0, 0.0))
