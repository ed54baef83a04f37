"""Units as engineers write them. This module knows their spellings, and `unit_sizes` their sizes."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeVar

from propbook.core.arrays import Floats
from propbook.core.errors import InputError, suggest
from propbook.core.rounding import shortest, superscript, typeset
from propbook.core.unit_sizes import Size, size_of

Numbers = TypeVar("Numbers", float, Floats)
Factors = tuple[tuple[str, float], ...]

ATMOSPHERE = 101325.0
NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"

_ZERO_IN_SI = {"degC": 273.15, "degF": 459.67 * 5 / 9, "psig": ATMOSPHERE, "barg": ATMOSPHERE}
_WITHOUT_ZERO = {"psig": "psi", "psia": "psi", "barg": "bar"}
_PRINTED = {"degC": "°C", "degF": "°F", "degR": "°R", "uPa": "µPa", "um": "µm"}
# Letter case is forgiven for these alone: mPa and MPa, or mm and Mm, must stay apart.
_ANY_CASE = {name.lower(): name for name in (
    "psi", "psia", "psig", "bar", "barg", "atm", "torr", "mmHg", "inHg", "Pa", "kPa", "Btu", "cal", "kcal", "kJ", "kg",
    "lb", "lbmol", "mol", "kmol", "ft", "degC", "degF", "degR", "K", "L",
)} | {
    "lbm": "lb", "lbs": "lb", "bara": "bar", "hr": "h", "sec": "s", "degk": "K", "kelvin": "K", "celsius": "degC",
    "fahrenheit": "degF", "rankine": "degR", "percent": "%", "liter": "L", "litre": "L", "cc": "mL",
}  # fmt: skip
_EXACT_CASE = {"C": "degC", "F": "degF", "R": "degR", "ml": "mL"}
_COMMON = (*_ANY_CASE.values(), "MPa", "mPa", "J", "g", "m", "cm", "mm", "s", "W")
_FACTOR = re.compile(r"(1e-?[0-9]{1,2}|(?:mm|in|cm)H2O|[A-Za-z_]+|%)(?:\^?(-?[0-9]{1,2}(?:\.[0-9]+)?))?")


@dataclass(frozen=True)
class Unit:
    """A product of named units. A value in SI is `value * scale + offset`."""

    factors: Factors
    scale: float
    offset: float
    dimension: Factors

    @property
    def name(self) -> str:
        """In plain ASCII, as a spec or a CSV header has it: `kJ/(kg K)`."""
        return _join([(name if abs(n) == 1 else f"{name}{abs(n):g}", n) for name, n in self.factors], " ")

    @property
    def printed(self) -> str:
        """As a book prints it: `ft³/lb`, `Btu/(lb·°R)`."""
        return _join([(_print_factor(name, abs(n)), n) for name, n in self.factors], "·")

    def to_si(self, value: Numbers) -> Numbers:
        return value * self.scale + self.offset

    def from_si(self, value: Numbers) -> Numbers:
        # Twelve decimals shed the noise of the subtraction, so that 32 °F is 0 °C and not 6e-14.
        converted = (value - self.offset) / self.scale
        if not self.offset:
            return converted
        return round(converted, 11) if isinstance(converted, float) else converted.round(11)

    def equals(self, other: "Unit") -> bool:
        """Whether the two are one unit, however they are spelled."""
        same_size = math.isclose(self.scale, other.scale, rel_tol=1e-9) and self.offset == other.offset
        return same_size and self.dimension == other.dimension

    def of_differences(self) -> "Unit":
        """The same unit for a step or a tolerance, which has no zero point."""
        factors = tuple((_WITHOUT_ZERO.get(name, name), power) for name, power in self.factors)
        return replace(self, factors=factors, offset=0.0)

    def with_number(self, written: str) -> str:
        """A written number with this unit, as a book prints it.

        >>> [parse_unit(name).with_number("1.5").replace("\\xa0", " ") for name in ("kJ/kg", "%", "1e-3", "1/cm")]
        ['1.5 kJ/kg', '1.5%', '1.5×10⁻³', '1.5 cm⁻¹']
        """
        if self.name.startswith("1e"):
            return f"{typeset(written)}×{self.printed}"
        if self.name.startswith("1/"):
            return f"{typeset(written)}\u00a0{'·'.join(_print_factor(*factor) for factor in self.factors)}"
        return typeset(written) + "\u00a0" * (self.name not in ("", "%")) + self.printed


def _print_factor(name: str, power: float) -> str:
    if name.startswith("1e"):
        return "10" + superscript(name[2:])
    return _PRINTED.get(name, name) + (superscript(f"{power:g}") if power != 1 else "")


def _join(factors: list[tuple[str, float]], times: str) -> str:
    above = times.join(text for text, power in factors if power > 0)
    below = [text for text, power in factors if power < 0]
    if not below:
        return above
    return f"{above or 1}/" + (below[0] if len(below) == 1 else f"({times.join(below)})")


def _size(name: str) -> Size:
    if size := size_of(name):
        return size
    hint = "Write MPa or mPa: the case matters." if name.lower() == "mpa" else suggest(name, _COMMON)
    raise InputError(f"unknown unit '{name}'. {hint}")


def product_of(factors: Factors) -> Unit:
    scale = 1.0
    dimension: dict[str, float] = {}
    for name, power in factors:
        size, dimensions = _size(name)
        scale *= size**power if abs(power * math.log10(size)) < 100 else math.inf
        for key, exponent in dimensions:
            dimension[key] = dimension.get(key, 0.0) + exponent * power
    if not 0 < scale < math.inf:
        raise InputError("this unit is too large or too small to compute with. Check its exponents.")
    offset = _ZERO_IN_SI.get(factors[0][0], 0.0) if len(factors) == 1 and factors[0][1] == 1 else 0.0
    return Unit(factors, scale, offset, tuple(sorted((key, n) for key, n in dimension.items() if n)))


def _plain(text: str) -> str:
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text).replace("º", "°").replace("˚", "°")
    return re.sub("[−–‐‑]", "-", unicodedata.normalize("NFKC", text)).strip()


@cache
def parse_unit(text: str) -> Unit:
    """Read a unit. Everything after the first slash divides.

    >>> parse_unit("Btu/lb·°R").name, parse_unit("kJ/kg-K").printed, parse_unit("F").to_si(32.0).__round__(2)
    ('Btu/(lb degR)', 'kJ/(kg·K)', 273.15)
    """
    spelled = re.sub(r"(?:°|\bdeg(?:rees?)?)[ _]?([CFRKcfrk])\b", r" deg\1", _plain(text))
    spelled = spelled.replace("**", "^").replace("μ", "u")
    if re.search(r"/.*\([^)]*/", spelled):
        raise InputError(f"cannot read the unit '{text}'. Write it with one slash, such as kJ/(kg K).")
    factors: list[tuple[str, float]] = []
    for position, part in enumerate(spelled.split("/")):
        words = [word for word in re.split(r"[\s*·⋅()]+|[-.](?=[A-Za-z ])", part) if word]
        if position and not words:
            raise InputError(f"the unit '{text}' has nothing after its slash. Write it like kJ/kg.")
        for word in words:
            if word in ("1", "-") and not position:
                continue
            match = _FACTOR.fullmatch(word)
            if not match or float(match[2] or 1) == 0:
                raise InputError(f"cannot read the unit '{text}'. Write it like MPa, ft3/lb or kJ/(kg K).")
            name = _EXACT_CASE.get(match[1]) or _ANY_CASE.get(match[1].lower(), match[1])
            factors.append((name, float(match[2] or 1) * (-1 if position else 1)))
    return product_of(tuple(factors))


@dataclass(frozen=True)
class Amount:
    """A number as it was written, with its unit if it had one."""

    written: str
    unit: Unit | None

    @property
    def value(self) -> float:
        return float(self.written)


def parse_amount(text: str) -> Amount:
    """Read `70 degF`, `1atm` or a bare number."""
    plain = _plain(text)
    if re.match(r"[+-]?[0-9]+,[0-9]", plain):
        raise InputError(f"'{text}' has a comma. Write numbers with a decimal point and no grouping, such as 1234.5.")
    match = re.fullmatch(rf"({NUMBER})\s*([^0-9.\s].*|1/.*|1e-?[0-9]+\b.*)?", plain)
    if not match or not math.isfinite(float(match[1])):
        raise InputError(f"'{text}' is not a number. Write a number and its unit, such as 1.5 atm.")
    written = match[1].lower().lstrip("+")
    if not re.fullmatch(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?", written):
        written = shortest(float(written), 15)
    return Amount(written, parse_unit(match[2]) if match[2] else None)
