"""A comparison in sentences."""

from collections.abc import Iterator, Sequence

from propbook.comparison.changes import ColumnChange, Diff, ItemChange, ModelChange, Move, percent

_MOST_NAMED = 3


def _listed(what: str, names: Sequence[str]) -> Iterator[str]:
    """One line that lists the first few names and counts the rest, or no line if there are none."""
    if names:
        more = f"; and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        yield f"{what}: {'; '.join(names[:_MOST_NAMED])}{more}"


def model_title(model: ModelChange) -> str:
    """A sentence, without its full stop, that says whether a model is new, gone, changed or a replacement."""
    old = f"{model.old}, version {model.old_version}"
    new = f"{model.new}, version {model.new_version}"
    if model.old is None or model.new is None:
        return f"Model {new}, is new" if model.new else f"Model {old}, is no longer used"
    if old != new:
        return f"Model {new}, replaces {old}"
    return f"Model {new}, has changed"


def structural_changes(item: ItemChange) -> Iterator[str]:
    """Lines that say which rows and columns of an item came or went, and which words changed."""
    rows = "rows" if item.kind == "table" else "lines"
    if item.conditions:
        old, new = (text.replace("\u00a0", " ") or "nothing" for text in item.conditions)
        yield f"the fixed inputs were given as {old}, and now as {new}"
    yield from _listed(f"{rows} added", item.rows_added)
    yield from _listed(f"{rows} removed", item.rows_removed)
    yield from _listed("columns added", item.columns_added)
    yield from _listed("columns removed", item.columns_removed)
    states_by_switch: dict[tuple[str, str, str], list[str]] = {}
    for switch in item.switches:
        states_by_switch.setdefault((switch.what, switch.old, switch.new), []).append(switch.state)
    for (what, old, new), states in states_by_switch.items():
        yield from _listed(f"{what} went from {old or 'nothing'} to {new or 'nothing'} at", states)


def _move_text(move: Move, unit: str) -> str:
    return f"{move.old:.7g} -> {move.new:.7g} {unit}".strip() + f" {move.where}"


def _column_lines(name: str, column: ColumnChange) -> Iterator[str]:
    counts = {
        "moved": column.moved,
        "by one in the last digit": column.last_digit,
        "appeared": column.appeared,
        "disappeared": column.disappeared,
    }
    yield f"{name}: of {column.compared} compared, " + ", ".join(f"{n} {words}" for words, n in counts.items() if n)
    absolute, relative = column.largest_absolute, column.largest_relative
    if absolute is None or relative is None:
        return
    amount = f"{absolute.absolute:+.3g}"
    if absolute == relative:
        yield f"  largest, {amount} or {percent(relative.relative)}: {_move_text(relative, column.unit)}"
    else:
        yield f"  largest absolute, {amount}: {_move_text(absolute, column.unit)}"
        yield f"  largest relative, {percent(relative.relative)}: {_move_text(relative, column.unit)}"


def summary(diff: Diff) -> Iterator[str]:
    """The lines that `propbook diff` prints."""
    if not diff:
        yield "The two editions agree: no model and no printed number changed."
    for model in diff.models:
        yield model_title(model)
        yield from (f"  {name}: {old} -> {new}" for name, (old, new) in {**model.parameters, **model.others}.items())
    yield from (f"Added: {name}" for name in diff.items_added)
    yield from (f"Removed: {name}" for name in diff.items_removed)
    for key, item in diff.items.items():
        yield f"{key} ({item.kind}): {item.title}"
        yield from (f"  {line}" for line in structural_changes(item))
        for name, column in item.columns.items():
            yield from (f"  {line}" for line in _column_lines(name, column))
    if diff.models and not diff.items:
        yield "No printed number moved."
