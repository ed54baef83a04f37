"""The Peng-Robinson equation in reduced form: η = b/v, B = pb/RT and D = a/(bRT)."""

import numpy as np

from propbook.core.arrays import Floats
from propbook.physics.cubic import largest_cubic_root

_ROOT_2 = np.sqrt(2)
WONG_SANDLER_C = float(np.log(_ROOT_2 - 1) / _ROOT_2)


def stiffness(eta: Floats, D: Floats) -> Floats:
    """dB/dη, which is also the bulk modulus -(v²/RT) ∂p/∂v."""
    return 1 / (1 - eta) ** 2 - 2 * D * eta * (1 + eta) / (1 + 2 * eta - eta * eta) ** 2


def liquid_packing(B: Floats, D: Floats) -> Floats:
    """By Newton's method from the root at zero pressure, since the cubic formula loses a liquid's digits there."""
    eta = (D - 2 + np.sqrt(np.maximum((D - 2) ** 2 - 4 * (D - 1), 1))) / (2 * (D - 1))
    for _ in range(40):
        step = (B - eta / (1 - eta) + D * eta * eta / (1 + 2 * eta - eta * eta)) / stiffness(eta, D)
        eta = np.minimum(eta + step, (1 + eta) / 2)
        if not (abs(step) > 1e-14).any():
            break
    return np.where((abs(step) < 1e-12) & (stiffness(eta, D) > 0), eta, np.nan)


def vapor_packing(B: Floats, D: Floats) -> Floats:
    A = D * B
    return B / largest_cubic_root(B - 1, A - 3 * B * B - 2 * B, B * (B * B + B - A))


def ln_fugacity_coefficients(eta: Floats, B: Floats, partial_b: Floats, partial_D: Floats) -> Floats:
    """`partial_b` is ∂(nb)/∂n over b, and `partial_D` is ∂(nD)/∂n, with the components along the first axis."""
    attraction = np.log((1 + (1 - _ROOT_2) * eta) / (1 + (1 + _ROOT_2) * eta)) / (2 * _ROOT_2)
    return np.asarray(partial_b * (B / eta - 1) - np.log(B / eta - B) + partial_D * attraction)
