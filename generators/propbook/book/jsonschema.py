"""The JSON Schema of all specs, for editors."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import DEFAULT_REF_TEMPLATE, GenerateJsonSchema, JsonSchemaValue, models_json_schema

from propbook.book.jsonschema_rewriting import REFERENCE, with_each_and_forms
from propbook.items.registry import ITEM_KINDS
from propbook.spec import schema
from propbook.spec.modelfiles.registry import MODEL_TYPES

_OTHER_KINDS: dict[str, type[BaseModel]] = {
    "model": schema.Model,
    "fit": schema.Fit,
    "verification": schema.Verification,
    "references": schema.Bibliography,
}
_OWN_KEYS = {name: each.own_keys for name, each in MODEL_TYPES.items() if each.own_keys}
_SCALAR = ["string", "number", "boolean"]


class _AsEditorsSeeIt(GenerateJsonSchema):
    """We read every scalar as text, but an editor's parser makes numbers of some. And shorthands are allowed."""

    def encode_default(self, dft: Any) -> Any:
        """A key's default as JSON. One that is a message for the reader is given as its English text."""
        return super().encode_default(str(dft) if isinstance(dft, str) else dft)

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        return {"type": _SCALAR}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        inner = self.generate_inner(schema["schema"])
        if inner.get("type") == _SCALAR:  # an option, which may be written as a mapping
            return {"anyOf": [inner, {"type": "object", "additionalProperties": inner}]}
        return {"anyOf": [inner, {"type": _SCALAR if inner.get("type") == "array" else [*_SCALAR, "array", "null"]}]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _when(key: str, value: str) -> dict[str, Any]:
    return {"properties": {key: {"const": value}}, "required": [key]}


def _generated(models: list[type[BaseModel]], template: str) -> tuple[dict[type[BaseModel], Any], dict[str, Any]]:
    """The reference to each class's schema, in the form of `template`, and the definitions that those need."""
    references, whole = models_json_schema(
        [(model, "validation") for model in models], ref_template=template, schema_generator=_AsEditorsSeeIt
    )
    return {model: references[model, "validation"] for model in models}, whole["$defs"]


def json_schema() -> str:
    """The JSON Schema of a spec of any kind, as text."""
    rewritten = {name: kind.schema for name, kind in ITEM_KINDS.items()} | {"book": schema.Book}
    references, definitions = _generated([*_OTHER_KINDS.values(), *_OWN_KEYS.values()], DEFAULT_REF_TEMPLATE)
    own_references, own_definitions = _generated(list(rewritten.values()), REFERENCE)
    definitions |= with_each_and_forms(own_definitions, items=[kind.schema.__name__ for kind in ITEM_KINDS.values()])
    of_kind = {kind: own_references[model] for kind, model in rewritten.items()}
    of_kind |= {kind: references[model] for kind, model in _OTHER_KINDS.items()}
    for name, model in _OWN_KEYS.items():
        of_kind["model"] = {
            "if": _when("type", name),
            "then": references[model],
            "else": of_kind["model"],
        }
    whole = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A propbook spec",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(of_kind)}},
        "allOf": [{"if": _when("kind", kind), "then": then} for kind, then in of_kind.items()],
    }
    return json.dumps(whole | {"$defs": definitions}, indent=1) + "\n"
