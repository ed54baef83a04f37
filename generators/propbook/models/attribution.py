"""What a model tells a book of where its numbers come from: its equation, its formulas, and the models within it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from propbook.core.units import Amount, Unit

if TYPE_CHECKING:
    from propbook.models.base import Model
    from propbook.models.error_sources import ErrorBudget


@dataclass(frozen=True)
class Equation:
    """Lines of TeX; the symbol and unit of each variable; and the symbol, value and unit of each parameter.

    `paragraphs` follow them, and may have TeX and citations.
    """

    lines: Sequence[str]
    variables: Sequence[tuple[str, Unit]]
    parameters: Sequence[tuple[str, float, Unit]]
    paragraphs: Sequence[str] = ()


@dataclass(frozen=True)
class FormulaText:
    """A derived quantity's formula for a note: its two sides as TeX, and as it was typed in case that cannot be set.

    `label` stands for the left side of one that has no symbol. `constants` gives each one's symbol and amount.
    """

    left: str
    label: str
    right: str
    typed: str
    constants: tuple[tuple[str, Amount], ...]


@dataclass(frozen=True)
class Basis:
    """What some quantities rest on: models, each with those of its own quantities that are used, and formulas."""

    models: Mapping["Model", frozenset[str]]
    formulas: tuple[FormulaText, ...] = ()
    budget: "ErrorBudget | None" = None
    """The errors behind any uncertainties among the quantities, which have the `coverage_factors`."""
    coverage_factors: tuple[float, ...] = ()

    def __or__(self, other: "Basis") -> "Basis":
        models = dict(self.models)
        for model, names in other.models.items():
            models[model] = models.get(model, frozenset()) | names
        return Basis(
            models=models,
            formulas=tuple(dict.fromkeys(self.formulas + other.formulas)),
            budget=self.budget | other.budget if self.budget and other.budget else self.budget or other.budget,
            coverage_factors=tuple(dict.fromkeys(self.coverage_factors + other.coverage_factors)),
        )
