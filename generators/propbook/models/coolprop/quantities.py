"""What CoolProp's fluids give, and the method of its state object that gives each."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from propbook.core.arrays import Floats
from propbook.models import fluid
from propbook.models.coolprop.state import set_one_phase
from propbook.models.quantity import Quantity, by_name

ENERGY = Quantity("u", "u", "Internal energy", "specific internal energy", unit="J/kg", shown_in="kJ/kg")
_CP = by_name(fluid.STATE)["cp"]
_CV = Quantity(
    "cv", "c_v", "Heat capacity", "specific heat capacity at constant volume", unit="J/(kg K)", shown_in="kJ/(kg K)"
)
# The quantities that are defined only within one phase, each with the method that gives it.
OF_ONE_PHASE = {
    _CP: "cpmass",
    _CV: "cvmass",
    Quantity("z", "Z", "Compressibility", "compressibility factor"): "compressibility_factor",
    Quantity("speed_of_sound", "c", "Speed of sound", "speed of sound", unit="m/s"): "speed_sound",
    Quantity("viscosity", r"\mu", "Viscosity", "dynamic viscosity", unit="Pa s", shown_in="uPa s"): "viscosity",
    Quantity("conductivity", "k", "Conductivity", "thermal conductivity", unit="W/(m K)"): "conductivity",
    Quantity("prandtl", r"\text{Pr}", "Prandtl number", "Prandtl number"): "Prandtl",
}
METHODS = {quantity.name: method for quantity, method in OF_ONE_PHASE.items()}
SURFACE_TENSION = Quantity(
    "surface_tension", r"\sigma", "Surface tension", "surface tension", unit="N/m", shown_in="mN/m"
)
DENSITY_RATIO = Quantity(
    "density_ratio", r"\rho_f/\rho_g", "Density ratio", "density of the liquid over that of the vapor", unit=""
)


def _on_both_sides(quantities: Iterable[Quantity]) -> Iterator[Quantity]:
    """Each quantity as that of the saturated liquid, and then of the saturated vapor."""
    for quantity in quantities:
        yield fluid.saturated(quantity, "liquid", "f", "of the saturated liquid")
        yield fluid.saturated(quantity, "vapor", "g", "of the saturated vapor")


SATURATED = (*fluid.SATURATED, *_on_both_sides([ENERGY, *OF_ONE_PHASE]), SURFACE_TENSION)
STATE = tuple(dict.fromkeys([*fluid.STATE, ENERGY, *OF_ONE_PHASE]))
QUANTITIES = by_name((*STATE, *fluid.SATURATION_LIMITS["T"], *fluid.SATURATION_LIMITS["p"], *SATURATED))


def one_phase_properties(backend: Any, T: Floats, v: Floats, names: list[str]) -> dict[str, Floats]:
    """The named quantities of `METHODS` at each state. They are NaN where `v` is, and where CoolProp has none."""
    if not names:
        return {}
    methods = {name: getattr(backend, METHODS[name]) for name in names}
    found = {name: np.full(len(T), np.nan) for name in names}
    for i in np.flatnonzero(np.isfinite(v)).tolist():
        set_one_phase(backend, T[i], v[i])
        for name, method in methods.items():
            with contextlib.suppress(ValueError):
                found[name][i] = method()
    return found
