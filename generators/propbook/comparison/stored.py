"""Reads an edition's `data/` folder back."""

import csv
import io
import json
import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from propbook.core.arrays import Floats
from propbook.core.errors import InputError, Location, Problem
from propbook.core.rounding import decimals_of
from propbook.core.units import NUMBER, Unit, parse_unit

_FORMAT = 1


@dataclass(frozen=True)
class StoredColumn:
    """`digits` is set where the numbers were rounded to so many, and `molar_mass` where their model has one."""

    name: str
    unit: Unit
    cells: Sequence[str]
    digits: int = 0
    molar_mass: float | None = None

    @property
    def is_text(self) -> bool:
        return not all(re.fullmatch(NUMBER, cell) for cell in set(self.cells) - {""})

    @property
    def values(self) -> Floats:
        return np.array([float(cell) if cell else np.nan for cell in self.cells])

    @property
    def steps(self) -> Floats:
        """One unit in the last digit of each number."""

        def step(cell: str) -> float:
            if self.digits and float(cell):
                return 10.0 ** (math.floor(math.log10(abs(float(cell)))) - self.digits + 1)
            return 10.0 ** -decimals_of(cell)

        return np.array([step(cell) if cell else np.nan for cell in self.cells])

    def converter(self, unit: Unit) -> Callable[[Floats], Floats] | None:
        """From this column's unit to another; None if that cannot be done."""
        if self.unit.equals(unit):
            return lambda values: values
        for power in (0, 1, -1) if self.molar_mass else (0,):
            powers = Counter(dict(self.unit.dimension))
            powers.update({"[mass]": power, "[substance]": -power})
            if {key: n for key, n in powers.items() if n} == dict(unit.dimension):
                factor = (self.molar_mass or 1.0) ** power
                return lambda values: unit.from_si(self.unit.to_si(values) * factor)
        return None


@dataclass(frozen=True)
class StoredItem:
    """`record` is the item's entry in the provenance. `columns` are by name, and include `status` and `note`."""

    record: Mapping[str, Any]
    columns: Mapping[str, StoredColumn]

    @property
    def row_count(self) -> int:
        return len(self.columns["status"].cells)


@dataclass(frozen=True)
class StoredEdition:
    """A volume's own tables of ranges, checks and constants are left out: `models` says what changed in those."""

    edition: str
    items: Mapping[str, StoredItem]
    models: Mapping[str, Mapping[str, Any]]


def _unit_of(name: str) -> Unit:
    """An earlier release took some names that are now refused as ambiguous. Such a unit compares only with itself."""
    try:
        return parse_unit(name)
    except InputError:
        return Unit(((name, 1.0),), 1.0, 0.0, ((name, 1.0),))


def _item(content: bytes, record: Mapping[str, Any], molar_mass: float | None) -> StoredItem:
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    if header[-2:] != ["status", "note"]:
        raise ValueError("it has no status column")
    columns = {}
    for head, *cells in zip(header, *rows, strict=True):
        match = re.fullmatch(r"'?(.*?)(?: \[([^\[]*)\])?", head, re.S)
        assert match
        name, unit = match[1], _unit_of(match[2] or "")
        unit = unit.of_differences() if name in record.get("differences", ()) else unit
        columns[name] = StoredColumn(name, unit, cells, record.get("digits", {}).get(name, 0), molar_mass)
    if missing := set(record.get("axes", ())) - set(columns):
        raise ValueError(f"it has no column {min(missing)}")
    return StoredItem(record, columns)


def parse_edition(read: Callable[[str], bytes], folder: Path = Path()) -> StoredEdition:
    """`read` gives a file of `data/` by its name."""
    name = "provenance.json"
    try:
        provenance = json.loads(read(name))
        if provenance["format"] > _FORMAT:
            raise InputError(f"{folder} was built by a newer propbook. Upgrade this one.")
        models, items, edition = provenance["models"], {}, provenance["book"]["edition"]
        for key, record in provenance["items"].items():
            if not record.get("frame"):
                name = Path(f"{key}.csv").name
                items[key] = _item(read(name), record, models.get(record["model"], {}).get("molar_mass"))
    except (OSError, ValueError, KeyError, TypeError, AttributeError, csv.Error) as error:
        why = getattr(error, "strerror", None) or "it is not as propbook wrote it"
        message = f"cannot read this file of the edition: {why}. Restore it, or build that edition again."
        raise InputError(Problem(message, Location(str(folder / name)))) from None
    return StoredEdition(edition, items, models)


def read_edition(folder: Path) -> StoredEdition:
    """`folder` is an edition, or its `data/`."""
    data = folder if (folder / "provenance.json").is_file() else folder / "data"
    if not (data / "provenance.json").is_file():
        raise InputError(f"{folder} is not an edition: it has no data/provenance.json. Name a folder that was built.")
    return parse_edition(lambda name: (data / name).read_bytes(), data)
