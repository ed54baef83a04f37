"""What the site's scripts need to know of a chart's scales."""

from typing import Any

from propbook.core.richtext import Rich
from propbook.document.figure import Figure, Scale
from propbook.render.figures.picture import Picture


def scales_data(figure: Figure, picture: Picture) -> list[dict[str, Any]]:
    """The JSON from which `chart.js` reads values off a chart: its horizontal scale, then its vertical one."""
    left, bottom, right, top = picture.frame
    return [
        _scale_data(figure.horizontal, start=left / picture.width, end=right / picture.width),
        _scale_data(figure.vertical, start=1 - bottom / picture.height, end=1 - top / picture.height),
    ]


def _scale_data(scale: Scale, start: float, end: float) -> dict[str, Any]:
    """One scale, whose low and high ends lie at `start` and `end`: fractions of the picture from its top left."""
    heading = scale.heading
    return {
        "name": "".join(run.text for run in heading.short_name),
        "symbol": runs_data(heading.short_name),
        "title": runs_data(heading.full_name),
        "unit": heading.unit.printed,
        "low": scale.low,
        "high": scale.high,
        "log": scale.log,
        "start": start,
        "end": end,
        "far": scale.is_on_far_side,
    }


def runs_data(text: Rich) -> list[tuple[str, bool, str]]:
    """Rich text for a script to set: each run's text, whether it is italic, and `sub`, `sup` or neither."""
    return [(run.text, run.italic, run.script) for run in text]
