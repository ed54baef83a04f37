"""The inputs and outputs of `mixed-solvent`."""

from propbook.models.mixed_solvent.constants import SOLVENTS
from propbook.models.quantity import Quantity

# Each solvent as it is called in keys, with its name in prose.
NAMES = {name: "2-propanol" if name == "propanol" else name for name in SOLVENTS}


def _mole_fractions(letter: str, label: str, description: str) -> tuple[Quantity, ...]:
    """A quantity for each solvent, such as `x_water`, whose name takes the place of `{}` in the description."""
    return tuple(
        Quantity(
            f"{letter}_{name}",
            rf"{letter}_\text{{{name[0].upper()}}}",
            label,
            description.format(NAMES[name]),
            share="mole",
        )
        for name in SOLVENTS
    )


def _density(name: str, subscript: str, label: str, description: str) -> Quantity:
    return Quantity(name, rf"\rho_\text{{{subscript}}}", label, description, unit="kg/m3")


def _pressure(name: str, symbol: str, label: str, description: str) -> Quantity:
    return Quantity(name, symbol, label, description, unit="Pa", shown_in="kPa")


T = Quantity("T", "T", "Temperature", "temperature", unit="K")
P = _pressure("p", "p", "Pressure", "pressure; the bubble pressure unless it is given")
MOLALITY = Quantity("molality", "m", "Salt", "molality of sodium nitrate, per kg of mixed solvent", unit="mol/kg")
LIQUID = _mole_fractions("x", "Liquid", "salt-free mole fraction of {} in the liquid")
VAPOR = _mole_fractions("y", "Vapor", "mole fraction of {} in the vapor")
RHO = _density("rho_liquid", "L", "Liquid density", "density of the liquid, from additive volumes")
CUBIC = (
    _density("rho_cubic", "c", "Cubic, corrected", "density of the liquid from the cubic equation, corrected"),
    _density("rho_uncorrected", "u", "Cubic, uncorrected", "density of the liquid from the cubic equation alone"),
)
RHO_VAPOR = _density("rho_vapor", "V", "Vapor density", "density of the vapor")
WATER = (
    _pressure("p_water", r"p_\text{W}", "Pure water", "vapor pressure of pure water by IAPWS-95"),
    Quantity("water_activity", r"a_\text{W}", "Water activity", "activity of water in the liquid"),
)
REFERENCES = (
    _pressure("p_reference", r"p_\text{ref}", "Reference", "reference vapor pressure of a pure solvent"),
    _density("rho_reference", "ref", "Reference", "reference density of a pure liquid solvent"),
    _density("rho_vapor_reference", "V,ref", "Reference", "reference density of a pure solvent’s saturated vapor"),
)
# The outputs at the bubble point.
AT_BUBBLE = (*VAPOR, RHO, *CUBIC, RHO_VAPOR, *WATER, *REFERENCES)
