"""Writes the expressions of `core.expressions` as spreadsheet formulas."""

from collections.abc import Callable, Mapping

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from propbook.core.expressions import Call, Constant, Expression, Listing

# Operators, with how tightly each binds.
_PRECEDENCE = {"=": 1, "<>": 1, "<": 1, ">": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}


def formula(expression: Expression, references: Mapping[Expression, str], address_of: Callable[[Listing], str]) -> str:
    """The text of a formula, without the leading "=".

    `references` has the text that stands for each step and each given value. `address_of` gives the range of a list.

    >>> from propbook.core.expressions import Given, if_
    >>> x = Given("x")
    >>> formula(if_(x > -1, (x + 1) / 2 - x * 3, "none"), {x: "A1"}, str)
    'IF(A1>(-1),(A1+1)/2-A1*3,"none")'
    """

    def text(part: Expression, least_precedence: int = 0) -> str:
        if isinstance(part, Constant):
            return _literal(part.value)
        if isinstance(part, Listing):
            return address_of(part)
        if not isinstance(part, Call):
            return references[part]
        precedence = _PRECEDENCE.get(part.function)
        if precedence is None:
            return f"{part.function}({','.join(map(text, part.arguments))})"
        left, right = part.arguments
        written = text(left, precedence) + part.function + text(right, precedence + 1)
        return f"({written})" if precedence < least_precedence else written

    return text(expression)


def _literal(value: float | str) -> str:
    if isinstance(value, str):
        escaped = ILLEGAL_CHARACTERS_RE.sub(" ", value).replace('"', '""')
        return f'"{escaped}"'
    written = f"{float(value):.15G}"
    return f"({written})" if value < 0 else written
