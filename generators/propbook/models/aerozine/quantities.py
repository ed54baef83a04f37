"""What the model `aerozine-50` takes and gives."""

from propbook.models import fluid
from propbook.models.base import Form, Quantity, by_name, names_of

_PHASES = {"solid": "s", "liquid": "f", "vapor": "g"}

_SHARES = tuple(
    Quantity(f"fraction_{phase}", rf"m_\text{{{index}}}", "Share of the mass", f"{phase}’s share of the mass")
    for phase, index in _PHASES.items()
)
_COMPOSITIONS = (
    *(
        Quantity(f"w_{phase}", rf"w_\text{{{index}}}", "UDMH by weight", f"weight fraction of UDMH in the {phase}")
        for phase, index in _PHASES.items()
    ),
    Quantity("x", "x", "Liquid", "mole fraction of UDMH in the liquid"),
    Quantity("y", "y", "Vapor", "mole fraction of UDMH in the vapor"),
)
_INCIPIENT = (
    Quantity("w_first_vapor", r"w_\text{g}", "UDMH by weight", "weight fraction of UDMH in the vapor"),
    Quantity("w_first_liquid", r"w_\text{f}", "UDMH by weight", "weight fraction of UDMH in the liquid"),
)
_FREEZING = (
    Quantity("T_freezing", r"T_\text{m}", "Freezing begins", "temperature at which freezing begins, at 1 atm", "K"),
    Quantity("T_eutectic", r"T_\text{e}", "Freezing ends", "temperature at which the eutectic freezes, at 1 atm", "K"),
)
_LIMITS = fluid.SATURATION_LIMITS

QUANTITIES = by_name(fluid.STATE, _SHARES, _COMPOSITIONS, *_LIMITS.values(), fluid.SATURATED, _INCIPIENT, _FREEZING)


STATE_OUTPUTS = names_of(fluid.STATE, _SHARES, _COMPOSITIONS)
FORMS = (
    *(Form(inputs, names_of(fluid.STATE, _SHARES, _COMPOSITIONS, without=inputs)) for inputs in fluid.STATE_INPUTS),
    *(Form((given,), names_of(_LIMITS[other], fluid.SATURATED, _INCIPIENT)) for given, other in ("Tp", "pT")),
    *(
        Form((given, "w_liquid"), (other, "w_vapor", "x", "y", *names_of(fluid.SATURATED)))
        for given, other in ("Tp", "pT")
    ),
    Form(("w_liquid",), ("x", *names_of(_FREEZING))),
)
