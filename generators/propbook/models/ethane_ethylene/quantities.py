"""What the model `ethane-ethylene` takes and gives."""

from propbook.models.base import Form
from propbook.models.ethane_ethylene.isotherms import COMPONENTS
from propbook.models.quantity import Quantity, by_name, names_of

_INPUTS = (
    Quantity("T", "T", "Temperature", "temperature", unit="K"),
    Quantity("x", "x", "Liquid", "mole fraction of ethylene in the liquid", share="mole", components=COMPONENTS),
)
_CELL = (
    Quantity(
        "z",
        "z",
        "Overall",
        "mole fraction of ethylene in a closed cell, both phases together",
        share="mole",
        components=COMPONENTS,
    ),
    Quantity("amount", "n", "Amount", "amount in the cell", unit="mol"),
    Quantity("volume", "V", "Cell volume", "volume of the cell", unit="m3", shown_in="cm3"),
)
_MIXTURE = (
    Quantity("y", "y", "Vapor", "mole fraction of ethylene in the vapor", share="mole", components=COMPONENTS),
    Quantity("p", "p", "Pressure", "total pressure", unit="Pa", shown_in="MPa"),
    Quantity(
        "alpha",
        r"\alpha",
        "Relative volatility",
        "relative volatility of ethylene, $y(1-x)/[x(1-y)]$",
        uncertainty="alpha_uncertainty",
    ),
    Quantity("v_liquid", r"v_\text{L}", "Liquid volume", "volume of the saturated liquid", unit="m3/kg"),
    Quantity("z_vapor", "Z", "Vapor compr.", "compressibility factor of the saturated vapor"),
    Quantity("p_raoult", r"p_\text{R}", "Raoult’s law", "total pressure by Raoult’s law", unit="Pa", shown_in="MPa"),
)
_UNCERTAINTY = (
    Quantity(
        "alpha_uncertainty",
        r"U(\alpha)",
        "Uncertainty",
        r"uncertainty of $\alpha$, for about 95% coverage",
        is_uncertainty=True,
    ),
)
_SENSITIVITIES = (
    Quantity(
        "d_alpha_p_ethylene",
        r"\Delta\alpha_{1}",
        "Ethylene pressure",
        r"change of $\alpha$ from an error in ethylene’s vapor pressure",
    ),
    Quantity(
        "d_alpha_z_vapor",
        r"\Delta\alpha_{2}",
        "Vapor compr.",
        r"change of $\alpha$ from an error in $Z$ of the pure vapors",
    ),
    Quantity(
        "d_alpha_p_middle",
        r"\Delta\alpha_{3}",
        "Mid-range pressure",
        r"change of $\alpha$ from an error in the total pressure",
    ),
    Quantity("d_alpha_sum", r"\Delta\alpha_{\text{sum}}", "Sum", "sum of the sizes of those three changes"),
)


def _per_component(name: str, symbol: str, description: str, *, unit: str, shown_in: str) -> list[Quantity]:
    """A quantity for each component. Its name replaces `{}` in the texts, and its number `#` in `symbol`."""
    return [
        Quantity(
            name=name.format(component),
            symbol=symbol.replace("#", str(number)),
            label=component.capitalize(),
            description=description.format(component),
            unit=unit,
            shown_in=shown_in,
        )
        for number, component in enumerate(COMPONENTS, 1)
    ]


_CONSTANTS = (
    *_per_component("p_{}", "p_#", "vapor pressure of {}", unit="Pa", shown_in="MPa"),
    *_per_component(
        "p_{}_goodwin", r"p_{\text{G}#}", "vapor pressure of {} by the Goodwin equation", unit="Pa", shown_in="MPa"
    ),
    *_per_component(
        "a_{}", "a_#", "Redlich–Kwong attraction constant of {}", unit="Pa m6/mol2", shown_in="MPa L2/mol2"
    ),
    *_per_component("v_star_{}", "v^*_#", "COSTALD characteristic volume of {}", unit="m3/mol", shown_in="L/mol"),
    Quantity("B", "B", "Redlich–Kister constants", "constant of the total-pressure equation"),
    Quantity("C", "C", "Redlich–Kister constants", "constant of the total-pressure equation"),
    Quantity("D", "D", "Redlich–Kister constants", "constant of the total-pressure equation"),
)

QUANTITIES = by_name(_INPUTS, _CELL, _MIXTURE, _UNCERTAINTY, _SENSITIVITIES, _CONSTANTS)
FORMS = (
    Form(("T", "x"), names_of(_MIXTURE, _UNCERTAINTY, _SENSITIVITIES)),
    Form(("T",), names_of(_CONSTANTS)),
    Form(("T", *names_of(_CELL)), ("x", "y", "p", "alpha", "alpha_uncertainty")),
)
