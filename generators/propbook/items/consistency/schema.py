"""The keys of a `consistency` spec."""

from typing import Annotated, Literal

from propbook.spec.schema.common import DataColumns, Item, Rows, shorthand


class EquilibriumData(Rows):
    """A data set of vapor-liquid equilibrium."""

    columns: DataColumns = {}
    fixed: dict[str, str] = {}
    source: str | None = None
    label: str | None = None


class Consistency(Item, EquilibriumData):
    kind: Literal["consistency"]
    model: str
    data: list[Annotated[EquilibriumData, shorthand("file")]] = []
