"""What part of the states of moist air a psychrometric chart shows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from propbook.compute.curves.scales import TICKS, make_scale, round_limits
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats
from propbook.core.rounding import round_step
from propbook.core.unit_systems import in_system
from propbook.document.figure import Scale
from propbook.items.diagram.plan import DiagramPlan
from propbook.models.result import Result
from propbook.spec.planning.sides import ScalePlan

# The usual dry-bulb temperatures in K: 0 to 50 °C, or 30 to 120 °F.
_USUAL_SI = (273.15, 323.15)
_USUAL_US = (272.04, 322.03)
# The saturation curve meets the top of the frame at about this share of its width, unless the air is then wetter than
# the second figure, in kg/kg.
_CORNER = 0.63
_WETTEST = 0.2
# A chart of cold air is at least this high for each kelvin of its width, lest its lines of enthalpy stand upright.
_LEAST_FOR_A_KELVIN = 1.5e-4
# A marked state has this share of the frame between it and the edge.
_ROOM = 0.03
_STEPS_OF_A_LIMIT = 16


def air_scales(
    plan: DiagramPlan, sides: Sequence[ScalePlan], marked: Result | None, wording: Wording
) -> tuple[Scale, Scale]:
    """The scales of temperature and of humidity ratio. One without a range holds any marked states."""
    across, up = (side.fields[0] for side in sides)
    T_limits = sides[0].limits
    if T_limits is None:
        usual = np.array(_USUAL_SI if in_system(across.unit, "si") == across.unit else _USUAL_US)
        T = usual if marked is None else np.concatenate([usual, _with_room(marked["T"], float(np.ptp(usual)))])
        T_limits = round_limits(across.from_si(T), log=False, ticks=10 if np.ptp(T) == np.ptp(usual) else 20)
        assert T_limits
    W_limits = sides[1].limits
    if W_limits is None:
        low, high = across.to_si(np.array(T_limits)).tolist()
        fixed = {setting.field.name: setting.si for setting in plan.fixed}
        corners = [low + _CORNER * (high - low), high]
        at_corner, most = plan.model.evaluate(["humidity_ratio"], **fixed, T=corners, relative_humidity=1)[
            "humidity_ratio"
        ]
        least = np.fmin(most, _LEAST_FOR_A_KELVIN * (high - low))
        top = float(up.from_si(np.fmin(np.maximum(at_corner, least), _WETTEST)))
        step = round_step(top / _STEPS_OF_A_LIMIT)
        steps = round(top / step)
        if marked is not None:
            steps = max(steps, int(np.ceil((1 + _ROOM) * up.read_off(marked).max() / step)))
        W_limits = 0.0, float(f"{steps * step:.12g}")
    ticks = TICKS[plan.size]
    horizontal = make_scale(wording.heading(across), T_limits, log=False, ticks=ticks[0])
    vertical = make_scale(wording.heading(up), W_limits, log=False, ticks=ticks[1] + 2)
    return horizontal, replace(vertical, is_on_far_side=True)


def _with_room(values: Floats, span: float) -> Floats:
    return np.array([values.min() - _ROOM * span, values.max() + _ROOM * span])
