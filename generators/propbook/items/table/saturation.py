"""The saturation temperature or pressure that each block of a fluid's table names in its head."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from propbook.core.messages import _, translated
from propbook.core.richtext import Rich, Run, joined, rich
from propbook.core.status import Status, worst
from propbook.document.boundaries import BoundaryState, boundary_state
from propbook.document.table import Heading
from propbook.items.table.boundaries import is_pure_fluid, write_boundary
from propbook.items.table.rows import Evaluated
from propbook.models.base import Model
from propbook.models.wrappers.base import form_or_none

# Translators: subscripts of T or p at a saturated state.
_SUBSCRIPTS: dict[BoundaryState, str] = {
    BoundaryState.SATURATED_LIQUID: _("sat"),
    BoundaryState.SATURATED_VAPOR: _("sat"),
    BoundaryState.BUBBLE: _("bubble"),
    BoundaryState.DEW: _("dew"),
    BoundaryState.FROST: _("frost"),
}
_QUALITIES = {"liquid": 0.0, "vapor": 1.0}
_HELD_BESIDE = {"T": "p", "p": "T"}
# The phases are tried this far, relatively, on either side of a saturated state.
_ASIDE = 1e-5

_Points = dict[BoundaryState, set[str]]
"""The cells that the last axis has, or would have, at each kind of saturated state in a block."""


def saturation_heads(model: Model, evaluated: Evaluated, axis: Heading) -> dict[int, Rich]:
    """For each block of liquid or vapor that has a saturated state, by its first row: words such as "T_sat = 99.61 °C".

    `axis` is the last one. Only isobars along the temperature, and isotherms along the pressure, have such words.
    """
    rows = evaluated.rows
    name = rows.fields[-1].name
    if _HELD_BESIDE.get(name) not in rows.state:
        return {}
    found: dict[int, _Points] = {block: {} for block in rows.block.tolist()}
    for block, state, cell in zip(rows.block.tolist(), rows.boundary.tolist(), rows.written[-1].tolist(), strict=True):
        if state in _SUBSCRIPTS:
            found[block].setdefault(state, set()).add(cell)
    for phase in _QUALITIES:
        for block, state, cell in _beyond_the_rows(model, evaluated, phase):
            found[block].setdefault(state, {cell})
    blocks, first_rows = np.unique(rows.block, return_index=True)
    heads = {
        row: _in_words(found[block], axis) for block, row in zip(blocks.tolist(), first_rows.tolist(), strict=True)
    }
    return {row: words for row, words in heads.items() if words}


def _beyond_the_rows(model: Model, evaluated: Evaluated, phase: str) -> Iterator[tuple[int, BoundaryState, str]]:
    """Each block in which no row of `phase` is labelled, with the kind and the cell of that phase's saturated state.

    It is left out unless the model has no doubt of it, since a head bears no mark, and the phase does end there.
    """
    rows = evaluated.rows
    field = rows.fields[-1]
    held = [name for name in rows.state if name != field.name]
    form = form_or_none(model, [*held, "quality"])
    is_own = evaluated.kinds == phase
    labelled = rows.block[is_own & np.isin(rows.boundary, list(_SUBSCRIPTS))]
    candidates = np.flatnonzero(is_own & ~np.isin(rows.block, labelled))
    if form is None or not {field.name, "phase"} <= set(form.outputs) or not len(candidates):
        return
    blocks, firsts = np.unique(rows.block[candidates], return_index=True)
    members = candidates[firsts]
    state = {name: rows.state[name][members] for name in held}
    saturated = model.evaluate([field.name], **state, quality=_QUALITIES[phase])
    values = saturated[field.name]
    inward = _ASIDE * np.sign(rows.state[field.name][members] - values)
    inside, outside = model.evaluate(["phase"], **state, **{field.name: values * (1 + np.array([inward, -inward]))})[
        "phase"
    ]
    shown = field.from_si(values).tolist()
    for i, remarks in enumerate(saturated.remarks(field.name)):
        kind = boundary_state(phase, outside[i], is_pure=is_pure_fluid(model))
        if kind and inside[i] == phase and worst(remarks) == Status.OK:
            yield int(blocks[i]), kind, write_boundary(field, shown[i], [], str(rows.written[-1][members[i]]))


def _in_words(points: Mapping[BoundaryState, set[str]], axis: Heading) -> Rich:
    """The saturated states of one block. A kind that it meets twice, as in retrograde condensation, is left out."""
    cells: dict[str, set[str]] = {}
    for state, subscript in _SUBSCRIPTS.items():
        cells.setdefault(subscript, set()).update(points.get(state, ()))
    letter = axis.symbol if len(axis.symbol) == 1 else (Run(axis.name, italic=True),)
    parts = []
    for subscript, found in cells.items():
        if len(found) == 1:
            parts.append(replace(axis, symbol=rich(letter, (Run(translated(subscript), script="sub"),))).equals(*found))
    return joined(", ", parts)
