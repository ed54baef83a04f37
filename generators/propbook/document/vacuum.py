"""The key under a table that prints some of its gauge pressures as a vacuum."""

import math
from collections.abc import Sequence

from propbook.core.messages import _, in_sequence
from propbook.core.richtext import Rich, filled, joined, rich
from propbook.core.rounding import shortest
from propbook.core.units import Unit
from propbook.document.table import Column, Table

_IN_WORDS = {
    "inHg": _("inches of mercury (inHg)"),
    "mmHg": _("millimeters of mercury (mmHg)"),
    "inH2O": _("inches of water"),
}
_FACTOR_DIGITS = 4


def vacuum_key(table: Table) -> Rich:
    """What the table's vacuums mean, as the words that follow "Bold italic figures". Empty if it has none."""
    by_unit: dict[Unit, list[Column]] = {}
    for column in table.columns:
        if column.vacuum_unit and any(column.vacuum):
            by_unit.setdefault(column.vacuum_unit, []).append(column)
    if not by_unit:
        return ()
    meanings = []
    for unit, columns in by_unit.items():
        meaning = rich(_IN_WORDS.get(unit.name, unit.printed))
        if len(by_unit) > 1:
            names = joined(", ", dict.fromkeys(map(_column_name, columns)))
            # Translators: several of these fill {units} in "are a vacuum below one standard atmosphere, {units}."
            meaning = filled(_("in {unit} for {columns}"), unit=meaning, columns=names)
        meanings.append(meaning)
    if len(meanings) == 1:
        # Translators: this follows "Bold italic figures".
        key = filled(_("are a vacuum, in {unit} below one standard atmosphere."), unit=meanings[0])
    else:
        # Translators: this follows "Bold italic figures".
        key = filled(_("are a vacuum below one standard atmosphere, {units}."), units=joined("; ", meanings))
    return joined(" ", [key, _how_to_interpolate(table)])


def _column_name(column: Column) -> Rich:
    heading = column.heading
    return rich(heading.label or heading.symbol or heading.name, f" ({heading.unit.printed})")


def _how_to_interpolate(table: Table) -> str:
    """How the stated errors of interpolation, which are those of the gauge pressures, carry over to the vacuums."""
    stated = table.lookup.errors if table.lookup and table.row_count > 1 else {}
    by_units: dict[tuple[Unit, Unit], list[Column]] = {}
    for column in table.columns:
        if column.vacuum_unit and any(column.vacuum) and column.heading.name in stated:
            by_units.setdefault((column.vacuum_unit, column.heading.unit), []).append(column)
    sentences = []
    for (vacuum, gauge), columns in by_units.items():
        factor = vacuum.scale / gauge.scale
        equivalent = gauge.with_number(shortest(-factor, _FACTOR_DIGITS))
        one = vacuum.with_number("1")
        if gap := _largest_gap(columns, factor):
            sentence = _(
                "To interpolate, take {vacuum} as {gauge}; rounding may add {gap} to the stated error.",
                vacuum=one,
                gauge=equivalent,
                gap=gauge.of_differences().with_number(gap),
            )
        else:
            sentence = _("To interpolate, take {vacuum} as {gauge}.", vacuum=one, gauge=equivalent)
        sentences.append(sentence)
    return in_sequence(sentences)


def _largest_gap(columns: Sequence[Column], factor: float) -> str:
    """The most by which a vacuum, times `factor`, misses its rounded gauge pressure, rounded up to one digit.

    It is empty if they all agree.
    """
    gaps = []
    for column in columns:
        for vacuum, cell in zip(column.vacuum, column.cells, strict=True):
            if vacuum and not math.isclose(float(vacuum) * factor, -float(cell)):
                gaps.append(abs(float(vacuum) * factor + float(cell)))
    if not gaps:
        return ""
    digit = 10.0 ** math.floor(math.log10(max(gaps)))
    return shortest(math.ceil(round(max(gaps) / digit, 6)) * digit, 1)
