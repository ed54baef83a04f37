"""Reads the sheets of an Excel workbook as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from propbook.core import limits
from propbook.core.errors import InputError, Location, Problem, suggest
from propbook.spec.data.rows import Row, StoredNumber, tidy
from propbook.spec.files.access import read_bytes, shown

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
# Quoted or escaped text in a number format. A percent sign there is only printed, and does not scale the number.
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.')


def sheet_rows(path: Path, wanted: str | None) -> list[list[Row]]:
    """The rows of the `wanted` sheet, or else of each visible sheet."""
    import openpyxl

    content = read_bytes(path)
    try:
        _check_unpacked_size(content, path)
        with warnings.catch_warnings(action="ignore"):
            values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=False)
            names = [sheet.title for sheet in values.worksheets if wanted or sheet.sheet_state == "visible"]
            chosen = [name for name in names if wanted is None or name.strip().casefold() == wanted.casefold()]
            if not chosen:
                raise InputError(f"{shown(path)} has no sheet '{wanted}'. {suggest(wanted or '', names)}")
            return [list(_rows(values[name], formulas[name], shown(path))) for name in chosen]
    except InputError:
        raise
    except Exception:  # a damaged file can fail in the zip, the XML or openpyxl itself
        raise InputError(f"{shown(path)} cannot be read as a workbook. Open it, and save it again as .xlsx.") from None


def _check_unpacked_size(content: bytes, path: Path) -> None:
    size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if size > limits.UNPACKED_BYTES:
        message = f"{shown(path)} unpacks to {size:,} bytes, and the limit is {limits.UNPACKED_BYTES:,}."
        raise InputError(f"{message} Save the data alone in a new workbook.")


def _rows(values: Any, formulas: Any, file: str) -> Iterator[Row]:
    """The rows of one sheet, which is opened twice: for its saved `values`, and for its `formulas`."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    cell_count = 0
    after_blank = False
    for number, (stored, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        cell_count += max(1, len(stored))
        if cell_count > limits.CELLS:
            message = f"this sheet spans more than {limits.CELLS:,} cells, the limit. Copy the data to a new sheet."
            raise InputError(Problem(message, Location(file, number)))
        cells = [_cell_text(cell, formula) for cell, formula in zip(stored, written, strict=True)]
        if is_comment := bool(cells) and cells[0].startswith("# "):
            cells[0] = cells[0].removeprefix("# ")
        if any(cells):
            yield Row(cells, Location(file, number), values.title, after_blank=after_blank, is_comment=is_comment)
        if not is_comment:
            after_blank = not any(cells)


def _cell_text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        unsaved = formula.data_type == "f" and cell.data_type != "str"
        return "a formula whose result was never saved" if unsaved else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return tidy(str(value))
    if "%" in _FORMAT_LITERAL.sub("", cell.number_format or ""):
        return StoredNumber(f"{100 * value:.15g}%")
    return StoredNumber(f"{value:.15g}")
