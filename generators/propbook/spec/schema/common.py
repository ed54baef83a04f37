"""The groups of keys that several kinds of spec share."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def shorthand(key: str) -> BeforeValidator:
    """A validator that lets `name: value` stand for `name: {key: value}`, and a bare `name:` for `name: {}`."""

    def written_out(value: Any) -> Any:
        if value is None:
            return {}
        return value if isinstance(value, dict) else {key: value}

    return BeforeValidator(written_out)


def as_option_text(value: Any) -> Any:
    """Lets an option be a mapping: `{T: 300 K, p: 1 atm}` stands for `T=300 K, p=1 atm`, as a command line has it."""
    if isinstance(value, dict) and all(isinstance(each, str) for each in value.values()):
        return ", ".join(f"{name}={text}" for name, text in value.items())
    return value


Options = dict[str, Annotated[str, BeforeValidator(as_option_text)]]
Texts = Annotated[list[str], BeforeValidator(_as_list)]
NonEmptyText = Annotated[str, Field(min_length=1)]
Blocks = Annotated[list[Annotated[int, Field(ge=1)]], BeforeValidator(_as_list), Field(min_length=1)]
Pair = Annotated[list[str], Field(min_length=2, max_length=2)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Shown(Strict):
    """How a quantity is printed."""

    unit: str | None = None
    label: str | None = None
    symbol: str | None = None
    decimals: Annotated[int, Field(ge=0, le=15)] | None = None
    digits: Annotated[int, Field(ge=1, le=15)] | None = None


class Values(Strict):
    """A list of values, or a range."""

    values: Annotated[Texts, Field(min_length=1)] | None = None
    start: str | None = Field(None, alias="from")
    to: str | None = None
    step: str | None = None
    count: Annotated[int, Field(ge=2)] | None = None
    spacing: Literal["linear", "log"] = "linear"
    unit: str | None = None


class DataColumn(Strict):
    column: NonEmptyText
    unit: str | None = None


DataColumns = dict[str, Annotated[DataColumn, shorthand("column")]]


class Rows(Strict):
    """Rows of a data file."""

    file: str | None = None
    sheet: str | None = None
    block: Blocks | None = None
    cells: str | None = None
    decimal: Literal["point", "comma"] | None = None
    where: dict[str, Texts] = {}
    missing_words: Texts = []
    phase: str | None = None
    vacuum: str | None = None


class IndexTerms(Strict):
    """The headings under which a book's index lists an item, in place of those that its quantities suggest."""

    substances: Texts = []
    properties: Texts | None = None


class Item(Strict):
    title: NonEmptyText
    number: str | None = None
    source_label: str = ""
    index: IndexTerms = IndexTerms()
    options: Options = {}
    notes: Texts = []
    within: dict[str, Pair] = {}


class Reference(Strict):
    cite: NonEmptyText
    text: NonEmptyText


class Computed(Strict):
    """A quantity that a formula may give."""

    formula: NonEmptyText | None = None
    description: str | None = None
    difference: bool | None = None


class OwnModel(Strict):
    """A model for one part of an item."""

    model: str | None = None
    options: Options = {}


class ListedModel(Strict):
    """One of an item's `models`."""

    model: str
    options: Options = {}
    label: str | None = None


class OfModels(Item):
    """An item that has one `model`, or several `models` to be shown alike."""

    model: str | None = None
    models: list[Annotated[ListedModel, shorthand("model")]] = []
