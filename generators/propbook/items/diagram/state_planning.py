"""Checks a diagram's model, and the states and the path that are marked on it."""

from collections.abc import Sequence

from propbook.core.errors import suggest
from propbook.items.diagram import schema
from propbook.models.base import Model
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.item_models import item_model
from propbook.spec.planning.states import StatePlan, read_states


def diagram_model(spec: schema.Diagram, place: Place, loader: ModelLoader) -> Model:
    """The diagram's model."""
    assert spec.model
    return item_model(loader, spec.model, spec, place)


def read_process(
    spec: schema.Diagram, model: Model, place: Place, loader: ModelLoader, mistakes: Mistakes
) -> tuple[tuple[StatePlan, ...], tuple[int, ...]]:
    """The marked states, each with the diagram's `fixed` inputs, and the position among them of each on the path."""
    assert isinstance(spec.states, list)
    states = read_states([model] * len(spec.states), [spec.fixed | each for each in spec.states], place["states"])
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
