"""Columns without a quantity of their own, for the tables that the program words itself."""

from collections.abc import Sequence

from propbook.core.messages import _
from propbook.core.richtext import Rich, plain, rich
from propbook.core.status import Remark, Remarks, Status
from propbook.core.units import parse_unit
from propbook.document.table import Column, Heading

_NO_VALUE = (Remark(Status.NONE, _("The model gives no value here.")),)


def _heading(name: str, label: str) -> Heading:
    return Heading(name, rich(label), (), parse_unit(""))


def sentence_column(name: str, label: str, texts: Sequence[Rich]) -> Column:
    """A column of styled sentences, which wrap on the page."""
    return Column(
        _heading(name, label), tuple(map(plain, texts)), ((),) * len(texts), is_text=True, sentences=tuple(texts)
    )


def text_column(name: str, label: str, texts: Sequence[str]) -> Column:
    """A column of short plain texts."""
    return Column(_heading(name, label), tuple(texts), ((),) * len(texts), is_text=True)


def number_column(name: str, label: str, cells: Sequence[str], blank: Remarks = _NO_VALUE) -> Column:
    """A column of numbers that are already written. An empty cell gets a dash, and the remarks `blank`."""
    return Column(_heading(name, label), tuple(cells), tuple(() if cell else blank for cell in cells))
