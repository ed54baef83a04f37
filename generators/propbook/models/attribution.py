"""What a model tells a book of where its numbers come from: its equation and its formulas."""

from collections.abc import Sequence
from dataclasses import dataclass

from propbook.core.units import Amount, Unit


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
