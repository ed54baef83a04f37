"""`propbook verify`: the checks of the book's verification sections."""

import json
import math
import sys
from pathlib import Path
from typing import Any

from propbook.book.check_table import checks_summary, checks_table, tolerance_text
from propbook.cli.terminal import console, print_table, print_warnings
from propbook.compute.text.captions import Captions
from propbook.compute.text.wording import Wording
from propbook.compute.verification import Outcome, run_checks
from propbook.core.errors import CheckError, InputError
from propbook.core.richtext import plain
from propbook.spec.files.library import shipped_models
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.verification import VerificationPlan, plan_verification


def _finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _as_json(model: str, outcome: Outcome, wording: Wording) -> dict[str, Any]:
    """One check's entry in the output of `--json`, with every point that it compares."""
    plan = outcome.plan
    differences, agrees, yardsticks, within = outcome.differences, outcome.agrees, outcome.yardsticks, outcome.within
    points = []
    for i, row in enumerate(outcome.rows):
        inputs = {wording.heading(series.field).header: float(series.numbers.written[row]) for series in plan.inputs}
        points.append(
            {
                "inputs": inputs,
                "published": _finite_or_none(outcome.published[i]),
                "computed": _finite_or_none(outcome.computed[i]),
                "difference": _finite_or_none(differences[i]),
                "agrees": bool(agrees[i]),
                "yardstick": _finite_or_none(yardsticks[i]),
                "within_yardstick": bool(within[i]) if plan.yardstick else None,
            }
        )
    return {
        "model": model,
        "title": plain(wording.text(plan.title)),
        "source": plain(wording.text(plan.source)),
        "quantity": plan.published.field.name,
        "unit": plan.published.field.unit.name,
        "role": plan.role,
        "tolerance": plan.tolerance.size,
        "in_percent": plan.tolerance.relative,
        "tolerance_is_of_the_mean": plan.mean,
        "result": outcome.verdict,
        "disagreement": plain(wording.text(plan.disagreement)),
        "count": len(outcome.rows),
        "bias": _finite_or_none(outcome.bias),
        "mean": _finite_or_none(outcome.mean),
        "largest": _finite_or_none(outcome.largest),
        "yardstick_kind": plan.yardstick.kind if plan.yardstick else None,
        "count_within_yardstick": int(within.sum()) if plan.yardstick else None,
        "finding": outcome.finding,
        "worst": points[outcome.worst],
        "points": points,
    }


def _print_checks(plan: VerificationPlan, outcomes: list[Outcome], wording: Wording) -> None:
    """Print the book's table of one model's checks, with their tolerances, its notes and its summary."""
    table = checks_table(plan, outcomes, Captions(wording)).as_flat
    print(f"{plan.model.name}, version {plan.model.version}\n")
    heads = [plain(column.heading.symbol or column.heading.label) for column in table.columns]
    numeric = [head for head, column in zip(heads, table.columns, strict=True) if not column.is_text]
    cells_by_column = [column.cells for column in table.columns]
    tolerances = [tolerance_text(outcome.plan) for outcome in outcomes]
    print_table([*heads, "Tolerance"], zip(*cells_by_column, tolerances, strict=True), numeric=numeric)
    notes = [plain(note) for note in table.item.notes]
    console().print("", *notes, checks_summary(outcomes), "", sep="\n")


def run_verify(name: str | None, plugins: list[Path], as_json: bool) -> None:
    """Print how one model, or every shipped one, compares with published values. Raises CheckError if one fails."""
    loader = ModelLoader(plugins)
    names = [name] if name else shipped_models()
    plans = [plan_verification(loader.load(each, Path()), loader.context) for each in names]
    if name and not plans[0].checks:
        raise InputError(
            f"{name} has no published values to compare with. Name a 'verification' file in its model file."
        )
    print_warnings(loader.context.warnings)
    wording = Wording(loader.context.references)
    results = [(plan, run_checks(plan)) for plan in plans if plan.checks]
    verdicts = [outcome.verdict for _, outcomes in results for outcome in outcomes]
    failed = verdicts.count("fail")
    if as_json:
        checks = [_as_json(plan.model.name, outcome, wording) for plan, outcomes in results for outcome in outcomes]
        json.dump({"passed": not failed, "checks": checks}, sys.stdout, indent=1)
        print()
    else:
        for plan, outcomes in results:
            _print_checks(plan, outcomes, wording)
    if failed:
        raise CheckError(f"{failed} of the checks failed.")
