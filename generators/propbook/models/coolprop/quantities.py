"""What CoolProp's fluids give, and the method of its state object that gives each."""

from propbook.models import fluid
from propbook.models.base import Quantity, by_name

ENERGY = Quantity("u", "u", "Internal energy", "specific internal energy", "J/kg", "kJ/kg")
# Defined only within one phase.
OF_ONE_PHASE = {
    next(quantity for quantity in fluid.STATE if quantity.name == "cp"): "cpmass",
    Quantity(
        "cv", "c_v", "Heat capacity", "specific heat capacity at constant volume", "J/(kg K)", "kJ/(kg K)"
    ): "cvmass",
    Quantity("z", "Z", "Compressibility", "compressibility factor"): "compressibility_factor",
    Quantity("speed_of_sound", "c", "Speed of sound", "speed of sound", "m/s"): "speed_sound",
    Quantity("viscosity", r"\mu", "Viscosity", "dynamic viscosity", "Pa s", "uPa s"): "viscosity",
    Quantity("conductivity", "k", "Conductivity", "thermal conductivity", "W/(m K)"): "conductivity",
    Quantity("prandtl", r"\text{Pr}", "Prandtl number", "Prandtl number"): "Prandtl",
}
METHODS = {quantity.name: method for quantity, method in OF_ONE_PHASE.items()}
SURFACE_TENSION = Quantity("surface_tension", r"\sigma", "Surface tension", "surface tension", "N/m", "mN/m")
SIDES = (("liquid", "f"), ("vapor", "g"))
SATURATED = (
    *fluid.SATURATED,
    *(
        fluid.saturated(quantity, phase, subscript, f"of the saturated {phase}")
        for quantity in (ENERGY, *OF_ONE_PHASE)
        for phase, subscript in SIDES
    ),
    SURFACE_TENSION,
)
STATE = tuple(dict.fromkeys([*fluid.STATE, ENERGY, *OF_ONE_PHASE]))
QUANTITIES = by_name((*STATE, *fluid.SATURATION_LIMITS["T"], *fluid.SATURATION_LIMITS["p"], *SATURATED))
