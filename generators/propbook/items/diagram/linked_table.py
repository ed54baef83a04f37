"""Finds the table whose states a diagram draws, and checks that the two can have one model."""

from collections.abc import Mapping
from dataclasses import dataclass

from propbook.items.diagram.schema import Diagram
from propbook.items.table.schema import Table
from propbook.spec.files.instances import InstanceLocation
from propbook.spec.files.library import YAML_SUFFIXES
from propbook.spec.files.yamlfile import Mistakes, Place, YamlFile
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.modelfiles.registry import library_of
from propbook.spec.planning.linked_specs import SpecLoader
from propbook.spec.schema.validation import validated


@dataclass(frozen=True)
class LinkedTable:
    """A table of states as it is written at `place`. All of them have its `model`."""

    spec: Table
    place: Place
    model: str


def linked_table(diagram: Diagram, place: Place, loader: ModelLoader) -> LinkedTable:
    """The table that a diagram's `states` names. Raises InputError if it has no states, or another model."""
    assert isinstance(diagram.states, str) and isinstance(loader, SpecLoader)
    at = place["states"]
    if not diagram.states.lower().endswith(YAML_SUFFIXES):
        raise at.error("'states' is a list of states, or the file of a table of them, such as cycle.yaml.")
    with at.blamed():
        files = loader.linked_items(at.path(diagram.states), "table", Table)
    table = _chosen(files, diagram, place, loader)
    if diagram.model and not _has_model_of(table, diagram.model, place, loader):
        raise place["model"].error(f"the states in {diagram.states} are those of {table.model}. Remove this 'model'.")
    for key, own, of_table in (
        ("options", diagram.options, table.spec.options),
        ("within", diagram.within, table.spec.within),
    ):
        if own and own != of_table:
            message = f"this diagram has the model of {diagram.states}, whose '{key}' differs. Give it only there."
            raise place[key].error(message, at_key=True)
    return table


def _chosen(files: Mapping[str, YamlFile], diagram: Diagram, place: Place, loader: ModelLoader) -> LinkedTable:
    """The only table; or, of a family, the one with the diagram's own values of `each`, or else with its model."""
    here = place["states"].location
    if isinstance(here, InstanceLocation):
        ending = here.instances[0].id.removeprefix(place.file.path.stem.lower())
        if ending in files:
            return _read(files[ending], place["states"])
    tables = [_read(file, place["states"]) for file in files.values()]
    if "" in files:
        return tables[0]
    alike = [table for table in tables if diagram.model and _has_model_of(table, diagram.model, place, loader)]
    if len(alike) != 1:
        raise place["states"].error(
            f"{diagram.states} makes a table for each of {', '.join(ending[1:] for ending in files)}. "
            "Give this diagram the same 'each', or a 'model' that just one of them has."
        )
    return alike[0]


def _read(file: YamlFile, named_at: Place) -> LinkedTable:
    mistakes = Mistakes()
    spec = validated(file, Table, mistakes)
    mistakes.raise_if_any()
    if not spec.states:
        raise named_at.error(f"the table in {file.name} has no 'states'. Name one that has, or list them here.")
    if spec.model is None or any(state.model or state.options for state in spec.states):
        raise named_at.error(
            f"a diagram has one model, so the table in {file.name} must give one 'model' for all its states. "
            "Give it that, or list the states here."
        )
    return LinkedTable(spec, Place(file), spec.model)


def _has_model_of(table: LinkedTable, name: str, place: Place, loader: ModelLoader) -> bool:
    """Whether the model that a diagram names is the table's, even if the two spell it differently."""
    own = loader.named_at(name, place["model"])
    other = loader.named_at(table.model, table.place["model"])
    return own is other or (own.model.name == other.model.name and library_of(own.model.name) is not None)
