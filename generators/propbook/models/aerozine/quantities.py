"""What the model `aerozine-50` takes and gives."""

from itertools import chain

from propbook.models import fluid
from propbook.models.base import Form
from propbook.models.quantity import Quantity, ZeroPoint, by_name, counted_from, names_of

_SUBSCRIPTS = {"solid": "s", "liquid": "f", "vapor": "g"}

_SHARES = tuple(
    Quantity(
        f"fraction_{phase}",
        rf"m_\text{{{subscript}}}",
        "Share of the mass",
        f"{phase}’s share of the mass",
        share="mass",
    )
    for phase, subscript in _SUBSCRIPTS.items()
)
_WEIGHT_FRACTIONS = tuple(
    Quantity(
        f"w_{phase}",
        rf"w_\text{{{subscript}}}",
        "UDMH by weight",
        f"weight fraction of UDMH in the {phase}",
        share="mass",
    )
    for phase, subscript in _SUBSCRIPTS.items()
)
_COMPOSITIONS = (
    *_WEIGHT_FRACTIONS,
    Quantity("x", "x", "Liquid", "mole fraction of UDMH in the liquid", share="mole"),
    Quantity("y", "y", "Vapor", "mole fraction of UDMH in the vapor", share="mole"),
)
_INCIPIENT = (
    Quantity("w_first_vapor", r"w_\text{g}", "UDMH by weight", "weight fraction of UDMH in the vapor", share="mass"),
    Quantity("w_first_liquid", r"w_\text{f}", "UDMH by weight", "weight fraction of UDMH in the liquid", share="mass"),
)
_FREEZING = (
    Quantity(
        "T_freezing", r"T_\text{m}", "Freezing begins", "temperature at which freezing begins, at 1 atm", unit="K"
    ),
    Quantity(
        "T_eutectic", r"T_\text{e}", "Freezing ends", "temperature at which the eutectic freezes, at 1 atm", unit="K"
    ),
)
_STATE = (*fluid.STATE, *_SHARES, *_COMPOSITIONS)
_BUBBLE_AND_DEW = tuple(chain.from_iterable(fluid.SATURATION_LIMITS.values()))

_ZERO = ZeroPoint("hydrazine and UDMH")
QUANTITIES = counted_from(by_name(_STATE, _BUBBLE_AND_DEW, fluid.SATURATED, _INCIPIENT, _FREEZING), h=_ZERO, s=_ZERO)
STATE_OUTPUTS = names_of(_STATE)

_STATE_FORMS = tuple(Form(inputs, names_of(_STATE, without=inputs)) for inputs in fluid.STATE_INPUTS)
FORMS = (
    *_STATE_FORMS,
    # The bubble and dew states.
    Form(("T",), names_of(fluid.SATURATION_LIMITS["p"], fluid.SATURATED, _INCIPIENT)),
    Form(("p",), names_of(fluid.SATURATION_LIMITS["T"], fluid.SATURATED, _INCIPIENT)),
    # The boiling and the freezing of a liquid of any composition.
    Form(("T", "w_liquid"), ("p", "w_vapor", "x", "y", *names_of(fluid.SATURATED))),
    Form(("p", "w_liquid"), ("T", "w_vapor", "x", "y", *names_of(fluid.SATURATED))),
    Form(("w_liquid",), ("x", *names_of(_FREEZING))),
)
