"""The keys of a `table` spec."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from propbook.core.messages import _
from propbook.spec.schema.common import Computed, Item, NonEmptyText, OwnModel, Rows, Shown, Texts, Values, shorthand

_Digits = Annotated[int, Field(ge=1, le=15)]


def _digits_or_auto(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Checks all but `auto` as a number, so that a mistake gets one message and not one for each choice."""
    return handler(value) if value in ("auto", None) else TypeAdapter(_Digits).validate_python(value)


def _flag_or_lookups(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Gives a mistake one message, which names all three choices."""
    try:
        return handler(value)
    except ValidationError:
        raise ValueError("write true, false or lookups") from None


class TableAxis(Values, Shown):
    column: str | None = None


class Column(Shown, Computed, OwnModel):
    quantity: str | None = None
    relative_to: str | None = None
    deviation: Literal["relative", "absolute"] = "relative"
    uncertainty_of: str | None = None
    k: Annotated[float, Field(gt=0, le=10)] | None = None
    digits: Annotated[_Digits | Literal["auto"] | None, WrapValidator(_digits_or_auto)] = None  # type: ignore[assignment]
    column: str | None = None
    text: bool = False
    tolerance: str | None = None
    vacuum: str | None = None

    @property
    def is_percentage(self) -> bool:
        """Whether the column is a deviation in percent."""
        return self.relative_to is not None and self.deviation == "relative"


class Result(Shown):
    """One number from the values at a table's states."""

    formula: NonEmptyText
    description: str | None = None
    difference: bool | None = None


class State(OwnModel):
    """One state: its inputs, the keys of a cycle or its fixed `point`, and perhaps a `label` and a model of its own."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, str]


class Table(Item, Rows):
    kind: Literal["table"]
    model: str | None = None
    axes: dict[str, Annotated[TableAxis, shorthand("values")]] = {}
    fixed: dict[str, str] = {}
    columns: Annotated[dict[str, Annotated[Column, shorthand("unit")]], Field(min_length=1)]
    layout: Literal["list", "blocks", "matrix", "card"] = "list"
    states: list[State] = []
    results: dict[str, Annotated[Result, shorthand("formula")]] = {}
    constants: dict[str, str] = {}
    phases: Texts = []
    boundary_rows: bool = True
    interpolation: Annotated[bool | Literal["lookups"], WrapValidator(_flag_or_lookups)] = True
    powers_of_ten: bool = True
    reverse: Texts = []
    source: str | None = None
    remarks: str | None = None
    missing: str = _("The data file has no value here.")
