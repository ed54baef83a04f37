"""How engineers spell units: other names, words run together, and spellings that could mean two things."""

import re
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches

from propbook.core.errors import InputError
from propbook.core.unit_sizes import is_symbol, size_of

# Names, each with its power: (("kJ", 1.0), ("kg", -1.0)).
Factors = tuple[tuple[str, float], ...]

# Letter case is forgiven for these alone: mPa and MPa, or mm and Mm, must stay apart.
_ANY_CASE = {name.lower(): name for name in (
    "psi", "psia", "psig", "psid", "psf", "ksi", "bar", "barg", "atm", "torr", "mmHg", "inHg", "inH2O", "mmH2O", "Pa",
    "kPa", "kPag", "Btu", "kBtu", "MMBtu", "cal", "kcal", "kJ", "kW", "kWh", "hp", "MBH", "kg", "lb", "lbf", "kgf",
    "lbmol", "mol", "kmol", "ft", "gal", "bbl", "cfm", "cfs", "cfh", "gpm", "gph", "lpm", "fpm", "rpm", "ppm",
    "cSt", "degC", "degF", "degR", "K", "L",
)} | {
    "lbm": "lb", "lbs": "lb", "hr": "h", "sec": "s", "degk": "K", "kelvin": "K", "celsius": "degC",
    "centigrade": "degC",
    "fahrenheit": "degF", "rankine": "degR", "percent": "%", "pct": "%", "liter": "L", "litre": "L", "cc": "mL",
    "ccm": "mL", "cps": "cP", "cpoise": "cP", "inwc": "inH2O", "inwg": "inH2O", "mmwc": "mmH2O",
    "mmwg": "mmH2O", "mmws": "mmH2O", "ppmw": "ppm", "ppmv": "ppm", "kg_mol": "kmol", "lb_mol": "lbmol",
}  # fmt: skip
_EXACT_CASE = {
    "C": "degC", "F": "degF", "R": "degR", "ml": "mL", "gm": "g", "gms": "g", "mb": "mbar", "kp": "kgf", "RT": "TR",
    "mt": "t", "cp": "cP", "CP": "cP", "mTorr": "mtorr", "y": "yr",
}  # fmt: skip
# Spellings that stand for several factors.
_PRODUCTS = {
    "Pas": "Pa s", "mPas": "mPa s", "uPas": "uPa s", "dPas": "dPa s", "kPas": "kPa s", "mpas": "mPa s", "Ns": "N s",
    "mNs": "mN s", "uNs": "uN s", "Nm": "N m", "kNm": "kN m", "Ws": "W s", "kWs": "kW s", "ftlbf": "ft lbf",
    "Btuh": "Btu h-1", "BTUH": "Btu h-1", "molal": "mol kg-1", "pcf": "lb ft-3", "ppg": "lb gal-1",
}  # fmt: skip
# The symbols that may be run together under a slash or before an exponent, as in kJ/kgK and Wm-1K-1. Longest first.
_RUN_TOGETHER = (
    "lbmol", "kmol", "degC", "degF", "degR", "mol", "lbm", "Btu", "kPa", "atm", "bar", "kg", "lb", "cm", "ft", "hr",
    "kJ", "Kg", "kW", "mW", "Pa", "m", "g", "s", "h", "K", "C", "F", "R", "J", "W", "N",
)  # fmt: skip
_STANDARD_VOLUME = "a volume, or an amount of gas at standard conditions, on which trades differ. Write {}"
# Spellings that are refused, each with the end of the sentence "'ton' could be ...".
_TWO_READINGS = {
    "ton": "a metric tonne, a short ton of 2000 lb, or a ton of refrigeration. Write t, short_ton or TR",
    "MT": "a metric tonne or a megatesla. Write t or megatesla",
    "kt": "a kilotonne or a knot. Write kilotonne or knot",
    "MBtu": "a thousand Btu or a million. Write kBtu or MMBtu",
    "Mlb": "a thousand pounds or a million. Write klb or 1e6 lb",
    "Mgal": "a thousand gallons or a million. Write kgal or 1e6 gal",
    "Mbbl": "a thousand barrels or a million. Write 1e3 bbl or 1e6 bbl",
    "ML": "a megaliter or a milliliter. Write megaliter or mL",
    "cs": "a centistokes or a centisecond. Write cSt or centisecond",
    "cS": "a centistokes or a centisiemens. Write cSt or centisiemens",
    "ppt": "parts per thousand or per trillion. Write 1e-3 or 1e-12",
    "ata": "a technical or a standard atmosphere, absolute. Write kgf/cm2 or atm",
    "Nm3": "a normal cubic meter of gas, or a newton times a cubic meter. Write m3 for the volume, or N m3. At 0 °C "
    "and 1 atm, an ideal gas has 22.414 m3/kmol",
    "Sm3": _STANDARD_VOLUME.format("m3 or kmol"),
    "scf": _STANDARD_VOLUME.format("ft3 or lbmol"),
    "scfm": _STANDARD_VOLUME.format("cfm or lbmol/min"),
    "scfh": _STANDARD_VOLUME.format("cfh or lbmol/h"),
    "NL": _STANDARD_VOLUME.format("L or mol"),
    "slm": _STANDARD_VOLUME.format("L/min or mol/min"),
    "sccm": _STANDARD_VOLUME.format("mL/min or mol/min"),
}
# Every form of those spellings, with its key in _TWO_READINGS.
_AMBIGUOUS = {
    "tons": "ton", "Ton": "ton", "Tons": "ton", "MBTU": "MBtu", "mBtu": "MBtu", "SCF": "scf", "SCFM": "scfm",
    "SCFH": "scfh", "Nl": "NL", "slpm": "slm", "SLPM": "slm", "SCCM": "sccm",
} | {name: name for name in _TWO_READINGS}  # fmt: skip
# What a pressure may count from, with the endings of a unit that say so.
_REFERENCES = {
    "gauge": r"g|G|ga|[Gg]au?ge|GAU?GE|e|ü|rel",
    "absolute": r"a|A|[Aa]bs(?:olute)?|ABS",
    "difference": r"d|D|diff(?:erential)?",
    "vacuum": r"[Vv]ac(?:uum)?",
}
# What is rewritten before a unit is cut into words, in this order.
_PHRASES = tuple((re.compile(pattern), replacement) for pattern, replacement in (
    (r"\*\*", "^"),
    (r"μ", "u"),
    (r"Ω", "ohm"),
    (r"Å", "angstrom"),
    (r"\bper ?cent\b", "%"),
    (r"\bper\b", "/"),
    (r"(?:[Δ∆]|\bdelta[ _]?)(?:°|deg)?[ _]?([CFR])\b", r"delta_deg\1"),
    (r"(?:[Δ∆]|\bdelta[ _]?)(?:°|deg)?[ _]?K\b", "delta_K"),
    (r"(?:°|\b(?i:deg(?:rees?|s)?)\.?)[ _-]?([CFRKcfrk])\b", r" deg\1"),
    (r"\bo([CF])\b", r"deg\1"),
    (r"(?i)\bdeg(?:rees?)?[ _](celsius|centigrade|fahrenheit|rankine|kelvin)\b", r"\1"),
    (r"(?i)\b(?:wt|weight|mass)[ .-]*%|% ?\(?(?:w/w|m/m|(?:by )?(?:wt\.?|weight|mass))\)?", "wt%"),
    (r"(?i)\b(?:mole?)[ .-]*%|% ?\(?(?:by )?mole?\b\)?", "mol%"),
    (r"(?i)\b(?:vol|volume)[ .-]*%|% ?\(?(?:v/v|(?:by )?vol(?:ume|\.)?)\)?", "vol%"),
    (r"(?:(?:\bx|×) ?|\b)10\^\(?\+?(-?\d{1,2})\)?", r" 1e\1 "),
    (r"(?i)\b(in|ft|mm|cm|m)\.? ?(?:H2O|w\.?[cg]\b\.?)", r"\1H2O"),
    (r"(?i)\b(in|ft|mm|cm)\.?[ ._-](?:of )?Hg\b", r"\1Hg"),
    (r"(?i)\bcu(?:bic|\.)? ?(ft|in|m|cm)\b", r"\g<1>3"),
    (r"(?i)\bsq(?:uare|\.)? ?(ft|in|m|cm)\b", r"\g<1>2"),
    # A pound-mole is one unit; but with a space and an exponent, as in g mol^-1, it is a mass per mole.
    (r"(?i)\b(?:lbm?)(?:-?mole?s?\b|[ ·.*]mole?s?\b(?!\^|-\d))", "lbmol"),
    (r"(?i)\bkg(?:-?mole?s?\b(?!\^?-\d)|[ ·.*]mole?s?\b(?!\^|-\d))", "kmol"),
    (r"\bg(?:-?mole?s?\b(?!\^?-\d)|[ ·.*]mole?s?\b(?!\^|-\d))", "mol"),
    (r"\bkmoles?\b", "kmol"),
    (r"(?i)^grains? ?/ ?lb[ms]?$", "gr/lb"),
    (r"(?<=[A-Za-z])\.(?=$|[/)])", ""),
))  # fmt: skip
# One word of a unit: a name or a power of ten, and then any exponent.
_FACTOR = re.compile(
    r"(1e-?[0-9]{1,2}|[a-z]*H2O(?:_\w+)?|(?:wt|mol|vol)?%|[A-Za-z_]+)(?:\^?(-?[0-9]{1,2}(?:\.[0-9]+)?))?"
)
_MASSES = ("kg", "g", "mg", "lb")
_POWERS_AND_ENERGIES = ("W", "mW", "kW", "uW", "J", "kJ", "cal", "kcal")
_METRIC = ("kg", "m", "cm", "L", "mL", "mol", "J", "cal")
# Pressures in which a mass is written for its weight.
_WEIGHT_PER_AREA = ([("kg", 1), ("cm", -2)], [("kg", 1), ("mm", -2)], [("lb", 1), ("in", -2)])
_SUGGESTED = (
    "torr", "kelvin", "celsius", "fahrenheit", "rankine", "percent", "liter", "pascal", "joule", "poise", "watt",
)  # fmt: skip


class TwoReadingsError(InputError):
    """Raised for text that is a unit but could be either of two, such as `ton`."""


def plain_text(text: str) -> str:
    """The text with typographic signs, raised digits and look-alike letters in their plain forms."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text).replace("º", "°").replace("˚", "°")
    return re.sub("[−–‐‑]", "-", unicodedata.normalize("NFKC", text)).strip()


def split_reference(text: str) -> Iterator[tuple[str, str]]:
    """Each way to take the text as a unit and an ending that says what a pressure counts from, such as `(g)` or `abs`.

    >>> list(split_reference("kPa(g)"))
    [('kPa', 'gauge')]
    """
    plain = plain_text(text)
    if is_symbol(plain) or plain.lower() in _ANY_CASE or plain in _AMBIGUOUS:
        return
    if plain.endswith("Paa") and plain != "kPaa":  # only that one is in use; the others are slips
        return
    for reference, endings in _REFERENCES.items():
        if match := re.fullmatch(rf"(.+?)[ _,.-]*(?:[(\[] ?(?:{endings})\.? ?[)\]]|(?:{endings})\.?)", plain):
            yield match[1], reference


def unknown_unit(name: str) -> InputError:
    """The error for a word that is no unit. It suggests only units that are spelled out, as symbols mislead."""
    if name.lower() == "mpa":
        return InputError(f"unknown unit '{name}'. Write MPa or mPa: the case matters.")
    if name.endswith("Paa") and is_symbol(name[:-1]):
        return InputError(f"unknown unit '{name}'. For an absolute pressure, write {name[:-1]} or {name[:-1]}(a).")
    near = get_close_matches(name.lower(), _SUGGESTED, n=1, cutoff=0.8)
    hint = f"Did you mean '{near[0]}'?" if near else "Check its letter case, or write its name in full."
    return InputError(f"unknown unit '{name}'. {hint}")


def _two_readings(word: str, readings: str) -> InputError:
    return TwoReadingsError(f"'{word}' could be {readings}.")


def _name_of(word: str) -> str:
    """The name under which `unit_sizes` lists a spelling: `lb` for `lbm`. An unlisted word stays as it is."""
    return _EXACT_CASE.get(word) or _ANY_CASE.get(word.lower(), word)


def _run_together(word: str) -> list[str] | None:
    """The different symbols that make up a word, each with any exponent; None if there are none such."""
    if not word:
        return []
    for symbol in _RUN_TOGETHER:
        if match := re.match(rf"{symbol}(?:\^?-?[0-9])?", word):
            rest = _run_together(word[match.end() :])
            if rest is not None and symbol not in (each.rstrip("^-0123456789") for each in rest):
                return [match[0], *rest]
    return None


def _factors_of(word: str, text: str, *, divides: bool) -> list[tuple[str, float]]:
    """The factors that one word of the unit `text` stands for. `divides` says whether it is under a slash."""
    match = _FACTOR.fullmatch(word)
    stem = match[1] if match else word
    power = float(match[2] or 1) if match else 1.0
    for spelling in (word.replace("^", ""), stem):
        if spelling in _AMBIGUOUS:
            raise _two_readings(spelling, _TWO_READINGS[_AMBIGUOUS[spelling]])
    if stem in _PRODUCTS:
        return _raised(_factors_of_each(_PRODUCTS[stem].split(), text), power)
    is_well_formed = match is not None and power != 0
    name = _name_of(stem)
    if is_well_formed and (is_symbol(name) or size_of(name)):
        return [(name, power)]
    if divides or re.search(r"[0-9]", word):
        symbols = _run_together(word)
        if symbols and len(symbols) > 1:
            return _factors_of_each(symbols, text)
    if is_well_formed:
        raise unknown_unit(stem)
    raise InputError(f"cannot read the unit '{text}'. Write it like MPa, ft3/lb or kJ/(kg K).")


def _factors_of_each(symbols: list[str], text: str) -> list[tuple[str, float]]:
    """The factors of all the symbols into which a word of the unit `text` has been cut."""
    return [factor for symbol in symbols for factor in _factors_of(symbol, text, divides=False)]


def _raised(factors: list[tuple[str, float]], exponent: float) -> list[tuple[str, float]]:
    """The factors of a word in `_PRODUCTS`, with the exponent that was written after it.

    After a product, the exponent belongs to the last factor alone: Nm-2. After a quotient, such as molal, it belongs
    to them all.
    """
    last_name, last_power = factors[-1]
    if last_power > 0:
        return [*factors[:-1], (last_name, last_power * exponent)]
    return [(name, power * exponent) for name, power in factors]


def _in_context(factors: list[tuple[str, float]], text: str) -> Factors:
    """The factors, with the symbols settled whose meaning depends on their neighbours.

    So W/mK is per meter and kelvin, and kg/cm2 is a pressure. Raises TwoReadingsError where the neighbours do not tell.
    """
    above = {name for name, power in factors if power > 0}
    below = [name for name, power in factors if power < 0]
    if factors in _WEIGHT_PER_AREA:
        (mass, _), per_area = factors
        return ((f"{mass}f", 1.0), per_area)
    settled: list[tuple[str, float]] = []
    for name, power in factors:
        is_conductivity = name == "mK" and power == -1 and above & set(_POWERS_AND_ENERGIES) and "m" not in below
        is_viscosity = name == "ms" and power == -1 and above & set(_MASSES) and len(below) == 1
        if is_conductivity or is_viscosity:
            settled += [("m", -1.0), (name.removeprefix("m"), -1.0)]
            continue
        if name == "mK" and power == 1 and below == ["W"]:
            raise _two_readings(text, "a millikelvin or a meter times a kelvin. Write millikelvin/W or m K/W")
        if name == "ms" and power < 0 and "/" not in text:
            raise _two_readings(text, "per millisecond, or meters and seconds. Write it with a slash, such as m/s")
        if name == "gr" and (len(factors) == 1 or (above | set(below)) & set(_METRIC)):
            raise _two_readings(name, "a gram or a grain. Write g or grain")
        if name == "deg" and power < 0 and len(factors) > 2:
            raise _two_readings(name, "a degree Celsius or Fahrenheit, or an angle. Write K, degF or degree")
        settled.append((name, power))
    return tuple(settled)


def _check_slashes(spelled: str, text: str) -> None:
    """Refuse a second slash that may undo the first: one in brackets, or in a gradient as in Btu/h ft2 F/in.

    `spelled` is the unit `text` after its phrases have been rewritten.
    """
    if re.search(r"/.*\([^)]*/", spelled):
        raise InputError(f"cannot read the unit '{text}'. Write it with one slash, such as kJ/(kg K).")
    if gradient := re.search(r"/.*[ *·.-](?:deg)?[CFRK]\)? ?/ ?(in|ft|cm|m)$", spelled):
        length = gradient[1]
        readings = f"per {length}, or per degree per {length}. Write it with one slash, such as Btu in/(h ft2 F)"
        raise _two_readings(text, readings)


def read_factors(text: str) -> Factors:
    """The named units in the text, each with its power. Everything after the first slash divides.

    >>> read_factors("kJ/kgK")
    (('kJ', 1.0), ('kg', -1.0), ('K', -1.0))
    """
    spelled = plain_text(text)
    for pattern, replacement in _PHRASES:
        spelled = pattern.sub(replacement, spelled)
    _check_slashes(spelled, text)
    factors: list[tuple[str, float]] = []
    for position, part in enumerate(spelled.split("/")):
        words = [word for word in re.split(r"[\s*·⋅∙•×()]+|[-.](?=[A-Za-z ])", part) if word]
        divides = position > 0
        if divides and not words:
            raise InputError(f"the unit '{text}' has nothing after its slash. Write it like kJ/kg.")
        for word in words:
            if not divides and word in ("1", "-"):  # as in 1/s, or for a plain number
                continue
            found = _factors_of(word, text, divides=divides)
            factors += [(name, -power if divides else power) for name, power in found]
    return _in_context(factors, text)
