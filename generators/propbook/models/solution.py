"""The quantities of water with solutes that do not evaporate."""

from propbook.models.quantity import Quantity

W = Quantity(
    "w", "w", "Solute weight fraction", "mass of all solutes, dissolved or not, over the whole mass", share="mass"
)
OUTPUTS = (
    Quantity("p", "p", "Vapor pressure", "vapor pressure", unit="Pa", shown_in="kPa"),
    Quantity("water_activity", r"a_\text{w}", "Water activity", "vapor pressure over that of pure water"),
    Quantity(
        "h_vaporization",
        "L",
        "Heat of vaporization",
        "heat to evaporate a unit mass of water",
        unit="J/kg",
        shown_in="kJ/kg",
    ),
    Quantity(
        "h_solution",
        r"\Delta h",
        "Heat of solution",
        "heat absorbed per unit mass of water added",
        unit="J/kg",
        shown_in="kJ/kg",
    ),
    Quantity(
        "boiling_point_rise",
        r"\Delta T_\text{b}",
        "Boiling-point rise",
        "temperature above that at which pure water has the same pressure",
        unit="K",
        is_difference=True,
    ),
)
