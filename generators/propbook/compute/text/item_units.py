"""Puts the limits that a model's remarks quote into the units of the item that prints them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from propbook.core.quotes import Quote
from propbook.core.status import Remark, Remarks
from propbook.core.unit_systems import System, in_system
from propbook.core.units import Unit
from propbook.document.table import Column
from propbook.spec.planning.fields import Field


class ItemUnits:
    """The units of an item with these `fields`, in a book that is converted to `system`. Earlier fields come first."""

    def __init__(self, fields: Iterable[Field], system: System | None) -> None:
        # A molar unit may need a composition, which a limit does not come with.
        shown = [field.in_system(system) for field in fields if not (field.quantity.is_text or field.is_percentage)]
        self._fields = [field for field in shown if not field.molar]
        self._system = system or _system_of([field.unit for field in shown])

    def unit_for(self, quote: Quote) -> Unit:
        """The item's unit for the quoted quantity; or else for a like one; or else the usual one of its system."""
        alike = [field for field in self._fields if field.unit.dimension == quote.unit.dimension]
        if not quote.is_difference:
            alike = [field for field in alike if not field.quantity.is_difference]
        for field in alike:
            if field.quantity.name == quote.name:
                return field.unit
        if alike and quote.unit.dimension:
            return alike[0].unit
        return in_system(quote.unit, self._system, quote.name)

    def remarks(self, remarks: Iterable[Remark]) -> Remarks:
        """The remarks, with all that they quote in the item's units."""
        return tuple(remark.requoted(lambda quote: quote.in_unit(self.unit_for(quote))) for remark in remarks)

    def column(self, column: Column) -> Column:
        """The column, with all that the remarks on its cells quote in the item's units."""
        return replace(column, remarks=tuple(map(cache(self.remarks), column.remarks)))


def _system_of(units: Iterable[Unit]) -> System:
    """The system to which most of these units belong. Those of both systems, or of neither, do not count."""
    lead_of_us = sum((in_system(unit, "us") == unit) - (in_system(unit, "si") == unit) for unit in units)
    return "us" if lead_of_us > 0 else "si"
