"""Kinetic theory of water vapor in oxygen, and what the four models of the suit have in common."""

from collections.abc import Mapping

import numpy as np
from chemicals.lennard_jones import collision_integral_Kim_Monroe

from propbook.core.arrays import Floats
from propbook.core.units import ATMOSPHERE
from propbook.models.base import Model, Quantity, Range, unsupported
from propbook.models.definition import Definition
from propbook.models.result import Flag

T = Quantity("T", "T", "Temperature", "temperature", "K", "degC")
P = Quantity("p", "p", "Pressure", "total pressure", "Pa", "kPa")
X = Quantity("x", "x", "Water vapor", "mole fraction of water in the gas")
D = Quantity("diffusivity", "D", "Diffusivity", "diffusivity of water vapor in oxygen", "m2/s", "cm2/s")
HUMIDITY = Quantity("humidity", "h", "Humidity", "relative humidity", "", "%")
FLUX = Quantity("flux", "J", "Flux", "flux of water", "kg/(m2 s)", "g/(h m2)")
THICKNESS = Quantity("L", "L", "Thickness", "thickness of the bed or wick", "m", "cm")
POROSITY = Quantity("porosity", r"\phi", "Porosity", "share of the volume that is pores")


def collision_integral(reduced: Floats, order: tuple[int, int] = (1, 1)) -> Floats:
    """For the Lennard-Jones potential, over its value for hard spheres."""
    distinct, index = np.unique(reduced, return_inverse=True)
    return np.array([collision_integral_Kim_Monroe(value, *order) for value in distinct.tolist()])[index]


def mass_term(constants: Definition) -> float:
    """√(1/M₁ + 1/M₂) in g/mol, the unit for which the report's two constants are written."""
    return float(
        np.sqrt(sum(1 / (1000 * constants.number(f"M_{name}", positive=True)) for name in ("water", "oxygen")))
    )


def chapman_enskog(constants: Definition, T: Floats, p: Floats, sigma: float, well: float) -> Floats:
    """The report's eq A2, which is in cm²/s, atm and Å."""
    cross_section = (1e10 * sigma) ** 2 * collision_integral(T / well)
    return 1e-4 * constants.number("chapman_enskog") * T**1.5 * mass_term(constants) / (p / ATMOSPHERE * cross_section)


def thermal_diffusion_ratio(
    constants: Definition, x: Floats, sizes: Floats, ratios: tuple[Floats | float, ...] = (1.0, 1.0, 1.0)
) -> Floats:
    """Chapman and Cowling's first approximation; positive where the water gathers on the warm side.

    `sizes` are σ²Ω(2,2) of oxygen and of water over σ²Ω(1,1) of the pair. `ratios` are the pair's A*, B* and C*.
    """
    A, B, C = ratios
    masses = np.array([constants.number("M_oxygen"), constants.number("M_water")])
    first, second = (masses / masses.sum()).tolist()

    def terms(own: float, other: float, size: Floats) -> tuple[Floats, Floats]:
        weighted = np.sqrt(2 * other) * size / other
        S = own * weighted - 4 * own * other * A - 7.5 * other * (other - own)
        return S, 2 * weighted * ((2.5 - 1.2 * B) * own**2 + 3 * other**2 + 1.6 * own * other * A)

    (S1, Q1), (S2, Q2) = terms(first, second, sizes[0]), terms(second, first, sizes[1])
    Q12 = 15 * (first - second) ** 2 * (2.5 - 1.2 * B) + 4 * first * second * A * (11 - 2.4 * B)
    Q12 = Q12 + 1.6 * sizes[0] * sizes[1] / np.sqrt(first * second)
    o = 1 - x
    return np.asarray((6 * C - 5) * o * x * (o * S1 - x * S2) / (o * o * Q1 + x * x * Q2 + o * x * Q12))


def hard_sphere_ratio(constants: Definition, x: Floats) -> Floats:
    """The report's eq B1."""
    diameters = np.array([constants.number(f"d_{name}", positive=True) for name in ("oxygen", "water")])
    return thermal_diffusion_ratio(constants, x, (diameters / diameters.mean()) ** 2)


def pore_share(porosity: Floats | float, tortuosity: float = 1 / 3) -> Floats:
    """A porous solid's diffusivity over that of the free gas: the upper bound of eq C3, or with 1/2 eq C2."""
    return np.asarray(porosity * (1 - tortuosity * (1 - porosity)))


class SuitModel(Model):
    """Takes the diffusivity from eq A2, unless it is given."""

    has_diagrams = False

    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        self._sigma, self._well = (definition.number(name, positive=True) for name in ("sigma", "epsilon"))
        self._M = definition.number("M_water", positive=True)

    def _limits(self, name: str) -> Range:
        return Range.named(name, self.definition, positive=True)

    def _diffusivity(self, T: Floats, inputs: Mapping[str, Floats]) -> Floats:
        return (
            inputs["diffusivity"]
            if "diffusivity" in inputs
            else chapman_enskog(self.definition, T, inputs["p"], self._sigma, self._well)
        )

    def _beyond_table(self, name: str, inputs: Mapping[str, Floats]) -> Flag:
        return unsupported(self.quantities[name], inputs[name], self._limits("T_supported"))
