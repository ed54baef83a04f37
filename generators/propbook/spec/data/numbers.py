"""Reads the number in a cell, with a decimal point or a decimal comma. What could be either is never guessed."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from propbook.core.errors import InputError
from propbook.core.unit_spellings import plain_text
from propbook.core.units import NUMBER, parse_amount
from propbook.spec.data.cells import IN_GROUPS, Stored

Mark = Literal["point", "comma"]

_MISSING = {
    "", "-", "--", "---", "–", "—", "−", "...", "…", "na", "n/a", "n.a.", "n.d.", "nan", "#n/a", "null", "none",
    # As the NIST WebBook, REFPROP and the JANAF tables write what has no finite value.
    "undefined", "infinite", "infinity", "inf", "-inf", "∞", "subcooled", "superheated", "supercritical",
    "not calculated",
}  # fmt: skip
# JANAF writes these where a row's last columns would be.
TRANSITION = re.compile(r"(.+?) *<--> *(.+)|TRANSITION|FUGACITY = .*|C[pP] LAMBDA MAXIMUM")
# A steam table's first row has this in place of its temperature. The group holds any word for the phase.
SATURATED = re.compile(r"(?i)(?:t ?_?)?s(?:at(?:urat(?:ed|ion)|\.)?|(?= ?\())(?: ?\(?(l|v|liq\w*|vap\w*)\.?\)?)?")
# A vacuum on a trade chart: 14.8*, *14.8, (14.8) or 14.8".
_VACUUM = re.compile(r'\* ?([0-9.,]+)|([0-9.,]+) ?(?:\*|["″”](?: ?Hg)?|in\.? ?Hg)|\(([0-9.,]+)\)')
_TIMES_TEN = re.compile(r"(.*?\d\.?) ?(?:[x×·*] ?10\^?|[dD](?=[-+]))([-+]?\d{1,3})")
_GROUPED = {
    "point": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
    "comma": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING or bool(TRANSITION.fullmatch(cell))


def vacuum_in(cell: str) -> str | None:
    """The number in a cell that is marked as trade charts mark a vacuum."""
    match = _VACUUM.fullmatch(cell)
    return next(filter(None, match.groups())) if match else None


def _bare(cell: str) -> str:
    text = re.sub("[−–]", "-", cell).removeprefix("'")
    if text.endswith("%"):
        text = re.sub(r" ?(wt|mol|vol)?\.? ?%$", "", text)
    if "10" in text or "d" in text.lower():
        match = _TIMES_TEN.fullmatch(plain_text(text))
        is_sure = match and re.search(r"10\^|10[-+]|[dD]", plain_text(text)[len(match[1]) :])
        text = f"{match[1]}e{match[2]}" if match and is_sure else text
    return re.sub("[ '’]", "", text) if IN_GROUPS.fullmatch(text.strip()) else text.strip()


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    text = _bare(cell)
    return bool(re.fullmatch(NUMBER, text.replace(",", ".")) or any(p.fullmatch(text) for p in _GROUPED.values()))


class Convention:
    """What a file's own numbers show of its decimal mark, unless the spec has `stated` it.

    `missing_words` are the spec's further words for an empty cell.
    """

    def __init__(self, cells: Iterable[str], stated: Mark | None, missing_words: Collection[str] = ()) -> None:
        self._stated, self._missing_words = stated, {word.casefold() for word in missing_words}
        sure = [text for cell in cells if ("," in cell or "." in cell) and is_number(cell) for text in [_bare(cell)]]
        sure = [text for text in sure if not _EITHER.fullmatch(text)]
        self._groups = {mark: any(pattern.fullmatch(text) for text in sure) for mark, pattern in _GROUPED.items()}
        self._commas = self._groups["comma"] or any("," in t and not _GROUPED["point"].fullmatch(t) for t in sure)

    def _mark_of(self, text: str) -> Mark:
        if self._stated:
            return self._stated
        if not _EITHER.fullmatch(text):
            return (
                "comma"
                if _GROUPED["comma"].fullmatch(text) or ("," in text and not _GROUPED["point"].fullmatch(text))
                else "point"
            )
        if "," in text and self._commas != self._groups["point"]:
            return "comma" if self._commas else "point"
        if "." in text and (self._groups["comma"] or not self._commas):
            return "comma" if self._groups["comma"] else "point"
        readings = f"{text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
        raise InputError(f"'{text}' could be {readings}. Add 'decimal: comma' or 'decimal: point' beside 'file'.")

    def read(self, cell: str, *, in_percent: bool = False) -> str:
        """The number in plain form, or nothing for a missing one. `in_percent` says that the column's unit is %."""
        if is_missing(cell) or cell.casefold() in self._missing_words:
            return ""
        text = _bare(cell)
        if not isinstance(cell, Stored) and is_number(cell):
            mark = self._mark_of(text)
            decimal, grouping = (",", ".") if mark == "comma" else (".", ",")
            if grouping in text and not _GROUPED[mark].fullmatch(text):
                raise InputError(f"'{cell}' does not fit 'decimal: {mark}'. Correct one of the two.")
            text = text.replace(grouping, "").replace(decimal, ".")
        if not re.fullmatch(NUMBER, text):
            remedy = "Correct it, leave the cell empty, or list it under 'missing_words' beside 'file'."
            if vacuum_in(cell):
                remedy = "If the mark means a vacuum, add 'vacuum: inHg' beside 'file'. Otherwise remove the mark."
            raise InputError(f"'{cell}' is not a number. {remedy}")
        written = parse_amount(text).written
        return f"{Decimal(written).scaleb(-2):f}" if cell.endswith("%") and not in_percent else written
