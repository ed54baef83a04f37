"""What the items on a binary mixture share: its model without wrappers, and the measurements of its fits."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from propbook.core.arrays import Floats
from propbook.models.base import Model
from propbook.models.fit_record import MeasuredSet
from propbook.spec.files.yamlfile import Place

if TYPE_CHECKING:
    from propbook.models.binary.model import Binary


def binary_within(model: Model, place: Place) -> "Binary":
    """The first binary mixture within a model's wrappers. Raises InputError, at `place`, if there is none."""
    from propbook.models.binary.model import Binary  # its library is slow to load

    for core in model.basis().models:
        if isinstance(core, Binary):
            return core
    raise place.error(f"this needs a model of 'type: binary', and {model.name} is none. Name such a model file.")


def fitted_sets(model: Model) -> Iterator[tuple[MeasuredSet, dict[str, Floats]]]:
    """Each data set to which a model within this one was fitted, once, with all its measurements by name and in SI."""
    sets = {each.label: each for core in model.basis().models for fit in core.definition.fits for each in fit.sets}
    for each in sets.values():
        yield each, each.states | {name: target.values for name, target in each.targets.items()}
