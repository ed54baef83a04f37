"""Models of a binary liquid's excess Gibbs energy. Each function gives g = Gᴱ/RT at the mole fractions x1 and x2.

All are analytic, so that activity coefficients and the excess enthalpy can be taken from them by a complex step.
"""

from collections.abc import Sequence

import numpy as np

from propbook.physics.complex_step import RealOrComplex as Numbers

Pair = Sequence[Numbers]
"""A parameter with the subscripts 12, and the same with 21."""


def margules(x1: Numbers, x2: Numbers, A: Pair) -> Numbers:
    """g = x1 x2 (A21 x1 + A12 x2), in which A12 is ln γ1 at infinite dilution."""
    return np.asarray(x1 * x2 * (A[1] * x1 + A[0] * x2))


def van_laar(x1: Numbers, x2: Numbers, A: Pair) -> Numbers:
    """g = x1 x2 A12 A21/(A12 x1 + A21 x2), in which A12 is ln γ1 at infinite dilution. The two must have one sign."""
    product = A[0] * A[1]
    return np.asarray(x1 * x2 * product / np.where(product == 0, 1, A[0] * x1 + A[1] * x2))


def redlich_kister(x1: Numbers, x2: Numbers, A: Sequence[Numbers]) -> Numbers:
    """g = x1 x2 Σ A_k (x1 - x2)^k, with k from 0."""
    return np.asarray(x1 * x2 * sum(coefficient * (x1 - x2) ** k for k, coefficient in enumerate(A)))


def wilson(x1: Numbers, x2: Numbers, Lambda: Pair) -> Numbers:
    """g = -x1 ln(x1 + Λ12 x2) - x2 ln(x2 + Λ21 x1)."""
    return np.asarray(-x1 * np.log(x1 + Lambda[0] * x2) - x2 * np.log(x2 + Lambda[1] * x1))


def nrtl(x1: Numbers, x2: Numbers, tau: Pair, nonrandomness: float) -> Numbers:
    """g = x1 x2 [τ21 G21/(x1 + x2 G21) + τ12 G12/(x2 + x1 G12)], with G = exp(-nonrandomness τ)."""
    G12, G21 = np.exp(-nonrandomness * tau[0]), np.exp(-nonrandomness * tau[1])
    return np.asarray(x1 * x2 * (tau[1] * G21 / (x1 + x2 * G21) + tau[0] * G12 / (x2 + x1 * G12)))


def uniquac(x1: Numbers, x2: Numbers, tau: Pair, r: Sequence[float], q: Sequence[float]) -> Numbers:
    """UNIQUAC with ten nearest neighbours, for molecules of the relative volumes `r` and areas `q`.

        g = Σ x_i [ln(Φ_i/x_i) + 5 q_i ln(θ_i/Φ_i) - q_i ln(θ_i + θ_j τ_ji)],

    in which Φ and θ are the fractions of volume and of area.
    """
    volume, area = x1 * r[0] + x2 * r[1], x1 * q[0] + x2 * q[1]
    theta = x1 * q[0] / area, x2 * q[1] / area

    def term(i: int, j: int) -> Numbers:
        combinatorial = np.log(r[i] / volume) + 5 * q[i] * np.log(q[i] * volume / (r[i] * area))
        return np.asarray(combinatorial - q[i] * np.log(theta[i] + theta[j] * tau[j]))

    return np.asarray(x1 * term(0, 1) + x2 * term(1, 0))
