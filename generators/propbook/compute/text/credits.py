"""What stands under an item of the models and the formulas behind it."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from propbook.compute.text.parameters import capitalized, listed, names_in_a_list
from propbook.compute.text.wording import Wording
from propbook.core.errors import InputError
from propbook.core.richtext import Rich, from_tex, joined, rich, symbol
from propbook.core.rounding import shortest
from propbook.core.unit_systems import si_unit
from propbook.core.units import parse_amount, parse_unit
from propbook.models.attribution import FormulaText
from propbook.models.base import Model
from propbook.models.definition import FIT_HASH, Definition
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


def model_credit(models: Mapping[Model, Collection[str] | None], wording: Wording) -> list[Rich]:
    """The sentences that credit some models.

    Each is given with the names of its quantities that are used, or with None if its whole source is to be cited.
    """
    if len(models) > 1:
        return _credit_of_several(models, wording)
    sentences = []
    for model, used in models.items():
        definition = model.definition
        sentences.append(sentence("Model: ", wording.text(f"{_title(definition)}, {_version(definition)}")))
        if composition := _composition(definition):
            sentences.append(sentence("Composition: ", wording.text(composition)))
        if definition.reference_state:
            sentences.append(sentence("Reference state: ", wording.text(definition.reference_state)))
        origin, *details = definition.source.split("; ")
        details = [each for each in details if used is None or _bears_on(definition, each, used)]
        sentences.append(sentence("Source: ", wording.text("; ".join([origin, *details]))))
    return sentences


def _title(definition: Definition) -> str:
    return f"{_fluid(definition)} in CoolProp" if definition.has_coolprops_title else definition.title


def _fluid(definition: Definition) -> str:
    """The title of one of CoolProp's fluids, with a name such as CarbonDioxide in words."""
    name, space, rest = definition.title.partition(" ")
    is_run_together = name.casefold() == definition.subject.replace(" ", "").casefold()
    return (definition.subject if is_run_together else name) + space + rest


def _composition(definition: Definition) -> str:
    """What a model is of, unless its title begins with just that."""
    title = _fluid(definition) if definition.has_coolprops_title else definition.title
    words, said = (re.findall(r"\b(?!and\b)\w+", text.casefold()) for text in (definition.composition, title))
    return "" if words == said[: len(words)] else definition.composition


def _deviations(definition: Definition) -> list[str]:
    """The RMS deviations of the last fit, if they tell it from other fits in place of the hash in its version."""
    if not (definition.fits and FIT_HASH.search(definition.version)):
        return []
    try:
        amounts = [parse_amount(text) for text in definition.fits[-1].rms]
    except InputError:  # the fitted model lacks a value
        return []
    return [(each.unit or parse_unit("")).with_number(each.written) for each in amounts]


def without_marks(version: str) -> str:
    """A version without what the program adds to it for a change or a fit, which a page says in words."""
    return FIT_HASH.sub("", version).replace(" (changed)", "")


def printed_version(definition: Definition) -> str:
    """A model's version as a page has it. It keeps the hash of a fit only where nothing else tells that fit apart."""
    version = definition.version.replace(" (changed)", "") if definition.changed else definition.version
    if _deviations(definition) or definition.stale_fits:
        version = without_marks(version)
    return f"{version}, variant “{definition.variant}”" if definition.variant else version


def _version(definition: Definition) -> str:
    """A model's version, and what sets it apart from the model that it extends. It may have TeX."""
    fitted = [name for name in definition.changed if definition.parameters[name].fitted_by]
    others = [name for name in definition.changed if name not in fitted]
    changes = []
    if fitted:
        count = sum(fit.count for fit in definition.fits)
        fit = f"{names_in_a_list(definition, fitted)} fitted to {f'{count} data points' if count else 'data'}"
        if deviations := _deviations(definition):
            fit += f" (RMS {'deviations' if len(deviations) > 1 else 'deviation'} {listed(deviations)})"
        if definition.stale_fits:
            fit += " in a fit that is out of date"
        changes.append(fit)
    if others:
        changes.append(f"{names_in_a_list(definition, others)} changed")
    if not changes:
        is_renamed = definition.base and definition.has_own_title and not definition.composition
        return f"version {printed_version(definition)}{f', which is {definition.base_in_words}' if is_renamed else ''}"
    parent = f"which is {definition.base_in_words} " if others and definition.has_own_title else ""
    return f"version {printed_version(definition)}, {parent}with {', and '.join(changes)}"


def _named_together(definitions: Sequence[Definition]) -> str:
    """The titles of models that have one version. Those that share a title are told apart by their names."""
    titles = {each.name: each.title for each in definitions}
    if all(each.has_coolprops_title for each in definitions):
        return f"{listed(list(dict.fromkeys(map(_fluid, definitions))))} in CoolProp"
    counts = Counter(titles.values())
    named = {
        each.name: f"{_title(each)} ({each.name})" if counts[each.title] > 1 else _title(each) for each in definitions
    }
    return listed([f"“{title}”" if len(named) > 1 else title for title in named.values()])


def _credit_of_several(models: Mapping[Model, Collection[str] | None], wording: Wording) -> list[Rich]:
    """One credit for all. It says once what they share, and leaves out what does not bear on the quantities used."""
    subjects = {model: words for model, (_, words) in zip(models, subjects_in_words(list(models)), strict=True)}
    by_version: dict[str, list[Definition]] = {}
    by_reference: dict[str, list[str]] = {}
    by_origin: dict[str, dict[str, list[str]]] = {}
    for model, names in models.items():
        definition, used = model.definition, names or ()
        by_version.setdefault(_version(definition), []).append(definition)
        if definition.reference_state and any(name.partition("_")[0] in _WITH_A_DATUM for name in used):
            by_reference.setdefault(definition.reference_state, []).append(subjects[model])
        origin, *details = definition.source.split("; ")
        by_origin.setdefault(origin, {})[subjects[model]] = [
            each for each in details if _bears_on(definition, each, used)
        ]

    named = [f"{_named_together(definitions)}, {version}" for version, definitions in by_version.items()]
    sentences = [sentence(wording.text(f"Models: {'; '.join(named)}"))]
    compositions = {subjects[model]: _composition(model.definition) for model in models}
    sentences += [sentence(wording.text(f"Composition of {who}: {what}")) for who, what in compositions.items() if what]
    for reference, of_whom in by_reference.items():
        sentences.append(sentence(wording.text(f"Reference state of {listed(of_whom)}: {reference}")))
    for origin, details_by_subject in by_origin.items():
        lead = "Source" if len(by_origin) == 1 else f"Source for {listed(list(details_by_subject))}"
        sentences.extend(sentence(wording.text(text)) for text in _source_texts(lead, origin, details_by_subject))
    return sentences


def subjects_in_words(models: Sequence[Model]) -> list[tuple[str, str]]:
    """For each of several models, what a heading or a remark calls it, and what a sentence does."""
    found = []
    for model, subject in zip(models, subjects_of(models), strict=True):
        definition = model.definition
        is_title = subject == definition.title and not definition.has_coolprops_title
        found.append((subject, definition.in_words if is_title else subject))
    return found


def _source_texts(lead: str, origin: str, details_by_subject: Mapping[str, Sequence[str]]) -> list[str]:
    """The sentences for one source: what its models share, and then what each has of its own."""
    if len(details_by_subject) == 1:
        (details,) = details_by_subject.values()
        return [f"{lead}: {'; '.join([origin, *details])}"]
    by_details: dict[str, list[str]] = {}
    for subject, details in details_by_subject.items():
        if details:
            by_details.setdefault("; ".join(details), []).append(subject)
    return [f"{lead}: {origin}", *(f"{capitalized(listed(of_whom))}: {text}" for text, of_whom in by_details.items())]


def _bears_on(definition: Definition, part_of_source: str, used: Collection[str]) -> bool:
    """Whether a part of a model's source counts for these quantities. Only CoolProp's have parts that do not."""
    if not definition.is_from_coolprop:
        return True
    for lead, words in _PARTS_OF_A_SOURCE.items():
        if part_of_source.startswith(lead):
            return any(word in name for word in words for name in used)
    return True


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
