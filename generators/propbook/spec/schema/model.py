"""The keys of a model file."""

from typing import Annotated, Literal

from pydantic import Field

from propbook.spec.schema.common import Blocks, NonEmptyText, Options, Pair, Reference, Rows, Strict, Texts, shorthand


class Parameter(Strict):
    value: str | list[str]
    unit: str | None = None
    symbol: str | list[str] | None = None
    first_index: Annotated[int, Field(ge=0)] | None = None
    description: str | list[str] | None = None
    source: str | None = None
    origin: Literal["published", "derived", "fitted", "estimated", "recalled", "assumed", "user"] | None = None
    standard_error: str | list[str] | None = None


class ParameterTable(Strict):
    """Parameters that a volume prints together: for each of some substances, along a list, or as a matrix of pairs."""

    title: NonEmptyText
    parameters: Annotated[Texts, Field(min_length=1)]
    of: dict[str, str] | list[str] = []
    along: str = ""
    heading: str = ""
    notes: Texts = []


class RecordedColumn(Strict):
    """A quantity in each row that a fit used. The numbers are in SI, with spaces between them and - for none."""

    values: str
    shown_in: str = ""
    uncertainties: str | None = None
    own_uncertainties: str | None = None
    weights: str | None = None
    fitted: str | None = None
    relative: bool = False
    chi_square: float | None = None
    outliers: list[int] | str = []


class RecordedSet(Strict):
    """One of a fit's data sets. `file` leads from the model file to the data."""

    file: str
    sha256: str
    label: str
    source: str
    inputs: dict[str, RecordedColumn] = {}
    targets: Annotated[dict[str, RecordedColumn], Field(min_length=1)]
    computed: dict[str, str] = {}


class FitRecord(Strict):
    """What `propbook fit` notes in the model file that it writes."""

    data: str
    sha256: str
    spec: str | None = None
    spec_sha256: str = ""
    within: dict[str, Annotated[list[float], Field(min_length=2, max_length=2)]] = {}
    on_bounds: Texts = []
    points: int | None = None
    rms_before: dict[str, str] = {}
    rms_after: dict[str, str] = {}
    warnings: Texts = []
    varied: dict[str, float] = {}
    covariance: list[list[float]] | None = None
    no_covariance: str = ""
    degrees_of_freedom: int = 0
    degrees_of_freedom_of_scatter: float | None = None
    unaffected: dict[str, list[str]] = {}
    sets: list[RecordedSet] = []


class Declared(Strict):
    """A quantity of a user's own model."""

    unit: str | None = None
    label: str | None = None
    symbol: str | None = None
    description: str | None = None
    difference: bool | None = None


class FormulaOutput(Declared):
    formula: NonEmptyText


class Model(Strict):
    kind: Literal["model"]
    type: str | None = None
    extends: str | None = None
    options: Options = {}
    title: str | None = None
    called: str | None = None
    version: str | None = None
    source: str | None = None
    uncertainty: Texts | None = None
    reference_state: str | None = None
    parameters: dict[str, Annotated[Parameter, shorthand("value")]] = {}
    parameter_tables: dict[str, ParameterTable] | None = None
    shares: dict[str, Texts] = {}
    verification: str | None = None
    fit: FitRecord | None = None
    references: dict[str, Reference] = {}
    derived: dict[str, Annotated[FormulaOutput, shorthand("formula")]] = {}
    constants: dict[str, str] = {}


class TabulatedInput(Declared):
    column: str | None = None


class TabulatedOutput(TabulatedInput):
    file: str | None = None
    sheet: str | None = None
    block: Blocks | None = None
    cells: str | None = None


class Tabulated(Model, Rows):
    inputs: Annotated[dict[str, Annotated[TabulatedInput, shorthand("column")]], Field(min_length=1, max_length=2)]
    outputs: Annotated[dict[str, Annotated[TabulatedOutput, shorthand("column")]], Field(min_length=1)]
    layout: Literal["list", "matrix", "folded"] = "list"
    curves: str | None = None
    othmer: bool = False


class FormulaInput(Declared):
    range: Pair | None = None
    supported: Pair | None = None


class Formula(Model):
    inputs: Annotated[dict[str, Annotated[FormulaInput, shorthand("unit")]], Field(min_length=1)]
    outputs: Annotated[dict[str, Annotated[FormulaOutput, shorthand("formula")]], Field(min_length=1)]
    estimate: str = ""


class Component(Strict):
    name: NonEmptyText
    p: NonEmptyText | None = None
    T: str | None = None


Activity = Literal["nrtl", "wilson", "uniquac", "margules", "van-laar", "redlich-kister"]


class Binary(Model):
    components: Annotated[list[Annotated[Component, shorthand("name")]], Field(min_length=2, max_length=2)]
    activity: Activity
    vapor: Literal["ideal", "virial"] = "ideal"
