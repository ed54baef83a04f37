"""The keys of a `chart` spec."""

from typing import Annotated, Literal

from pydantic import Field

from propbook.core.messages import _
from propbook.spec.schema.common import Computed, OfModels, Rows, Texts, Values, shorthand
from propbook.spec.schema.fit import MeasuredColumns

SIDES = ("horizontal", "vertical")


class ChartAxis(Values):
    dotted: Texts = []


class Scale(Computed):
    quantity: Texts = []
    relative_to: str | None = None
    deviation: Literal["relative", "absolute"] = "relative"
    unit: str | None = None
    label: str | None = None
    symbol: str | None = None
    range: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    scale: Literal["linear", "log"] = "linear"
    band: bool = False

    @property
    def is_percentage(self) -> bool:
        """Whether the side is a deviation in percent."""
        return self.relative_to is not None and self.deviation == "relative"


class Points(Rows):
    file: str
    label: str = _("Measured")
    inputs: MeasuredColumns = {}
    outputs: MeasuredColumns = {}
    uncertainty: str | None = None
    model: str | None = None


class Chart(OfModels):
    kind: Literal["chart"]
    type: Literal["P-x-y", "p-x-y", "T-x-y", "x-y", "gamma", "alpha"] | None = None
    constants: dict[str, str] = {}
    axes: dict[str, Annotated[ChartAxis, shorthand("values")]] = {}
    fixed: dict[str, str] = {}
    horizontal: Annotated[Scale, shorthand("quantity")] = Scale()
    vertical: Annotated[Scale, shorthand("quantity")] = Scale()
    points: list[Points] = []
    states: list[dict[str, str]] = []
    diagonal: bool = False
    paired: bool = False
    size: Literal["half", "square", "page", "landscape"] = "half"
