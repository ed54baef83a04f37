"""Decides where each of a figure's labels goes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.richtext import Rich, plain
from propbook.document.figure import Figure, Line, Piece, Region
from propbook.render import fonts
from propbook.render.figures import styles
from propbook.render.figures.frame import MAJOR_TICK, Frame
from propbook.render.figures.placement import HEAVY, Box, Room, along, evenly

# The cost of hiding one point's length of a line, by the line's weight; and of hiding a measurement.
_COSTS = {"curve": 2.0, "isoline": 0.7, "boundary": HEAVY, "path": HEAVY}
_SYMBOL_COST = 40.0
# A long isoline is labelled again, this far from its other labels, wherever that hides next to nothing.
_REPEAT_DISTANCE, _REPEAT_COST = 150.0, 9.0
_MOST_SPOTS, _MOST_ANCHORS = 500, 12


@dataclass(frozen=True)
class Label:
    """`leader` is a thin line to what the label names, if it does not stand on it."""

    text: Rich
    box: Box
    size: float
    color: str
    bold: bool = False
    leader: Floats | None = None


def strokes(pieces: Sequence[Piece], frame: Frame) -> list[Floats]:
    """Pieces on the sheet, with those that meet end to end joined."""
    joined: list[Floats] = []
    for line in (frame.place(piece.points) for piece in pieces):
        if joined and np.hypot(*(joined[-1][-1] - line[0])) < 0.05:
            joined[-1] = np.vstack([joined[-1], line[1:]])
        else:
            joined.append(line)
    return joined


def _size(text: Rich, size: float, *, bold: bool = False) -> tuple[float, float]:
    tall = any(run.script or set(run.text) & set("gjpqy(/") for run in text)
    # A minus sign needs a wide gap before it, or it would pass for a piece of the line.
    gaps = 8.0 if text[0].text.startswith("−") else 3.6
    return fonts.rich_width(text) * size * (1.06 if bold else 1) + gaps, size * (1.15 if tall else 0.95)


def _room(figure: Figure, frame: Frame, paths: list[list[Floats]]) -> Room:
    obstacles = [
        (np.vstack([np.empty((0, 2)), *map(evenly, path)]), _COSTS[line.style.weight])
        for line, path in zip(figure.lines, paths, strict=True)
    ]
    rim = np.array([[0, 0], [2.5, 0], [-2.5, 0], [0, 2.5], [0, -2.5]])
    obstacles += [((frame.place(each.points)[:, None] + rim).reshape(-1, 2), _SYMBOL_COST) for each in figure.symbols]
    return Room(frame.low + MAJOR_TICK / 2, frame.high - MAJOR_TICK / 2, obstacles)


def _beside(text: Rich, anchor: Floats, room: Room, size: float, *, bold: bool, least: float) -> Label | None:
    """A label near a point, at least `least` away. Unless it is right beside the point, a leader joins them.

    No leader runs through another label.
    """
    width, height = _size(text, size, bold=bold)
    turns, gaps = (
        grid.ravel()
        for grid in np.meshgrid(np.arange(24) * np.pi / 12, least + np.array([0, 5, 10, 17, 26, 38, 54, 75]))
    )
    directions = np.column_stack([np.cos(turns), np.sin(turns)])
    ends = anchor + gaps[:, None] * directions
    centers = ends + directions / np.abs(directions).max(axis=1, keepdims=True) * [width / 2, height / 2]
    starts = np.broadcast_to(anchor, ends.shape)
    crossed = sum(room.clearance(anchor + share * (ends - anchor)) < 2 for share in (0.4, 0.6, 0.8, 1))
    clear, bias = ~room.crosses_label(starts, ends), 0.7 * gaps + 6 * crossed
    if (found := room.best(centers[clear], np.zeros(clear.sum()), (width, height), bias[clear])) is None:
        return None
    box = room.take(found[0])
    end = ends[np.hypot(*(centers - [box.x, box.y]).T).argmin()]
    if np.hypot(*(end - anchor)) < 5:
        return Label(text, box, size, styles.INK, bold)
    middle, run = (anchor + end) / 2, end - anchor
    room.take(Box(float(middle[0]), float(middle[1]), float(np.hypot(*run)), 0.1, float(np.arctan2(run[1], run[0]))))
    return Label(text, box, size, styles.INK, bold, np.array([anchor, end]))


def _beside_any(text: Rich, anchors: Floats, room: Room, size: float, *, bold: bool, least: float) -> Label | None:
    """At the first of a few of these points that has room."""
    tried = anchors[:: 1 + len(anchors) // _MOST_ANCHORS]
    labels = (_beside(text, anchor, room, size, bold=bold, least=least) for anchor in tried)
    return next(filter(None, labels), None)


def _in_region(region: Region, frame: Frame, room: Room) -> Label | None:
    """The name in the open middle of its region, level if it fits and otherwise upright."""
    spots = frame.place(region.points)[:: 1 + len(region.points) // _MOST_SPOTS]
    bias = 0.05 * np.hypot(*(spots - np.median(spots, axis=0)).T) - 0.8 * np.minimum(room.clearance(spots), 40)
    for size in (styles.REGION_SIZE, styles.LABEL_SIZE):
        width, height = _size(region.text, size, bold=True)
        for angle in (0.0, np.pi / 2):
            if found := room.best(spots, np.full(len(spots), angle), (width, height), bias):
                return Label(region.text, room.take(found[0]), size, styles.INK, bold=True)
    return None


def _at_region(region: Region, frame: Frame, room: Room) -> Label | None:
    """For a region too narrow for its name, or one that this kind of diagram shows as a line."""
    spots = frame.place(region.points)
    score = room.clearance(spots) - 0.12 * np.hypot(*(spots - np.median(spots, axis=0)).T)
    best_first = spots[np.argsort(-score.round(6), kind="stable")]
    return _beside_any(region.text, best_first, room, styles.LABEL_SIZE, bold=True, least=10)


def _on_line(
    line: Line, index: int, path: list[Floats], room: Room, toward: Box | None, own: list[Box]
) -> Label | None:
    """Labels of one family stand in a row where they can: each is drawn `toward` the one before it."""
    is_isoline = line.style.weight == "isoline"
    font = styles.ISOLINE_SIZE if is_isoline else styles.LABEL_SIZE
    size = _size(line.label, font)
    centers, angles, bend, position = along(path, size[0])
    apart = np.ones(len(centers), dtype=bool)
    for box in own:
        apart &= np.hypot(*(centers - [box.x, box.y]).T) > _REPEAT_DISTANCE
    pull = 10 * np.abs(position - 0.4)
    if toward:
        distance = np.hypot(*(centers - [toward.x, toward.y]).T)
        pull = np.minimum(0.12 * (distance - distance.min(initial=1e9)), 5 + 0.01 * distance)
    found = room.best(centers[apart], angles[apart], size, (6 * bend + pull)[apart], index)
    if found is None or (own and found[1] > _REPEAT_COST):
        return None
    return Label(line.label, room.take(found[0]), font, styles.INK)


def place_labels(figure: Figure, frame: Frame) -> tuple[list[Label], list[str]]:
    """The labels, and the names of what there was no room to label. Lines that found none get one more try, first."""
    placed = _placed(figure, frame, ())
    return min(placed, _placed(figure, frame, placed[1]), key=lambda each: len(each[1])) if placed[1] else placed


def _placed(figure: Figure, frame: Frame, first: Sequence[str]) -> tuple[list[Label], list[str]]:
    paths = [strokes(line.pieces, frame) for line in figure.lines]
    room = _room(figure, frame, paths)
    wanted: list[tuple[str, Label | None]] = []
    for callout in figure.callouts:
        anchor = frame.place([callout.point])[0]
        label = _beside(callout.text, anchor, room, styles.CALLOUT_SIZE, bold=False, least=4)
        wanted.append((plain(callout.text), label))
    inside = [_in_region(region, frame, room) for region in figure.regions]
    for region, label in zip(figure.regions, inside, strict=True):
        if label or not region.optional or room.clearance(frame.place(region.points)).max() > 3:
            wanted.append((plain(region.text), label or _at_region(region, frame, room)))

    labelled = [index for index, line in enumerate(figure.lines) if line.label and paths[index]]
    labelled.sort(key=lambda index: figure.lines[index].name not in first)
    boxes: dict[int, list[Box]] = {index: [] for index in labelled}
    repeated = [index for index in labelled if figure.lines[index].style.weight == "isoline"]
    for indices in (labelled, repeated, repeated):
        previous: dict[object, Box] = {}
        for index in indices:
            line = figure.lines[index]
            family = line.style if line.style.weight == "isoline" else None
            label = _on_line(line, index, paths[index], room, previous.get(family), boxes[index])
            if label is None and indices is labelled:
                longest = evenly(max(paths[index], key=lambda stroke: len(evenly(stroke))))
                middle_first = longest[np.argsort(abs(np.arange(len(longest)) - len(longest) // 2), kind="stable")]
                label = _beside_any(line.label, middle_first, room, styles.ISOLINE_SIZE, bold=False, least=6)
            if label:
                label = replace(label, color=styles.color_of(line.style.color, figure.colors))
                boxes[index].append(label.box)
                previous[family] = label.box
            if label or indices is labelled:
                wanted.append((line.name, label))
    return [label for _, label in wanted if label], [name for name, label in wanted if label is None]
