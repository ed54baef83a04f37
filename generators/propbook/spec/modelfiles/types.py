"""The values that a model file's `type` can have."""

from collections.abc import Callable
from typing import Any, NamedTuple

from propbook.core.errors import suggest
from propbook.models.base import Model
from propbook.models.definition import Definition
from propbook.models.registry import MODEL_TYPES, model_class
from propbook.spec import schema
from propbook.spec.files.yamlfile import Place
from propbook.spec.modelfiles.formula import build_formula
from propbook.spec.modelfiles.tabulated import build_tabulated

Load = Callable[[str, Place], Model]
"""Gives the model that a file names at some place."""


class ModelType(NamedTuple):
    """The keys of one `type` of model file, and the function that builds its model."""

    keys: type[schema.Model]
    build: Callable[[Any, Definition, Place, Load], Model]


def _build_binary(spec: schema.Binary, definition: Definition, place: Place, load: Load) -> Model:
    from propbook.spec.modelfiles.binary import build_binary  # its library is slow to load

    return build_binary(spec, definition, place, load)


# The types whose files describe a whole model. The shipped models' types are in `models/registry.py`.
OWN_TYPES = {
    "formula": ModelType(schema.Formula, lambda spec, definition, place, _: build_formula(spec, definition, place)),
    "tabulated": ModelType(
        schema.Tabulated, lambda spec, definition, place, _: build_tabulated(spec, definition, place)
    ),
    "binary": ModelType(schema.Binary, _build_binary),
}


def _build_shipped(spec: schema.Model, definition: Definition, place: Place, load: Load) -> Model:
    return model_class(spec.type or "")(definition)


def type_of(place: Place) -> ModelType:
    """The type of the model file at `place`. One without a `type` has the keys of a shipped model's file."""
    name = str(place.file.data.get("type"))
    known = [*OWN_TYPES, *MODEL_TYPES]
    if "type" in place.file.data and name not in known:
        raise place["type"].error(f"there is no model type '{name}'. {suggest(name, known)}")
    return OWN_TYPES.get(name, ModelType(schema.Model, _build_shipped))
