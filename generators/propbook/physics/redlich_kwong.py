"""The Redlich-Kwong form p = RT/(v - b) - a/(v (v + b)).

With the dimensionless A = ap/(RT)², B = bp/RT and Z = pv/RT, it is Z³ - Z² + (A - B - B²) Z - AB = 0.
"""

import numpy as np

from propbook.core.arrays import Floats
from propbook.physics.cubic import largest_cubic_root


def vapor_z(A: Floats, B: Floats) -> Floats:
    """The vapor's compressibility factor, or NaN where the equation has only a liquid root.

    The cubic's inflection is at Z = 1/3, and a vapor root lies above it. The closed formula gives a dozen digits, and
    one Newton step the rest.
    """
    c1, c0 = A - B - B * B, -A * B
    z = largest_cubic_root(-1.0, c1, c0)
    return np.where(z > 1 / 3, z - (((z - 1) * z + c1) * z + c0) / ((3 * z - 2) * z + c1), np.nan)


def z_slope(z: Floats, A: Floats, B: Floats, *, A_slope: Floats, B_slope: Floats) -> Floats:
    """The slope of the root `z` in any variable, given those of A and B."""
    return (B_slope * ((1 + 2 * B) * z + A) - A_slope * (z - B)) / ((3 * z - 2) * z + A - B - B * B)


def attraction_for(z: Floats, B: Floats) -> Floats:
    """The A for which the equation has the root `z`: A = Z (Z + B) [1/(Z - B) - 1]."""
    return (z + B) * (1 / (z - B) - 1) * z
