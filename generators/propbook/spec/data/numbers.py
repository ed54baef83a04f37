"""Reads the number in a cell, with a decimal point or a decimal comma. What could be either is never guessed."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from propbook.core.errors import InputError
from propbook.core.units import NUMBER, parse_amount
from propbook.spec.data.cells import Stored

Mark = Literal["point", "comma"]

_MISSING = {"", "-", "--", "–", "—", "−", "na", "n/a", "n.a.", "nan", "#n/a", "null", "none"}
_GROUPED = {
    "point": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?"),
    "comma": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}
_SPACED = re.compile(r"[+-]?[0-9]{1,3}([ '’][0-9]{3})+([.,][0-9]*)?")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def _bare(cell: str) -> str:
    text = re.sub("[−–]", "-", cell).removeprefix("'").removesuffix("%").strip()
    return re.sub("[ '’]", "", text) if _SPACED.fullmatch(text) else text


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    text = _bare(cell)
    return bool(re.fullmatch(NUMBER, text.replace(",", ".")) or any(p.fullmatch(text) for p in _GROUPED.values()))


class Convention:
    """What a file's own numbers show of its decimal mark, unless the spec has `stated` it."""

    def __init__(self, cells: Iterable[str], stated: Mark | None) -> None:
        self._stated = stated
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
        if is_missing(cell):
            return ""
        text = _bare(cell)
        if not isinstance(cell, Stored) and is_number(cell):
            mark = self._mark_of(text)
            decimal, grouping = (",", ".") if mark == "comma" else (".", ",")
            if grouping in text and not _GROUPED[mark].fullmatch(text):
                raise InputError(f"'{cell}' does not fit 'decimal: {mark}'. Correct one of the two.")
            text = text.replace(grouping, "").replace(decimal, ".")
        if not re.fullmatch(NUMBER, text):
            raise InputError(f"'{cell}' is not a number. Correct it, or leave the cell empty.")
        written = parse_amount(text).written
        return f"{Decimal(written).scaleb(-2):f}" if cell.endswith("%") and not in_percent else written
