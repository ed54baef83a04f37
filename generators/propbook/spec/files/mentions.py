"""`[@key]` and `[= ...]`: how titles, notes and prose point at references, items, equations and numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from propbook.core.errors import Location

MENTION = re.compile(
    r"\[(?:"
    r"@([^\s\]@][^\]]*)"  # group 1: the key in [@key]
    r"|=\s*([^\]]+?)\s*"  # group 2: the value in [= value]
    r")\]"
)
# A table's cell, as ITEM.COLUMN.ROW.
CELL = re.compile(
    r"(\w.*)"  # the item, which may hold points itself
    r"\.([^\W\d][\w -]*|\d\w*)"  # the column; one that starts with a digit has no space or hyphen
    r"\.([0-9]{1,7})"  # the row's number
)
# A table's result, as ITEM.NAME. An amount such as `2 Pa.s` matches too, so the item must be known.
RESULT = re.compile(r"(\w.*)\.([^\W\d]\w*)")


@dataclass(frozen=True)
class Mention:
    """One `[@key]` or `[= value]` in a text. Whichever of the two it is not is empty.

    `key` names a reference, item or equation. `value` is a quantity, a table's cell as ITEM.COLUMN.ROW, or its
    result as ITEM.NAME.
    """

    key: str
    value: str
    location: Location


def mentions_in(text: str, location: Location) -> Iterator[Mention]:
    """The mentions in a text that starts at `location`. Those on that line are given their own column."""
    for match in MENTION.finditer(text):
        column = location.text.find(match[0]) + 1
        yield Mention(match[1] or "", match[2] or "", replace(location, column=column) if column else location)
