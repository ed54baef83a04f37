"""The units that a reader may type after a number in one of the site's lookups.

The script has no parser of units. It is given every spelling that fits an input, as `parse_unit` reads it.
"""

from functools import cache
from itertools import product
from typing import Any

from propbook.core.messages import _, translated
from propbook.core.units import Unit, parse_unit
from propbook.document.lookup.data import LookupInput

_ENERGIES = ("J", "kJ", "MJ", "cal", "kcal", "Btu")
_AMOUNTS = ("kg", "g", "lb", "lbm", "mol", "kmol", "lbmol")
_VOLUMES = ("m3", "L", "dm3", "mL", "cm3", "ft3", "in3", "gal")
_DEGREES = ("K", "C", "F", "R")
_LENGTHS = ("m", "km", "cm", "mm", "um", "nm", "in", "ft")
_TIMES = ("s", "min", "h")
# The usual spelling of each unit, by kind. The first few of a kind are named to a reader who types another.
_KINDS = (
    (*_DEGREES, "kelvin", "celsius", "fahrenheit", "rankine"),
    (
        *("kPa", "bar", "psia", "psig", "MPa", "Pa", "hPa", "mPa", "mbar", "atm", "psi", "torr", "mmHg", "inHg"),
        *("barg", "kPag", "MPag", "bara", "kPaa", "mmH2O", "inH2O", "kgf/cm2", "kg/cm2"),
    ),
    _LENGTHS,
    _TIMES,
    tuple(f"{energy}/{amount}" for amount, energy in product(_AMOUNTS, _ENERGIES)),
    tuple(f"{energy}/({amount} {degree})" for amount, energy, degree in product(_AMOUNTS, _ENERGIES, _DEGREES)),
    tuple(f"{amount}/{volume}" for amount, volume in product(_AMOUNTS, _VOLUMES)),
    tuple(f"{volume}/{amount}" for amount, volume in product(_AMOUNTS, _VOLUMES)),
    tuple(f"{length}/{time}" for time, length in product(_TIMES, _LENGTHS)),
    ("mol/kg", "mmol/kg"),
    ("Pa s", "mPa s", "cP", "uPa s", "P"),
    ("m2/s", "mm2/s", "cSt", "cm2/s", "ft2/s"),
    ("%", "ppm", "percent"),
    ("wt%", "weight%", "mass%", "% wt", "% by wt", "% by weight", "% by mass", "% mass", "% w/w", "% m/m"),
    ("mol%", "mole%", "% mol", "% by mole"),
    ("vol%", "volume%", "% vol", "% by vol", "% by volume", "% v/v"),
    ("g/kg", "kg/kg", "g/g", "mg/kg", "lb/lb", "gr/lb", "mol/mol", "mmol/mol", "L/L", "mL/L"),
)
# Translators: these fill {typed} and {wanted} in "“{unit}” is {typed}, and this input is {wanted}."
_SHARES = {"mass": _("by mass"), "mole": _("by mole"), "volume": _("by volume")}
_BASE_UNITS = {"[mass]": "kg", "[length]": "m", "[time]": "s", "[temperature]": "K", "[substance]": "mol"}


@cache
def _units_by_dimension() -> dict[object, dict[str, Unit]]:
    found: dict[object, dict[str, Unit]] = {}
    for kind in _KINDS:
        for spelling in kind:
            unit = parse_unit(spelling)
            found.setdefault(unit.dimension, {})[spelling] = unit
    return found


def units_data(unit: Unit, of: LookupInput) -> dict[str, Any]:
    """What the script needs to read a number for an input that is printed in `unit`.

    `units` has each spelling that fits, with the factor and then the offset that convert a number to `unit`. `unfit`
    has fractions that do not, each with the reason. `si` is like one of `units`, and the same in every system of units.
    """

    def conversion(scale: float, offset: float) -> tuple[float, float]:
        return scale / unit.scale, 0.0 if of.is_difference else (offset - unit.offset) / unit.scale

    fitting, unfit = [], []
    for spelling, typed in (
        _units_by_dimension().get(unit.dimension, {}) | {unit.name: unit, unit.printed: unit}
    ).items():
        if reason := _why_unfit(typed, unit, of.share):
            unfit.append((spelling, translated(reason)))
        elif spelling and not (of.is_difference and typed.is_gauge):
            fitting.append((spelling, conversion(typed.scale, typed.offset)))
    si = [_BASE_UNITS.get(base, base) + ("" if power == 1 else f"{power:g}") for base, power in unit.dimension]
    by = [f"by {of.share}"] if of.share else []
    return {"unit": unit.printed, "units": fitting, "unfit": unfit, "si": (" ".join(si + by), conversion(1.0, 0.0))}


def _why_unfit(typed: Unit, unit: Unit, share: str) -> str:
    """Why a fraction in the unit `typed` is not the input's; or an empty text. The script fills in `{unit}`."""
    if not typed.share:
        return ""
    if not share:
        return _(
            "“{unit}” is {typed}, and the table does not say that this input is. Type the number alone, or with %.",
            typed=_SHARES[typed.share],
        )
    if typed.share != share:
        return _(
            "“{unit}” is {typed}, and this input is {wanted}. Convert it first.",
            typed=_SHARES[typed.share],
            wanted=_SHARES[share],
        )
    if typed.is_percent and unit.share and not unit.is_percent:
        return _(
            "“{unit}” is a share of the whole, and this input may be a ratio of two parts. Type it in {wanted}.",
            wanted=unit.printed,
        )
    return ""
