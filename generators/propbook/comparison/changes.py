"""The findings of a comparison of two editions. `Diff`, and all that it holds, is public interface."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

from propbook.core.messages import _

CurvePoints = list[tuple[float, float]]

_JSON_FORMAT = 1
_NOT_IN_JSON = {"in_json": False}

ABSENT = "none"
"""The text for a parameter, an option or a file that an edition lacks."""
RESULTS = _("the results")
"""What stands for the state of a table's result, which belongs to no one row."""


@dataclass(frozen=True)
class Move:
    """The change of one number. `old`, `new` and `absolute` are in the new edition's unit.

    Attributes:
        state: Where the number is, such as "T = 278.15 K, x = 0.5". On a chart, the line and the other coordinate.
            For one of a table's results, "the results".
        old: The number in the old edition.
        new: The number in the new edition.
        absolute: `new - old`.
        relative: `absolute` as a fraction of the size of `old`; infinite if that was zero. The size of a temperature
            is counted from absolute zero, whatever its unit.
    """

    state: str
    old: float
    new: float
    absolute: float
    relative: float

    @property
    def where(self) -> str:
        """The state with its preposition, as in "at T = 278.15 K"."""
        return f"in {RESULTS}" if self.state == RESULTS else f"at {self.state}"


@dataclass(frozen=True)
class Switch:
    """A change of words, such as a row's status or phase.

    Attributes:
        what: The name of the column, such as "status" or "phase".
        state: The row's state, or the name of a chart's line.
        old: The words in the old edition.
        new: The words in the new edition.
    """

    what: str
    state: str
    old: str
    new: str


@dataclass
class ColumnChange:
    """What changed in one column of numbers, over the rows that both editions have. False if nothing did.

    For a chart the counts are of sampled points, and `compared`, `appeared` and `disappeared` are all kept under the
    column of the vertical scale.

    Attributes:
        unit: The column's unit in the new edition, as its CSV file spells it.
        compared: How many numbers both editions have.
        moved: How many of those changed by more than one unit in the last digit.
        last_digit: How many changed by only one unit in the last digit. They are not among the `moved`.
        appeared: How many cells have a number in the new edition alone.
        disappeared: How many cells have a number in the old edition alone.
        largest_absolute: The move of the greatest absolute size, or None if `moved` is 0.
        largest_relative: The move of the greatest relative size, or None if `moved` is 0.
    """

    unit: str
    compared: int = 0
    moved: int = 0
    last_digit: int = 0
    appeared: int = 0
    disappeared: int = 0
    largest_absolute: Move | None = None
    largest_relative: Move | None = None

    def add(self, move: Move) -> None:
        """Count a move, and keep it if it is the largest so far."""
        self.moved += 1
        if self.largest_absolute is None or abs(move.absolute) > abs(self.largest_absolute.absolute):
            self.largest_absolute = move
        if self.largest_relative is None or abs(move.relative) > abs(self.largest_relative.relative):
            self.largest_relative = move

    def __bool__(self) -> bool:
        return bool(self.moved or self.last_digit or self.appeared or self.disappeared)


@dataclass
class ItemChange:
    """What changed in a table or a chart that both editions have. False if nothing did.

    Attributes:
        kind: "table" or "chart".
        title: The item's title in the new edition.
        rows_added: The state of each row, or the name of each line of a chart, that only the new edition has.
        rows_removed: The same for the old edition.
        columns_added: The names of a table's columns that only the new edition has. A column whose unit cannot be
            converted counts as removed and added, and is named with its unit.
        columns_removed: The same for the old edition.
        columns: The columns whose numbers changed, by name. A result of a table counts as a column, here and above.
        switches: Each change of words.
        conditions: The old and the new fixed inputs as the book prints them, if they differ and the item has changed.

    The other attributes serve to mark and draw the changes in a book, and `Diff.as_json` leaves them out.
    """

    kind: str
    title: str
    rows_added: list[str] = field(default_factory=list)
    rows_removed: list[str] = field(default_factory=list)
    columns_added: list[str] = field(default_factory=list)
    columns_removed: list[str] = field(default_factory=list)
    columns: dict[str, ColumnChange] = field(default_factory=dict)
    switches: list[Switch] = field(default_factory=list)
    conditions: tuple[str, str] | None = None
    cells: dict[str, set[int]] = field(default_factory=dict, metadata=_NOT_IN_JSON)
    """By the name of a column, the rows of the new edition in which it changed, counted from 0."""
    old_curves: dict[str, list[CurvePoints]] = field(default_factory=dict, metadata=_NOT_IN_JSON)
    """By the new line's name, for each line that moved: the old pieces, in the new units."""
    table_curves: tuple[str, str, CurvePoints, CurvePoints] | None = field(default=None, metadata=_NOT_IN_JSON)
    """A table's column that moved most, the outer axes' values at its largest move, and its old and new points."""

    def __bool__(self) -> bool:
        listed = self.rows_added + self.rows_removed + self.columns_added + self.columns_removed
        return bool(listed or self.switches or any(self.columns.values()))


@dataclass(frozen=True)
class ModelChange:
    """A model that changed, took another's place, is new, or is no longer used.

    Attributes:
        old: Its name in the old edition, or None if it is new.
        new: Its name in the new edition, or None if it is no longer used.
        old_version: Its version in the old edition, or None if it is new.
        new_version: Its version in the new edition, or None if it is no longer used.
        parameters: The old and the new value of each parameter that changed, as text with its unit. The second number
            of a list `B` is named "B[2]". The text is "none" where an edition lacks the parameter.
        others: Likewise for its options and the hashes of its files, cut to 12 characters.
        files: Those keys of `others` that are the names of files.

    The other attributes serve to word the change in a book, and `Diff.as_json` leaves them out.
    """

    old: str | None
    new: str | None
    old_version: str | None
    new_version: str | None
    parameters: Mapping[str, tuple[str, str]]
    others: Mapping[str, tuple[str, str]]
    files: tuple[str, ...] = ()
    old_title: str = field(default="", compare=False, metadata=_NOT_IN_JSON)
    new_title: str = field(default="", compare=False, metadata=_NOT_IN_JSON)


@dataclass(frozen=True)
class Diff:
    """What changed between two editions, as `propbook.diff(old, new)` returns it. False if nothing did.

    Attributes:
        models: The models that changed, came or went.
        items_added: The IDs of the tables and charts that only the new edition has. An ID that passes from a table to
            a chart, or back, counts as removed and added.
        items_removed: The IDs of those that only the old edition has.
        items: What changed in the items that both have, by ID. An item without changes is left out.

    Here one pressure in a table has risen by 1%:

    >>> pressure = ColumnChange("kPa", compared=20)
    >>> pressure.add(Move("T = 300 K", old=200.0, new=202.0, absolute=2.0, relative=0.01))
    >>> table = ItemChange("table", "Vapor pressure", columns={"p": pressure})
    >>> changes = Diff(models=[], items_added=[], items_removed=[], items={"vapor": table})
    >>> bool(changes), changes.items["vapor"].columns["p"].largest_relative.new
    (True, 202.0)
    >>> changes.over(0.005)
    ['vapor: p moved by +1% at T = 300 K']
    >>> changes.over(0.02)
    []
    >>> changes.as_json()["items"]["vapor"]["columns"]["p"]["moved"]
    1
    """

    models: list[ModelChange]
    items_added: list[str]
    items_removed: list[str]
    items: dict[str, ItemChange]
    removed_titles: list[str] = field(default_factory=list, compare=False, metadata=_NOT_IN_JSON)
    """The titles of `items_removed`, for a book's chapter of changes. `as_json` leaves them out."""

    def __bool__(self) -> bool:
        return bool(self.models or self.items_added or self.items_removed or self.items)

    def over(self, limit: float) -> list[str]:
        """A line of text for each change that `propbook diff --fail-over` fails on. Empty if there is none.

        Those are a column whose largest move exceeds the limit, a column in which a cell gained or lost its value, and
        a column or an item that came or went. Moves of one unit in the last digit, the rows of a new grid, and changes
        of words or of models do not count.

        Args:
            limit: The largest relative move that passes, as a fraction: 0.005 is 0.5%.
        """
        found = [f"{name} appeared" for name in self.items_added]
        found += [f"{name} disappeared" for name in self.items_removed]
        for key, item in self.items.items():
            found += [f"{key}: {name} appeared" for name in item.columns_added]
            found += [f"{key}: {name} disappeared" for name in item.columns_removed]
            for name, column in item.columns.items():
                if column.appeared or column.disappeared:
                    found.append(f"{key}: values of {name} appeared or disappeared")
                move = column.largest_relative
                if move and abs(move.relative) > limit:
                    found.append(f"{key}: {name} moved by {percent(move.relative)} {move.where}")
        return found

    def as_json(self) -> dict[str, Any]:
        """The findings as dicts, lists, text and numbers, as `propbook diff --json` prints them.

        The keys are `format`, `changed` and the names of the attributes. Numbers are rounded to 12 digits, and one that
        is not finite becomes None.

        >>> Diff(models=[], items_added=["steam"], items_removed=[], items={}).as_json()
        {'format': 1, 'changed': True, 'models': [], 'items_added': ['steam'], 'items_removed': [], 'items': {}}
        """
        return {"format": _JSON_FORMAT, "changed": bool(self), **_to_json(self)}


def percent(fraction: float) -> str:
    """A relative move as a signed percentage, or words for the infinite one from an old zero."""
    return f"{100 * fraction:+.3g}%" if math.isfinite(fraction) else "an amount from zero"


def _to_json(value: Any) -> Any:
    if is_dataclass(value):
        names = [each.name for each in fields(value) if each.metadata.get("in_json", True)]
        return {name: _to_json(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {key: _to_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_to_json(each) for each in value]
    if isinstance(value, float):
        return float(f"{value:.12g}") if math.isfinite(value) else None
    return value


def move_of(state: str, old: float, new: float, zero: float) -> Move:
    """The move from `old` to `new`.

    `zero` is where the unit's scale has its true zero, so that a relative change is the same in °F as in K.
    """
    relative = (new - old) / abs(old - zero) if old != zero else math.inf
    return Move(state=state, old=old, new=new, absolute=new - old, relative=relative)
