"""What the model `ethane-ethylene` takes and gives."""

from dataclasses import replace
from itertools import chain

from propbook.core.messages import _
from propbook.models.base import Form
from propbook.models.ethane_ethylene.isotherms import COMPONENTS
from propbook.models.quantity import Quantity, by_name, names_of

_INPUTS = (
    Quantity("T", "T", _("Temperature"), _("temperature"), unit="K", indexed_as=()),
    Quantity(
        "x",
        "x",
        _("Liquid"),
        _("mole fraction of ethylene in the liquid"),
        share="mole",
        components=COMPONENTS,
        indexed_as=(),
    ),
)
_CELL = (
    Quantity(
        "z",
        "z",
        _("Overall"),
        _("mole fraction of ethylene in a closed cell, both phases together"),
        share="mole",
        components=COMPONENTS,
        indexed_as=(),
    ),
    Quantity("amount", "n", _("Amount"), _("amount in the cell"), unit="mol"),
    Quantity(
        "volume",
        "V",
        _("Cell volume"),
        _("volume of the cell"),
        unit="m3",
        shown_in="cm3",
        indexed_as=(_("specific volume"),),
    ),
)
_MIXTURE = (
    Quantity(
        "y",
        "y",
        _("Vapor"),
        _("mole fraction of ethylene in the vapor"),
        share="mole",
        components=COMPONENTS,
        indexed_as=(_("vapor–liquid equilibrium"),),
    ),
    Quantity("p", "p", _("Pressure"), _("total pressure"), unit="Pa", shown_in="MPa", indexed_as=()),
    Quantity(
        "alpha",
        r"\alpha",
        _("Relative volatility"),
        _("relative volatility of ethylene, $y(1-x)/[x(1-y)]$"),
        uncertainty="alpha_uncertainty",
        indexed_as=(_("relative volatility"),),
    ),
    Quantity(
        "v_liquid",
        r"v_\text{L}",
        _("Liquid volume"),
        _("volume of the saturated liquid"),
        unit="m3/kg",
        indexed_as=(_("saturation"), _("specific volume")),
    ),
    Quantity(
        "z_vapor",
        "Z",
        _("Vapor compr."),
        _("compressibility factor of the saturated vapor"),
        indexed_as=(_("saturation"), _("compressibility factor")),
    ),
    Quantity(
        "p_raoult",
        r"p_\text{R}",
        _("Raoult’s law"),
        _("total pressure by Raoult’s law"),
        unit="Pa",
        shown_in="MPa",
        indexed_as=(),
    ),
)
_UNCERTAINTY = (
    Quantity(
        "alpha_uncertainty",
        r"U(\alpha)",
        _("Uncertainty"),
        _(r"uncertainty of $\alpha$, for about 95% coverage"),
        is_uncertainty=True,
    ),
)
_SENSITIVITIES = (
    Quantity(
        "d_alpha_p_ethylene",
        r"\Delta\alpha_{1}",
        _("Ethylene pressure"),
        _(r"change of $\alpha$ from an error in ethylene’s vapor pressure"),
    ),
    Quantity(
        "d_alpha_z_vapor",
        r"\Delta\alpha_{2}",
        _("Vapor compr."),
        _(r"change of $\alpha$ from an error in $Z$ of the pure vapors"),
    ),
    Quantity(
        "d_alpha_p_middle",
        r"\Delta\alpha_{3}",
        _("Mid-range pressure"),
        _(r"change of $\alpha$ from an error in the total pressure"),
    ),
    Quantity("d_alpha_sum", r"\Delta\alpha_{\text{sum}}", _("Sum"), _("sum of the sizes of those three changes")),
)


def _of_component(component: str, number: int, label: str, name: str) -> list[Quantity]:
    """The constants of one pure component, which has a `label` over a column and a `name` within a sentence."""
    pressure = Quantity(
        f"p_{component}",
        f"p_{number}",
        label,
        _("vapor pressure of {name}", name=name),
        unit="Pa",
        shown_in="MPa",
        indexed_as=(_("vapor pressure"),),
    )
    return [
        pressure,
        replace(
            pressure,
            name=f"p_{component}_goodwin",
            symbol=rf"p_{{\text{{G}}{number}}}",
            description=_("vapor pressure of {name} by the Goodwin equation", name=name),
        ),
        Quantity(
            f"a_{component}",
            f"a_{number}",
            label,
            _("Redlich–Kwong attraction constant of {name}", name=name),
            unit="Pa m6/mol2",
            shown_in="MPa L2/mol2",
        ),
        Quantity(
            f"v_star_{component}",
            f"v^*_{number}",
            label,
            _("COSTALD characteristic volume of {name}", name=name),
            unit="m3/mol",
            shown_in="L/mol",
        ),
    ]


_ETHYLENE = _of_component("ethylene", 1, _("Ethylene"), _("ethylene"))
_ETHANE = _of_component("ethane", 2, _("Ethane"), _("ethane"))
_CONSTANTS = (
    *chain.from_iterable(zip(_ETHYLENE, _ETHANE, strict=True)),
    Quantity("B", "B", _("Redlich–Kister constants"), _("constant of the total-pressure equation")),
    Quantity("C", "C", _("Redlich–Kister constants"), _("constant of the total-pressure equation")),
    Quantity("D", "D", _("Redlich–Kister constants"), _("constant of the total-pressure equation")),
)

QUANTITIES = by_name(_INPUTS, _CELL, _MIXTURE, _UNCERTAINTY, _SENSITIVITIES, _CONSTANTS)
FORMS = (
    Form(("T", "x"), names_of(_MIXTURE, _UNCERTAINTY, _SENSITIVITIES)),
    Form(("T",), names_of(_CONSTANTS)),
    Form(("T", *names_of(_CELL)), ("x", "y", "p", "alpha", "alpha_uncertainty")),
)
