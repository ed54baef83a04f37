"""What the plan of every item has, and what a book may ask of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from propbook.core.errors import Location
from propbook.models.base import Model
from propbook.spec.planning.axes import Axis
from propbook.spec.planning.fields import Field
from propbook.spec.planning.refusals import Refusals


@dataclass(frozen=True)
class ItemHeader:
    """An item's ID and words. `number` is None where the book is to choose it, and `location` is the title's."""

    id: str
    title: str
    number: str | None
    notes: tuple[str, ...]
    location: Location
    source_label: str = ""
    """What its source calls the item, such as "Putnam, Table VII"."""
    substances: tuple[str, ...] = ()
    """The headings under which the index lists the item, where its author gives them."""
    properties: tuple[str, ...] | None = None
    """Likewise. With none at all, the index leaves the item out."""


@dataclass(frozen=True, kw_only=True)
class ItemPlan(ABC):
    """An item's spec after checking. Each kind of item has a subclass, which is listed in `items/registry.py`.

    A plan holds plain data and models only, since the cache knows an item by the fingerprint of its plan.
    """

    is_table: ClassVar[bool]
    """Whether the item is numbered and grouped with the tables. Otherwise it is a figure."""

    header: ItemHeader
    model: Model | None

    @property
    @abstractmethod
    def fields(self) -> list[Field]:
        """Every quantity that the item prints, for the book's list of symbols."""

    @property
    def models(self) -> list[Model]:
        """The models that the item rests on, without their wrappers."""
        return list(self.model.basis().models) if self.model else []

    @property
    def quotable_columns(self) -> list[str]:
        """The names of the columns whose cells prose may quote, as `[= ITEM.COLUMN.ROW]`."""
        return []

    @property
    def result_names(self) -> list[str]:
        """The names of the results, which prose may quote as `[= ITEM.NAME]`."""
        return []

    @property
    def printed_axes(self) -> list[Axis]:
        """The axes whose values are printed as the spec wrote them, and so are not round after a change of units."""
        return []

    def refusals(self) -> Refusals:
        """What the model is seen to refuse among the item's states, without computing any."""
        return Refusals()

    def why_impossible(self) -> str:
        """The message for an item that no build could make, or an empty string."""
        return ""
