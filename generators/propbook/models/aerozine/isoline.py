"""Finds the state on an isobar or an isotherm at which a property has a given value.

Along such a line a property jumps where three phases coexist. A target inside a jump is met by the lever rule between
its two edges; any other lies in a bracket free of jumps.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.models.aerozine.state import States
from propbook.physics.newton import newton_roots_by_differences

# A bracket stops this far short of a jump, so that no flash inside it can land on the jump's other side.
_SHORT_OF_JUMP = 2e-9
# A target that is relatively this close to the value at an end of its line is met by that end.
_ON_END = 1e-11
# Newton's method takes its slopes over the first of these, and ends with a step shorter than the second.
_DIFFERENCE = 1e-8
_LAST_STEP = 1e-11

StateProperty = Callable[[States], Floats]
JumpEdges = tuple[States, States]
"""The states just before and just after a jump. They are missing on the lines that do not have it."""


@dataclass(frozen=True)
class FoundStates:
    """The states that meet the targets, and where a target lay before the start or past the end of its line."""

    states: States
    too_low: Mask
    too_high: Mask


@dataclass(frozen=True)
class IsolineSearch:
    """A search along one isobar or isotherm for each target, from the states `first` to the states `last`."""

    position: StateProperty
    """The coordinate along the lines, which rises from `first` to `last`."""
    flash: Callable[[Indices, Floats], States]
    """Gives the states on the lines of some numbers, at a position on each."""
    first: States
    last: States
    jumps: Sequence[JumpEdges]
    """In order from `last` to `first`."""
    guess_error: float
    """About how far off a guessed position is beside a phase boundary."""

    def find(self, value: StateProperty, target: Floats, guess: Callable[[], Floats]) -> FoundStates:
        """The state on each line at which `value`, which rises along it, meets the target.

        Where a target is met twice, the later state is taken. `guess` gives positions to start from, if any are needed.
        """
        low, high = self.position(self.first), self.position(self.last)
        at_low, at_high = value(self.first), value(self.last)
        slack = _ON_END * np.abs(target)
        too_low = target < at_low - slack
        too_high = target > at_high + slack
        states = States.missing(len(target))
        states = states.replaced(np.abs(target - at_low) <= slack, self.first)
        states = states.replaced(np.abs(target - at_high) <= slack, self.last)

        # A target is sought until it has a state, and unplaced until it is known to be in or after some jump.
        sought = (target > at_low + slack) & (target < at_high - slack)
        unplaced = sought.copy()
        for before, after in self.jumps:
            if not (unplaced & before.exists).any():
                continue
            position = self.position(before)
            start, end = value(before), value(after)
            later = unplaced & (target >= end)
            inside = unplaced & (target >= start) & (target < end)
            earlier = unplaced & before.exists & ~later & ~inside
            states = states.replaced(inside, before.toward(after, share=(target - start) / (end - start)))
            low = np.where(later, position + _SHORT_OF_JUMP, low)
            high = np.where(earlier, position - _SHORT_OF_JUMP, high)
            sought &= ~inside
            unplaced &= ~inside & ~later

        if sought.any():
            lines = np.flatnonzero(sought)
            roots = newton_roots_by_differences(
                lambda which, positions: value(self.flash(lines[which], positions)) - target[lines[which]],
                start=guess()[lines],
                low=low[lines],
                high=high[lines],
                last_step=_LAST_STEP,
                difference=_DIFFERENCE,
                first_step=self.guess_error,
            )
            sought[lines] = solved = np.isfinite(roots)
            states.put(sought, self.flash(lines[solved], roots[solved]))
        return FoundStates(states, too_low, too_high)
