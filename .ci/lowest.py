"""Prints each of propbook's dependencies at the lowest version that pyproject.toml allows, for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for dependency in project["dependencies"]:
    name, lowest = re.match(r"([\w.-]+)>=([\d.]+)", dependency).groups()
    print(f"{name}=={lowest}")
