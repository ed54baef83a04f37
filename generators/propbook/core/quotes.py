"""Values that a model quotes in its remarks, such as its limits, in a form that an item can put in its own units."""

import math
from dataclasses import dataclass

from propbook.core.rounding import shortest
from propbook.core.units import Unit, parse_amount

_MOST_DIGITS = 6
# For a value that a change of unit has left with endless digits.
_DIGITS_IF_INEXACT = 5


@dataclass(frozen=True)
class Quote:
    """A `value` in SI of the quantity `name`, good to so many `digits`. It is formatted as its `text`.

    `unit` is the quantity's customary one.
    """

    text: str
    name: str
    value: float
    unit: Unit
    is_difference: bool = False
    digits: int = _MOST_DIGITS

    def __str__(self) -> str:
        return self.text

    def in_unit(self, unit: Unit) -> str:
        """The value as text in another unit. A scale with a zero of its own keeps the resolution of an absolute one.

        >>> from propbook.core.units import parse_unit
        >>> [as_written("T", "455 K").in_unit(parse_unit(name)) for name in ("degC", "degF")]
        ['181.85 °C', '359.33 °F']
        """
        if self.is_difference:
            unit = unit.of_differences()
        value = float(unit.from_si(self.value))
        if unit.offset and math.isfinite(value):
            size = max(abs(self.value), unit.offset) / unit.scale
            written = shortest(round(value, self.digits - 1 - math.floor(math.log10(size))) + 0.0)
        else:
            written = shortest(value, self.digits)
            if written != shortest(value):
                written = shortest(value, min(self.digits, _DIGITS_IF_INEXACT))
        return unit.with_number(written).replace("\u00a0", " ")


def as_written(name: str, written: str, *, is_difference: bool = False, digits: int = _MOST_DIGITS) -> Quote:
    """The quote of a value of the quantity `name` that a message gives just as it is `written`, such as `5 MPa`."""
    amount = parse_amount(written)
    assert amount.unit
    text = amount.unit.with_number(amount.written).replace("\u00a0", " ")
    return Quote(text, name, amount.unit.to_si(amount.value), amount.unit, is_difference, digits)
