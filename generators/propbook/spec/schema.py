"""The keys of every kind of spec. Quantities are text here; the builders read them with their units."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from propbook.core.housestyle import ACCENT


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _shorthand(key: str) -> BeforeValidator:
    """Lets `name: value` stand for `name: {key: value}`, and a bare `name:` for `name: {}`."""
    return BeforeValidator(lambda value: {} if value is None else value if isinstance(value, dict) else {key: value})


Texts = Annotated[list[str], BeforeValidator(_as_list)]
Words = Annotated[str, Field(min_length=1)]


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


class TableAxis(Values, Shown):
    column: str | None = None


class ChartAxis(Values):
    dotted: Texts = []


class Column(Shown):
    quantity: str | None = None
    relative_to: str | None = None
    column: str | None = None
    text: bool = False
    difference: bool | None = None
    tolerance: str | None = None


class DataColumn(Strict):
    column: Words
    unit: str | None = None


DataColumns = dict[str, Annotated[DataColumn, _shorthand("column")]]


class Rows(Strict):
    """Rows of a data file."""

    file: str | None = None
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    where: dict[str, Texts] = {}
    missing_words: Texts = []
    phase: str | None = None
    vacuum: str | None = None


class Item(Strict):
    title: Words
    number: str | None = None
    options: dict[str, str] = {}
    notes: Texts = []


class Table(Item, Rows):
    kind: Literal["table"]
    model: str | None = None
    axes: dict[str, Annotated[TableAxis, _shorthand("values")]] = {}
    fixed: dict[str, str] = {}
    columns: Annotated[dict[str, Annotated[Column, _shorthand("unit")]], Field(min_length=1)]
    layout: Literal["list", "blocks", "matrix"] = "list"
    states: list[dict[str, str]] = []
    phases: Texts = []
    boundary_rows: bool = True
    source: str | None = None
    remarks: str | None = None
    missing: str = "The data file has no value here."


class MeanError(Shown):
    outputs: Annotated[DataColumns, Field(min_length=1)]
    relative: bool = False


class QuotedColumn(Shown):
    column: Words


class Quoted(Rows):
    columns: dict[str, Annotated[QuotedColumn, _shorthand("column")]]


class Comparison(Item, Rows):
    kind: Literal["comparison"]
    model: str
    source: Words
    by: Words
    inputs: DataColumns = {}
    fixed: dict[str, str] = {}
    errors: Annotated[dict[str, MeanError], Field(min_length=1)]
    beside: Quoted | None = None
    missing: str = "There is nothing to compare here."


class Scale(Strict):
    quantity: Annotated[Texts, Field(min_length=1)]
    relative_to: str | None = None
    unit: str | None = None
    label: str | None = None
    symbol: str | None = None
    range: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    scale: Literal["linear", "log"] = "linear"
    band: bool = False


class Points(Rows):
    file: str
    label: str = "Measured"
    inputs: DataColumns = {}
    outputs: DataColumns = {}


class Chart(Item):
    kind: Literal["chart"]
    model: str
    axes: Annotated[dict[str, Annotated[ChartAxis, _shorthand("values")]], Field(min_length=1)]
    fixed: dict[str, str] = {}
    horizontal: Annotated[Scale, _shorthand("quantity")]
    vertical: Annotated[Scale, _shorthand("quantity")]
    points: list[Points] = []
    paired: bool = False
    size: Literal["half", "page", "landscape"] = "half"


class Side(Strict):
    unit: str | None = None
    label: str | None = None
    range: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    scale: Literal["linear", "log"] | None = None


class Diagram(Item):
    kind: Literal["diagram"]
    model: str
    type: Literal["p-h", "T-s", "p-T", "h-s"]
    units: Literal["si", "us"] = "si"
    horizontal: Side = Side()
    vertical: Side = Side()
    isolines: dict[str, Annotated[Values, _shorthand("values")]] = {}
    states: list[dict[str, str]] = []
    path: Texts = []
    size: Literal["half", "page", "landscape"] = "landscape"


class Reference(Strict):
    cite: Words
    text: Words


class Chapter(Strict):
    include: str | None = None
    title: str | None = None
    text: str | None = None
    items: Texts = []
    models: Texts = []
    examples: Texts = []


class Style(Strict):
    logo: str | None = None
    accent: str = ACCENT
    colors: Texts = []
    decimal: Literal["point", "comma"] = "point"
    css: str | None = None
    templates: dict[str, str] = {}


class Book(Strict):
    kind: Literal["book"]
    title: Words
    subtitle: str = ""
    author: str = ""
    edition: str = ""
    date: str = ""
    paper: Literal["letter", "a4"] = "letter"
    style: Style = Style()
    replace: dict[str, str] = {}
    chapters: Annotated[list[Chapter], Field(min_length=1)]
    references: dict[str, Reference] = {}


class Parameter(Strict):
    value: str | list[str]
    unit: str | None = None
    symbol: str | None = None
    description: str | None = None
    source: str | None = None
    origin: Literal["published", "derived", "fitted", "estimated", "recalled", "assumed", "user"] | None = None
    standard_error: str | list[str] | None = None


class FitRecord(Strict):
    """What `propbook fit` notes in the model file that it writes."""

    data: str
    sha256: str
    points: int | None = None
    rms_before: dict[str, str] = {}
    rms_after: dict[str, str] = {}
    warnings: Texts = []


class Model(Strict):
    kind: Literal["model"]
    type: str | None = None
    extends: str | None = None
    options: dict[str, str] = {}
    title: str | None = None
    version: str | None = None
    source: str | None = None
    uncertainty: Texts | None = None
    reference_state: str | None = None
    parameters: dict[str, Annotated[Parameter, _shorthand("value")]] = {}
    shares: dict[str, Texts] = {}
    verification: str | None = None
    fit: FitRecord | None = None
    references: dict[str, Reference] = {}


class Declared(Strict):
    """A quantity of a user's own model."""

    unit: str | None = None
    label: str | None = None
    symbol: str | None = None
    description: str | None = None
    difference: bool | None = None


class TabulatedInput(Declared):
    column: str | None = None


class TabulatedOutput(TabulatedInput):
    file: str | None = None
    sheet: str | None = None


class Tabulated(Model, Rows):
    inputs: Annotated[dict[str, Annotated[TabulatedInput, _shorthand("column")]], Field(min_length=1, max_length=2)]
    outputs: Annotated[dict[str, Annotated[TabulatedOutput, _shorthand("column")]], Field(min_length=1)]
    layout: Literal["list", "matrix"] = "list"
    curves: str | None = None
    othmer: bool = False


Pair = Annotated[list[str], Field(min_length=2, max_length=2)]


class FormulaInput(Declared):
    range: Pair | None = None
    supported: Pair | None = None


class FormulaOutput(Declared):
    formula: Words


class Formula(Model):
    inputs: Annotated[dict[str, Annotated[FormulaInput, _shorthand("unit")]], Field(min_length=1)]
    outputs: Annotated[dict[str, Annotated[FormulaOutput, _shorthand("formula")]], Field(min_length=1)]
    estimate: str = ""


class Check(Rows):
    title: Words
    source: Words
    role: Literal["input", "fitted", "predicted"]
    inputs: DataColumns = {}
    outputs: DataColumns = {}
    fixed: dict[str, str] = {}
    point: str = ""
    published: dict[str, str] = {}
    tolerance: str
    mean: bool = False
    disagreement: str = ""


class Target(DataColumn):
    residuals: Literal["relative", "absolute"] | None = None
    weight: str | None = None
    uncertainty: str | None = None


class Fit(Rows):
    kind: Literal["fit"]
    model: str
    options: dict[str, str] = {}
    vary: Annotated[Texts, Field(min_length=1)]
    start: dict[str, str] = {}
    bounds: dict[str, Annotated[list[str | None], Field(min_length=2, max_length=2)]] = {}
    inputs: DataColumns = {}
    fixed: dict[str, str] = {}
    targets: Annotated[dict[str, Annotated[Target, _shorthand("column")]], Field(min_length=1)]
    weights: str | None = None
    title: str | None = None
    version: str | None = None
    source: str | None = None


class Erratum(Strict):
    place: Words
    printed: Words
    correct: Words


class Verification(Strict):
    kind: Literal["verification"]
    checks: Annotated[list[Check], Field(min_length=1)]
    notes: Texts = []
    errata: list[Erratum] = []
    errata_notes: Texts = []


class Bibliography(Strict):
    kind: Literal["references"]
    references: dict[str, Reference]
