"""Finds where two pieces of a model meet between a lookup's trials and its rows, and which columns jump there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propbook.core.arrays import Floats, Indices, Mask
from propbook.core.phases import continuous
from propbook.items.table.lookups.layout import Layout, Numbers
from propbook.items.table.rows import Evaluated

# Published pieces seldom meet exactly. A step is no jump if it is within one unit of the column's last digit, or within
# this share of the column's change between the rows.
_SHARE_OF_CHANGE = 1e-3
# This many halvings leave even a square root's change across the seam well under that share.
_HALVINGS = 26
# With more seams than this between a trial and a row, the model is taken to jump.
_MOST_SEAMS = 6


@dataclass(frozen=True)
class Seams:
    """Points at which one piece gives way to another. Each array has an element for each of them.

    Attributes:
        trial: The number of the trial from which it was found.
        inputs: An array for each input of the lookup.
        jumps: A row for each output of the lookup, which says whether that jumps.
        mismatch: Likewise, the size of the step of an output that does not.
    """

    trial: Indices
    inputs: Sequence[Floats]
    jumps: Mask
    mismatch: Floats


def largest_step(numbers: Numbers, rows: Indices, between: Floats) -> Floats:
    """The largest step that is no jump, among some `rows` of the table and at a value `between` them."""
    change = np.ptp(np.vstack([numbers.exact[rows], between]), axis=0)
    return np.asarray(np.fmax(2 * numbers.rounding[rows].max(axis=0), _SHARE_OF_CHANGE * change))


def find_seams(
    layout: Layout,
    table: Evaluated,
    chosen: Indices,
    state: Mapping[str, Floats],
    kinds: NDArray[Any],
    inputs: Sequence[Floats],
    rows: Indices,
) -> Seams:
    """The seams on the straight ways from the `chosen` trials to those of their rows that are of another piece.

    `state`, `kinds` and `inputs` are those of all the trials, and `rows` has a column for each.
    """
    # Of the trials that share their rows and their piece, the middle one stands for all.
    pieces = np.unique(kinds[chosen], return_inverse=True)[1]
    _, group, counts = np.unique(np.vstack([rows[:, chosen], pieces]), axis=1, return_inverse=True, return_counts=True)
    chosen = chosen[np.argsort(group.ravel(), kind="stable")[np.cumsum(counts) - (counts + 1) // 2]]
    pairs = np.unique(np.array([np.tile(chosen, len(rows)), rows[:, chosen].ravel()]), axis=1)
    trial, row = pairs[:, ~continuous(kinds[pairs[0]], table.kinds[pairs[1]])]

    def states_at(way: Indices, share: Floats) -> dict[str, Floats]:
        starts = {name: values[trial[way]] for name, values in state.items()}
        ends = {name: values[row[way]] for name, values in table.rows.state.items()}
        return {
            name: np.where(share < 1, start + share * (ends[name] - start), ends[name])
            for name, start in starts.items()
        }

    found = []
    way, low, kind = np.arange(len(trial)), np.zeros(len(trial)), kinds[trial]
    for _ in range(_MOST_SEAMS):
        high = np.ones(len(way))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_same = continuous(table.evaluate(states_at(way, middle))[1], kind)
            low, high = np.where(is_same, middle, low), np.where(is_same, high, middle)
        kind = table.evaluate(states_at(way, high))[1]
        has_more = ~continuous(kind, table.kinds[row[way]])
        found.append((way, low, high))
        way, low, kind = way[has_more], high[has_more], kind[has_more]
        if not len(way):
            break
    unfinished = way
    way, low, high = (np.concatenate(arrays) for arrays in zip(*found, strict=True))

    before, after = (table.evaluate(states_at(way, share))[0] for share in (low, high))
    around = rows[:, trial[way]]
    values = layout.outputs_in(before)
    steps = np.abs(layout.outputs_in(after) - values)
    allowed = np.array([largest_step(each, around, own) for each, own in zip(layout.outputs, values, strict=True)])
    jumps = ~(steps <= allowed.reshape(steps.shape)) | np.isin(way, unfinished)
    starts = [own[trial[way]] for own in inputs]
    places = [start + low * (each.printed[row[way]] - start) for each, start in zip(layout.inputs, starts, strict=True)]
    if layout.lookup.is_reverse:
        # The axis cannot jump along itself. A step of the searched column shifts every result.
        key = layout.key
        places[-1] = key.field.read_off(before)
        step = np.abs(key.field.read_off(after) - places[-1])
        jumps[0] = np.isin(way, unfinished)
        jumps |= ~(step <= largest_step(key, around, places[-1]))
        with np.errstate(all="ignore"):
            share = np.nan_to_num(step / np.ptp(key.exact[around], axis=0), posinf=0.0)
        steps += share * np.array([np.ptp(each.exact[around], axis=0) for each in layout.outputs])
    return Seams(trial[way], places, jumps, np.where(jumps, 0.0, np.nan_to_num(steps)))
