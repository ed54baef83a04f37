"""The inputs and outputs of `mixed-solvent`."""

from propbook.models.base import Quantity
from propbook.models.mixed_solvent.mixture import SOLVENTS

NAMES = {name: "2-propanol" if name == "propanol" else name for name in SOLVENTS}
_INDEX = {name: name[0].upper() for name in SOLVENTS}

T = Quantity("T", "T", "Temperature", "temperature", "K")
P = Quantity("p", "p", "Pressure", "pressure; the bubble pressure unless it is given", "Pa", "kPa")
MOLALITY = Quantity("molality", "m", "Salt", "molality of sodium nitrate, per kg of mixed solvent", "mol/kg")
LIQUID, VAPOR = (
    tuple(
        Quantity(f"{letter}_{name}", rf"{letter}_\text{{{_INDEX[name]}}}", label, words.format(NAMES[name]))
        for name in SOLVENTS
    )
    for letter, label, words in (
        ("x", "Liquid", "salt-free mole fraction of {} in the liquid"),
        ("y", "Vapor", "mole fraction of {} in the vapor"),
    )
)


def _density(name: str, index: str, label: str, description: str) -> Quantity:
    return Quantity(name, rf"\rho_\text{{{index}}}", label, description, "kg/m3")


RHO = _density("rho_liquid", "L", "Liquid density", "density of the liquid, from additive volumes")
CUBIC = (
    _density("rho_cubic", "c", "Cubic, corrected", "density of the liquid from the cubic equation, corrected"),
    _density("rho_uncorrected", "u", "Cubic, uncorrected", "density of the liquid from the cubic equation alone"),
)
RHO_VAPOR = _density("rho_vapor", "V", "Vapor density", "density of the vapor")
WATER = (
    Quantity("p_water", r"p_\text{W}", "Pure water", "vapor pressure of pure water by IAPWS-95", "Pa", "kPa"),
    Quantity("water_activity", r"a_\text{W}", "Water activity", "activity of water in the liquid"),
)
REFERENCES = (
    Quantity("p_reference", r"p_\text{ref}", "Reference", "reference vapor pressure of a pure solvent", "Pa", "kPa"),
    _density("rho_reference", "ref", "Reference", "reference density of a pure liquid solvent"),
    _density("rho_vapor_reference", "V,ref", "Reference", "reference density of a pure solvent’s saturated vapor"),
)
AT_BUBBLE = (*VAPOR, RHO, *CUBIC, RHO_VAPOR, *WATER, *REFERENCES)
