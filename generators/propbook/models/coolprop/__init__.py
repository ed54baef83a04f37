"""`coolprop:FLUID`. This module names the models; the others load CoolProp, which takes some seconds."""

from collections.abc import Mapping

from propbook.models.base import Model

PREFIX = "coolprop:"
MOIST_AIR = f"{PREFIX}HumidAir"
LISTING = {f"{PREFIX}FLUID": "Any of CoolProp's fluids, blends and brines", MOIST_AIR: "Moist air"}


def load(fluid: str, options: Mapping[str, str]) -> Model:
    """The model of the fluid whose name follows the prefix."""
    from propbook.models.coolprop.names import coolprop_model

    return coolprop_model(fluid, options)


def model_name(substance: str) -> str | None:
    """The name of the model of a pure substance, given its name or its CAS number. None if there is none."""
    from propbook.models.coolprop.spelling import find_fluid

    fluid = find_fluid(substance)
    return PREFIX + fluid if fluid else None
