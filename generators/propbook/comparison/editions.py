"""Compares two editions: their models, and each item that both have."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from propbook.comparison.changes import ABSENT, Diff, ModelChange
from propbook.comparison.charts import compare_charts
from propbook.comparison.stored import StoredEdition
from propbook.comparison.tables import compare_tables
from propbook.core.rounding import shortest
from propbook.core.units import parse_unit

_ModelProvenance = Mapping[str, Any]
"""A model's entry in `provenance.json`. It is empty for a model that the edition does not have."""

_SAME_PARAMETER = 1e-12  # relative
_HASH_CHARACTERS = 12


def _parameter_values(model: _ModelProvenance) -> dict[str, tuple[float, str]]:
    """Each number of a model's parameters, in SI and as written. One in a list is named by its position, from 1."""
    found = {}
    for name, parameter in model.get("parameters", {}).items():
        unit = parse_unit(parameter["unit"])
        value = parameter["value"]
        if isinstance(value, list):
            numbers = {f"{name}[{position}]": each for position, each in enumerate(value, 1)}
        else:
            numbers = {name: value}
        for key, number in numbers.items():
            found[key] = unit.to_si(float(number)), f"{shortest(number)} {unit.name}".strip()
    return found


def _changed_parameters(old: _ModelProvenance, new: _ModelProvenance) -> dict[str, tuple[str, str]]:
    """The old and the new text of each parameter whose value in SI differs."""
    old_values, new_values = _parameter_values(old), _parameter_values(new)
    changed = {}
    for name in old_values | new_values:
        old_si, old_text = old_values.get(name, (np.nan, ABSENT))
        new_si, new_text = new_values.get(name, (np.nan, ABSENT))
        if not np.isclose(old_si, new_si, rtol=_SAME_PARAMETER, atol=0):
            changed[name] = old_text, new_text
    return changed


def _changed_options_and_files(old: _ModelProvenance, new: _ModelProvenance) -> dict[str, tuple[str, str]]:
    """The old and the new text of each option, and the start of each file's hash, where those differ."""
    changed = {}
    for group, length in (("options", None), ("files", _HASH_CHARACTERS)):
        for name in old[group] | new[group]:
            old_text = str(old[group].get(name, ABSENT))[:length]
            new_text = str(new[group].get(name, ABSENT))[:length]
            if old_text != new_text:
                changed[name] = old_text, new_text
    return changed


def _model_change(old: _ModelProvenance, new: _ModelProvenance) -> ModelChange:
    others = _changed_options_and_files(old, new) if old and new else {}
    return ModelChange(
        old=old.get("name"),
        new=new.get("name"),
        old_version=old.get("version"),
        new_version=new.get("version"),
        parameters=_changed_parameters(old, new) if old and new else {},
        others=others,
        files=tuple(name for name in others if name in old["files"] | new["files"]),
        old_title=old.get("title", ""),
        new_title=new.get("title", ""),
    )


def _names(edition: StoredEdition, keys: Sequence[str]) -> dict[str, str]:
    """The name of each of these models, by its key. A key also tells the model's options."""
    return {key: edition.models.get(key, {}).get("name", key) for key in keys}


def _successions(old: Mapping[str, str], new: Mapping[str, str]) -> list[tuple[str, str]]:
    """The keys of an item's old models, each with that of the new one in its place. Both give names by key.

    Models are paired by key, and then by name. The rest are paired in order, if as many came as went.
    """
    pairs = [(key, key) for key in new if key in old]
    gone = [key for key in old if key not in new]
    come = []
    for key in new:
        if key in old:
            continue
        namesakes = [old_key for old_key in gone if old[old_key] == new[key]]
        if namesakes:
            pairs.append((namesakes[0], key))
            gone.remove(namesakes[0])
        else:
            come.append(key)
    if len(gone) == len(come):
        pairs += zip(gone, come, strict=True)
    return pairs


def _paired_models(old: StoredEdition, new: StoredEdition) -> list[tuple[_ModelProvenance, _ModelProvenance]]:
    """Each old model with its successor: the one that took its place in an item, or else the one with its key."""
    keys = []
    for item_id, item in new.items.items():
        if item_id in old.items:
            for pair in _successions(_names(old, old.items[item_id].models), _names(new, item.models)):
                if pair not in keys:
                    keys.append(pair)
    successors = {new_key for _, new_key in keys}
    keys += [(key, key) for key in new.models if key in old.models and key not in successors]

    paired_old = {old_key for old_key, _ in keys}
    paired_new = {new_key for _, new_key in keys}
    pairs = [(old.models.get(old_key, {}), new.models.get(new_key, {})) for old_key, new_key in keys]
    pairs += [(model, {}) for key, model in old.models.items() if key not in paired_old]
    pairs += [({}, model) for key, model in new.models.items() if key not in paired_new]
    return pairs


def _model_changes(old: StoredEdition, new: StoredEdition) -> list[ModelChange]:
    """The models that changed. One that a book uses with several sets of options is listed once."""
    changes = []
    for old_model, new_model in _paired_models(old, new):
        change = _model_change(old_model, new_model)
        is_replaced = (change.old, change.old_version) != (change.new, change.new_version)
        if (is_replaced or change.parameters or change.others) and change not in changes:
            changes.append(change)
    return changes


def compare(old: StoredEdition, new: StoredEdition) -> Diff:
    """What changed from one edition to another. Items are paired by their ID, if they are of one kind."""
    items = {}
    in_both = set()
    for key, later in new.items.items():
        earlier = old.items.get(key)
        if earlier is None or earlier.record["kind"] != later.record["kind"]:
            continue
        in_both.add(key)
        change = compare_tables(earlier, later) if later.record["kind"] == "table" else compare_charts(earlier, later)
        if change:
            conditions = (earlier.record.get("conditions", ""), later.record.get("conditions", ""))
            change.conditions = conditions if conditions[0] != conditions[1] else None
            items[key] = change
    return Diff(
        models=_model_changes(old, new),
        items_added=[key for key in new.items if key not in in_both],
        items_removed=[key for key in old.items if key not in in_both],
        items=items,
        removed_titles=[item.record["title"] for key, item in old.items.items() if key not in in_both],
    )
