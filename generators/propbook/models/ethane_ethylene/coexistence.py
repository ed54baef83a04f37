"""Integrates the isothermal coexistence equation (the paper's eq 1) for the relative volatility.

Written for y against x the equation is 0/0 at both ends. Written for ln α against t = ln(x/(1 - x)) it is regular, and
both ends attract the solution as t rises. So the integration runs upward with fixed steps, which also makes a state's
value independent of the states computed with it.
"""

import numpy as np

from propbook.core.arrays import Floats, Indices
from propbook.models.ethane_ethylene.isotherms import Isotherms
from propbook.physics.constants import R

_END = 12.0
_STEPS = 240
# The integrated ln α must arrive this close to the limit of eq 4, or the whole isotherm is refused.
_CLOSURE = 1e-4


def vapor_fraction(x: Floats, alpha: Floats) -> Floats:
    return alpha * x / (1 - x + alpha * x)


def _limits(isotherms: Isotherms) -> tuple[Floats, Floats]:
    """ln α at x = 0 and x = 1: eqs 3 and 4."""
    ends = np.array([[0.0], [1.0]])
    p, dp_dx = isotherms.pressure(ends)
    z, _, _ = isotherms.vapor(ends, p)
    slope = (z / p - isotherms.liquid_volume(ends) / (R * isotherms.T)) * dp_dx
    return np.log(1 + slope[0]), -np.log(1 - slope[1])


class Coexistence:
    """ln α along each of several isotherms, by fourth-order Runge-Kutta steps."""

    def __init__(self, isotherms: Isotherms, steps: int = _STEPS) -> None:
        self._step = h = 2 * _END / steps
        self._first, self._last = _limits(isotherms)
        x = 1 / (1 + np.exp(-np.linspace(-_END, _END, 2 * steps + 1)))[:, None]
        p, dp_dx = isotherms.pressure(x)
        liquid = isotherms.liquid_volume(x) / (R * isotherms.T)

        rest = 1 - x
        both = x * rest

        def slope(i: int, ln_alpha: Floats) -> Floats:
            alpha = np.exp(ln_alpha)
            total = rest[i] + alpha * x[i]
            y = alpha * x[i] / total
            z, by_pressure, by_composition = isotherms.vapor(y, p[i])
            # x (1 - x)/(y - x) = (1 - x + α x)/(α - 1), which is finite at both ends.
            driving = ((z / p[i] - liquid[i]) * total / (alpha - 1) - both[i] * by_pressure) * dp_dx[i]
            return np.asarray(driving / (1 + y * (1 - y) * by_composition) - 1)

        values, slopes = [self._first], [slope(0, self._first)]
        for i in range(0, 2 * steps, 2):
            u, k1 = values[-1], slopes[-1]
            k2 = slope(i + 1, u + h / 2 * k1)
            k3 = slope(i + 1, u + h / 2 * k2)
            k4 = slope(i + 2, u + h * k3)
            values.append(u + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4))
            slopes.append(slope(i + 2, values[-1]))
        self._values, self._slopes = np.array(values), np.array(slopes)
        self._closed = (np.abs(values[-1] - self._last) < _CLOSURE) & (self._values > 0).all(axis=0)

    def alpha(self, isotherm: Indices, x: Floats) -> Floats:
        """α at each x on the isotherm of that index; NaN on an isotherm that did not integrate."""
        with np.errstate(divide="ignore"):
            t = np.log(x) - np.log1p(-x)
        position = (np.clip(t, -_END, _END) + _END) / self._step
        i = np.minimum(position.astype(np.intp), len(self._values) - 2)
        s = position - i
        u0, u1 = self._values[i, isotherm], self._values[i + 1, isotherm]
        m0, m1 = self._step * self._slopes[i, isotherm], self._step * self._slopes[i + 1, isotherm]
        hermite = u0 + s * (m0 + s * (3 * (u1 - u0) - 2 * m0 - m1 + s * (m0 + m1 - 2 * (u1 - u0))))
        last = self._last[isotherm]
        ln_alpha = np.where(t > _END, last + (hermite - last) * (1 - x) * (1 + np.exp(_END)), hermite)
        return np.where(self._closed[isotherm], np.exp(ln_alpha), np.nan)
