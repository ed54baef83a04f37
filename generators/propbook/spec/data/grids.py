"""Gathers a tabulated model's points into curves."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propbook.core.errors import InputError, Problem
from propbook.core.phases import SUPERCRITICAL
from propbook.physics.interpolation import Surface
from propbook.spec.data.file import Numbers
from propbook.spec.data.numbers import SATURATED
from propbook.spec.data.rows import MOST_PROBLEMS, Row


@dataclass(frozen=True)
class PointValues:
    """A quantity's value at each point, as written and in SI. It stands at a `position` in each of the `rows`."""

    numbers: Numbers
    si: Sequence[float]
    rows: Sequence[Row]
    position: int


_PointKey = tuple[tuple[float, ...], str]
"""The values of a point's inputs, and its phase."""

Curves = dict[float, dict[float, dict[str, float]]]
"""For each value of the second input, and each of the first, the value in each phase that is given there."""


def _two_values_problem(output: PointValues, earlier: int, later: int, phase: str) -> Problem:
    """The problem that the output has different values, at the indexes `earlier` and `later`, for one point."""
    row, earlier_row, position = output.rows[later], output.rows[earlier], output.position
    written = output.numbers.written
    values = f"{written[later]} here, but {written[earlier]} in {earlier_row.name_of(position)}"
    remedy = "Keep one" if phase else "Keep one or, if they are of two phases, add a column 'phase'"
    message = f"{row.name_of(position)}: one point has two values: {values}. {remedy}."
    return Problem(message, row.place_of(position), earlier_row.place_of(position))


def _distinct_points(inputs: Sequence[PointValues], output: PointValues, phases: Sequence[str]) -> dict[_PointKey, int]:
    """For each distinct point, the index of its value. Raises InputError if a point has two, or lacks an input."""
    indexes: dict[_PointKey, int] = {}
    problems = []
    for i, value in enumerate(output.si):
        if blank_inputs := [each.position for each in inputs if math.isnan(each.si[i])]:
            row, position = output.rows[i], blank_inputs[0]
            if not math.isnan(value) and not SATURATED.fullmatch(row.cell(position)):
                problems.append(row.problem(position, "this is empty, but there is a value that needs it. Fill it in."))
            continue
        point = (tuple(each.si[i] for each in inputs), phases[i])
        earlier = indexes.setdefault(point, i)
        if math.isnan(output.si[earlier]):
            indexes[point] = i
        elif output.si[earlier] != value and not math.isnan(value):
            problems.append(_two_values_problem(output, earlier, i, phases[i]))
    if problems:
        raise InputError(*problems[:MOST_PROBLEMS])
    return indexes


def _curves(inputs: Sequence[PointValues], output: PointValues, phases: Sequence[str]) -> Curves:
    """The output's points as curves, in rising order of the second input. With one input there is one, at zero."""
    indexes = _distinct_points(inputs, output, phases)
    if not any(math.isfinite(output.si[i]) for i in indexes.values()):
        row, position = output.rows[0], output.position
        raise InputError(row.problem(position, "there are no values here or below. Type them in, or drop this output."))
    curves: Curves = {}
    for (coordinates, phase), i in indexes.items():
        level = coordinates[1] if len(coordinates) > 1 else 0.0
        curve = curves.setdefault(level, {})
        by_phase = curve.setdefault(coordinates[0], {})
        by_phase[phase] = output.si[i]
    return dict(sorted(curves.items()))


def _phases_in(curves: Curves) -> list[str]:
    """The phases, in the order in which they are first met along the curves."""
    phases: list[str] = []
    for points in curves.values():
        for x in sorted(points):
            phases += points[x].keys()
    return list(dict.fromkeys(phases))


def surfaces_of(
    inputs: Sequence[PointValues], output: PointValues, phases: Sequence[str], *, curves: bool
) -> dict[str, Surface]:
    """A surface for each phase, or one under the empty name where the file gives no `phases`.

    Unless each value of the second input has its own `curves`, the points form a grid and an absent one is a gap; but a
    saturated point belongs to its own curve alone. Other phases' points are gaps, except supercritical ones.
    """
    phases = phases or [""] * len(output.si)
    found = _curves(inputs, output, phases)
    uses = Counter(x for points in found.values() for x in points)
    # The nodes of the grid. Where there are phases, a node that at most half of the curves have is a saturated point.
    has_phases = any(phases)
    shared = {x for x, count in uses.items() if not has_phases or 2 * count > len(found)}
    surfaces = {}
    for phase in _phases_in(found):
        lines = []
        for points in found.values():
            along = sorted(points if curves else shared | set(points))
            given = [points.get(x, {}) for x in along]
            values = [each.get(phase, each.get(SUPERCRITICAL, np.nan)) for each in given]
            lines.append((np.array(along), np.array(values)))
        surfaces[phase] = Surface(np.array(list(found)), tuple(lines))
    return surfaces
