"""A table's lookups as JSON, which `lookup.js` runs."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from propbook.core.expressions import Call, Constant, Expression, Given, Listing, Step, item, parts_of
from propbook.core.messages import translated
from propbook.document.lookup.data import Lookup
from propbook.document.lookup.wording import NO_VALUE, Answer
from propbook.document.table import Table
from propbook.render.site.typed_units import units_data


def lookup_data(table: Table, decimal_mark: str) -> dict[str, Any]:
    """The JSON for all the lookups of a table, in the order of their forms. `width` is 0 unless it is a matrix."""
    return {
        "lookups": [_data_of(table, lookup) for lookup in table.lookups],
        "width": len(set(table.axes[-1].cells)) if table.layout == "matrix" else 0,
        "decimal": decimal_mark,
        "noValue": translated(NO_VALUE),
    }


def _data_of(table: Table, lookup: Lookup) -> dict[str, Any]:
    """One lookup. Its `parts` are its calculation, and every other number is the position of one of those."""
    answer = Answer(table, lookup)
    reading = answer.reading
    rows = Listing("row", lookup.index.row)
    whole = {"refusal": reading.refusal, "status": answer.status, "message": answer.message, "onRow": reading.is_on_row}
    used_rows = [item(rows, corner) for corner in reading.corners]
    results = [_result(table, lookup, answer, name) for name in answer.values]

    needed = [*whole.values(), *used_rows, *(part for result in results for part in result.values())]
    positions = {part: position for position, part in enumerate(parts_of([*reading.inputs, *needed]))}
    return {
        "inputs": [units_data(table.named(each.name).heading.unit, each) for each in lookup.inputs],
        "parts": [_encoded(part, positions) for part in positions],
        "rows": [positions[part] for part in used_rows],
        "results": [{key: positions[part] for key, part in result.items()} for result in results],
        **{key: positions[part] for key, part in whole.items()},
    }


def _result(table: Table, lookup: Lookup, answer: Answer, name: str) -> dict[str, Expression]:
    """What the script shows of one result. `printed` is its cell in the first row used, as the table has it."""
    column = table.named(name)
    printed = _texts(column.printed(row) for row in lookup.index.row.tolist())
    found = {"value": answer.values[name], "printed": item(printed, answer.reading.corners[0])}
    if number := answer.numbers.get(name):
        found |= {"error": number.error, "decimals": number.decimals, "isRough": number.is_rough}
    has_own_column = any(each.name == name and each.uncertainty_column for each in lookup.columns)
    if name in answer.uncertainties and not has_own_column:
        found["uncertainty"] = answer.uncertainties[name]
    return found


def _texts(texts: Iterable[str]) -> Listing:
    return Listing("printed", np.array(list(texts), dtype=object))


def _encoded(part: Expression, positions: dict[Expression, int]) -> list[Any]:
    """A part as its kind or its function, followed by its value or by the positions of its arguments."""
    if isinstance(part, Call):
        return [part.function, *(positions[argument] for argument in part.arguments)]
    if isinstance(part, Step):
        return ["step", positions[part.definition]]
    if isinstance(part, Given):
        return ["input", positions[part]]
    if isinstance(part, Listing):
        return ["value", part.values.tolist()]
    assert isinstance(part, Constant)
    return ["value", part.value]
