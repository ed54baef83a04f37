"""The same work done with other tools: `python rivals.py NAME SOURCE TARGET`."""

import csv
import json
import sys
from pathlib import Path


def _numbers(source):
    """The rows of a table's CSV file, header first, without the last two columns: `status` and `note`."""
    return [row[:-2] for row in csv.reader(Path(source).read_text("utf-8").splitlines())]


def weasyprint(source, target):
    """Print a CSV file to PDF as a plain HTML table."""
    from weasyprint import HTML

    lines = []
    for row in _numbers(source):
        cells = "".join(f"<td>{cell}</td>" for cell in row)
        lines.append(f"<tr>{cells}</tr>")
    header, *rows = lines
    HTML(string=f"<table style='font-size: 8pt'><thead>{header}</thead>{''.join(rows)}</table>").write_pdf(target)


def fluprodia(source, target):
    """Draw the p-h chart of R134a to SVG and PNG, with the isolines that a JSON file lists."""
    import matplotlib.pyplot as plt
    import numpy as np
    from fluprodia import FluidPropertyDiagram

    diagram = FluidPropertyDiagram("R134a")
    diagram.set_unit_system(T="°C", p="bar", h="kJ/kg", s="kJ/kgK")
    lines = {name: np.array(values) for name, values in json.loads(Path(source).read_bytes()).items()}
    diagram.set_isolines(T=lines["T"], s=lines["s"], vol=lines["v"], Q=lines["quality"], p=np.array([]), h=np.array([]))
    diagram.calc_isolines()
    figure, axes = plt.subplots(figsize=(9.5, 6))
    diagram.draw_isolines(figure, axes, "logph", x_min=150, x_max=550, y_min=0.5, y_max=100)
    figure.savefig(f"{target}.svg")
    figure.savefig(f"{target}.png", dpi=200)


if __name__ == "__main__":
    rivals = {"weasyprint": weasyprint, "fluprodia": fluprodia}
    name, source, target = sys.argv[1:]
    rivals[name](source, target)
