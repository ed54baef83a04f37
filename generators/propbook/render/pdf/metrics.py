"""Measures the lengths that print/book.css gives to tables, so that no Python has to repeat them.

WeasyPrint sets a small specimen, at most once in a process for each paper and accent color. The specimen is set
under the shipped style sheet alone, without a book's own rules.
"""

from dataclasses import dataclass

from markupsafe import Markup

from propbook.render.pdf.engine import Engine
from propbook.render.templates import macro

_TEMPLATE = "print/table.html"
# The specimen's type size and width, in points.
_SIZE = 9.0
_WIDTH = 100.0
# Pango works in steps of 1/1024 pixel. Rounding to so many decimals takes that noise out.
_DECIMALS = 3


@dataclass(frozen=True, kw_only=True)
class TableMetrics:
    """The lengths that fitting a table to the page depends on, in ems of the table's type size."""

    leading: float
    group_space: float
    """What a group of rows takes besides its lines."""
    ruled_group_space: float
    label_size: float
    """The type size of the labels in the column heads."""
    unit_size: float

    def group_height(self, line_count: int, *, ruled: bool) -> float:
        """The height of a group of rows, in ems."""
        return line_count * self.leading + (self.ruled_group_space if ruled else self.group_space)


# What has been measured, by the text of the style sheet.
_table_metrics: dict[str, TableMetrics] = {}


def table_metrics(engine: Engine) -> TableMetrics:
    """The metrics of tables under the engine's shipped style sheet."""
    if engine.shipped_css not in _table_metrics:
        _table_metrics[engine.shipped_css] = _measure_table(engine.without_own_css())
    return _table_metrics[engine.shipped_css]


def _at_specimen_size(html: Markup) -> Markup:
    return Markup('<div class="fragment" style="font-size:{}pt">{}</div>').format(_SIZE, html)


def _rows(count: int, *, ruled: bool) -> Markup:
    return _at_specimen_size(macro(_TEMPLATE, "rows", ["0"] * count, ruled))


def _heads(*, label_ems: int, unit_ems: int) -> Markup:
    """Column heads whose label and unit are empty boxes, each so many of its own ems high."""
    row = Markup('<tr class="{}"><td><div style="height:{}em"></div></td></tr>')
    rows = row.format("labels", label_ems) + row.format("units", unit_ems)
    return _at_specimen_size(Markup('<div class="heads"><table>{}</table></div>').format(rows))


def _ems(points: float) -> float:
    return round(points / _SIZE, _DECIMALS)


def _measure_table(engine: Engine) -> TableMetrics:
    """Reads each length from the height of a specimen, or from the difference between two."""
    specimens = [
        _rows(1, ruled=False),
        _rows(2, ruled=False),
        _rows(1, ruled=True),
        _heads(label_ems=1, unit_ems=1),
        _heads(label_ems=2, unit_ems=1),
        _heads(label_ems=1, unit_ems=2),
    ]
    keys = [(html, _WIDTH) for html in specimens]
    heights = engine.heights(keys)
    one_row, two_rows, ruled_row, heads, taller_label, taller_unit = (heights[key] for key in keys)
    leading = two_rows - one_row
    return TableMetrics(
        leading=_ems(leading),
        group_space=_ems(one_row - leading),
        ruled_group_space=_ems(ruled_row - leading),
        label_size=_ems(taller_label - heads),
        unit_size=_ems(taller_unit - heads),
    )
