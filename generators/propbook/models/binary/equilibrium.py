"""Bubble and dew points of a binary mixture.

Each is first solved for a single liquid. Those that turn out to lie in a miscibility gap are solved again, with the
activities of the two liquids that coexist there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from propbook.core.arrays import Floats, Mask
from propbook.models.base import Range
from propbook.models.binary.activity import ActivityModel
from propbook.models.binary.components import Component
from propbook.models.binary.miscibility import Gaps, Miscibility, fractions, ln_activities
from propbook.models.binary.vapor import Correction, Vapor
from propbook.physics.boiling import saturation_temperature
from propbook.physics.roots import find_roots

_MOST_SUBSTITUTIONS = 200
_SETTLED = 1e-13
# No liquid in equilibrium with a vapor lies further from it than this, in ln(x1/x2).
_WIDEST = 100.0


@dataclass(frozen=True)
class States:
    """States of equilibrium, with NaN where there is none.

    In a liquid that `splits`, x is the composition of both liquids together, and `gamma` is an activity over that.
    """

    T: Floats
    p: Floats
    x: Floats
    y: Floats
    alpha: Floats
    gamma: Floats
    splits: Mask


def _logit(x: Floats) -> Floats:
    return np.asarray(np.log(x) - np.log1p(-x))


class Equilibrium:
    """A mixture's equations, and their solution at temperatures within the range `T`, or a pure liquid's own."""

    def __init__(self, components: Sequence[Component], activity: ActivityModel, vapor: Vapor, T: Range) -> None:
        self._components, self._activity, self._vapor, self._T = components, activity, vapor, T

    @cached_property
    def _miscibility(self) -> Miscibility:
        return Miscibility(self._activity, self._T)

    def correction(self, T: Floats) -> Correction:
        """The vapor's correction at these temperatures, which also holds the pure vapor pressures."""
        return self._vapor.correction(T, np.array([each.pressure(T) for each in self._components]))

    def limits(self, composition: Floats) -> tuple[Floats, Floats]:
        """The lowest and highest T for each mole fraction of either phase. A pure liquid needs only its own range."""
        first, second = (each.T for each in self._components)
        is_pure = [composition == 1, composition == 0]
        low = np.select(is_pure, [first.low, second.low], self._T.low)
        return low, np.select(is_pure, [first.high, second.high], self._T.high)

    def solve(self, level: str, given: Floats, phase: str, composition: Floats) -> States:
        """The states at which `level`, "T" or "p", is `given`, and `phase`, "x" or "y", has the `composition`."""
        states = self._solve(level, given, phase, composition, may_split=False)
        again = np.flatnonzero(self._miscibility.gaps(states.T).contain(_logit(states.x)))
        if len(again):
            with_gap = self._solve(level, given[again], phase, composition[again], may_split=True)
            for field in fields(States):
                getattr(states, field.name)[..., again] = getattr(with_gap, field.name)
        return states

    def _solve(self, level: str, given: Floats, phase: str, composition: Floats, *, may_split: bool) -> States:
        saturate = self._bubble if phase == "x" else self._dew

        def at(T: Floats, p: Floats | None) -> States:
            return saturate(T.copy(), p, composition.copy(), self._miscibility.gaps(T) if may_split else None)

        if level == "T":
            states = at(given, None)
        else:
            low, high = self.limits(composition)
            states = at(saturation_temperature(lambda T: np.log(at(T, given).p / given), low, high), given)
            states.p[:] = given
        if may_split:
            gaps = self._miscibility.gaps(states.T)
            is_unresolved = gaps.contain(_logit(states.x)) & ~gaps.are_found
            states.splits[is_unresolved] = True
            states.alpha[is_unresolved] = np.nan
        return states

    def _gamma(self, x1: Floats, x2: Floats, T: Floats, gaps: Gaps | None) -> tuple[Floats, Mask]:
        """Each component's activity over its mole fraction in the whole liquid, and whether that liquid splits."""
        gamma = np.exp(self._activity.ln_gamma(x1, x2, T))
        if gaps is None:
            return gamma, np.zeros(len(T), dtype=bool)
        splits = gaps.contain(np.log(x1 / x2)) & gaps.are_found
        coexisting = np.exp(ln_activities(self._activity, gaps.low, T)) / np.array([x1, x2])
        return np.where(splits, coexisting, gamma), splits

    def _bubble(self, T: Floats, p: Floats | None, x: Floats, gaps: Gaps | None) -> States:
        """The bubble point at T. Φ is taken at `p` if that is given, as in a search for T."""
        gamma, splits = self._gamma(x, 1 - x, T, gaps)

        def step(pressures: Floats) -> States:
            first, second = gamma * pressures
            total = x * first + (1 - x) * second
            return States(T, total, x, x * first / total, first / second, gamma, splits)

        return _settled(step, self.correction(T), p, y=x)

    def _dew(self, T: Floats, p: Floats | None, y: Floats, gaps: Gaps | None) -> States:
        """The dew point at T. Φ is taken at `p` if that is given, as in a search for T."""
        is_mixed = (y > 0) & (y < 1)
        in_vapor = _logit(np.where(is_mixed, y, 0.5))

        def step(pressures: Floats) -> States:
            wanted = in_vapor - np.log(pressures[0] / pressures[1])

            def excess(u: Floats) -> Floats:
                gamma, _ = self._gamma(*fractions(u), T, gaps)
                return np.asarray(u + np.log(gamma[0] / gamma[1]) - wanted)

            u = find_roots(excess, wanted - _WIDEST, wanted + _WIDEST)
            x1, x2 = np.where(is_mixed, fractions(u), [y, 1 - y])
            gamma, splits = self._gamma(x1, x2, T, gaps)
            first, second = gamma * pressures
            return States(T, x1 * first + x2 * second, x1, y, first / second, gamma, splits)

        return _settled(step, self.correction(T), p, y=y)


def _settled(step: Callable[[Floats], States], correction: Correction, p: Floats | None, *, y: Floats) -> States:
    """The states that `step` gives from the effective vapor pressures of those same states, by substitution.

    `y` is the first guess. Where the substitution does not settle, the pressure is NaN.
    """
    pressures = correction.effective_pressures(np.zeros(len(y)) if p is None else p, y)
    states = step(pressures)
    if correction.is_ideal:
        return states
    for _ in range(_MOST_SUBSTITUTIONS):
        before, pressures = pressures, correction.effective_pressures(states.p if p is None else p, states.y)
        is_moving = (np.abs(pressures / before - 1) > _SETTLED).any(axis=0)
        if not is_moving.any():
            break
        states = step(pressures)
    states.p[is_moving] = np.nan
    return states
