"""The pieces of XML that all the files within a workbook are made of."""

from collections.abc import Iterable
from typing import Any

from openpyxl.xml.functions import tostring

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def escaped(text: str) -> str:
    """A text as the content of an element or of an attribute.

    >>> escaped('A1<>"&"')
    'A1&lt;&gt;&quot;&amp;&quot;'
    """
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def xml_of(thing: Any, tag: str = "") -> str:
    """The XML of one of openpyxl's objects, such as a font, under its own tag or another."""
    written: bytes = tostring(thing.to_tree(tag) if tag else thing.to_tree())
    return written.decode()


def counted(tag: str, children: Iterable[str]) -> str:
    """An element that states how many children it has; or nothing, if it has none."""
    listed = list(children)
    return f'<{tag} count="{len(listed)}">{"".join(listed)}</{tag}>' if listed else ""
