"""Loads the models that one item names, with the limits of its `within`."""

from collections.abc import Mapping, Sequence

from propbook.core.errors import InputError, suggest
from propbook.models.base import Form, Model, Range
from propbook.models.wrappers.alternatives import Alternatives
from propbook.models.wrappers.base import subjects_of
from propbook.models.wrappers.solving import Solving
from propbook.models.wrappers.standard import with_standard_quantities
from propbook.spec import schema
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.fields import read_setting


class ItemModels:
    """The models of the item at `place`. One that is named twice with the same options is loaded once."""

    def __init__(self, loader: ModelLoader, within: Mapping[str, Sequence[str]], place: Place) -> None:
        self._loader = loader
        self._within = within
        self._place = place["within"]
        self._loaded: dict[object, Solving] = {}

    def load(self, name: str, options: Mapping[str, str], place: Place) -> Model:
        """The model for the keys `model` and `options` under `place`."""
        key = (name, *sorted(options.items()))
        if key not in self._loaded:
            model = self._loader.for_item(name, options, place)
            self._loaded[key] = Solving(model.inner, read_within(model, self._within, self._place))
        return self._loaded[key]

    def check_within(self, forms: Sequence[Form]) -> None:
        """Raises InputError if `within` names what is no input of any model, and warns of one that is never sought."""
        models = list(self._loaded.values())
        for name in self._within:
            at = self._place[name]
            if not any(name in model.within for model in models):
                inputs = [each for model in models for each in model.input_names]
                raise at.error(f"'within' limits an input, and '{name}' is none. {suggest(name, inputs)}", at_key=True)
            if forms and all(name in form.inputs for form in forms):
                at.warn(f"'within' has no effect on {name}, which is given and not solved for.")


def item_model(loader: ModelLoader, name: str, spec: schema.Item | schema.Fit, place: Place) -> Model:
    """The model of an item or a fit that has just one, which it names as `name`."""
    models = ItemModels(loader, spec.within, place)
    model = models.load(name, spec.options, place)
    models.check_within(())
    return model


def one_or_several(spec: schema.OfModels, models: ItemModels, place: Place) -> Model:
    """An item's model; or, if it lists `models`, the one in which each state chooses among them."""
    if spec.model is not None and spec.models:
        raise place["models"].error("an item has 'model' or 'models', not both. Keep one.", at_key=True)
    if spec.model is not None:
        return models.load(spec.model, spec.options, place)
    if not spec.models:
        raise place["model"].error("the key 'model' is missing. Add it.")
    mistakes = Mistakes()
    members: list[Model] = []
    for index, each in enumerate(spec.models):
        at = place["models"][index]
        with mistakes.gathered():
            member = models.load(each.model, spec.options | each.options, at)
            if member in members:
                raise at.error(f"{each.model} is in the list twice. Keep one.")
            members.append(member)
    mistakes.raise_if_any()
    if len(members) == 1:
        return members[0]
    subjects = [each.label or subject for each, subject in zip(spec.models, subjects_of(members), strict=True)]
    return Alternatives(members, subjects)


def read_within(model: Model, within: Mapping[str, Sequence[str]], place: Place) -> dict[str, Range]:
    """The limits that `within` sets on those of its names that are inputs of the model, in SI."""
    limits = {}
    for name, ends in within.items():
        if name in model.input_names:
            with place[name].blamed():
                limits[name] = search_range(model, name, ends)
    return limits


def search_range(model: Model, name: str, ends: Sequence[str]) -> Range:
    """The part of an input's hard range that lies between two written values. Raises InputError if there is none."""
    quantity = model.quantities[name]
    low, high = (float(read_setting(model, quantity, text).si) for text in ends)
    if not low < high:
        raise InputError("a range runs from low to high. Swap its ends.")
    hard = model.ranges.get(name)
    if hard is None:
        return Range(low, high)
    if high <= hard.low or low >= hard.high:
        span = f"{quantity.quote(hard.low)} to {quantity.quote(hard.high)}"
        raise InputError(f"{model.name} has {name} only from {span}. Give a range that reaches into that.")
    return Range(max(low, hard.low), min(high, hard.high))


def limited(model: Model, within: Mapping[str, Sequence[str]]) -> Model:
    """A model that the command line or a program has loaded, completed, and with the limits that they give."""
    model = with_standard_quantities(model)
    limits = {}
    for name, ends in within.items():
        if name not in model.input_names:
            raise InputError(
                f"'within' limits an input, and '{name}' is none. {model.suggest(name, model.input_names)}"
            )
        if len(ends) != 2:
            raise InputError(f"'within' needs the lowest and the highest {name}, such as 277K,300K.")
        limits[name] = search_range(model, name, ends)
    return Solving(model, limits)
