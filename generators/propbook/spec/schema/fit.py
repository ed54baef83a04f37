"""The keys of a `fit` spec."""

from typing import Annotated, Literal

from pydantic import Field

from propbook.spec.schema.common import DataColumn, Options, Pair, Rows, Texts, shorthand


class MeasuredColumn(DataColumn):
    """A column of measurements. Their `uncertainty` is an amount, a percentage or another column."""

    uncertainty: str | None = None


MeasuredColumns = dict[str, Annotated[MeasuredColumn, shorthand("column")]]


class Target(MeasuredColumn):
    residuals: Literal["relative", "absolute"] | None = None
    weight: str | None = None


class FitData(Rows):
    """A data set of a fit."""

    inputs: MeasuredColumns = {}
    fixed: dict[str, str] = {}
    targets: dict[str, Annotated[Target, shorthand("column")]] = {}
    weights: str | None = None
    weight: str | None = None
    source: str | None = None
    label: str | None = None


class Fit(FitData):
    kind: Literal["fit"]
    model: str
    options: Options = {}
    within: dict[str, Pair] = {}
    vary: Annotated[Texts, Field(min_length=1)]
    start: dict[str, str] = {}
    bounds: dict[str, Annotated[list[str | None], Field(min_length=2, max_length=2)]] = {}
    data: list[Annotated[FitData, shorthand("file")]] = []
    title: str | None = None
    called: str | None = None
    version: str | None = None
