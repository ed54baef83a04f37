"""Turns the bytes of a text file into text, whatever its encoding and line ends."""

import math
import re

from charset_normalizer import from_bytes

from propbook.core.errors import InputError, Location, Problem

# In order of preference. The library's own ranking is made for prose, and takes some short tables in UTF-8 for others.
_ENCODINGS = ["utf_8", "utf_16", "cp1252", "utf_16_le", "utf_16_be"]


def decoded(content: bytes, file: str) -> str:
    """The text in UTF-8, UTF-16 or Windows-1252, with a line feed for each line end.

    Raises InputError, which names the `file`, if it is in none of these.
    """
    matches = from_bytes(content, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False)
    preferred = sorted(matches, key=lambda match: _ENCODINGS.index(match.encoding))
    texts = [re.sub(r"\r\r?\n|\r", "\n", str(match)) for match in preferred if "\0" not in str(match)]
    if not texts:
        raise InputError(Problem("this is not a text file. Save it as UTF-8.", Location(file)))
    # UTF-16 decodes in both orders of its bytes, but has Latin letters and digits in only one.
    return max(texts, key=lambda text: len(text.encode("ascii", "ignore"))).lstrip("\ufeff").rstrip("\x1a")
