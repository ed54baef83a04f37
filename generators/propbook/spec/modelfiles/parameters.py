"""Reads the parameters of a model file."""

from collections.abc import Mapping
from dataclasses import replace

from propbook.core.errors import InputError, suggest
from propbook.core.rounding import shortest
from propbook.core.units import Unit, convert, parse_amount, parse_unit
from propbook.models.definition import Parameter, Variation
from propbook.spec import schema
from propbook.spec.files.access import resolved
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.quantities import names_a_difference

NO_ERROR = "none"
"""What is written in the place of a standard error that does not exist."""


def read_parameters(
    specs: Mapping[str, schema.Parameter], inherited: Mapping[str, Parameter] | None, source: str, place: Place
) -> dict[str, Parameter]:
    """All of a model's parameters. Where some are inherited, a file may only give those new values."""
    parameters = dict(inherited or {})
    mistakes = Mistakes()
    for name, spec in specs.items():
        with mistakes.gathered():
            if inherited is not None and name not in inherited:
                message = f"the model has no parameter '{name}'. {suggest(name, inherited)}"
                raise place[name].error(message, at_key=True)
            parameters[name] = _parameter(name, spec, parameters.get(name), source, place[name])
    mistakes.raise_if_any()
    return parameters


def _parameter(name: str, spec: schema.Parameter, old: Parameter | None, source: str, place: Place) -> Parameter:
    """One parameter, with all its numbers in one unit. `old` is the inherited one that it replaces, if any."""
    texts = [spec.value] if isinstance(spec.value, str) else spec.value
    if not texts:
        raise place.error(f"{name} has no value. Give one.")
    with place["unit"].blamed():
        beside = None if spec.unit is None else parse_unit(spec.unit)
    with place["value"].blamed():
        amounts = [parse_amount(text) for text in texts]
    units = [amount.unit or beside or parse_unit("") for amount in amounts]
    unit: Unit = beside or units[0]
    expected = old.unit if old else unit
    if any(each.dimension != expected.dimension for each in (unit, *units)):
        example = f"{{value: ..., unit: {expected.name}}}" if expected.dimension else "a plain number"
        raise place.error(f"{name} has the wrong unit, or none. Write it as {example}.")
    if len({each.share for each in (expected, unit, *units)} - {""}) > 1:
        raise place.error(f"{name} is a fraction by {expected.share or unit.share}. Convert it to that.")
    is_moved = any(each.offset != expected.offset and not each.is_difference for each in (unit, *units))
    if is_moved and not expected.is_difference and names_a_difference(name):
        raise place.error(f"{name} may be a difference, which converts without an offset. Give it in {expected.name}.")
    if unit.is_difference != expected.is_difference and (expected.is_difference or expected.offset):
        unit = expected
    written = tuple(
        amount.written if own == unit else shortest(convert(amount.value, own, unit))
        for amount, own in zip(amounts, units, strict=True)
    )
    parameter = Parameter(
        written=written,
        is_list=not isinstance(spec.value, str),
        unit=unit,
        symbol="",
        description="",
        source=spec.source or source,
        origin=spec.origin or "user",
    )
    return _with_standard_errors(_with_words(parameter, spec, old, place), name, spec.standard_error, place)


def _with_words(parameter: Parameter, spec: schema.Parameter, old: Parameter | None, place: Place) -> Parameter:
    """The parameter with its symbols and descriptions: those of its file, or else those of the one that it replaces."""
    count = len(parameter.written)
    for key, given in (("symbol", spec.symbol), ("description", spec.description)):
        if isinstance(given, list) and len(given) != count:
            raise place[key].error(f"there are {len(given)} of these for {count} numbers. Give one, or one for each.")
    old = old or parameter
    symbol, symbols = old.symbol, old.symbols[:count]
    if spec.symbol:
        symbol, symbols = ("", tuple(spec.symbol)) if isinstance(spec.symbol, list) else (spec.symbol, ())
    description, descriptions = old.description, old.descriptions[:count]
    if isinstance(spec.description, list):
        description, descriptions = "; ".join(spec.description), tuple(spec.description)
    elif spec.description:
        description, descriptions = spec.description, ()
    return replace(
        parameter,
        symbol=symbols[0] if len(symbols) == count == 1 else symbol,
        symbols=symbols,
        description=description,
        descriptions=descriptions,
        first_index=old.first_index if spec.first_index is None else spec.first_index,
        subject=old.subject,
    )


def _with_standard_errors(parameter: Parameter, name: str, written: str | list[str] | None, place: Place) -> Parameter:
    """The parameter with an independent error for each number that has one.

    Errors that cannot be read do not stop the model from loading: only its uncertainty is then refused.
    """
    if written is None:
        return parameter
    texts = [written] if isinstance(written, str) else written
    try:
        if len(texts) != len(parameter.written):
            raise InputError(f"give one for each of its {len(parameter.written)} numbers, or '{NO_ERROR}'.")
        pairs = zip(texts, parameter.written, strict=True)
        errors = tuple(_standard_error(text, float(value), parameter.unit) for text, value in pairs)
    except InputError as error:
        reason = error.problems[0].message
        gap = f"In {place.file.path.name}, the standard_error of {name} cannot be used: {reason}"
        return replace(parameter, error_gap=gap)
    variations = []
    for position, size in enumerate(errors):
        if size:
            steps = tuple(size if each == position else 0.0 for each in range(len(errors)))
            variations.append(Variation(f"{resolved(place.file.path)}: {name}[{position}] ± {size}", steps))
    return replace(parameter, standard_errors=errors, variations=tuple(variations))


def _standard_error(text: str, value: float, unit: Unit) -> float | None:
    """A standard error in the `unit` of its parameter, from a bare number, an amount, or a percentage of `value`."""
    if text == NO_ERROR:
        return None
    amount = parse_amount(text)
    if amount.value < 0:
        raise InputError("it is negative.")
    if amount.unit is None:
        return amount.value
    if amount.unit.name == "%" and not unit.is_percent:
        return amount.value / 100 * abs(unit.to_si(value)) / unit.scale
    if amount.unit.dimension != unit.dimension:
        raise InputError(f"give it in {unit.name or 'no unit'} or in %.")
    return amount.value * amount.unit.scale / unit.scale
