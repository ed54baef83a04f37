"""The keys of a `comparison` spec."""

from typing import Annotated, Literal

from pydantic import Field

from propbook.core.messages import _
from propbook.spec.schema.common import DataColumns, NonEmptyText, OfModels, Rows, Shown, shorthand


class MeanError(Shown):
    outputs: Annotated[DataColumns, Field(min_length=1)]
    relative: bool = False


class QuotedColumn(Shown):
    column: NonEmptyText


class Quoted(Rows):
    columns: dict[str, Annotated[QuotedColumn, shorthand("column")]]


class Comparison(OfModels, Rows):
    kind: Literal["comparison"]
    source: NonEmptyText | None = None
    by: NonEmptyText | None = None
    inputs: DataColumns = {}
    fixed: dict[str, str] = {}
    errors: Annotated[dict[str, MeanError], Field(min_length=1)]
    beside: Quoted | None = None
    missing: str = _("There is nothing to compare here.")
