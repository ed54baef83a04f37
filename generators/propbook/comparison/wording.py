"""The words of the data files, as the book prints them: with symbols and words in place of keys."""

import re
from collections.abc import Iterator, Mapping, Sequence

from propbook.comparison.changes import ItemChange, ModelChange
from propbook.compute.text.credits import without_marks
from propbook.core.richtext import Rich, joined, rich, symbol, with_math
from propbook.core.rounding import localized, superscript
from propbook.document.book import ModelRecord
from propbook.document.figure import Figure
from propbook.document.table import Heading, Table

_MOST_NAMED = 3
# A key that stands alone between commas, or before " = ". The group makes re.split keep it.
_KEY = re.compile(r"((?:^|(?<=, ))[^\W\d]\w*(?=$|, )|[^\W\d]\w*(?= = ))")
_STATUSES = {"ok": "supported", "estimate": "estimated", "none": "without a value"}


def printed(words: str) -> str:
    """Words from the data files with degree signs, true minus signs and powers, and the book's decimal mark."""
    words = re.sub(r"\bdeg([CFR])\b", r"°\1", words)
    words = re.sub(r"(?<=\d)e([+-]?\d+)\b", lambda match: f"×10{superscript(str(int(match[1])))}", words)
    words = re.sub(r"(?<=[ /(])([cdm]?m|ft|in|K|s|L|mol)([23])\b", lambda m: m[1] + superscript(m[2]), words)
    return localized(re.sub(r"(?<![\w)])-(?=\d)", "−", words))


class ItemWords:
    """Words what a comparison says of one table or figure. `models` are the book's."""

    def __init__(self, part: Table | Figure, models: Mapping[str, ModelRecord]) -> None:
        if isinstance(part, Table):
            headings = [column.heading for column in part.axes + part.columns]
            headings += [result.heading for result in part.results]
        else:
            headings = [part.horizontal.heading, part.vertical.heading]
        self._headings: dict[str, Heading] = {each.name: each for each in headings}
        self._of_models = {
            name: words for key in reversed(part.item.models) for name, words in models[key].quantity_names.items()
        }

    def _short_name(self, key: str) -> Rich:
        if (heading := self._headings.get(key)) and (heading.symbol or heading.label):
            return heading.short_name
        if key in self._of_models:
            return with_math(self._of_models[key])
        letter, _, index = key.partition("_")
        if len(letter) == 1:
            return symbol(f"{letter}_\\text{{{index.replace('_', ',')}}}" if index else letter)
        return rich(key.replace("_", " "))

    def column(self, key: str) -> Rich:
        """A column's label with its symbol. Its key may be followed by its unit in square brackets."""
        key, _, unit = key.removesuffix("]").partition(" [")
        heading = self._headings.get(key)
        name = (heading and joined(" ", [heading.label, heading.symbol])) or self._short_name(key)
        return rich(name, printed(f" in {unit}") if unit else "")

    def state(self, words: str) -> Rich:
        """A state such as "T = 300 K, x = 0.5", or the name of a row or a line."""
        pieces = _KEY.split(printed(words))
        pieces = [piece.replace(" = ", "\u00a0=\u00a0") for piece in pieces]
        return rich(*(self._short_name(piece) if position % 2 else piece for position, piece in enumerate(pieces)))

    def _states(self, states: Sequence[str]) -> Rich:
        more = f"; and {len(states) - _MOST_NAMED} more" if len(states) > _MOST_NAMED else ""
        return rich(joined("; ", map(self.state, states[:_MOST_NAMED])), more)

    def structural_changes(self, change: ItemChange) -> Iterator[Rich]:
        """Clauses that say which rows and columns came or went, and which words changed."""
        if change.conditions:
            old, new = (self.state(text) or rich("nothing") for text in change.conditions)
            yield rich("the fixed inputs were given as ", old, ", and now as ", new)
        row = "row" if change.kind == "table" else "line"
        for states, what in ((change.rows_added, "new"), (change.rows_removed, "gone")):
            if states:
                lead = f"these {row}s are" if len(states) > 1 else f"this {row} is"
                yield rich(f"{lead} {what}: ", self._states(states))
        for keys, what in ((change.columns_added, "new"), (change.columns_removed, "gone")):
            if keys:
                lead = "these columns are" if len(keys) > 1 else "this column is"
                yield rich(f"{lead} {what}: ", joined("; ", map(self.column, keys)))
        states_by_switch: dict[tuple[str, str, str], list[str]] = {}
        for switch in change.switches:
            states_by_switch.setdefault((switch.what, switch.old, switch.new), []).append(switch.state)
        for (key, before, after), states in states_by_switch.items():
            if key == "status":
                went = rich(f"values went from {_statuses(before)} to {_statuses(after)}")
            else:
                went = rich("the entry under ", self.column(key), f" went from {_quoted(before)} to {_quoted(after)}")
            yield rich(went, " at " if change.kind == "table" else " along ", self._states(states))


def _statuses(written: str) -> str:
    statuses = written.split(", ")
    if len(statuses) == 1:
        return _STATUSES.get(written, written)
    return " and ".join(f"partly {_STATUSES.get(status, status)}" for status in statuses if status != "ok")


def _quoted(words: str) -> str:
    return f"“{words}”" if words else "nothing"


def model_sentence(change: ModelChange, record: ModelRecord | None) -> Rich:
    """The sentence that says whether a model is new, gone, changed or a replacement. `record` is the new model's."""
    old_version = without_marks(change.old_version or "")
    old = f"“{change.old_title}”, version {old_version}"
    if record is None:
        return rich(f"The model {old}, is no longer used.")
    new = rich("The model “", record.title, f"”, version {record.printed_version}")
    if change.old is None:
        return rich(new, ", is new.")
    if change.old_title != change.new_title:
        return rich(new, f", replaces {old}.")
    if old_version != without_marks(record.version):
        return rich(new, f", replaces version {old_version}.")
    return rich(new, ", has changed.")
