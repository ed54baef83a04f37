"""A `consistency` spec after checking."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from propbook.core.arrays import Floats
from propbook.spec.planning.fields import Field
from propbook.spec.planning.item import ItemPlan

if TYPE_CHECKING:
    from propbook.models.binary.model import Binary


@dataclass(frozen=True)
class MeasuredData:
    """One data set: its `measured` values in SI, and the `fields` of T and p in the units of its file."""

    label: str
    source: str
    measured: Mapping[str, Floats]
    fields: Mapping[str, Field]


@dataclass(frozen=True, kw_only=True)
class ConsistencyPlan(ItemPlan):
    """The data to be tested. Of `mixture`, only the vapor pressures and the vapor are used, so it is not `model`."""

    is_table = True

    mixture: "Binary"
    sets: tuple[MeasuredData, ...]

    @property
    def fields(self) -> list[Field]:
        """No quantity has a column."""
        return []
