"""The lines of constant quality of a fluid that has a critical point."""

from collections.abc import Callable, Sequence

from propbook.core.arrays import Floats, Indices
from propbook.items.diagram.limits import StateLimits, density_ratios, is_blend
from propbook.models.base import Model, Range
from propbook.models.result import Result


def quality_lines(
    model: Model, qualities: Floats, T: Range, limits: StateLimits, outputs: Sequence[str]
) -> Callable[[Indices, Floats], Result]:
    """The `outputs` on the line of each quality, by its index and by positions from 0 to 1 along it.

    The lines end on the critical point, unless the range `T` ends first. They are traced by pressure, which fixes a wet
    state directly even where the bubble and dew temperatures differ. A blend's lines may turn back in both T and p
    before they end, so they are traced by the ratio of the densities of its phases, which falls steadily to 1.
    """
    if is_blend(model):
        return lambda curve, t: model.evaluate(
            outputs, quality=qualities[curve], density_ratio=density_ratios(model, t)
        )
    T_top = min(T.high, limits.T_top)
    p_low, p_top = model.evaluate(["p"], T=[T.low, T_top], quality=0)["p"].tolist()
    if "critical" in model.points:  # a pseudo-pure fluid's bubble line may rise above it, but no other line does
        p_top = min(p_top, float(model.point("critical")["p"][0]))

    def states_at(curve: Indices, t: Floats) -> Result:
        # The cube crowds the samples towards the top, near which the properties go as a root of the distance.
        return model.evaluate(outputs, quality=qualities[curve], p=p_top * (p_low / p_top) ** ((1 - t) ** 3))

    return states_at
