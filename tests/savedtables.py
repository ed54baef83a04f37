"""Writes tables of known, invented numbers in random combinations of the ways in which people save them."""

import io
import random
from dataclasses import dataclass, field

import openpyxl

# Each quantity's unit as a file writes it and as a spec does, the range of its values, and their decimals.
QUANTITIES = {
    "T": ("°C", "degC", (-40, 300), 1),
    "p": ("kPa", "kPa", (1, 900), 2),
    "v": ("cm3/g", "cm3/g", (1000, 99999), 0),
    "rho": ("kg/m3", "kg/m3", (900, 1900), 1),
    "mu": ("Pa s", "Pa s", (1, 9), 4),
    "h": ("kJ/kg", "kJ/kg", (-500, 3500), 2),
}
SEPARATORS = [",", ";", "\t", "|", "aligned", "xlsx"]
TITLES = ["Water", "Saturated liquid, measured in 2019", "Table 3", "Run 12 of the second series", "Messwerte März"]
NOTES = ["* Estimated", "Source: Doe and Roe, 2001", "Values are for reference only", "Note: see page 12"]
CAPTIONS = ["At {} bar", "p = {} bar", "{} bar", "Series {}", "Second rig, day {}"]
LABELS = ["first run", "A", "blank", "ethane 1", "K", "two, of five"]


class Number(float):
    """A value that is written with so many `decimals`."""

    decimals = 0


@dataclass
class Saved:
    """A file, the keys and units that a spec gives to read it, and the numbers that each named column then holds.

    `doubt` is part of the message that a spec without the keys and units must get; it is empty if they are not needed.
    """

    name: str
    content: bytes
    numbers: dict
    units: dict
    keys: dict = field(default_factory=dict)
    doubt: str = ""


def values_of(rng, name, count):
    _, _, (low, high), decimals = QUANTITIES[name]
    scale = 10**decimals
    values = [Number(each / scale) for each in rng.sample(range(low * scale, high * scale), count)]
    for value in values:
        value.decimals = decimals
    return values


def written(cell, decimal, group):
    if not isinstance(cell, Number):
        return cell
    return f"{cell:,.{cell.decimals}f}".translate({ord(","): group, ord("."): decimal})


def save(rng, rows, separator):
    """The name and the content of a file of rows. A row that is a string is a line of text, which is not cut."""
    if separator == "xlsx":
        book, stream = openpyxl.Workbook(), io.BytesIO()
        margin = [None] * rng.choice([0, 0, 1, 2])
        for row in rows:
            cells = [row] if isinstance(row, str) else row
            is_comment = isinstance(row, str) and row.startswith("#")
            book.active.append(
                margin * (not is_comment) + [float(c) if isinstance(c, Number) else c or None for c in cells]
            )
        book.save(stream)
        return "d.xlsx", stream.getvalue()
    decimal = rng.choice("..,")
    group = rng.choice(["", "", " ", "\xa0", "'"])
    texts = [row if isinstance(row, str) else [written(cell, decimal, group) for cell in row] for row in rows]
    width = max(len(row) for row in texts if not isinstance(row, str))
    if separator == "aligned":
        size = max(len(cell) for row in texts if not isinstance(row, str) for cell in row) + rng.choice([2, 3, 6])
        justify = rng.choice([str.ljust, str.rjust])
        lines = [row if isinstance(row, str) else "".join(justify(c, size) for c in row).rstrip() for row in texts]
    else:
        is_padded = rng.random() < 0.5  # as a spreadsheet saves it
        lines = []
        for row in texts:
            if is_padded and not (isinstance(row, str) and row.startswith("#")):
                row = [row] if isinstance(row, str) else row
                row = row + [""] * (width - len(row))
            is_line = isinstance(row, str)
            lines.append(row if is_line else separator.join(f'"{c}"' if separator in c else c for c in row))
    text = rng.choice(["\n", "\r\n", "\r"]).join(lines) + rng.choice(["", "\n"])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
    return "d.txt", text.encode(encoding)


def header_of(rng, names, factor):
    """The rows of a header. The viscosity's heading carries any `factor`."""
    symbols = [f"{name} {factor}".strip() if name == "mu" else name for name in names]
    units = [QUANTITIES[name][0] for name in names]
    form = rng.choice(["{} [{}]", "{} ({})", "{}, {}", "{}/({})", "[{}]", "({})", "{}"])
    if form.count("{}") == 2:
        rows = [[form.format(symbol, unit) for symbol, unit in zip(symbols, units, strict=True)]]
    else:
        rows = [symbols, [form.format(unit) for unit in units]]
    if rng.random() < 0.3:
        rows.insert(0, ["", *(rng.choice(["Liquid", "Vapor", "Measured"]) for _ in names[1:])])
    return rows


def saved_list(seed):
    """A list of some quantities, alone in its file or among other tables."""
    rng = random.Random(seed)
    separator = rng.choice(SEPARATORS)
    names = ["T", *rng.sample(list(QUANTITIES)[1:], rng.randint(1, 4))]
    factor = rng.choice(["", "", "x 10^5", "×10^5", "* 1e5"]) if "mu" in names else ""
    head = header_of(rng, names, factor)
    arrangement = rng.choice(["alone", "alone", "pages", "panels", "blocks", "captions", "among others", "abreast"])
    has_labels = arrangement != "panels" and rng.random() < 0.25
    if has_labels:
        named = len(head) - 1 - (head[-1][0][0] != "T")
        head = [["sample" if i == named else "", *row] for i, row in enumerate(head)]

    def body():
        count = rng.randint(2, 6)
        columns = [values_of(rng, name, count) for name in names]
        labels = [[rng.choice(LABELS) for _ in range(count)]] * has_labels
        if rng.random() < 0.3:
            columns[-1][rng.randrange(count)] = rng.choice(["-", "n/a"] + [""] * (separator != "aligned"))
        return [list(row) for row in zip(*labels, *columns, strict=True)]

    def gap():
        return [""] * rng.choice([0, 1, 1, 2])

    first, second = body(), body()
    title = [rng.choice(TITLES), *gap()] if rng.random() < 0.5 else []
    caption = rng.choice(CAPTIONS)
    wanted, keys, doubt = first, {}, ""
    if arrangement == "alone":
        rows = [*rng.choice([[], ["# Exported by the logger"]]), *title, *head, *first[:1], *gap(), *first[1:]]
    elif arrangement == "pages":
        rows, wanted = [*title, *head, *first, *gap(), *rng.choice([[], title]), *head, *second], first + second
    elif arrangement in ("panels", "abreast"):
        spacer = [""] * (arrangement == "abreast" or rng.random() < 0.5)
        second = second[: len(first)]
        rows = [left + spacer + right for left, right in zip(head + first, head + second, strict=False)]
        rows += first[len(second) :]
        if arrangement == "abreast" and separator != "aligned":
            rows.insert(0, [caption.format(1), *[""] * len(head[0]), caption.format(5)])
            wanted, keys, doubt = second, {"block": 2}, "several tables"
        else:
            rows, wanted = title + rows, first + second
    elif arrangement == "among others":
        other = ["Calibration", ["flask", "index"], *([Number(n), Number(n + 7)] for n in (1, 2))]
        rows = [*other, "", *title, *head, *first, "", "Reduction", ["run", "gamma1", "gamma2"], [Number(1)] * 3]
    else:
        if arrangement == "blocks":
            rows = [caption.format(1), *head, *first, *gap(), caption.format(5), *head, *second]
        else:
            apart = [""] if has_labels else gap()
            rows = [*title, *head, *apart, caption.format(1), *first, *apart, caption.format(5), *second]
        keys, wanted = rng.choice([({"block": 1}, first), ({"block": 2}, second), ({"block": [1, 2]}, first + second)])
        doubt = "several tables"
    if rng.random() < 0.3:
        rows += ["", rng.choice(NOTES)]
    units = {name: QUANTITIES[name][1] for name in names}
    if factor:
        units["mu"], doubt = "1e-5 Pa s", doubt or "has a factor"
    numbers = {name: [row[has_labels + i] for row in wanted] for i, name in enumerate(names)}
    numbers = {name: [cell if isinstance(cell, Number) else None for cell in cells] for name, cells in numbers.items()}
    return Saved(*save(rng, rows, separator), numbers, units, keys, doubt)


def saved_matrix(seed):
    """A matrix of h against T and p, alone in its file or above another. Its `numbers` are those of a list."""
    rng = random.Random(seed)
    down, across = (
        values_of(rng, "T", rng.randint(2, 5)),
        [Number(p) for p in rng.sample(range(1, 900), rng.randint(2, 4))],
    )
    form = rng.choice(["", "{:.0f} kPa", "p = {:.0f} kPa", "{:.0f}kPa"])
    corner = (
        rng.choice(["T [°C]", "T (°C)", "T/°C", "°C"]) if form else rng.choice(["T [°C] \\ p [kPa]", "T/°C\\p/kPa"])
    )
    heads = [[corner, *(form.format(p) if form else p for p in across)]]
    if not form and rng.random() < 0.4:
        heads = [["", "Pressure (kPa)"], ["T (°C)", *across]]
    factor = rng.choice(["", "", " x 10^3"])
    title = f"Enthalpy{factor} (kJ/kg)"
    bodies = [[values_of(rng, "h", len(across)) for _ in down] for _ in range(rng.choice([1, 1, 2]))]
    rows = []
    for number, body in enumerate(bodies, 1):
        rows += [f"Series {number}", title, *heads, *([T, *row] for T, row in zip(down, body, strict=True)), ""]
    numbers = {
        "T": [T for T in down for _ in across],
        "p": across * len(down),
        "h": [h for row in bodies[-1] for h in row],
    }
    units = {"T": "degC", "p": "kPa", "h": "1e-3 kJ/kg" if factor else "kJ/kg"}
    doubt = "several tables" if len(bodies) > 1 else "has a factor" if factor else ""
    return Saved(*save(rng, rows, rng.choice(SEPARATORS)), numbers, units, {"block": len(bodies)}, doubt)
