"""The keys of a `book` spec, and of a file of references."""

from typing import Annotated, Literal

from pydantic import Field

from propbook.core.housestyle import ACCENT
from propbook.spec.schema.common import NonEmptyText, Reference, Strict, Texts


class Chapter(Strict):
    include: str | None = None
    title: str | None = None
    text: str | None = None
    items: Texts = []
    models: Texts = []
    examples: Texts = []
    appendix: bool = False


class Style(Strict):
    logo: str | None = None
    accent: str = ACCENT
    colors: Texts = []
    decimal: Literal["point", "comma"] = "point"
    css: str | None = None
    templates: dict[str, str] = {}


class Book(Strict):
    kind: Literal["book"]
    title: NonEmptyText
    subtitle: str = ""
    author: str = ""
    edition: str = ""
    date: str = ""
    paper: Literal["letter", "a4"] = "letter"
    units: Texts = []
    style: Style = Style()
    replace: dict[str, str] = {}
    chapters: Annotated[list[Chapter], Field(min_length=1)]
    references: dict[str, Reference] = {}


class Bibliography(Strict):
    kind: Literal["references"]
    references: dict[str, Reference]
