"""The papers behind a CoolProp fluid, from the bibliography that CoolProp ships."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from propbook.core.messages import _
from propbook.models.coolprop.library import CoolProp
from propbook.models.definition import Publication

_ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303", "v": "\u030c", "c": "\u0327"}
# A field runs to the end of the line that comes before the next field, or before the entry's closing brace.
_FIELD = re.compile(r"^\s*(\w+)\s*=\s*(.*?),?\s*$(?=\s*(?:^\s*\w+\s*=|^\s*\}|\Z))", re.S | re.M)


@cache
def _entries() -> dict[str, str]:
    """The text of each BibTeX entry, by its key. There are none if CoolProp was installed without the file."""
    path = Path(CoolProp.__file__).with_name("CoolPropBibTeXLibrary.bib")
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return dict(re.findall(r"^@\w+\{([^,\s]+),(.*?)(?=^@|\Z)", text, re.S | re.M))


def _plain(tex: str) -> str:
    """The text of a BibTeX field in Unicode, without its TeX commands and braces."""
    text = re.sub(r"""\\(["'`^~]|[vc](?=[ {]))\s*\{?\\?(\w)\}?""", lambda m: m[2] + _ACCENTS[m[1]], tex)
    text = text.replace("\\ss", "ß").replace("{\\o}", "ø").replace("\\&", "&").replace("--", "–").replace("~", " ")
    return unicodedata.normalize("NFC", " ".join(re.sub(r"\\[a-zA-Z]+|[{}$_^\\]", "", text).split()))


def _surname(author: str) -> str:
    """The surname in "Surname, Given" or in "Given Surname"."""
    return author.split(",")[0] if "," in author else author.split()[-1]


def _where_published(fields: Mapping[str, str]) -> str:
    """The journal, book or school, then the volume and the pages, as far as an entry gives them."""
    venue = fields.get("journal") or fields.get("booktitle") or fields.get("school")
    venue_and_volume = " ".join(filter(None, [venue, fields.get("volume")]))
    return ", ".join(filter(None, [venue_and_volume, fields.get("pages")]))


def publication_for(key: str) -> Publication:
    """The publication that has this key in CoolProp's bibliography. A key that it lacks is cited as it stands."""
    entry = _entries().get(key, "")
    fields = {name.lower(): _plain(value).strip('"') for name, value in _FIELD.findall(entry)}
    if not {"author", "year", "title"} <= set(fields):
        return Publication(key, cite=key, text=_("{key}: a key of CoolProp’s bibliography.", key=key))
    authors = [_surname(author) for author in fields["author"].split(" and ")]
    cited_authors = " and ".join(authors) if len(authors) < 3 else f"{authors[0]} et al."
    sentences = [f"{', '.join(authors)} ({fields['year']})", fields["title"], _where_published(fields)]
    text = ". ".join(sentence.rstrip(".") for sentence in sentences if sentence) + "."
    return Publication(key, cite=f"{cited_authors} ({fields['year']})", text=text)
