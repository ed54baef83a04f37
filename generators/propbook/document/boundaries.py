"""The names of the states on phase boundaries, with which a table labels its rows."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum

from propbook.core.messages import _


class BoundaryState(StrEnum):
    """A kind of state on a phase boundary."""

    SATURATED_LIQUID = "Sat. liquid"
    SATURATED_VAPOR = "Sat. vapor"
    BUBBLE = "Bubble point"
    DEW = "Dew point"
    FROST = "Frost point"
    FREEZING = "Freezing point"
    MELTING = "Melting point"
    SUBLIMATION = "Sublimation"
    EUTECTIC = "Eutectic"
    THREE_PHASES = "Three phases"
    FOUR_PHASES = "Four phases"

    @property
    def label(self) -> str:
        """What a table calls a row of this kind."""
        return _LABELS[self]


_LABELS = {
    BoundaryState.SATURATED_LIQUID: _("Sat. liquid"),
    BoundaryState.SATURATED_VAPOR: _("Sat. vapor"),
    BoundaryState.BUBBLE: _("Bubble point"),
    BoundaryState.DEW: _("Dew point"),
    BoundaryState.FROST: _("Frost point"),
    BoundaryState.FREEZING: _("Freezing point"),
    BoundaryState.MELTING: _("Melting point"),
    BoundaryState.SUBLIMATION: _("Sublimation"),
    BoundaryState.EUTECTIC: _("Eutectic"),
    BoundaryState.THREE_PHASES: _("Three phases"),
    BoundaryState.FOUR_PHASES: _("Four phases"),
}
_BRIEF = {
    BoundaryState.SATURATED_LIQUID: _("Sat. liq."),
    BoundaryState.SATURATED_VAPOR: _("Sat. vap."),
    BoundaryState.BUBBLE: _("Bubble"),
    BoundaryState.DEW: _("Dew"),
    BoundaryState.FROST: _("Frost"),
    BoundaryState.FREEZING: _("Freezing"),
    BoundaryState.MELTING: _("Melting"),
    BoundaryState.SUBLIMATION: _("Sublim."),
    BoundaryState.THREE_PHASES: _("3 phases"),
    BoundaryState.FOUR_PHASES: _("4 phases"),
}
# By all the phases that meet on the boundary, in the order of the alphabet. Of two, by the one that is alone as well.
_WHERE_TWO_MEET = {
    ("liquid+vapor", "liquid"): BoundaryState.BUBBLE,
    ("liquid+vapor", "vapor"): BoundaryState.DEW,
    ("liquid+solid", "liquid"): BoundaryState.FREEZING,
    ("liquid+solid", "solid"): BoundaryState.MELTING,
    ("solid+vapor", "vapor"): BoundaryState.FROST,
    ("solid+vapor", "solid"): BoundaryState.SUBLIMATION,
}
_WHERE_MORE_MEET = {
    "liquid+solid+solid": BoundaryState.EUTECTIC,
    "solid+solid+vapor": BoundaryState.SUBLIMATION,
    "liquid+solid+vapor": BoundaryState.THREE_PHASES,
    "liquid+solid+solid+vapor": BoundaryState.FOUR_PHASES,
}
_OF_A_PURE_FLUID = {
    BoundaryState.BUBBLE: BoundaryState.SATURATED_LIQUID,
    BoundaryState.DEW: BoundaryState.SATURATED_VAPOR,
}


def boundary_state(own: str, other: str, *, is_pure: bool) -> BoundaryState | None:
    """What a state of the phases `own` is called, where it borders on the phases `other`. None if it has no name.

    >>> [boundary_state("vapor", "liquid+vapor", is_pure=is_pure).value for is_pure in (True, False)]
    ['Sat. vapor', 'Dew point']
    >>> boundary_state("solid+liquid", "solid+solid", is_pure=False).value
    'Eutectic'
    """
    meeting = "+".join(sorted((Counter(own.split("+")) | Counter(other.split("+"))).elements()))
    alone = other if "+" in own else own
    state = _WHERE_TWO_MEET.get((meeting, alone)) or _WHERE_MORE_MEET.get(meeting)
    return _OF_A_PURE_FLUID.get(state, state) if state and is_pure else state


def labels(states: Sequence[BoundaryState | None], *, brief: bool = False) -> tuple[str, ...]:
    """The label of each row, or an empty one. If `brief`, a table with one kind of saturated row has just "Sat."."""
    words = {state: _BRIEF.get(state, state.label) if brief else state.label for state in set(states) if state}
    if brief and len(words) == 1 and words.keys() <= set(_OF_A_PURE_FLUID.values()):
        words = dict.fromkeys(words, _("Sat."))
    return tuple(words[state] if state else "" for state in states)
