"""`propbook data`: shows how a data file is read."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from propbook.spec.data.contents import BlockSummary, ColumnSummary, summarize

# A name with one of these needs quotes in YAML, at least within braces.
_NEEDS_QUOTES = re.compile(r"""[,:#\[\]{}]|^[-?&*!|>'"%@`]""")
_HEADS = ("Column", "Unit", "Role", "Values", "First", "Range", "Note")


def _for_yaml(name: str) -> str:
    """A name as it can be pasted into a spec."""
    return json.dumps(name, ensure_ascii=False) if _NEEDS_QUOTES.search(name) else name


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _cells(column: ColumnSummary) -> list[str]:
    """A column's line, under `_HEADS`."""
    first = f"{column.first:.12g}" if isinstance(column.first, float) else (column.first or "")[:30]
    extent = "" if column.least == column.greatest else f"{column.least:.12g} to {column.greatest:.12g}"
    return [_for_yaml(column.name), column.unit, column.role, str(column.count), first, extent, column.note]


def _print_columns(block: BlockSummary) -> None:
    """Print a line for each column, without the heads under which there is nothing. A name is never folded."""
    lines = [_cells(column) for column in block.columns]
    widths = {i: max(len(line[i]) for line in [_HEADS, *lines]) for i in range(len(_HEADS))}
    used = [i for i in widths if any(line[i] for line in lines)]
    for line in [_HEADS, *lines]:
        print(_printable("  " + "  ".join(line[i].ljust(widths[i]) for i in used)).rstrip())
    for column in block.columns:
        if column.problem:
            print(_printable(f"  In '{column.name}', {column.problem}"))


def _title(block: BlockSummary, file_format: str) -> str:
    """The line over a block, which starts with the keys that pick it."""
    count = "1 row" if block.rows == 1 else f"{block.rows:,} rows"
    if file_format == "thermoml":
        return f"block: {block.block}  ({' + '.join(block.compounds)}; {' + '.join(block.phases)}; {count})"
    sheet = f"sheet: {_for_yaml(block.sheet)}  " if block.sheet else ""
    if not block.cells:
        return sheet.rstrip()
    return f"{sheet}block: {block.block}  ({'; '.join(filter(None, [block.title, f'cells {block.cells}', count]))})"


def run_data(path: Path, as_json: bool) -> None:
    """Print a data file's blocks, each with its count of rows and its columns. Raises InputError if it has none."""
    summary = summarize(path)
    if as_json:
        print(json.dumps(asdict(summary), indent=1))
        return
    print(summary.file)
    if summary.source:
        print(f"Source: {summary.source}")
    for block in summary.blocks:
        print(f"\n{_printable(_title(block, summary.format))}")
        if block.problem:
            print(_printable(f"  Not read: {block.problem}"))
        else:
            _print_columns(block)
    if summary.format == "thermoml":
        print("\nEvery block also has the columns Block, Compounds and Phase.")
    if summary.unread:
        print(f"Data on reactions are not read. This file has {summary.unread} such data sets.")
