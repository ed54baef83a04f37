"""The model type `tabulated`: a user's own numbers, interpolated."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.status import Remark, Status
from propbook.models import solution
from propbook.models.base import Computed, Form, Model, Quantity, Range
from propbook.models.definition import Definition
from propbook.models.result import Flag
from propbook.physics.interpolation import Surface, monotone

_HEATS = ("h_vaporization", "h_solution")
_BETWEEN = Remark(Status.OK, "Values between the source’s own points are interpolated, by monotone cubics.")
_GAP = Remark(Status.NONE, "The source has no value here, or none at a neighbouring point.")
_OTHMER = Remark(
    Status.ESTIMATE,
    "The heats are not measured but derived from the source’s vapor pressures, by an Othmer fit at each concentration.",
)


class Tabulated(Model):
    """With `othmer`, the vapor pressure `p` of an aqueous solution also gives the heats that are not tabulated."""

    def __init__(
        self, definition: Definition, inputs: Sequence[Quantity], outputs: Mapping[Quantity, Surface], *, othmer: bool
    ) -> None:
        super().__init__(definition)
        self._inputs = [quantity.name for quantity in inputs]
        self._surfaces = {quantity.name: surface for quantity, surface in outputs.items()}
        derived = [quantity for quantity in solution.OUTPUTS if othmer and quantity.name not in self._surfaces]
        self._derived = [quantity.name for quantity in derived]
        self.quantities = {quantity.name: quantity for quantity in (*inputs, *outputs, *derived)}
        self.forms = (Form(tuple(self._inputs), (*self._surfaces, *self._derived)),)
        along = np.concatenate([nodes for surface in outputs.values() for nodes, _ in surface.curves])
        across = np.concatenate([surface.levels for surface in outputs.values()])
        spans = (Range(float(values.min()), float(values.max())) for values in (along, across))
        self.ranges = dict(zip(self._inputs, spans, strict=False))

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Computed:
        x = inputs[self._inputs[0]]
        level = inputs[self._inputs[1]] if len(self._inputs) > 1 else np.zeros_like(x)
        values, flags = {}, []
        for name, surface in self._surfaces.items():
            dependent = (name, *self._derived) if name == "p" else (name,)
            if any(each in outputs for each in dependent):
                values[name] = surface.at(x, level)
                flags += [
                    Flag(np.isnan(values[name]), _GAP, dependent),
                    Flag(~surface.has_point(x, level), _BETWEEN, dependent),
                ]
        if any(name in outputs for name in self._derived):
            values = self._from_pressure(inputs["T"], level, values["p"]) | values
            flags.append(Flag(np.isfinite(x), _OTHMER, [name for name in self._derived if name in _HEATS]))
        return values, flags

    def _from_pressure(self, T: Floats, level: Floats, p: Floats) -> dict[str, Floats]:
        """ln p is nearly straight in ln p of water, and its slope is the ratio of their heats of vaporization."""
        from propbook.physics import water

        surface, slopes = self._surfaces["p"], []
        for temperatures, pressures in surface.curves:
            pairs = np.log([water.saturation_pressure(temperatures), pressures])
            pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
            slopes.append(np.polyfit(pairs[0], pairs[1], 1)[0] if pairs.shape[1] > 1 else np.nan)
        ratio, latent = monotone(surface.levels, np.array(slopes), level), water.latent_heat(T)
        return {
            "h_vaporization": ratio * latent,
            "h_solution": (1 - ratio) * latent,
            "water_activity": p / water.saturation_pressure(T),
            "boiling_point_rise": T - water.saturation_temperature(p),
        }
