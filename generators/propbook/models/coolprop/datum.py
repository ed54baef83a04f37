"""A user's own reference state, read from text such as `T=300 K, p=1 atm, h=300.19 kJ/kg, s=1.70203 kJ/(kg K)`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from propbook.core.errors import InputError
from propbook.core.messages import _, listed
from propbook.core.units import Amount, parse_amount, parse_unit
from propbook.models.definition import OptionError

EXAMPLE = "{T: 25 degC, p: 1 atm, h: 0 kJ/kg, s: 0 kJ/(kg K)}"
# Each key of a datum, with a unit that it may be in.
_UNITS = {"T": "K", "p": "kPa", "quality": "", "h": "kJ/kg", "s": "kJ/(kg K)"}
_MOLAR_UNITS = {"h": "J/mol", "s": "J/(mol K)"}
_STATES = ({"T", "p"}, {"T", "quality"}, {"p", "quality"})
_SATURATED = {0.0: _("the saturated liquid"), 1.0: _("the saturated vapor")}


@dataclass(frozen=True)
class Datum:
    """A state, and the h and s that it is to have.

    `state` holds two of T, p and quality. All numbers are in SI and per kg; `written` has them as the user gave them.
    """

    state: Mapping[str, float]
    h: float
    s: float
    written: Mapping[str, str]

    def words(self, substance: str) -> str:
        """The datum as a book prints it. `substance`, such as "the liquid", is what a T and a p fix."""
        written = self.written
        if "quality" in self.state:
            substance = _SATURATED.get(
                self.state["quality"], _("the wet vapor of quality {quality}", quality=written["quality"])
            )
        place = listed(written[name] for name in ("T", "p") if name in written)
        # Translators: the substance is like "the saturated liquid", and the state like "25 °C and 1 atm".
        return _(
            "$h$ = {h} and $s$ = {s} for {substance} at {state}",
            h=written["h"],
            s=written["s"],
            substance=substance,
            state=place,
        )


def no_state_at_datum(reason: str) -> OptionError:
    """The error for a datum at which the model has no values. `reason` is a sentence that says why."""
    return OptionError(f"the model has no value at this reference state. {reason} Choose another state.")


def read_datum(text: str, molar_mass: float | None) -> Datum:
    """The datum that `text` describes. A `molar_mass`, in kg/mol, lets h and s be molar. Raises OptionError."""
    amounts = _amounts(text)
    if set(amounts) - {"h", "s"} not in _STATES:
        raise OptionError(f"a reference state needs T and p, or one of them and quality. Write it like {EXAMPLE}.")
    for name in ("h", "s"):
        if name not in amounts:
            raise OptionError(f"the reference state needs a value of {name}. Add one, such as 0 {_UNITS[name]}.")
    si = {name: _in_si(name, amount, molar_mass) for name, amount in amounts.items()}
    if not 0 <= si.get("quality", 0) <= 1:
        raise OptionError("the reference state's quality must be from 0, for the liquid, to 1, for the vapor.")
    state = {name: value for name, value in si.items() if name not in ("h", "s")}
    written = {name: _printed(amount) for name, amount in amounts.items()}
    return Datum(state, h=si["h"], s=si["s"], written=written)


def _amounts(text: str) -> dict[str, Amount]:
    """The amount that the text gives to each key."""
    amounts = {}
    for part in re.split(r",(?=[^,=]*=)", text):
        name, _, value = (piece.strip() for piece in part.partition("="))
        if name not in _UNITS:
            raise OptionError(f"a reference state has no '{name}'. Choose from: {', '.join(_UNITS)}.")
        if name in amounts:
            raise OptionError(f"the reference state gives {name} twice. Remove one.")
        try:
            amounts[name] = parse_amount(value)
        except InputError as error:
            raise OptionError(f"in the reference state's {name}, {error}") from None
    return amounts


def _in_si(name: str, amount: Amount, molar_mass: float | None) -> float:
    """The value of the key `name` in SI, per kg."""
    usual = parse_unit(_UNITS[name])
    if amount.unit is None and usual.dimension:
        raise OptionError(f"the reference state's {name} needs a unit. Write it like '{amount.written} {usual.name}'.")
    unit = amount.unit or usual
    if unit.dimension != usual.dimension and unit.with_mass_as_force().dimension == usual.dimension:
        unit = unit.with_mass_as_force()
    if unit.dimension == usual.dimension and not unit.is_difference and unit.name not in ("mol%", "vol%"):
        return unit.to_si(amount.value)
    if molar_mass is not None and name in _MOLAR_UNITS and unit.dimension == parse_unit(_MOLAR_UNITS[name]).dimension:
        return unit.to_si(amount.value) / molar_mass
    remedy = f"Use a unit like {usual.name}." if usual.name else "It is a plain number: give no unit, or %."
    raise OptionError(f"the reference state's {name} cannot be in {unit.name}. {remedy}")


def _printed(amount: Amount) -> str:
    number = amount.written.replace("-", "−")
    return amount.unit.with_number(number) if amount.unit else number
