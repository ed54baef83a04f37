"""Checks a list of single states: the rows of a worked example, or the marks on a diagram."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from propbook.core.errors import InputError, suggest
from propbook.models.base import Form, Model
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.planning.axes import read_fixed
from propbook.spec.planning.fields import Setting

_SAME = "same"


@dataclass(frozen=True)
class StatePlan:
    """One of the model's fixed points, or else inputs: `settings`, and those `kept` from the state before."""

    label: str
    form: Form
    point: str = ""
    settings: tuple[Setting, ...] = ()
    kept: tuple[str, ...] = ()
    member: int | None = None
    """Where the states have models of their own: the position of this one's among them."""


def point_form(model: Model, name: str) -> Form:
    """The form of the model's fixed point `name`, which has the quantities of a state. It must exist."""
    if name not in model.points:
        hint = suggest(name, [*model.points, *model.named_states])
        raise InputError(f"{model.name} has no fixed point '{name}'. {hint}")
    return model.form_for(("T", "p"))


def named_state(model: Model, name: str, inputs: Mapping[str, str]) -> dict[str, str]:
    """The written inputs of one of the model's `named_states`: those that its name stands for, and these.

    Raises InputError unless the model can work from them.
    """
    own = model.named_states[name]
    choices = [[each for each in form.inputs if each not in own] for form in model.forms if set(own) < set(form.inputs)]
    if not any(set(inputs) == set(each) for each in choices):
        raise InputError(f"the {name} needs just {' or '.join(' and '.join(each) for each in choices)}. Give that.")
    return {**inputs, **own}


def read_states(models: Sequence[Model], specs: Sequence[Mapping[str, str]], place: Place) -> tuple[StatePlan, ...]:
    """The plans for a spec's `states`, each under its own of `models`. Raises InputError with all their mistakes."""
    mistakes = Mistakes()
    states: list[StatePlan] = []
    for index, (model, spec) in enumerate(zip(models, specs, strict=True)):
        with mistakes.gathered(), place[index].blamed():
            label = spec.get("label", str(index + 1))
            if label in [state.label for state in states]:
                raise place[index]["label"].error(f"two states have the label '{label}'. Change one.")
            inputs = {name: text for name, text in spec.items() if name != "label"}
            before = states[-1].form if states else None
            states.append(_state(model, label, inputs, before, place[index]))
    mistakes.raise_if_any()
    return tuple(states)


def _state(model: Model, label: str, inputs: Mapping[str, str], before: Form | None, place: Place) -> StatePlan:
    if inputs.get("point") in model.named_states:
        inputs = named_state(model, inputs["point"], {name: text for name, text in inputs.items() if name != "point"})
    if "point" in inputs:
        if len(inputs) > 1:
            raise InputError("a fixed 'point' needs no inputs. Remove them.")
        with place["point"].blamed():
            return StatePlan(label, point_form(model, inputs["point"]), point=inputs["point"])
    kept = tuple(name for name, text in inputs.items() if text == _SAME)
    mistakes = Mistakes()
    settings = read_fixed(model, {name: text for name, text in inputs.items() if name not in kept}, place, mistakes)
    mistakes.raise_if_any()
    for name in kept:
        if before is None or name not in before.inputs + before.outputs:
            raise place[name].error(f"no state before this one has {name}. Give its value.")
    return StatePlan(label, model.form_for(inputs), settings=settings, kept=kept)
