"""The rules by which a value passes from one model to another.

A number in SI does not say all that it means. Its `Quantity` says the rest: whether it is a level or a difference, a
fraction by mass, mole or volume and of what, per kg of what, and from which zero it counts. Wherever two quantities of
different models meet, the functions here convert the one into the other, or refuse. Per kg and per mole are converted
by `Model.molar_mass`, with each model's own.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from propbook.core.errors import InputError
from propbook.core.units import parse_unit
from propbook.models.quantity import Quantity, ZeroPoint

_KELVIN = parse_unit("K").dimension
SAME_REFERENCE = "Give both the same 'reference' under 'options'."


def mismatch(first: Quantity, second: Quantity, names: tuple[str, str]) -> str:
    """Why a number of the one quantity is not the same number of the other, with the remedy. Empty if it is.

    `names` say whose each is. The text continues "x is". Zero points are left to `shift_between`.
    """
    one, other = names
    units = parse_unit(first.unit), parse_unit(second.unit)
    if units[0].dimension != units[1].dimension:
        sizes = [f"in {unit.name}" if unit.name else "a plain number" for unit in units]
        return f"{sizes[0]} for {one}, and {sizes[1]} for {other}: it has different dimensions. Rename one."
    if first.share and second.share and first.share != second.share:
        return (
            f"a fraction by {first.share} for {one}, and by {second.share} for {other}. propbook does not convert "
            "these. Use models on one basis, or show them apart."
        )
    if first.components and first.components == second.components[::-1]:
        return (
            f"the fraction of {first.components[0]} for {one}, and of {second.components[0]} for {other}. "
            "List the components of both in one order."
        )
    if first.is_difference != second.is_difference and _is_surely_a_level(second if first.is_difference else first):
        difference, level = names if first.is_difference else names[::-1]
        return f"a difference for {difference}, but not for {level}. If it is one for both, add 'difference: true'."
    return ""


def _is_surely_a_level(quantity: Quantity) -> bool:
    """Whether a quantity that is not declared a difference would give a wrong number if it were taken as one."""
    if parse_unit(quantity.shown_in or quantity.unit).offset:
        return True
    return parse_unit(quantity.unit).dimension == _KELVIN and quantity.doubt is None


def check_alike(name: str, quantities: Sequence[tuple[str, Quantity]]) -> None:
    """Raises InputError unless one number can stand for the quantity `name` in several models, given by subject."""
    for (one, first), (other, second) in combinations(quantities, 2):
        if reason := mismatch(first, second, (f"“{one}”", f"“{other}”")):
            raise InputError(f"{name} is {reason}")


def shared(quantities: list[Quantity]) -> Quantity:
    """The first of several models' like quantities, with whatever any of them says of what it is.

    If they disagree, it is the first as it stands.
    """
    first = quantities[0]
    if any(mismatch(first, other, ("", "")) for other in quantities[1:]):
        return first
    is_difference = any(each.is_difference for each in quantities)
    return replace(
        first,
        share=next((each.share for each in quantities if each.share), ""),
        is_difference=is_difference,
        doubt=None if is_difference else first.doubt,
    )


def shift_between(source: ZeroPoint | None, target: ZeroPoint | None) -> float | None:
    """What to add to an enthalpy or entropy, in SI per kg, to count it from another zero. None if that is not known.

    Two substances are comparable only if their zeros follow one convention, or if the user has chosen both, as for
    heats of formation. A quantity without a known zero is taken as it stands.
    """
    if source is None or target is None:
        return 0.0
    if source.convention and source.convention == target.convention:
        return 0.0
    if source.substance == target.substance:
        shift = target.shift - source.shift
        return shift if math.isfinite(shift) else None
    return 0.0 if source.is_chosen and target.is_chosen else None


def have_one_zero(first: ZeroPoint | None, second: ZeroPoint | None) -> bool:
    """Whether values that count from these can be subtracted as they stand."""
    return shift_between(first, second) == 0
