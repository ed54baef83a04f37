"""Computes what the site's pointer reads off a diagram."""

from collections.abc import Sequence

from propbook.compute.text.wording import Wording
from propbook.document.figure import Line, Scale
from propbook.document.readout import Readout
from propbook.items.diagram.phase_map import PhaseMap
from propbook.spec.planning.fields import Field


def readout_of(
    state_map: PhaseMap, fields: Sequence[Field], scales: Sequence[Scale], boundaries: Sequence[Line], wording: Wording
) -> Readout | None:
    """The values of `fields`, which are in the book's units and are not the sides, throughout the frame."""
    return None
