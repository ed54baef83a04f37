"""An `activity-models` spec after checking."""

from dataclasses import dataclass

from propbook.fitting.planning import FitPlan
from propbook.spec.planning.fields import Field
from propbook.spec.planning.item import ItemPlan


@dataclass(frozen=True)
class CandidatePlan:
    """One activity model's fit. `convention` says in a few symbols what its parameters mean."""

    label: str
    convention: str
    fit: FitPlan


@dataclass(frozen=True, kw_only=True)
class ActivityModelsPlan(ItemPlan):
    """Fits that differ only in their activity model. `pure_components` credits what they share."""

    is_table = True

    candidates: tuple[CandidatePlan, ...]
    pure_components: str

    @property
    def fields(self) -> list[Field]:
        """The quantities that were measured."""
        return [target.series.field for _, target in self.candidates[0].fit.targets]
