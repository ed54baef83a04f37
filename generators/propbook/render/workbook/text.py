"""Makes any text fit for an .xlsx file, so that a spreadsheet shows it as it was written."""

import re

from propbook.core.messages import _, translated

LONGEST_TEXT = 32_767
"""The most that a cell holds, as `length` counts it."""
CHARACTER_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
"""The first character of a text such as `_x0041_`, which Excel takes for the code of a character, here of A."""

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPED_UNDERSCORE = "_x005F_"


def printable(text: str) -> str:
    """The text with a space for each character that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def escaped(text: str) -> str:
    """The text as the file stores it: printable, and with nothing that reads as the code of a character.

    >>> escaped("brine_x0250_p")
    'brine_x005F_x0250_p'
    """
    return CHARACTER_CODE.sub(_ESCAPED_UNDERSCORE, printable(text))


def length(text: str) -> int:
    """The length as Excel counts it, in units of UTF-16. An emoji takes two."""
    return len(text.encode("utf-16-le", errors="surrogatepass")) // 2


def start_of(text: str, most: int) -> str:
    """As much of a text's start as has a `length` of at `most`."""
    return text.encode("utf-16-le", errors="surrogatepass")[: 2 * most].decode("utf-16-le", errors="ignore")


def for_one_cell(text: str) -> str:
    """The escaped text. If it is too long for a cell it is cut, and ends by saying so."""
    stored = escaped(text)
    if length(stored) <= LONGEST_TEXT:
        return stored
    notice = "… " + translated(_("[Cut short: a cell holds no more.]"))
    return start_of(stored, LONGEST_TEXT - length(notice)) + notice
