"""The words of the data files, as the book prints them."""

import re

from propbook.core.richtext import Rich, rich
from propbook.core.rounding import localized
from propbook.document.figure import Figure
from propbook.document.table import Table


def printed(words: str) -> str:
    return localized(re.sub(r" deg([CFR])\b", r" °\1", words))


def with_symbols(words: str, part: Table | Figure) -> Rich:
    """The data files name quantities by their keys, and the book by their symbols."""
    if isinstance(part, Table):
        headings = [column.heading for column in part.axes + part.columns]
    else:
        headings = [part.horizontal.heading, part.vertical.heading]
    symbols = {each.name: each.symbol for each in headings if each.symbol}
    pieces = re.split(r"(^\w+$|\w+(?= = ))", printed(words))
    return rich(*(symbols.get(piece, piece) if i % 2 else piece for i, piece in enumerate(pieces)))
