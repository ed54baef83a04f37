"""Gathers a tabulated model's points into curves, from a list or a printed matrix."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from propbook.core.errors import InputError, Problem
from propbook.core.phases import SUPERCRITICAL
from propbook.physics.interpolation import Surface
from propbook.spec.data.cells import Row
from propbook.spec.data.file import Numbers
from propbook.spec.data.numbers import SATURATED


@dataclass(frozen=True)
class Cells:
    """A quantity's value at each point, in SI, and the cell that it came from."""

    numbers: Numbers
    si: Sequence[float]
    origins: Sequence[tuple[Row, int]]


Curves = dict[float, dict[float, dict[str, float]]]
"""For each value of the second input, and each of the first, the value in each phase that is given there."""


def _curves(inputs: Sequence[Cells], output: Cells, phases: Sequence[str]) -> Curves:
    seen: dict[tuple[tuple[float, ...], str], int] = {}
    problems = []
    for i, value in enumerate(output.si):
        row, position = output.origins[i]
        if blank := [each.origins[i] for each in inputs if np.isnan(each.si[i])]:
            at, column = blank[0]
            if not np.isnan(value) and not SATURATED.fullmatch(at.cell(column)):
                problems.append(at.problem(column, "this is empty, but there is a value that needs it. Fill it in."))
            continue
        point = tuple(each.si[i] for each in inputs), phases[i]
        first = seen.setdefault(point, i)
        if np.isnan(output.si[first]):
            seen[point] = i
        elif output.si[first] != value and not np.isnan(value):
            earlier, column = output.origins[first]
            values = (
                f"{output.numbers.written[i]} here, but {output.numbers.written[first]} in {earlier.name_of(column)}"
            )
            remedy = "Keep one" if phases[i] else "Keep one or, if they are of two phases, add a column 'phase'"
            message = f"{row.name_of(position)}: one point has two values: {values}. {remedy}."
            problems.append(Problem(message, row.place_of(position), earlier.place_of(column)))
    if problems:
        raise InputError(*problems[:20])
    if not any(np.isfinite(output.si[i]) for i in seen.values()):
        row, position = output.origins[0]
        raise InputError(row.problem(position, "there are no values here or below. Type them in, or drop this output."))
    curves: Curves = {}
    for (place, phase), i in seen.items():
        curves.setdefault(place[1] if len(place) > 1 else 0.0, {}).setdefault(place[0], {})[phase] = output.si[i]
    return dict(sorted(curves.items()))


def surfaces_of(inputs: Sequence[Cells], output: Cells, phases: Sequence[str], *, curves: bool) -> dict[str, Surface]:
    """A surface for each phase, or one under the empty name where the file gives no `phases`.

    Unless each value of the second input has its own `curves`, the points form a grid and an absent one is a gap; but a
    saturated point belongs to its own curve alone. Other phases' points are gaps, except supercritical ones.
    """
    phases = phases or [""] * len(output.si)
    found = _curves(inputs, output, phases)
    uses = Counter(x for points in found.values() for x in points)
    shared = {x for x, count in uses.items() if not any(phases) or 2 * count > len(found)}
    surfaces = {}
    for phase in dict.fromkeys(phase for points in found.values() for x in sorted(points) for phase in points[x]):
        lines = []
        for points in found.values():
            along = sorted(points if curves else shared | set(points))
            given = [points.get(x, {}) for x in along]
            values = [each.get(phase, each.get(SUPERCRITICAL, np.nan)) for each in given]
            lines.append((np.array(along), np.array(values)))
        surfaces[phase] = Surface(np.array(list(found)), tuple(lines))
    return surfaces
