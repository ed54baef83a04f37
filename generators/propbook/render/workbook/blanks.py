"""Blanks in a sheet's text, for what differs between the workbooks that hold the sheet.

Those are the numbers of styles, the names of sheets and the addresses of lists. A blank is a key between two null
characters. XML cannot hold that character, and every text that a user wrote is cleared of it.
"""

from collections.abc import Mapping

_EDGE = "\0"


def blank(key: str) -> str:
    """What stands in a text until it is `filled`."""
    return f"{_EDGE}{key}{_EDGE}"


def filled(text: str, values: Mapping[str, str]) -> str:
    """A text with each blank replaced by the value of its key.

    >>> filled(f"SUM({blank('list 0')})", {"list 0": "A1:A9"})
    'SUM(A1:A9)'
    """
    pieces = text.split(_EDGE)
    pieces[1::2] = [values[key] for key in pieces[1::2]]
    return "".join(pieces)
