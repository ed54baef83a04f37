"""The constants at any temperature, and the phase properties that follow from them without integration."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from propbook.core.arrays import Floats
from propbook.models.definition import Definition, ParameterError
from propbook.physics import redlich_kwong
from propbook.physics.complex_step import slope_in, stepped
from propbook.physics.constants import R
from propbook.physics.costald import Costald
from propbook.physics.interpolation import monotone
from propbook.physics.redlich_kister import redlich_kister

COMPONENTS = ("ethylene", "ethane")


@dataclass(frozen=True)
class Isotherms:
    """The constants of several isotherms. The last axis runs over them; a first axis runs over components or terms."""

    T: Floats
    p_pure: Floats
    a: Floats
    v_star: Floats
    series: Floats
    b: tuple[float, ...]
    Tc: tuple[float, ...]
    omega: tuple[float, ...]
    delta: float
    costald: Costald

    def raoult_pressure(self, x: Floats) -> Floats:
        return np.asarray(x * self.p_pure[0] + (1 - x) * self.p_pure[1])

    def pressure(self, x: Floats) -> tuple[Floats, Floats]:
        """The total pressure of the paper's eq 6, and dp/dx."""
        deviation, slope = redlich_kister(x, list(self.series))
        raoult = self.raoult_pressure(x)
        p = raoult * np.exp(deviation)
        return p, p * (slope + (self.p_pure[0] - self.p_pure[1]) / raoult)

    def liquid_volume(self, x: Floats) -> Floats:
        return self.costald.mixture_volume(self.T, (x, 1 - x), self.Tc, list(self.v_star), self.omega)

    @cached_property
    def _mixing(self) -> tuple[Floats, Floats, tuple[Floats, Floats]]:
        """RT, the cross attraction, and the slope in y of each component's attraction to the mixture."""
        cross = np.sqrt(self.a[0] * self.a[1]) * (1 - self.delta)
        return R * self.T, cross, (self.a[0] - cross, cross - self.a[1])

    def vapor(self, y: Floats, p: Floats) -> tuple[Floats, Floats, Floats]:
        """Z, and the derivatives of ln(φ1/φ2) in p and in y. A complex step in y gives both to full precision."""
        RT, cross, (a1_by_y, a2_by_y) = self._mixing
        near = stepped(y)
        a1, a2 = cross + near * a1_by_y, self.a[1] + near * a2_by_y
        a, b = a2 + near * (a1 - a2), self.b[1] + near * (self.b[0] - self.b[1])
        density = p / RT
        A, B = a * (density / RT), b * density
        z = redlich_kwong.newton_step(redlich_kwong.vapor_root(A.real, B.real), A, B)
        size = (self.b[0] - self.b[1]) / b
        ratio = size * (z - 1) - A / B * (2 * (a1 - a2) / a - size) * np.log(1 + B / z)
        # The pressure derivative is the difference of the partial molar volumes over RT, which is (dZ/dy)/p.
        return z.real, slope_in(z) / p, slope_in(ratio)

    def with_pure_z_scaled(self, factor: float) -> "Isotherms":
        """The same isotherms with each `a` changed so that the pure saturated vapor's Z is `factor` times as large."""
        RT = R * self.T
        B = np.array(self.b)[:, None] * self.p_pure / RT
        z = redlich_kwong.vapor_z(self.a * self.p_pure / RT**2, B)
        return replace(self, a=redlich_kwong.attraction_for(factor * z, B) * RT**2 / self.p_pure)


class Constants:
    """Interpolates the tabulated constants in temperature, returning them exactly on the measured isotherms."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        measured = definition.array("isotherms", positive=True)
        order = np.argsort(measured)
        self.measured = measured[order]
        if len(measured) < 2 or not (np.diff(self.measured) > 0).all():
            raise ParameterError("isotherms", "isotherms needs at least two temperatures, all different.")

        def rows(names: list[str], positive: bool = True) -> Floats:
            return np.array([definition.array(name, length=len(order), positive=positive)[order] for name in names])

        def each(prefix: str, positive: bool = True) -> tuple[float, ...]:
            return tuple(definition.number(f"{prefix}_{name}", positive=positive) for name in COMPONENTS)

        self.molar_masses, self._Tc, self._omega = each("M"), each("Tc"), each("omega", positive=False)
        for name, Tc in zip(COMPONENTS, self._Tc, strict=True):
            if Tc <= self.measured[-1]:
                raise ParameterError(f"Tc_{name}", f"Tc_{name} must be above the highest of the isotherms.")
        omega_b = definition.number("omega_b", positive=True)
        self._b = tuple(omega_b * R * Tc / pc for Tc, pc in zip(self._Tc, each("pc"), strict=True))
        self._delta = definition.number("delta")
        self._costald = Costald(
            definition.array("costald_spherical"),
            definition.array("costald_deviation"),
            definition.number("costald_pole"),
        )
        # The vapor pressure equation gives the shape between isotherms, and the measurements the level on them.
        self._tabulated = [
            rows([f"p_{name}" for name in COMPONENTS]) / self.goodwin(self.measured),
            rows([f"a_{name}" for name in COMPONENTS]),
            rows([f"v_star_{name}" for name in COMPONENTS]),
            rows(["B", "C", "D"], positive=False),
        ]
        if not np.isfinite(self._tabulated[0]).all():
            raise ParameterError("goodwin_ethane", "the vapor pressure equations have no value on the isotherms.")

    def goodwin(self, T: Floats) -> Floats:
        """Both vapor pressures by the paper's eq 12."""
        constants, pressures = self._definition, []
        for name, Tc in zip(COMPONENTS, self._Tc, strict=True):
            A, B, C, D = constants.array(f"goodwin_{name}", length=4)
            Tb, epsilon = constants.number(f"Tb_{name}", positive=True), constants.number(f"epsilon_{name}")
            with np.errstate(all="ignore"):
                chi = (1 - Tb / T) / np.float64(1 - Tb / Tc)
                exponent = chi * (A + chi * (B + chi * C) + D * (1 - chi) ** epsilon)
                pressures.append(constants.number("p_reference", positive=True) * np.exp(exponent))
        return np.array(pressures)

    def at(self, T: Floats) -> Isotherms:
        inside = np.clip(T, self.measured[0], self.measured[-1])  # a change of unit may leave T a few bits outside
        level, a, v_star, series = (
            np.array([monotone(self.measured, row, inside) for row in rows]) for rows in self._tabulated
        )
        p_pure = level * self.goodwin(T)
        return Isotherms(T, p_pure, a, v_star, series, self._b, self._Tc, self._omega, self._delta, self._costald)
