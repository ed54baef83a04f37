"""The names by which the columns of ThermoML blocks are found."""

from collections import Counter
from collections.abc import Sequence

from propbook.core.errors import InputError
from propbook.core.units import Unit, parse_unit
from propbook.spec.data.header import folded
from propbook.spec.data.thermoml.blocks import Block, Column, Kind, Measurand

BLOCK, COMPOUNDS, PHASE = LABELS = ("Block", "Compounds", "Phase")
"""The columns of text that follow those of numbers, and say what each row belongs to."""

_PREFIXES: dict[Kind, str] = {
    "standard": "Standard uncertainty of ",
    "expanded": "Expanded uncertainty of ",
    "value": "",
}


def blocks_named(blocks: Sequence[Block]) -> str:
    """Words such as `block 2` or `blocks 2, 3`."""
    numbers = ", ".join(str(block.number) for block in blocks)
    return f"blocks {numbers}" if len(blocks) > 1 else f"block {numbers}"


def _unique_names(measurands: Sequence[Measurand]) -> dict[Measurand, str]:
    """Each measurand's full name, numbered where several have the same."""
    totals = Counter(folded(measurand.full_name) for measurand in measurands)
    seen: Counter[str] = Counter()
    names = {}
    for measurand in measurands:
        name = measurand.full_name
        seen[folded(name)] += 1
        names[measurand] = f"{name} ({seen[folded(name)]})" if totals[folded(name)] > 1 else name
    return names


def _answers(measurand: Measurand, names: Sequence[str], wanted: str) -> bool:
    """Whether the folded name `wanted` is one of a measurand's `names`, with or without its unit."""
    return any(wanted in (folded(name), folded(f"{name}, {measurand.unit}")) for name in names)


class BlockHeader:
    """The columns of some blocks of a `file`: `columns` of numbers, and then `LABELS`. `names` has the names of all.

    A column answers to its full name in any letter case, and to a shorter one that no other quantity has.
    """

    def __init__(self, blocks: Sequence[Block], file: str) -> None:
        self._blocks = blocks
        self._title = f"{blocks_named(blocks)} of {file}"
        self.columns = list(dict.fromkeys(column for block in blocks for column in block.notes))
        self._positions = {column: position for position, column in enumerate(self.columns)}
        self._names = _unique_names([column.measurand for column in self.columns if column.kind == "value"])
        self.names = [_PREFIXES[column.kind] + self._names[column.measurand] for column in self.columns] + list(LABELS)

    def _meant(self, name: str) -> list[Column]:
        """The columns that a name may stand for, with any uncertainty that the blocks do not give."""
        kind = next(kind for kind, prefix in _PREFIXES.items() if folded(name).startswith(prefix.lower()))
        wanted = folded(name).removeprefix(_PREFIXES[kind].lower())
        found = [measurand for measurand, unique in self._names.items() if _answers(measurand, [unique], wanted)]
        found = found or [measurand for measurand in self._names if _answers(measurand, measurand.names, wanted)]
        return [Column(measurand, kind) for measurand in found]

    def named(self, name: str) -> list[int]:
        """The positions, from 0, of the columns that answer to a name."""
        labels = [position for position, label in enumerate(LABELS, len(self.columns)) if folded(label) == folded(name)]
        return labels or [self._positions[column] for column in self._meant(name) if column in self._positions]

    def position(self, name: str) -> int:
        """The one column that answers to a name. Raises InputError if there is none, or more."""
        meant = self._meant(name)
        if len(meant) > 1:
            choices = " or ".join(map(self._choice, meant))
            raise InputError(f"'{name}' could be several columns of {self._title}. Write {choices}.")
        if not (found := self.named(name)):
            listing = ", ".join(f"'{each}'" for each in self.names)
            raise InputError(f"there is no column '{name}' in {self._title}. Choose from: {listing}.")
        if meant and meant[0].kind == "expanded":
            self._refuse_mixed_coverage(meant[0])
        return found[0]

    def _choice(self, column: Column) -> str:
        name = f"'{_PREFIXES[column.kind]}{self._names[column.measurand]}'"
        return f"{name} for {column.measurand.basis}" if column.measurand.basis else name

    def _refuse_mixed_coverage(self, column: Column) -> None:
        notes = dict.fromkeys(block.notes[column] for block in self._blocks if column in block.notes)
        if len(notes) > 1:
            raise InputError(
                f"the expanded uncertainties in {self._title} differ in kind ({'; '.join(notes)}). "
                "Name the standard uncertainty, or take the blocks one at a time."
            )

    def allows(self, column: int, unit: Unit) -> bool:
        """False, since ThermoML keeps a unit apart from the name."""
        return False

    def unit(self, column: int) -> Unit | None:
        """A column's unit, or None for a column of text. Raises InputError if it cannot be read."""
        if column >= len(self.columns):
            return None
        text = self.columns[column].measurand.unit
        if text == "K" and self.columns[column].is_difference:
            text = "delta_K"
        try:
            return parse_unit(text)
        except InputError:
            message = f"the unit '{text}' of '{self.names[column]}' cannot be read. Give the 'unit' in the spec."
            raise InputError(message) from None
