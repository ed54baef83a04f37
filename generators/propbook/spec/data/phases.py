"""The phase that a data file gives for each row, and the states of a model that such rows stand for."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from propbook.core.arrays import Floats, Mask
from propbook.core.phases import SUPERCRITICAL, continuous
from propbook.models.base import Model
from propbook.spec.data.cells import Row
from propbook.spec.data.numbers import TRANSITION

_WORDS = {
    "liquid": r"l|f|liq|liquid|water|bubble|subcooled|(subcooled|compressed) liquid",
    "vapor": r"v|g|vap|vapou?r|(ideal |real )?gas|steam|dew|superheated|superheated (vapou?r|gas|steam)",
    SUPERCRITICAL: r"supercritical( fluid| gas)?|sc",
    "solid": r"s|cr|solid|crystal|ice",
    "liquid+vapor": r"(2|two)[- ]?phase|liquid ?\+ ?vapou?r|wet",
}
# How far a printed saturation temperature or pressure may be from a model's, as a share of itself.
_NEAR = {"T": 0.002, "p": 0.01}
_BISECTIONS = 45

State = Mapping[str, Floats]


def phase_named(text: str) -> str | None:
    """The phase that a cell such as `Sat. vapour` or `L` names; None if it names none."""
    words = re.sub(r"^sat(urated|\.)? ", "", text.casefold().strip("().")).rstrip(".")
    return next((phase for phase, pattern in _WORDS.items() if re.fullmatch(pattern, words)), None)


def phases_by_transitions(rows: Sequence[Row]) -> tuple[str, ...]:
    """The phases of a JANAF table, in which a row marked TRANSITION starts a new one. Empty if there is no such row."""
    starts = [i for i, row in enumerate(rows) if i and "TRANSITION" in row.cells]
    phases = ["" for _ in rows]
    for count, start in enumerate(starts, 1):
        match = next((found for cell in rows[start - 1].cells if (found := TRANSITION.fullmatch(cell))), None)
        before, after = (
            (match[1].lower(), match[2].lower()) if match and match[1] else ("phase 1", f"phase {count + 1}")
        )
        if count == 1:
            phases[:start] = [phase_named(before) or before] * start
        phases[start:] = [phase_named(after) or after] * (len(rows) - start)
    return tuple(phases) if starts else ()


def _phases(model: Model, state: State, rows: Mask, name: str, values: Floats) -> NDArray[np.str_]:
    """The model's phases in some rows, with other values for one input."""
    return model.evaluate(["phase"], **{key: column[rows] for key, column in state.items()} | {name: values})["phase"]


def _edge(model: Model, state: State, rows: Mask, name: str, inside: Floats, outside: Floats) -> Floats:
    """The last value of an input, going from `inside` to `outside`, in the phase that it starts in."""
    phase = _phases(model, state, rows, name, inside)
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        is_inside = _phases(model, state, rows, name, middle) == phase
        inside, outside = np.where(is_inside, middle, inside), np.where(is_inside, outside, middle)
    return inside


def _movable(state: State) -> list[str]:
    """T and p, as far as they are inputs: first the one that runs along the file's isobars or isotherms."""
    return sorted((name for name in _NEAR if name in state), key=lambda name: -len(np.unique(state[name])))


def disagreeing(model: Model, state: State, phases: Sequence[str]) -> Mask:
    """The rows for which the file gives liquid or vapor, and the model some other phase."""
    found, given = model.evaluate(["phase"], **state)["phase"], np.array(phases)
    return np.asarray(np.isin(given, ("liquid", "vapor")) & (found != "") & ~continuous(found, given))


def on_boundaries(model: Model, state: State) -> Mask:
    """The rows that are within a printed table's rounding of one of the model's phase boundaries."""
    every = np.ones(len(state["T"]), dtype=bool)
    cooler, warmer = (_phases(model, state, every, "T", state["T"] * (1 + share)) for share in (-2e-4, 2e-4))
    return np.asarray((cooler != "") & (warmer != "") & ~continuous(cooler, warmer))


def in_given_phases(model: Model, state: State, phases: Sequence[str]) -> dict[str, Floats]:
    """The state, with each saturated row moved onto the side of the model's boundary that the file names.

    A table prints one rounded temperature for its saturated liquid and vapor, which is in one phase only.
    """
    moved, given = {name: values.copy() for name, values in state.items()}, np.array(phases)
    wrong = disagreeing(model, state, phases)
    for name in _movable(state):
        for sign in (-1, 1):
            nearby = state[name] * (1 + sign * _NEAR[name])
            if wrong.any():
                rows = wrong.copy()
                rows[wrong] = _phases(model, state, wrong, name, nearby[wrong]) == given[wrong]
                moved[name][rows] = _edge(model, state, rows, name, nearby[rows], state[name][rows])
                wrong &= ~rows
    return moved


def with_saturation(model: Model, state: State, name: str, sides: Mapping[int, str]) -> Floats:
    """The input `name`, filled in for the rows in `sides`, which say `Sat.` there.

    Each lies on the model's boundary, in the phase that `sides` gives, or else in that of its neighbour in the table.
    """
    values, limits = state[name].copy(), model.ranges.get(name)
    for row, side in sides.items() if limits and name in _NEAR else ():
        assert limits
        only = np.arange(len(values)) == row
        alike = np.isfinite(state[name])
        for other in set(state) - {name}:
            alike &= state[other] == state[other][row]
        if not side and alike.any():
            neighbour = min(np.flatnonzero(alike).tolist(), key=lambda other: abs(other - row - 0.1))
            side = str(_phases(model, state, only, name, state[name][[neighbour]])[0])
        trials = np.geomspace(limits.low, limits.high, 200)
        found = model.evaluate(["phase"], **{key: column[row] for key, column in state.items()} | {name: trials})[
            "phase"
        ]
        for i in np.flatnonzero(~continuous(found[:-1], found[1:]) & (found[:-1] != "") & (found[1:] != "")).tolist():
            if side in found[i : i + 2]:
                inside, outside = (i, i + 1) if found[i] == side else (i + 1, i)
                values[row] = _edge(model, state, only, name, trials[[inside]], trials[[outside]])[0]
    return values
