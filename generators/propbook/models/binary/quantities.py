"""What a binary mixture's model takes and gives."""

from dataclasses import replace

from propbook.core.messages import _
from propbook.models.base import Form
from propbook.models.quantity import Quantity, by_name

# Near an atmosphere, 1 K moves a vapor pressure by about 4%. A fit to T and y is then the usual one to ln p and y.
T = Quantity("T", "T", _("Temperature"), _("temperature"), unit="K", residual_scale=25.0, indexed_as=())
P = Quantity("p", "p", _("Pressure"), _("total pressure"), unit="Pa", shown_in="kPa", indexed_as=())
MEASURED = ("T", "p", "x", "y")
ONE_SERIES = {"T": 3e-4, "p": 5e-3}
"""The share within which measurements of one isotherm have the same T, and those of one isobar the same p."""
_STATE = (*MEASURED, "alpha")
OF_ONE_LIQUID = ("gamma_1", "gamma_2", "g_excess", "h_excess")
FORMS = tuple(
    Form(inputs, (*(name for name in _STATE if name not in inputs), *OF_ONE_LIQUID, "branch"))
    for inputs in ((level, composition) for composition in ("x", "y", "alpha") for level in ("T", "p"))
)


def quantities_for(first: str, second: str) -> dict[str, Quantity]:
    """The quantities of a mixture whose components have these names."""
    pair = (first.lower(), second.lower())
    excess = Quantity("g_excess", r"G^\text{E}", _("Excess Gibbs energy"), _("molar excess Gibbs energy"), unit="J/mol")
    return by_name(
        (
            T,
            P,
            Quantity(
                "x",
                "x",
                _("Liquid"),
                _("mole fraction of {first} in the liquid", first=first),
                share="mole",
                components=pair,
                residual_scale=1.0,
                indexed_as=(),
            ),
            Quantity(
                "y",
                "y",
                _("Vapor"),
                _("mole fraction of {first} in the vapor", first=first),
                share="mole",
                components=pair,
                residual_scale=1.0,
                indexed_as=(_("vapor–liquid equilibrium"),),
            ),
            Quantity(
                "alpha",
                r"\alpha",
                _("Relative volatility"),
                _("volatility of {first} over {second}, $y(1-x)/[x(1-y)]$", first=first, second=second),
                indexed_as=(_("relative volatility"),),
            ),
            Quantity(
                "gamma_1",
                r"\gamma_1",
                _("Activity coefficient"),
                _("activity coefficient of {first}", first=first),
                indexed_as=(_("activity coefficient"),),
            ),
            Quantity(
                "gamma_2",
                r"\gamma_2",
                _("Activity coefficient"),
                _("activity coefficient of {second}", second=second),
                indexed_as=(_("activity coefficient"),),
            ),
            excess,
            replace(
                excess,
                name="h_excess",
                symbol=r"H^\text{E}",
                label=_("Excess enthalpy"),
                description=_("molar excess enthalpy"),
                is_incidental=True,
            ),
            Quantity("branch", "", _("Liquids"), _("whether there is one liquid or two"), is_text=True),
        )
    )
