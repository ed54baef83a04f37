"""A `comparison` spec after checking."""

from dataclasses import dataclass

from propbook.items.table.plan import TablePlan
from propbook.spec.data.columns import Series
from propbook.spec.planning.fields import Field


@dataclass(frozen=True)
class MeanErrorPlan:
    """A column of mean errors over the `measured` quantities: in percent if `relative`, or else in their unit."""

    field: Field
    measured: tuple[Series, ...]
    relative: bool


@dataclass(frozen=True, kw_only=True)
class ComparisonPlan(TablePlan):
    """A comparison. `groups` names the group of each measurement, and the table has a row for each group.

    With several models it has those rows for each. Unless it `is_grouped`, all measurements are one nameless group.

    `quoted` are columns from another file, such as a source's own errors, whose rows are for `quoted_groups`.
    """

    groups: tuple[str, ...]
    is_grouped: bool
    errors: tuple[MeanErrorPlan, ...]
    quoted: tuple[Series, ...]
    quoted_groups: tuple[str, ...]

    @property
    def outputs(self) -> list[str]:
        """The names of the measured quantities."""
        return list(dict.fromkeys(each.field.name for error in self.errors for each in error.measured))
