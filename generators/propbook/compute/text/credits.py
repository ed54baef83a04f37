"""What stands under an item of the models and the formulas behind it."""

from collections.abc import Collection, Mapping, Sequence

from propbook.compute.text.uncertainty import names_in_a_list
from propbook.compute.text.wording import Wording
from propbook.core.richtext import Rich, from_tex, joined, rich, symbol
from propbook.core.rounding import shortest
from propbook.core.unit_systems import si_unit
from propbook.core.units import parse_unit
from propbook.models.attribution import FormulaText
from propbook.models.base import Model
from propbook.models.definition import Definition
from propbook.models.wrappers.base import subjects_of

# Quantities whose names start so depend on a reference state.
_WITH_A_DATUM = ("h", "s", "u")
_EQUALS = "\u00a0=\u00a0"
# The parts of a source that count only for some quantities: the words that begin each, and those in such names.
_PARTS_OF_A_SOURCE = {
    "viscosity of": ("viscosity", "prandtl"),
    "conductivity of": ("conductivity", "prandtl"),
    "surface tension of": ("surface_tension",),
}


def sentence(*parts: str | Rich) -> Rich:
    """The parts as one sentence, with a full stop unless they end in one."""
    text = rich(*parts)
    return text if text[-1].text.endswith((".", "?", "!")) else rich(text, ".")


def model_credit(models: Mapping[Model, Collection[str]], wording: Wording) -> list[Rich]:
    """The sentences that credit some models, each of which is given with the names of its quantities that are used."""
    if len(models) > 1:
        return _credit_of_several(models, wording)
    sentences = []
    for model, used in models.items():
        definition = model.definition
        sentences.append(sentence(f"Model {definition.name}, ", wording.text(_version(definition))))
        if definition.reference_state:
            sentences.append(sentence("Reference state: ", wording.text(definition.reference_state)))
        origin, *details = definition.source.split("; ")
        details = [each for each in details if not used or _bears_on(each, used)]
        sentences.append(sentence("Source: ", wording.text("; ".join([origin, *details]))))
    return sentences


def _version(definition: Definition) -> str:
    """A model's version, and what sets it apart from the model that it extends. It may have TeX."""
    fitted = [name for name in definition.changed if definition.parameters[name].fitted_by]
    others = [name for name in definition.changed if name not in fitted]
    changes = []
    if fitted:
        listed, count = names_in_a_list(definition, fitted), sum(fit.count for fit in definition.fits)
        changes.append(f"{listed} fitted to {count} data points" if count else f"{listed} fitted to data")
    if others:
        changes.append(f"{names_in_a_list(definition, others)} changed")
    if not changes:
        return f"version {definition.version}"
    parent = f"which is {definition.base} " if others else ""
    return f"version {definition.version}, {parent}with {', and '.join(changes)}"


def _credit_of_several(models: Mapping[Model, Collection[str]], wording: Wording) -> list[Rich]:
    """One credit for all. It says once what they share, and leaves out what does not bear on the quantities used."""
    subjects = dict(zip(models, subjects_of(list(models)), strict=True))
    by_version: dict[str, list[str]] = {}
    by_reference: dict[str, list[str]] = {}
    by_origin: dict[str, dict[str, list[str]]] = {}
    for model, used in models.items():
        definition = model.definition
        by_version.setdefault(_version(definition), []).append(definition.name)
        if definition.reference_state and any(name.partition("_")[0] in _WITH_A_DATUM for name in used):
            by_reference.setdefault(definition.reference_state, []).append(subjects[model])
        origin, *details = definition.source.split("; ")
        by_origin.setdefault(origin, {})[subjects[model]] = [each for each in details if _bears_on(each, used)]

    named = [f"{_listed(list(dict.fromkeys(names)))}, {version}" for version, names in by_version.items()]
    sentences = [sentence(wording.text(f"Models {'; '.join(named)}"))]
    for reference, of_whom in by_reference.items():
        sentences.append(sentence(wording.text(f"Reference state of {_listed(of_whom)}: {reference}")))
    for origin, details_by_subject in by_origin.items():
        lead = "Source" if len(by_origin) == 1 else f"Source for {_listed(list(details_by_subject))}"
        sentences.extend(sentence(wording.text(text)) for text in _source_texts(lead, origin, details_by_subject))
    return sentences


def _source_texts(lead: str, origin: str, details_by_subject: Mapping[str, Sequence[str]]) -> list[str]:
    """The sentences for one source: what its models share, and then what each has of its own."""
    if len(details_by_subject) == 1:
        (details,) = details_by_subject.values()
        return [f"{lead}: {'; '.join([origin, *details])}"]
    by_details: dict[str, list[str]] = {}
    for subject, details in details_by_subject.items():
        if details:
            by_details.setdefault("; ".join(details), []).append(subject)
    return [f"{lead}: {origin}", *(f"{_listed(of_whom)}: {text}" for text, of_whom in by_details.items())]


def _bears_on(part_of_source: str, used: Collection[str]) -> bool:
    for lead, words in _PARTS_OF_A_SOURCE.items():
        if part_of_source.startswith(lead):
            return any(word in name for word in words for name in used)
    return True


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def formula_notes(formulas: Sequence[FormulaText], wording: Wording) -> list[Rich]:
    """The note that gives the formulas behind an item's derived quantities, with their constants; or no note."""
    equations = []
    constants = {}
    for formula in formulas:
        right = from_tex(formula.right) or rich(formula.typed)
        left = wording.text(formula.label) or symbol(formula.left)
        if left != right:
            equations.append(rich(left, _EQUALS, right))
        for tex, amount in formula.constants:
            unit = amount.unit or parse_unit("")
            wording.uses(unit)
            constants[tex] = rich(symbol(tex), _EQUALS, unit.with_number(amount.written))
            if unit.offset:  # the formula takes the absolute value
                absolute = si_unit(unit).with_number(shortest(unit.to_si(amount.value), 6))
                constants[tex] = rich(constants[tex], _EQUALS, absolute)
    parts = [*equations, *constants.values()]
    return [sentence(joined("; ", parts))] if parts else []
