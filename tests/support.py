"""Reading finished editions back, and finding the programs that some tests need."""

import csv
import os
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

TABLE = """\
kind: table
title: Volatility
model: ethane-ethylene
axes:
  T: {values: [278.15, 263.15], unit: K}
  x: {from: 0, to: 1, step: 0.5}
columns:
  p: {unit: MPa, digits: 6}
  alpha: {decimals: 3}
"""

CHART = """\
kind: chart
title: Volatility
model: ethane-ethylene
axes:
  T: {values: [198.15, 233.15, 278.15], unit: K}
  x: {from: 0, to: 1}
horizontal: {quantity: x}
vertical: {quantity: alpha}
"""

FORMULA = 'kind: model\ntype: formula\ntitle: Invented\nversion: "1"\nsource: Invented for a test\n'
TABULATED = FORMULA.replace("formula", "tabulated")


def lacking(reason):
    """Skip on a user's machine; in CI nothing may be missing."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or lacking(f"{names[0]} is not installed")


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(line for line in stream if not line.startswith("# ")))


def numbers(rows, header):
    return [float(row[header]) if row[header] else float("nan") for row in rows]


def pdf_pages(path, mode="-layout"):
    command = [program("pdftotext"), mode, "-enc", "UTF-8", str(path), "-"]
    return subprocess.run(command, check=True, capture_output=True).stdout.decode().split("\f")[:-1]


def squeezed(text):
    return " ".join(text.split())


class Page(HTMLParser):
    """A web page's text, links, IDs, tags, and the body rows of its tables."""

    def __init__(self, path):
        super().__init__()
        self.text, self.links, self.ids, self.tags, self.rows = "", [], set(), set(), []
        self._in_body = self._in_cell = False
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.tags.add(tag)
        self.ids.add(attributes.get("id"))
        self.links += [attributes[key] for key in ("href", "src") if key in attributes]
        self._in_body |= tag == "tbody"
        if self._in_body and tag == "tr":
            self.rows.append([])
        if self._in_body and tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_body &= tag != "tbody"
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.rows[-1][-1] += data


def about(values):
    """A mapping of numbers and text, for comparing with another."""
    return {name: pytest.approx(v, rel=1e-10, abs=1e-12) if not isinstance(v, str) else v for name, v in values.items()}
