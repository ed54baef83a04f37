"""Computes a table."""

from propbook.compute.text.captions import Captions
from propbook.document.table import Table
from propbook.items.table.data_file import data_table
from propbook.items.table.grid import grid_table
from propbook.items.table.plan import TablePlan
from propbook.items.table.powers import with_powers_of_ten
from propbook.items.table.single_states import states_table


def compute_table(plan: TablePlan, captions: Captions) -> Table:
    """The table for a plan, whichever way its rows are given. Raises InputError if no cell has a value."""
    table = _table_in_full(plan, captions)
    return with_powers_of_ten(table) if plan.has_powers_of_ten else table


def _table_in_full(plan: TablePlan, captions: Captions) -> Table:
    if plan.axes:
        return grid_table(plan, captions)
    if plan.listed:
        return data_table(plan, plan.listed, captions)
    return states_table(plan, captions)
