"""Reads the number in a cell, with a decimal point or a decimal comma. What could be either is never guessed."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from propbook.core.errors import InputError
from propbook.core.unit_spellings import plain_text
from propbook.core.units import NUMBER, parse_amount
from propbook.spec.data.rows import StoredNumber

DecimalMark = Literal["point", "comma"]

_MISSING = {
    "", "-", "--", "---", "–", "—", "−", "...", "…", "na", "n/a", "n.a.", "n.d.", "nan", "#n/a", "null", "none",
    # As the NIST WebBook, REFPROP and the JANAF tables write what has no finite value.
    "undefined", "infinite", "infinity", "inf", "-inf", "∞", "subcooled", "superheated", "supercritical",
    "not calculated",
}  # fmt: skip
# JANAF writes these where a row's last columns would be. The groups hold the phases in `CRYSTAL <--> LIQUID`.
TRANSITION = re.compile(
    r"(?P<before>.+?) *<--> *(?P<after>.+)|TRANSITION|(?:FUGACITY|PRESSURE) = .*|C[pP] LAMBDA MAXIMUM"
)
# A steam table's first row has this in place of its temperature: Sat., Tsat, T_s (l), saturated vapor.
SATURATED = re.compile(
    r"(?i)(?:t ?_?)?"
    r"s(?:at(?:urat(?:ed|ion)|\.)?|(?= ?\())"  # sat, sat., saturated, saturation; a bare s only before a bracket
    r"(?: ?\(?(?P<phase>l|v|liq\w*|vap\w*)\.?\)?)?"
)
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z][A-Z/0]*[!?])")
_LONGEST_NUMBER = 400
_PLAIN = re.compile(NUMBER)
# A number whose digits are set in groups of three, as in 192 439. or 0.000 657 1.
_IN_GROUPS = re.compile(
    r"[-−+]?(?:[0-9]{1,3}(?:[ '’][0-9]{3})+|[0-9]*)"  # the sign and the whole part
    r"(?:[.,](?:[0-9]{3} )+[0-9]{1,4}|[.,][0-9]*)?"  # the fraction
    r"(?:[eE][-−+]?[0-9]+)?"  # the exponent
)
# A vacuum on a trade chart.
_VACUUM = re.compile(
    r"\* ?([0-9.,]+)"  # *14.8
    r'|([0-9.,]+) ?(?:\*|["″”](?: ?Hg)?|in\.? ?Hg)'  # 14.8*, 14.8", 14.8" Hg, 14.8 in Hg
    r"|\(([0-9.,]+)\)"  # (14.8)
)
# A power of ten that is not written with an e: 1.5 × 10^-3, or Fortran's 1.5D-03.
_TIMES_TEN = re.compile(r"(?P<mantissa>.*?\d\.?) ?(?:[x×·*] ?10\^?|[dD](?=[-+]))(?P<exponent>[-+]?\d{1,3})")
# Without one of these, the 103 in 2 × 103 need not be a power.
_SURE_POWER = re.compile(r"10\^|10[-+]|[dD]")
_PERCENT_SIGN = re.compile(r" ?(wt|mol|vol)?\.? ?%$")
# For each decimal mark, a number with the other mark between its thousands: 1,234.5 and 1.234,5.
_WITH_THOUSANDS = {
    "point": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
    "comma": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}
# A number such as 1,234 or 1.234, whose one mark may be a decimal mark or may part the thousands.
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds a word or dash that tables print for no value."""
    return cell.casefold() in _MISSING or bool(TRANSITION.fullmatch(cell))


def vacuum_in(cell: str) -> str | None:
    """The number in a cell that is marked as trade charts mark a vacuum; None if it has no such mark."""
    match = _VACUUM.fullmatch(cell)
    return next(filter(None, match.groups())) if match else None


def _bare(cell: str) -> str:
    """A cell's number with a plain minus sign and exponent, and without a percent sign or spaces between its digits.

    Its points and commas stay as they are.
    """
    if _PLAIN.fullmatch(cell):
        return cell
    text = re.sub("[−–]", "-", cell).removeprefix("'")
    if text.endswith("%"):
        text = _PERCENT_SIGN.sub("", text)
    if "10" in text or "d" in text.lower():
        plain = plain_text(text)
        match = _TIMES_TEN.fullmatch(plain)
        if match and _SURE_POWER.search(plain, match.end("mantissa")):
            text = f"{match['mantissa']}e{match['exponent']}"
    return re.sub("[ '’]", "", text) if _IN_GROUPS.fullmatch(text.strip()) else text.strip()


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    text = _bare(cell) if len(cell) <= _LONGEST_NUMBER else ""
    if _PLAIN.fullmatch(text.replace(",", ".")):
        return True
    return any(pattern.fullmatch(text) for pattern in _WITH_THOUSANDS.values())


def count_numbers(cells: Iterable[str]) -> int:
    """How many of the cells hold a number."""
    return sum(1 for cell in cells if is_number(cell))


def _has_decimal_comma(text: str) -> bool:
    """Whether a number that is not ambiguous is written for a decimal comma, as 1,5 and 1.234.567 are."""
    if _WITH_THOUSANDS["comma"].fullmatch(text):
        return True
    return "," in text and not _WITH_THOUSANDS["point"].fullmatch(text)


class DecimalConvention:
    """Reads a file's numbers by the decimal mark that the spec has `stated`, or else that the file's `cells` show.

    `missing_words` are the spec's further words for an empty cell.
    """

    def __init__(self, cells: Iterable[str], stated: DecimalMark | None, missing_words: Collection[str] = ()) -> None:
        self._stated = stated
        self._numbers: dict[tuple[str, type, bool], str] = {}
        self._missing_words = {word.casefold() for word in missing_words}
        marked = [_bare(cell) for cell in cells if ("," in cell or "." in cell) and is_number(cell)]
        unambiguous = [text for text in marked if not _AMBIGUOUS.fullmatch(text)]
        self._has_thousands_commas = any(map(_WITH_THOUSANDS["point"].fullmatch, unambiguous))
        self._has_thousands_points = any(map(_WITH_THOUSANDS["comma"].fullmatch, unambiguous))
        self._has_decimal_commas = self._has_thousands_points or any(
            _has_decimal_comma(text) for text in unambiguous if "," in text
        )

    def _mark_of(self, text: str) -> DecimalMark:
        """The decimal mark of one number. Raises InputError if neither it nor the rest of the file settles that."""
        if self._stated:
            return self._stated
        if not _AMBIGUOUS.fullmatch(text):
            return "comma" if _has_decimal_comma(text) else "point"
        if "," in text:
            if self._has_decimal_commas and not self._has_thousands_commas:
                return "comma"
            if self._has_thousands_commas and not self._has_decimal_commas:
                return "point"
        elif self._has_thousands_points:
            return "comma"
        elif not self._has_decimal_commas:
            return "point"
        readings = f"{text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
        raise InputError(f"'{text}' could be {readings}. Add 'decimal: comma' or 'decimal: point' beside 'file'.")

    def read(self, cell: str, *, in_percent: bool = False) -> str:
        """A cell's number as text that `float` reads, or "" if it is missing. Raises InputError for other text.

        A number with a percent sign is divided by 100, unless `in_percent` says that the column's unit is %.
        """
        key = cell, type(cell), in_percent
        if key not in self._numbers:
            self._numbers[key] = self._number_in(cell, in_percent)
        return self._numbers[key]

    def _number_in(self, cell: str, in_percent: bool) -> str:
        if is_missing(cell) or cell.casefold() in self._missing_words:
            return ""
        text = _bare(cell) if is_number(cell) else ""
        if not isinstance(cell, StoredNumber) and text:
            mark = self._mark_of(text)
            decimal, grouping = (",", ".") if mark == "comma" else (".", ",")
            if grouping in text and not _WITH_THOUSANDS[mark].fullmatch(text):
                raise InputError(f"'{cell}' does not fit 'decimal: {mark}'. Correct one of the two.")
            text = text.replace(grouping, "").replace(decimal, ".")
        if not _PLAIN.fullmatch(text):
            remedy = "Correct it, leave the cell empty, or list it under 'missing_words' beside 'file'."
            if vacuum_in(cell):
                remedy = "If the mark means a vacuum, add 'vacuum: inHg' beside 'file'. Otherwise remove the mark."
            raise InputError(f"'{cell}' is not a number. {remedy}")
        written = parse_amount(text).written
        return f"{Decimal(written).scaleb(-2):f}" if cell.endswith("%") and not in_percent else written
