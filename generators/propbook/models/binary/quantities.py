"""What a binary mixture's model takes and gives."""

from dataclasses import replace

from propbook.models.base import Form
from propbook.models.quantity import Quantity, by_name

# Near an atmosphere, 1 K moves a vapor pressure by about 4%. A fit to T and y is then the usual one to ln p and y.
T = Quantity("T", "T", "Temperature", "temperature", unit="K", residual_scale=25.0)
P = Quantity("p", "p", "Pressure", "total pressure", unit="Pa", shown_in="kPa")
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
    excess = Quantity("g_excess", r"G^\text{E}", "Excess Gibbs energy", "molar excess Gibbs energy", unit="J/mol")
    return by_name(
        (
            T,
            P,
            Quantity(
                "x",
                "x",
                "Liquid",
                f"mole fraction of {first} in the liquid",
                share="mole",
                components=pair,
                residual_scale=1.0,
            ),
            Quantity(
                "y",
                "y",
                "Vapor",
                f"mole fraction of {first} in the vapor",
                share="mole",
                components=pair,
                residual_scale=1.0,
            ),
            Quantity(
                "alpha", r"\alpha", "Relative volatility", f"volatility of {first} over {second}, $y(1-x)/[x(1-y)]$"
            ),
            Quantity("gamma_1", r"\gamma_1", "Activity coefficient", f"activity coefficient of {first}"),
            Quantity("gamma_2", r"\gamma_2", "Activity coefficient", f"activity coefficient of {second}"),
            excess,
            replace(
                excess,
                name="h_excess",
                symbol=r"H^\text{E}",
                label="Excess enthalpy",
                description="molar excess enthalpy",
                is_incidental=True,
            ),
            Quantity("branch", "", "Liquids", "whether there is one liquid or two", is_text=True),
        )
    )
