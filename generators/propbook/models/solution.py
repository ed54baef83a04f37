"""The quantities of water with solutes that do not evaporate."""

from propbook.core.messages import _
from propbook.models.quantity import Quantity

W = Quantity(
    "w", "w", _("Solute weight fraction"), _("mass of all solutes, dissolved or not, over the whole mass"), share="mass"
)
OUTPUTS = (
    Quantity(
        "p", "p", _("Vapor pressure"), _("vapor pressure"), unit="Pa", shown_in="kPa", indexed_as=(_("vapor pressure"),)
    ),
    Quantity(
        "water_activity",
        r"a_\text{w}",
        _("Water activity"),
        _("vapor pressure over that of pure water"),
        indexed_as=(_("vapor pressure"),),
    ),
    Quantity(
        "h_vaporization",
        "L",
        _("Heat of vaporization"),
        _("heat to evaporate a unit mass of water"),
        unit="J/kg",
        shown_in="kJ/kg",
    ),
    Quantity(
        "h_solution",
        r"\Delta h",
        _("Heat of solution"),
        _("heat absorbed per unit mass of water added"),
        unit="J/kg",
        shown_in="kJ/kg",
    ),
    Quantity(
        "boiling_point_rise",
        r"\Delta T_\text{b}",
        _("Boiling-point rise"),
        _("temperature above that at which pure water has the same pressure"),
        unit="K",
        is_difference=True,
    ),
)
