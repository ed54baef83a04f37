"""What a figure says of lines that are extrapolated, or that stop."""

from collections.abc import Sequence
from dataclasses import replace

from propbook.compute.curves.styles import NEUTRAL_COLOR
from propbook.core.messages import _, translated
from propbook.core.richtext import filled, rich
from propbook.core.rounding import localized
from propbook.core.status import Remark, Status, note
from propbook.document.figure import Key, Style
from propbook.document.item import Item

_NOTES = {
    Status.EXTRAPOLATED: _("Lines with cross strokes are extrapolated. {reasons}"),
    Status.NONE: _("Where a line stops: {reasons}"),
}


def with_line_remarks(item: Item, remarks: Sequence[Remark]) -> Item:
    """The item with notes added that say why some lines have cross strokes, and why others stop."""
    notes = list(item.notes)
    for status, message in _NOTES.items():
        if reasons := note(remark for remark in remarks if remark.status == status):
            notes.append(filled(message, reasons=localized(translated(reasons))))
    return replace(item, notes=tuple(notes))


def extrapolation_key(remarks: Sequence[Remark]) -> tuple[Key, ...]:
    """The legend's entry for cross strokes if any line is extrapolated, and otherwise no entry."""
    key = Key(rich(_("Extrapolated")), Style("curve", NEUTRAL_COLOR), extrapolated=True)
    return (key,) if any(remark.status == Status.EXTRAPOLATED for remark in remarks) else ()
