"""Finds which phases of a fluid lie where within a diagram's frame."""

from collections.abc import Sequence

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.core.messages import translated
from propbook.core.phases import phase_in_words
from propbook.core.richtext import rich
from propbook.document.figure import Region, Scale
from propbook.items.diagram.limits import fluid_states
from propbook.models.base import Model, Range
from propbook.spec.planning.fields import Field

# Points along each side of the grid. The coarse grid finds what the frame shows, and the fine one maps it.
_COARSE = 24
_FINE = 56
# Likewise for the grid of T and p that finds the range of enthalpy.
_SAMPLES_FOR_ENTHALPY = 12
_LEAST_SAMPLES_OF_A_SECOND_PART = 6


class PhaseMap:
    """States on a grid of pressure and enthalpy, which reaches every region, and which of them the frame shows.

    `states`, their coordinates `xy` and the mask `shown` have a row for each pressure and a column for each enthalpy.
    """

    def __init__(self, model: Model, fields: Sequence[Field], scales: Sequence[Scale], T: Range, p: Range) -> None:
        self._scales = scales
        ln_p_span = np.log([p.low, p.high])
        h_span = _enthalpy_span(model, T, p)
        for field, scale in zip(fields, scales, strict=True):
            if field.name == "h":
                h_span = np.clip(field.to_si(np.array([scale.low, scale.high])), h_span[0], h_span[1])
        for count in (_COARSE, _FINE):
            ln_p = _cell_centers(ln_p_span, count)
            h = _cell_centers(h_span, count)
            self.states = fluid_states(model, p=np.exp(ln_p)[:, None], h=h)
            self.xy = np.stack([field.read_off(self.states) for field in fields], axis=-1)
            self.shown = self._inside()
            if self.shown.any():
                rows, columns = np.nonzero(self.shown)
                ln_p_span = _narrowed(ln_p_span, ln_p, rows)
                h_span = _narrowed(h_span, h, columns)

    def _inside(self) -> Mask:
        fractions = np.array([scale.fraction(self.xy[..., side]) for side, scale in enumerate(self._scales)])
        return np.asarray(((fractions > 0) & (fractions < 1)).all(axis=0) & (self.states["phase"] != ""))

    def regions(self) -> tuple[Region, ...]:
        """Each phase region, largest first; one that is in two parts is named in both."""
        from scipy import ndimage  # slow to load, and only diagrams need it

        found = []
        for phase in np.unique(self.states["phase"][self.shown]).tolist():
            name = translated(phase_in_words(phase)).capitalize()
            # The connected parts are numbered from 1, and everything else is 0.
            parts, _ = ndimage.label(self.shown & (self.states["phase"] == phase))
            sizes = np.bincount(parts.ravel())[1:]
            largest_two = np.argsort(-sizes, kind="stable")[:2].tolist()
            for rank, part in enumerate(largest_two):
                if rank == 0 or sizes[part] >= _LEAST_SAMPLES_OF_A_SECOND_PART:
                    points = tuple((x, y) for x, y in self.xy[parts == part + 1].round(9).tolist())
                    found.append(Region(rich(name), points, optional=rank > 0))
        return tuple(sorted(found, key=lambda region: -len(region.points)))


def _enthalpy_span(model: Model, T: Range, p: Range) -> Floats:
    """The lowest and the highest enthalpy within these temperatures and pressures."""
    temperatures = np.geomspace(T.low, T.high, _SAMPLES_FOR_ENTHALPY)
    pressures = np.geomspace(p.low, p.high, _SAMPLES_FOR_ENTHALPY)
    h = fluid_states(model, T=temperatures[:, None], p=pressures)["h"]
    # Where the melting line is near, as for carbon dioxide, that grid can miss all the liquid.
    boiling = model.evaluate(["T", "h"], p=pressures, quality=0)
    h = np.append(h, boiling["h"][(boiling["T"] >= T.low) & (boiling["T"] <= T.high)])
    return np.array([np.nanmin(h), np.nanmax(h)])


def _cell_centers(span: Floats, count: int) -> Floats:
    """The middles of equal parts of a span. States on the frame itself would fall on either side of it by rounding."""
    low, high = span
    return np.asarray(low + (np.arange(count) + 0.5) / count * (high - low))


def _narrowed(span: Floats, grid: Floats, shown: Indices) -> Floats:
    """The part of a span that reaches one step beyond the values of its grid that are shown."""
    step = grid[1] - grid[0]
    return np.asarray(np.clip([grid[shown].min() - step, grid[shown].max() + step], span[0], span[1]))
