"""The words of the data files, as the book prints them."""

import re

from propbook.core.richtext import Rich, rich
from propbook.core.rounding import localized
from propbook.document.figure import Figure
from propbook.document.table import Table


def printed(words: str) -> str:
    """Words from the data files with degree signs, and with the book's decimal mark."""
    return localized(re.sub(r" deg([CFR])\b", r" °\1", words))


def with_symbols(words: str, part: Table | Figure) -> Rich:
    """Words from the data files as the book prints them, with the symbols of `part` in place of its keys.

    A key is recognised where it is the whole text, or stands before " = ".
    """
    if isinstance(part, Table):
        headings = [column.heading for column in part.axes + part.columns]
        headings += [result.heading for result in part.results]
    else:
        headings = [part.horizontal.heading, part.vertical.heading]
    symbols = {each.name: each.symbol for each in headings if each.symbol}
    # The group makes re.split keep the keys, at the odd positions.
    pieces = re.split(r"(^\w+$|\w+(?= = ))", printed(words))
    texts = [symbols.get(piece, piece) if position % 2 else piece for position, piece in enumerate(pieces)]
    return rich(*texts)
