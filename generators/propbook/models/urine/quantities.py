"""The inputs and outputs of `urine`."""

from dataclasses import replace

from propbook.core.messages import _
from propbook.models import solution
from propbook.models.quantity import Quantity

# The outputs whose uncertainty the model states, each with the name of the output that holds it.
UNCERTAINTIES = {name: f"{name}_uncertainty" for name in ("p", "h_vaporization", "h_solution")}


def _uncertainty_of(quantity: Quantity) -> Quantity:
    """The output that holds a quantity's uncertainty, in the same unit."""
    return Quantity(
        quantity.uncertainty,
        rf"\pm {quantity.symbol}",
        label=_("Uncertainty"),
        description=_("uncertainty of ${symbol}$", symbol=quantity.symbol),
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
    Quantity("phase", "", _("Phases"), _("the phases present"), is_text=True),
    Quantity("osmoles", "n", _("Osmoles"), _("osmoles per unit mass of solutes"), unit="mol/kg"),
    Quantity("urea_share", r"f_\text{urea}", _("Urea’s share"), _("urea’s share of the osmolality"), indexed_as=()),
)
STATE = (Quantity("T", "T", _("Temperature"), _("temperature"), unit="K", indexed_as=()), solution.W)
EVAPORATION = (
    Quantity(
        "w_feed",
        "w_0",
        _("Solute weight fraction of the feed"),
        _("solute weight fraction of the feed"),
        share="mass",
        indexed_as=(),
    ),
    Quantity(
        "recovery", "R", _("Water recovered"), _("share of the feed’s water that has been evaporated"), indexed_as=()
    ),
    Quantity(
        "h_mean",
        r"L_\text{mean}",
        label=_("Heat of vaporization"),
        description=_("mean of $L$ over the water evaporated"),
        unit="J/kg",
        shown_in="kJ/kg",
    ),
)
SIMPLE_SOLUTIONS = (
    Quantity(
        "w_urea", r"w_\text{urea}", _("Urea"), _("weight fraction of urea, alone in water"), share="mass", indexed_as=()
    ),
    Quantity(
        "w_nacl",
        r"w_\text{NaCl}",
        _("NaCl"),
        _("weight fraction of sodium chloride, alone in water"),
        share="mass",
        indexed_as=(),
    ),
    Quantity(
        "a_salt",
        r"a_\text{salt}",
        _("Salt"),
        _("water activity of a salt solution that is then saturated with urea"),
        indexed_as=(_("saturation"),),
    ),
    Quantity(
        "freezing_depression",
        r"\Delta T_\text{f}",
        label=_("Freezing-point depression"),
        description=_("fall of the freezing point"),
        unit="K",
        is_difference=True,
    ),
)
