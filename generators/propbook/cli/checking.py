"""`propbook check`."""

from pathlib import Path

from propbook.cli.terminal import print_warnings
from propbook.spec.book import Loader
from propbook.spec.feasibility import refused_states


def run_check(spec: str, root: Path | None, plugins: list[Path]) -> None:
    plan = Loader(plugins).load(spec, root)
    print_warnings(plan.warnings)
    for table in plan.tables:
        if reasons := refused_states(table)[0]:
            print_warnings([f"{table.header.id}: some of its rows will have no value. {reasons}"])
    print(f"{spec} is valid. Tables: {len(plan.tables)}. Charts: {len(plan.items) - len(plan.tables)}.")
