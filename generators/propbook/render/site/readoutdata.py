"""A diagram's readout as the JSON that `readout.js` takes."""

from typing import Any

from propbook.core.messages import translated
from propbook.core.phases import phase_in_words
from propbook.core.status import Status
from propbook.document.readout import ERROR_STEPS_PER_DECADE, STEPS_OF_THE_FRAME, Counts, Readout
from propbook.render.site.scriptdata import runs_data

# The first half end a number, and the second half say that more of it follows. JSON and HTML need escape none of them.
_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_BASE = len(_DIGITS) // 2
_MISSING = "."


def readout_data(readout: Readout) -> dict[str, Any]:
    """The readout, with its long lists packed into text."""
    return {
        "columns": readout.columns,
        "frame": STEPS_OF_THE_FRAME,
        "decade": ERROR_STEPS_PER_DECADE,
        "x": packed(readout.x),
        "y": packed(readout.y),
        "conditions": packed(readout.conditions),
        "legend": [
            {"phase": translated(phase_in_words(phase)), "status": "" if status == Status.OK else status.value}
            for phase, status in readout.legend
        ],
        "cells": packed(readout.cells),
        "boundaries": readout.boundaries,
        "quantities": [
            {
                "name": each.heading.name,
                "symbol": runs_data(each.heading.short_name),
                "unit": each.heading.unit.printed,
                "log": each.is_log,
                "zero": each.zero,
                "step": each.step,
                "values": packed(each.values),
                "errors": packed(each.errors),
                "byLog": packed(each.by_log),
                "finest": each.finest,
                "coarsest": each.coarsest,
            }
            for each in readout.quantities
        ],
    }


def packed(counts: Counts) -> str:
    """Whole numbers as text, of little more than a character each where they change smoothly.

    What is written is each number's second difference, with its sign in the lowest bit and its lowest digit first.

    >>> packed((100, 110, 120, None, 129))
    'oGzFA.B'
    """
    characters = []
    last = last_step = 0
    for count in counts:
        if count is None:
            characters.append(_MISSING)
            continue
        change = count - last - last_step
        last, last_step = count, count - last
        rest = 2 * change if change >= 0 else -2 * change - 1
        while rest >= _BASE:
            rest, digit = divmod(rest, _BASE)
            characters.append(_DIGITS[_BASE + digit])
        characters.append(_DIGITS[rest])
    return "".join(characters)
