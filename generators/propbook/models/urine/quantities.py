"""The inputs and outputs of `urine`."""

from dataclasses import replace

from propbook.models import solution
from propbook.models.quantity import Quantity

# The outputs whose uncertainty the model states, each with the name of the output that holds it.
UNCERTAINTIES = {name: f"{name}_uncertainty" for name in ("p", "h_vaporization", "h_solution")}


def _uncertainty_of(quantity: Quantity) -> Quantity:
    """The output that holds a quantity's uncertainty, in the same unit."""
    return Quantity(
        quantity.uncertainty,
        rf"\pm {quantity.symbol}",
        label="Uncertainty",
        description=f"uncertainty of ${quantity.symbol}$",
        unit=quantity.unit,
        shown_in=quantity.shown_in,
        is_difference=True,
        is_uncertainty=True,
    )


_SOLUTION = [replace(each, uncertainty=UNCERTAINTIES.get(each.name, "")) for each in solution.OUTPUTS]
_SOLUTION_UNCERTAINTIES = [_uncertainty_of(each) for each in _SOLUTION if each.uncertainty]
# What the model gives for urine of a known temperature and concentration.
PROPERTIES = (
    *_SOLUTION,
    *_SOLUTION_UNCERTAINTIES,
    Quantity("phase", "", "Phases", "the phases present", is_text=True),
    Quantity("osmoles", "n", "Osmoles", "osmoles per unit mass of solutes", unit="mol/kg"),
    Quantity("urea_share", r"f_\text{urea}", "Urea’s share", "urea’s share of the osmolality"),
)
STATE = (Quantity("T", "T", "Temperature", "temperature", unit="K"), solution.W)
EVAPORATION = (
    Quantity("w_feed", "w_0", "Solute weight fraction of the feed", "solute weight fraction of the feed", share="mass"),
    Quantity("recovery", "R", "Water recovered", "share of the feed’s water that has been evaporated"),
    Quantity(
        "h_mean",
        r"L_\text{mean}",
        label="Heat of vaporization",
        description="mean of $L$ over the water evaporated",
        unit="J/kg",
        shown_in="kJ/kg",
    ),
)
SIMPLE_SOLUTIONS = (
    Quantity("w_urea", r"w_\text{urea}", "Urea", "weight fraction of urea, alone in water", share="mass"),
    Quantity("w_nacl", r"w_\text{NaCl}", "NaCl", "weight fraction of sodium chloride, alone in water", share="mass"),
    Quantity("a_salt", r"a_\text{salt}", "Salt", "water activity of a salt solution that is then saturated with urea"),
    Quantity(
        "freezing_depression",
        r"\Delta T_\text{f}",
        label="Freezing-point depression",
        description="fall of the freezing point",
        unit="K",
        is_difference=True,
    ),
)
