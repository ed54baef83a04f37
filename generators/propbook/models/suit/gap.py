"""The model `suit-gap`: steady diffusion from the skin, through still oxygen, to a cold wet wall."""

from collections.abc import Collection, Mapping

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.messages import _
from propbook.core.status import Remark, Status
from propbook.models.base import Form, Outputs, Range
from propbook.models.definition import Definition
from propbook.models.quantity import Quantity, by_name, names_of
from propbook.models.result import Flag
from propbook.models.suit import common, gas
from propbook.physics import water
from propbook.physics.constants import R

_T_WALL = Quantity(
    "T_wall", r"T_\text{w}", _("Wall"), _("temperature of the cold wall"), unit="K", shown_in="degC", indexed_as=()
)
_OUTPUTS = (
    common.FLUX,
    Quantity(
        "flux_thermal",
        "J_T",
        _("With thermal diffusion"),
        _("flux with thermal diffusion"),
        unit="kg/(m2 s)",
        shown_in="g/(h m2)",
    ),
    Quantity("heat", "q", _("Latent heat"), _("latent heat that the flux takes from the skin"), unit="W/m2"),
    Quantity(
        "x_skin", r"x_\text{s}", _("Water vapor"), _("mole fraction of water at the skin"), share="mole", indexed_as=()
    ),
    Quantity(
        "x_wall", r"x_\text{w}", _("Water vapor"), _("mole fraction of water at the wall"), share="mole", indexed_as=()
    ),
    common.D,
)


class SuitGap(common.SuitModel):
    """The flux of water across the gap in kg/(m² s), by eqs 7 and 8, with the gas's properties taken at the skin.

        J = (M C D/δ) ln[(1 - x_wall)/(1 - x_skin)],   C = p/RT

    Thermal diffusion opposes it, by the factor 1 - (K_T/T)(T_skin - T_wall)/(x_skin - x_wall), with K_T/T at the mean
    state.
    """

    def __init__(self, definition: Definition) -> None:
        super().__init__(definition)
        inputs = (common.T_SKIN, common.HUMIDITY, _T_WALL, common.P, common.GAP)
        self.quantities = by_name(inputs, _OUTPUTS)
        self.forms = (Form(names_of(inputs), names_of(_OUTPUTS), optional=("diffusivity",)),)
        self.ranges = dict.fromkeys(("T_skin", "T_wall"), self._limits("T_wet_limits"))
        self.ranges |= {"humidity": Range(0.0, 1.0), "p": self._limits("p_limits"), "gap": self._limits("gap_limits")}

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Outputs:
        """Every output, whichever are asked for. There is no flux where the wall is above the dew point."""
        T_skin, T_wall = inputs["T_skin"], inputs["T_wall"]
        p = inputs["p"]
        x_skin = inputs["humidity"] * water.saturation_pressure(T_skin) / p
        x_wall = water.saturation_pressure(T_wall) / p
        D = self._diffusivity(T_skin, inputs)
        flux = self._M_water * p / (R * T_skin) * D / inputs["gap"] * np.log((1 - x_wall) / (1 - x_skin))
        K_T = gas.hard_sphere_ratio(self.definition, (x_skin + x_wall) / 2)
        thermal_separation = K_T * (T_skin - T_wall) / ((T_skin + T_wall) / 2)
        flux_thermal = flux * (1 - thermal_separation / (x_skin - x_wall))
        values = {
            "flux": flux,
            "flux_thermal": flux_thermal,
            "x_skin": x_skin,
            "x_wall": x_wall,
            "diffusivity": D,
            "heat": flux * water.latent_heat(T_skin),
        }
        return values, [
            common.untested(values),
            self._beyond_table("T_skin", inputs),
            Flag(np.maximum(x_skin, x_wall) >= 1, common.BOILS),
            Flag(D <= 0, Remark(Status.NONE, _("The diffusivity must be greater than zero."))),
            Flag(x_skin <= x_wall, common.DRY, only=("flux", "flux_thermal", "heat")),
            Flag(flux_thermal < 0, common.DRY, only=("flux_thermal",)),
        ]
