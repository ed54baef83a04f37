"""The independent sources of error behind a model's values, and the model as each of them would move it.

The errors of a model's parameters come first. A model that has none may state the uncertainties of its outputs.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from propbook.core.arrays import Floats
from propbook.models.base import Model, Outputs
from propbook.models.definition import Definition, Parameter
from propbook.models.wrappers.base import Wrapper, flat_outputs

USUAL_COVERAGE = 2.0
"""The coverage factor k unless another is asked for. An uncertainty that a model states is taken as having it."""


@dataclass(frozen=True)
class ParameterErrors:
    """One error that moves parameters: the `Variation` of this `key` in every parameter that has it."""

    key: str

    def applied_to(self, core: Model, share: float) -> Model:
        """A model that wraps no other, moved by this share of one standard deviation. Raises ParameterError."""
        old = core.definition.parameters
        moved = {name: _moved(each, self.key, share) for name, each in old.items()}
        return core if moved == old else core.redefined(replace(core.definition, parameters=moved))


@dataclass(frozen=True)
class StatedError:
    """The error of the output `name` of the model `core`, which states its size."""

    core: Model
    name: str

    def applied_to(self, core: Model, share: float) -> Model:
        """A model that wraps no other, moved by this share of one standard deviation."""
        return _Offset(core, self.name, share / USUAL_COVERAGE) if core is self.core else core


ErrorSource = ParameterErrors | StatedError


@dataclass(frozen=True)
class ErrorBudget:
    """What is known of the errors behind some of a model's quantities.

    Attributes:
        sources: The errors, which are independent of each other.
        with_parameter_errors: The definitions of the models whose parameters have them.
        gaps: Sentences that say why parameters' errors cannot be propagated. If there are any, none of those is used.
    """

    sources: tuple[ErrorSource, ...]
    with_parameter_errors: tuple[Definition, ...]
    gaps: tuple[str, ...]

    @property
    def stated(self) -> list[StatedError]:
        """Those of the sources whose size a model states."""
        return [each for each in self.sources if isinstance(each, StatedError)]

    def __or__(self, other: "ErrorBudget") -> "ErrorBudget":
        added = tuple(each for each in other.with_parameter_errors if each not in self.with_parameter_errors)
        return ErrorBudget(
            sources=tuple(dict.fromkeys(self.sources + other.sources)),
            with_parameter_errors=self.with_parameter_errors + added,
            gaps=tuple(dict.fromkeys(self.gaps + other.gaps)),
        )


def error_budget(model: Model, names: Collection[str] = (), inputs: Collection[str] | None = None) -> ErrorBudget:
    """The errors of the models on which some quantities rest.

    If the `inputs` are known, a stated error counts only if it is of one of those, or of a quantity that is used.
    """
    used = model.basis(names).models
    cores = list(used)
    parameters = [each for core in cores for each in core.definition.parameters.values()]
    gaps = tuple(dict.fromkeys(each.error_gap for each in parameters if each.error_gap))
    sources: list[ErrorSource] = []
    definitions = []
    for core in cores:
        keys = [variation.key for each in core.definition.parameters.values() for variation in each.variations]
        if keys and not gaps:
            sources += map(ParameterErrors, keys)
            definitions.append(core.definition)
        else:
            stated = [name for name, each in core.quantities.items() if each.uncertainty]
            sources += [StatedError(core, name) for name in stated if inputs is None or name in {*used[core], *inputs}]
    return ErrorBudget(tuple(dict.fromkeys(sources)), tuple(definitions), gaps)


def _moved(parameter: Parameter, key: str, share: float) -> Parameter:
    for variation in parameter.variations:
        if variation.key == key:
            pairs = zip(parameter.written, variation.steps, strict=True)
            return replace(parameter, written=tuple(repr(float(text) + share * step) for text, step in pairs))
    return parameter


class _Offset(Wrapper):
    """A model whose output `name` is moved by a share of the uncertainty that it states for it."""

    def __init__(self, inner: Model, name: str, share: float) -> None:
        super().__init__(inner)
        self._moved_output, self._share = name, share

    def wrapping(self, inner: Model) -> Model:
        return _Offset(inner, self._moved_output, self._share)

    @property
    def settings(self) -> object:
        return self._moved_output, self._share

    def compute(self, inputs: Mapping[str, Floats], outputs: Collection[str]) -> Outputs:
        """The inner model's values. The one that is moved is NaN wherever no uncertainty is stated for it."""
        name, stated = self._moved_output, self.quantities[self._moved_output].uncertainty
        is_moved = name in outputs and stated in self.inner.form_for(inputs).outputs
        asked: Sequence[str] = [*outputs, stated] if is_moved else list(outputs)
        values, flags = flat_outputs(self.inner.evaluate(asked, **inputs))
        if is_moved:
            values[name] = np.asarray(values[name] + self._share * values[stated])
        return values, flags
