"""Reads the `constants` that formulas with dimensions may use."""

from collections.abc import Collection, Mapping

from propbook.core.errors import InputError
from propbook.core.rounding import shortest
from propbook.core.unit_systems import si_unit
from propbook.core.units import Amount, parse_amount, parse_unit
from propbook.models.formula.dimensions import FormulaDimension, Sense
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.quantities import names_a_level

_KELVIN = parse_unit("K").dimension


def constant_dimension(amount: Amount) -> FormulaDimension:
    """A constant's dimension. In K or °R it may be a temperature or a difference; any other unit says which."""
    unit = amount.unit or parse_unit("")
    if unit.is_difference:
        return FormulaDimension(unit.dimension, Sense.DIFFERENCE)
    is_unclear = unit.dimension == _KELVIN and not unit.offset
    return FormulaDimension(unit.dimension, Sense.UNKNOWN if is_unclear else Sense.LEVEL, share=unit.share)


def _check_is_a_level(name: str, amount: Amount) -> None:
    """Raises InputError for a constant in °C or psig that may be meant as a difference, which it is not taken as."""
    unit = amount.unit
    if unit is None or not unit.offset or names_a_level(name, is_temperature=unit.dimension == _KELVIN):
        return
    difference = f"delta_{unit.name}" if unit.dimension == _KELVIN else unit.of_differences().name
    absolute = f"{shortest(unit.to_si(amount.value), 6)} {si_unit(unit).name}"
    raise InputError(
        f"a formula takes this as {absolute}. For a difference, write '{amount.written} {difference}'. "
        f"Otherwise name it as what it is, such as {'T' if unit.dimension == _KELVIN else 'p'}_0."
    )


def read_constants(
    constants: Mapping[str, str], taken: Collection[str], place: Place, mistakes: Mistakes
) -> dict[str, Amount]:
    """The amounts under `constants`, by name. One that is wrong, or has a name that is `taken`, adds a mistake."""
    amounts = {}
    for name, text in constants.items():
        with mistakes.gathered(), place[name].blamed():
            if name in taken or not name.isidentifier():
                message = f"'{name}' is the name of a quantity or a column, or is not one word. Rename the constant."
                raise place[name].error(message, at_key=True)
            amounts[name] = parse_amount(text)
            _check_is_a_level(name, amounts[name])
    return amounts
