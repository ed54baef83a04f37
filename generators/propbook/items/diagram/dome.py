"""The lines of constant quality of a fluid that has a critical point."""

from collections.abc import Callable, Sequence

from propbook.core.arrays import Floats, Indices
from propbook.items.diagram.limits import StateLimits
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
    if "density_ratio" in model.input_names:
        highest = model.ranges["density_ratio"].high
        return lambda curve, t: model.evaluate(outputs, quality=qualities[curve], density_ratio=highest ** (1 - t) ** 2)
    p_low, p_top = model.evaluate(["p"], T=[T.low, min(T.high, limits.T_top)], quality=0)["p"].tolist()

    def states_at(curve: Indices, t: Floats) -> Result:
        # The cube crowds the samples towards the top, near which the properties go as a root of the distance.
        return model.evaluate(outputs, quality=qualities[curve], p=p_top * (p_low / p_top) ** ((1 - t) ** 3))

    return states_at
