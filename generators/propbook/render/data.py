"""The CSV files and their provenance."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import cache
from typing import Any

from propbook.core.richtext import plain
from propbook.core.rounding import Precision
from propbook.core.status import Remarks, note, worst
from propbook.core.units import product_of
from propbook.core.version import VERSION
from propbook.document.book import Book
from propbook.document.figure import Figure, Line, Point, Scale, Symbols
from propbook.document.table import Table

PROVENANCE_FORMAT = 1


def _inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula, even one that splits lines at semicolons or tabs."""
    text = re.sub(r'(?<=[;\t\n])(?="?[=+@-]| +[=@])', "'", text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(rows)
    return stream.getvalue().encode()


def _status(remarks: Remarks) -> list[str]:
    return [worst(remarks).value, _inert(note(remarks))]


def table_csv(table: Table) -> bytes:
    columns = table.axes + table.columns
    cells = [tuple(map(_inert, column.cells)) if column.is_text else column.cells for column in columns]
    status = cache(_status)
    rows = ([*row, *status(table.row_remarks(i))] for i, row in enumerate(zip(*cells, strict=True)))
    return _csv([*(column.heading.header for column in columns), "status", "note"], rows)


def _precision(scale: Scale) -> Precision:
    """Six digits on a logarithmic scale; on a linear one, a millionth of its length or so."""
    return Precision(digits=6) if scale.log else Precision(decimals=0).rescaled(10**-(5.5) * (scale.high - scale.low))


def _drawn(figure: Figure) -> list[Line | Symbols]:
    return [*figure.lines, *(edge for band in figure.bands for edge in (band.lower, band.upper)), *figure.symbols]


def figure_csv(figure: Figure) -> bytes:
    """`piece` counts the unbroken stretches of each line, and is empty for points. Its first row has its note."""
    drawn = _drawn(figure)
    lines = [each for each in drawn if isinstance(each, Line)]
    held = [header for each in drawn for header, _ in each.held]
    headers = list(dict.fromkeys([*held, *(each.headers[side] for side in (0, 1) for each in drawn)]))
    precisions = _precision(figure.horizontal), _precision(figure.vertical)

    def rows(each: Line | Symbols, piece: str, points: Sequence[Point], remarks: Remarks) -> Iterator[list[str]]:
        status, reason = _status(remarks)
        for point in points:
            written = [precision.write(value) for precision, value in zip(precisions, point, strict=True)]
            cells = dict(each.held) | dict(zip(each.headers, written, strict=True))
            yield [_inert(each.name), *(cells.get(header, "") for header in headers), piece, status, reason]
            reason = ""

    body = [
        row
        for line in lines
        for number, piece in enumerate(line.pieces, 1)
        for row in rows(line, str(number), piece.points, piece.remarks)
    ]
    body += [row for symbols in figure.symbols for row in rows(symbols, "", symbols.points, ())]
    return _csv(["line", *headers, "piece", "status", "note"], body)


def _described(book: Book, each: Table | Figure) -> dict[str, Any]:
    item, model = each.item, book.models.get(each.item.model)
    entry: dict[str, Any] = {
        "kind": "table" if isinstance(each, Table) else "chart",
        "label": item.label,
        "title": plain(item.title),
        "conditions": plain(item.conditions),
        "notices": [plain(notice) for notice in item.notices],
        "credit": plain(item.credit),
        "model": item.model or None,
        "version": model.version if model else None,
    }
    if isinstance(each, Table):
        entry["axes"] = [axis.heading.name for axis in each.axes]
        entry["frame"] = each.belongs_to_text
        entry["digits"] = {column.heading.name: column.digits for column in each.columns if column.digits}
        named = [(column.heading.name, column.heading.unit) for column in each.axes + each.columns]
    else:
        entry["scales"], named = [], []
        for side, scale in enumerate((each.horizontal, each.vertical)):
            names = list(dict.fromkeys(drawn.headers[side].partition(" [")[0] for drawn in _drawn(each)))
            entry["scales"].append({"columns": names, "low": scale.low, "high": scale.high, "log": scale.log})
            named += [(name, scale.heading.unit) for name in names]
    entry["differences"] = [name for name, unit in named if not unit.offset and product_of(unit.factors).offset]
    if isinstance(each, Table) and each.lookup:
        entry["interpolation"] = {
            name: {"last_axis": float(along.written), "both_axes": float(both.written), "in_percent": both.relative}
            for name, (along, both) in each.lookup.errors.items()
        }
    return entry


def provenance(book: Book) -> bytes:
    models = {
        key: {
            "name": model.name,
            "title": plain(model.title),
            "version": model.version,
            "extends": model.extends or None,
            "source": plain(model.source),
            "options": dict(model.options),
            "files": dict(model.files),
            "molar_mass": model.molar_mass,
            "parameters": {name: asdict(parameter) for name, parameter in model.parameters.items()},
        }
        for key, model in book.models.items()
    }
    content = {
        "format": PROVENANCE_FORMAT,
        "propbook": VERSION,
        "book": {"id": book.id, "title": plain(book.title), "edition": book.edition},
        "items": {each.item.id: _described(book, each) for each in book.items},
        "models": models,
    }
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def data_files(book: Book) -> dict[str, bytes]:
    files = {f"data/{t.item.id}.csv": table_csv(t) if isinstance(t, Table) else figure_csv(t) for t in book.items}
    return files | {"data/provenance.json": provenance(book)}
