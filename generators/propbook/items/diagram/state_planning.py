"""Checks a diagram's model, and the states and the path that are marked on it. They may be those of a table."""

import math
from collections.abc import Sequence

from propbook.core.errors import suggest
from propbook.items.diagram import schema
from propbook.items.diagram.linked_table import linked_table
from propbook.items.diagram.types import TYPES
from propbook.models.base import Model
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.cycles import QUALITY_AT
from propbook.spec.planning.item_models import item_model
from propbook.spec.planning.states import StatePlan, read_states

# Written values that agree this well are one. It allows for the rounding of one that is written in another unit.
_SAME_VALUE = 1e-4
_ON_AN_ISOBAR = ("T", "h", "s", "v", "rho", "quality", "superheat", "subcooling")


def diagram_model(spec: schema.Diagram, place: Place, loader: ModelLoader) -> Model:
    """The diagram's model: that of the table whose states it draws, or else its own."""
    if isinstance(spec.states, str):
        table = linked_table(spec, place, loader)
        return item_model(loader, table.model, table.spec, table.place)
    if spec.model is None:
        raise place["model"].error("the key 'model' is missing. Add it.")
    return item_model(loader, spec.model, spec, place)


def read_process(
    spec: schema.Diagram, model: Model, place: Place, loader: ModelLoader, mistakes: Mistakes
) -> tuple[tuple[StatePlan, ...], tuple[int, ...]]:
    """The marked states, and the position among them of each on the path.

    A state takes the diagram's `fixed` input, unless it has its own.
    """
    if isinstance(spec.states, str):
        table = linked_table(spec, place, loader)
        written, at = [dict(state.model_extra or {}) for state in table.spec.states], table.place["states"]
    else:
        written, at = spec.states, place["states"]
    held = set(TYPES[spec.type].space.fixed_inputs())
    written = [each if held & set(each) else spec.fixed | each for each in written]
    states = read_states([model] * len(written), written, at, in_sequence=True)
    if isinstance(spec.states, str) and "path" not in spec.model_fields_set:
        return states, _path_in_order(states)
    return states, _read_path(spec.path, [state.label for state in states], place, mistakes)


def _read_path(path: Sequence[str], labels: list[str], place: Place, mistakes: Mistakes) -> tuple[int, ...]:
    """The position among the states' `labels` of each state on the path."""
    positions = []
    for index, label in enumerate(path):
        if label in labels:
            positions.append(labels.index(label))
        else:
            mistakes.add(place["path"][index].error(f"no state has the label '{label}'. {suggest(label, labels)}"))
    if len(path) == 1:
        place.warn_if_unused(["path"], "with one state. Name two or more")
    return tuple(positions)


def _path_in_order(states: Sequence[StatePlan]) -> tuple[int, ...]:
    """The states that lead to the last one; and the first again, if they leave its pressure and come back to it."""
    path = [len(states) - 1]
    while (before := states[path[0]].before) is not None:
        path.insert(0, before)
    if len(path) == 1:
        return ()
    is_at_start = [_share_a_pressure(states, path[0], position) for position in path]
    is_cycle = is_at_start[-1] and not all(is_at_start)
    is_closed = bool(_besides_pressure(states[path[0]]) & _besides_pressure(states[path[-1]]))
    return (*path, path[0]) if is_cycle and not is_closed else tuple(path)


def _besides_pressure(state: StatePlan) -> set[tuple[str, float]]:
    """The written values that fix a state on its isobar, in SI. Two states that share one, and the isobar, are one."""
    written = {setting.field.name: float(setting.si) for setting in state.settings}
    if offset := state.cycle.offset:
        name = offset.field.name
        written |= {name: float(offset.si)} if offset.si > 0 else {"quality": QUALITY_AT[name]}
    if "p" not in state.kept and "p" not in written and not state.cycle.saturation:
        written.pop("T", None)  # it stands for the pressure
    return {(name, value) for name, value in written.items() if name in _ON_AN_ISOBAR}


def _share_a_pressure(states: Sequence[StatePlan], first: int, second: int) -> bool:
    """Whether two states are written to have one pressure."""
    (name, value), (other_name, other) = _written_pressure(states, first), _written_pressure(states, second)
    return name == other_name and math.isclose(value, other, rel_tol=_SAME_VALUE)


def _written_pressure(states: Sequence[StatePlan], position: int) -> tuple[str, float]:
    """What gives a state its pressure: `p` or a saturation temperature, in SI; or else just the state's position."""
    state = states[position]
    if "p" in state.kept and state.before is not None:
        return _written_pressure(states, state.before)
    written = {setting.field.name: float(setting.si) for setting in state.settings}
    if "p" in written:
        return "p", written["p"]
    if state.cycle.saturation:
        return "T", float(state.cycle.saturation.si)
    if "T" in written and {"quality", "h", "s"} & set(state.form.inputs):
        return "T", written["T"]
    return "state", position
