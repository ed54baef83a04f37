"""The keys of an `activity-models` spec."""

from typing import Annotated, Literal

from propbook.spec.schema.common import Item, NonEmptyText, Strict, Texts, shorthand
from propbook.spec.schema.model import Activity, Parameter


class Candidate(Strict):
    """An activity model to be fitted."""

    activity: Activity
    label: str | None = None
    parameters: dict[str, Annotated[Parameter, shorthand("value")]] = {}
    vary: Texts = []


class ActivityModels(Item):
    kind: Literal["activity-models"]
    fit: NonEmptyText
    models: list[Annotated[Candidate, shorthand("activity")]] = []
