"""The keys of a `diagram` spec."""

from typing import Annotated, Literal

from pydantic import Field

from propbook.spec.schema.common import Item, Strict, Texts, Values, shorthand


class Side(Strict):
    unit: str | None = None
    label: str | None = None
    range: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    scale: Literal["linear", "log"] | None = None


class Diagram(Item):
    kind: Literal["diagram"]
    model: str | None = None
    type: Literal["p-h", "T-s", "p-T", "h-s", "p-v", "T-v", "psychrometric"]
    units: Literal["si", "us"] = "si"
    horizontal: Side = Side()
    vertical: Side = Side()
    isolines: dict[str, Annotated[Values, shorthand("values")]] = {}
    fixed: dict[str, str] = {}
    states: list[dict[str, str]] | str = []
    path: Texts = []
    size: Literal["half", "page", "landscape"] = "landscape"
