"""What part of a fluid's states a diagram shows, and a survey of the phases there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propbook.compute.scales import TICKS, make_scale, round_limits
from propbook.compute.wording import Wording
from propbook.core.arrays import Floats, Mask
from propbook.core.errors import InputError, Problem
from propbook.core.richtext import rich
from propbook.document.figure import Region, Scale
from propbook.models.base import Model, Range
from propbook.spec.fields import Field
from propbook.spec.plans import DiagramPlan, ScalePlan

NAMES = ("T", "p", "h", "s", "v", "quality", "phase")
_COARSE, _FINE = 24, 56
_LEAST_SAMPLES_OF_A_SECOND_PART = 6

States = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Window:
    """The temperatures and pressures that are of interest unless a spec says otherwise, and the top of the dome."""

    T: Range
    p: Range
    T_top: float
    has_critical_point: bool


def evaluated(model: Model, **inputs: Floats | float) -> States:
    return model.evaluate(NAMES, **inputs)


def usual_window(model: Model, extra: States | None) -> Window:
    """The dome over three and a half decades of pressure with some room above it, and any `extra` states."""
    T_range, p_range = model.ranges["T"], model.ranges["p"]
    critical = "critical" in model.points
    T = np.linspace(T_range.low, float(model.point("critical")["T"][0]) if critical else T_range.high, 200)
    p = model.evaluate(["p"], T=T, quality=0)["p"]
    T, p = T[np.isfinite(p)], p[np.isfinite(p)]
    lowest = [float(p[-1]) / 1000]
    if model.boundaries():
        lowest += [float(model.point(name)["p"][0]) / 10 for name in model.points]
    if extra:
        lowest += (extra["p"] / 2).tolist()
    p_low = max(min(lowest), float(p[0]), p_range.low)
    T_low, T_top = float(np.interp(np.log(p_low), np.log(p), T)), float(T[-1])
    T_high = max([T_top + 0.45 * (T_top - T_low), *(extra["T"].tolist() if extra else [])])
    p_high = max([4 * float(p[-1]), *((1.5 * extra["p"]).tolist() if extra else [])])
    return Window(Range(T_low, min(T_high, T_range.high)), Range(p_low, min(p_high, p_range.high)), T_top, critical)


def _outline(model: Model, window: Window) -> States:
    """States around the edge of the window, and along the dome inside it."""
    T, p = np.linspace(window.T.low, window.T.high, 30), np.geomspace(window.p.low, window.p.high, 30)
    parts = [evaluated(model, T=T, p=edge) for edge in (window.p.low, window.p.high)]
    parts += [evaluated(model, T=edge, p=p) for edge in (window.T.low, window.T.high)]
    parts += [evaluated(model, T=T, quality=quality) for quality in (0, 1)]
    return {name: np.concatenate([part[name] for part in parts]) for name in NAMES}


def diagram_scales(
    plan: DiagramPlan, sides: Sequence[ScalePlan], window: Window, wording: Wording
) -> tuple[Scale, Scale]:
    """A side without a range covers the window, as far as that lies within the other side's range."""
    for side in sides:
        if side.limits and side.fields[0].name in ("T", "p"):
            own = Range(*side.fields[0].to_si(np.array(side.limits)).tolist())
            hard = plan.model.ranges[side.fields[0].name]
            own = Range(max(own.low, hard.low), min(own.high, hard.high))
            window = replace(window, T=own) if side.fields[0].name == "T" else replace(window, p=own)
    outline = _outline(plan.model, window)
    scales = []
    for side, ticks in zip(sides, TICKS[plan.size], strict=True):
        field = side.fields[0]
        values = field.read_off(outline)
        if field.name in ("T", "p"):
            own = getattr(window, field.name)
            values = field.from_si(np.array([own.low, own.high]))
        limits = side.limits or round_limits(values, log=side.log, ticks=ticks)
        if limits is None:
            raise InputError(Problem("the model has no states within this diagram's range.", plan.header.location))
        if field.name in ("T", "p") and not side.limits:  # or lines would stop short of the frame
            limits = limits[0], min(limits[1], float(field.from_si(np.array(plan.model.ranges[field.name].high))))
        scales.append(make_scale(wording.heading(field), limits, log=side.log, ticks=ticks))
    return scales[0], scales[1]


class Survey:
    """States on a grid of pressure and enthalpy, which reaches every region, and which of them the frame shows."""

    def __init__(self, model: Model, fields: Sequence[Field], scales: Sequence[Scale], T: Range, p: Range) -> None:
        self._fields, self._scales = fields, scales
        edges = evaluated(model, T=np.linspace(T.low, T.high, 12)[:, None], p=np.geomspace(p.low, p.high, 12))["h"]
        spans = [np.log([p.low, p.high]), np.array([np.nanmin(edges), np.nanmax(edges)])]
        for field, scale in zip(fields, scales, strict=True):
            if field.name == "h":
                spans[1] = np.clip(field.to_si(np.array([scale.low, scale.high])), *spans[1])
        for count in (_COARSE, _FINE):
            # Cell centers, since states on the frame itself would fall on either side of it by rounding.
            ln_p, h = (low + (np.arange(count) + 0.5) / count * (high - low) for low, high in spans)
            self.states = evaluated(model, p=np.exp(ln_p)[:, None], h=h)
            self.xy = np.stack([field.read_off(self.states) for field in fields], axis=-1)
            self.shown = self._inside()
            if self.shown.any():
                spans = [
                    np.clip([values[seen].min() - np.diff(values)[0], values[seen].max() + np.diff(values)[0]], *span)
                    for values, seen, span in zip((ln_p, h), np.nonzero(self.shown), spans, strict=True)
                ]

    def _inside(self) -> Mask:
        fractions = np.array([scale.fraction(self.xy[..., side]) for side, scale in enumerate(self._scales)])
        return np.asarray(((fractions > 0) & (fractions < 1)).all(axis=0) & (self.states["phase"] != ""))

    def regions(self) -> tuple[Region, ...]:
        """Each phase region, largest first; one that is in two parts is named in both."""
        from scipy import ndimage

        found = []
        for phase in np.unique(self.states["phase"][self.shown]).tolist():
            parts, _ = ndimage.label(self.shown & (self.states["phase"] == phase))
            sizes = np.bincount(parts.ravel())[1:]
            for rank, part in enumerate(np.argsort(-sizes, kind="stable")[:2].tolist()):
                if rank == 0 or sizes[part] >= _LEAST_SAMPLES_OF_A_SECOND_PART:
                    points = tuple((x, y) for x, y in self.xy[parts == part + 1].round(9).tolist())
                    name = phase.replace("solid+solid", "two solids").replace("+", " + ").capitalize()
                    found.append(Region(rich(name), points, optional=rank > 0))
        return tuple(sorted(found, key=lambda region: -len(region.points)))
