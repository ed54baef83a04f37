"""The quantities and forms that every fluid has, so that one table or diagram spec serves them all."""

from propbook.models.quantity import Quantity

STATE = (
    Quantity("T", "T", "Temperature", "temperature", unit="K"),
    Quantity("p", "p", "Pressure", "pressure", unit="Pa", shown_in="kPa"),
    Quantity("h", "h", "Enthalpy", "specific enthalpy", unit="J/kg", shown_in="kJ/kg"),
    Quantity("s", "s", "Entropy", "specific entropy", unit="J/(kg K)", shown_in="kJ/(kg K)"),
    Quantity("v", "v", "Volume", "specific volume", unit="m3/kg"),
    Quantity("rho", r"\rho", "Density", "density", unit="kg/m3"),
    Quantity(
        "cp",
        "c_p",
        "Heat capacity",
        "specific heat capacity at constant pressure",
        unit="J/(kg K)",
        shown_in="kJ/(kg K)",
    ),
    Quantity("quality", "q", "Vapor fraction", "vapor’s share of the mass", share="mass"),
    Quantity("phase", "", "Phases", "the phases present", is_text=True),
)
STATE_INPUTS = (("T", "p"), ("p", "h"), ("p", "s"), ("T", "quality"), ("p", "quality"), ("T", "v"))

_BY_NAME = {quantity.name: quantity for quantity in STATE}
SPECIFIC = ("h", "s", "v", "rho")


def saturated(quantity: Quantity, suffix: str, subscript: str, where: str) -> Quantity:
    """A state's quantity on one side of the dome, such as `h_liquid`. `where` ends its description."""
    base, _, own_subscript = quantity.symbol.partition("_")
    subscripts = rf"\text{{{subscript}}}"
    if own_subscript:
        subscripts = f"{own_subscript},{subscripts}"
    return Quantity(
        name=f"{quantity.name}_{suffix}",
        symbol=f"{base}_{{{subscripts}}}",
        label=quantity.label,
        description=f"{quantity.description} {where}",
        unit=quantity.unit,
        shown_in=quantity.shown_in,
    )


SATURATION_LIMITS = {
    name: tuple(saturated(_BY_NAME[name], side, side, f"at the {side} point") for side in ("bubble", "dew"))
    for name in ("T", "p")
}
SATURATED = (
    *(
        saturated(_BY_NAME[name], phase, subscript, f"of the saturated {phase}")
        for name in SPECIFIC
        for phase, subscript in (("liquid", "f"), ("vapor", "g"))
    ),
    Quantity("h_fg", r"h_\text{fg}", "Enthalpy", r"$h_\text{g} - h_\text{f}$", unit="J/kg", shown_in="kJ/kg"),
)


def has_molar_form(quantity: Quantity) -> bool:
    """Whether the quantity is per kg or in kg, so that the molar mass turns it into one of moles."""
    return "kg" in quantity.unit
