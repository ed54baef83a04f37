"""What range of values each side of a chart shows."""

from collections.abc import Sequence

import numpy as np

from propbook.compute.curves.scales import TICKS, make_scale, round_limits
from propbook.compute.curves.sides import scale_heading
from propbook.compute.text.wording import Wording
from propbook.core.arrays import Floats
from propbook.core.errors import InputError, Problem
from propbook.document.figure import Scale
from propbook.items.chart.plan import ChartPlan
from propbook.spec.planning.sides import ScalePlan


def chart_scales(plan: ChartPlan, sides: Sequence[ScalePlan], points: Floats, wording: Wording) -> tuple[Scale, Scale]:
    """The horizontal and the vertical scale, for `points` that are (x, y) rows in the units of `sides`.

    A side without a range in the spec takes that of the swept input, if it shows that, or else covers the points.
    """
    points = points[np.isfinite(points).all(axis=1)]
    scales = []
    for index, (side, ticks) in enumerate(zip(sides, TICKS[plan.size], strict=True)):
        for field in side.fields:
            field.check_level(points[:, index])
        limits = side.limits or _swept_limits(plan, side)
        if limits is None:
            limits = round_limits(_values_to_cover(points, sides, index), log=side.log, ticks=ticks, roomy=True)
        if limits is None:
            message = f"{side.fields[0].name} is never above zero here, so its scale cannot be 'log'. Use 'linear'."
            raise InputError(Problem(message, plan.header.location))
        scales.append(make_scale(scale_heading(side, wording), limits, log=side.log, ticks=ticks))
    return scales[0], scales[1]


def _swept_limits(plan: ChartPlan, side: ScalePlan) -> tuple[float, float] | None:
    """The ends of the swept input in a side's unit, if the side shows just that input and can reach both ends."""
    field, sweep = side.fields[0], plan.sweep
    if len(side.fields) > 1 or field.needs != sweep.field.needs or field.molar:
        return None
    if sweep.field.molar and plan.subjects:  # each model then has ends of its own
        return None
    low, high = sorted(sweep.field.converted(sweep.values, field).tolist())
    return (low, high) if low > 0 or not side.log else None


def _values_to_cover(points: Floats, sides: Sequence[ScalePlan], index: int) -> Floats:
    """One coordinate of the points that are within the other side's range, or of all if none is."""
    other = 1 - index
    if other_limits := sides[other].limits:
        low, high = other_limits
        is_within = (points[:, other] >= low) & (points[:, other] <= high)
        if is_within.any():
            points = points[is_within]
    if sides[index].fields[0].relative_to:  # a scale of deviations always shows zero
        return np.append(points[:, index], 0.0)
    return points[:, index]
