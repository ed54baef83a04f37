"""`propbook fit`."""

from collections.abc import Sequence
from pathlib import Path

from propbook.cli.fit_files import check_destination, write_fit
from propbook.cli.terminal import print_warnings
from propbook.core.rounding import shortest
from propbook.fitting.deviations import FitDeviations, written_standard_error
from propbook.fitting.planning import plan_fit
from propbook.fitting.solving import FitResult, solve
from propbook.spec.modelfiles.loader import ModelLoader

_PRINTED_DIGITS = 7


def _print_rows(rows: Sequence[Sequence[str]]) -> None:
    """Print rows in columns that are aligned on the left, and then an empty line."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
    print()


def _parameter_rows(fit: FitResult) -> list[list[str]]:
    plan = fit.plan
    rows = [["Parameter", "Before", "Fitted", "Standard error", "Unit"]]
    for unknown, value, error in zip(plan.unknowns, fit.values.tolist(), fit.standard_errors.tolist(), strict=True):
        before = shortest(unknown.old, _PRINTED_DIGITS)
        fitted = shortest(value, _PRINTED_DIGITS)
        unit = plan.model.definition.parameters[unknown.parameter].unit.name
        rows.append([unknown.label, before, fitted, written_standard_error(error), unit])
    return rows


def _residual_rows(fit: FitResult) -> list[list[str]]:
    rows = [["Residuals of", "Points", "RMS before", "Largest before", "RMS after", "Largest after"]]
    for part, (data, target) in enumerate(fit.plan.targets):
        row = [f"{target.name} in {data.label}" if len(fit.plan.sets) > 1 else target.name, str(target.point_count)]
        for computed in (fit.before, fit.after):
            deviations = FitDeviations(fit, [part], computed)
            row += [deviations.written_rms, deviations.written_largest]
        rows.append(row)
    if fit.chi_square:
        chi_squares = ["" if each is None else shortest(each, 4) for each in fit.statistics.chi_squares]
        rows = [[*row, cell] for row, cell in zip(rows, ["Chi-square", *chi_squares], strict=True)]
    return rows


def _chi_square_line(fit: FitResult) -> str:
    if fit.chi_square is None:
        return f"Degrees of freedom: {fit.statistics.freedom}. There is no chi-square, since no 'uncertainty' is given."
    chi_square, freedom = fit.chi_square
    line = f"Chi-square: {shortest(chi_square, 4)} on {shortest(freedom)} degrees of freedom"
    return f"{line}; reduced chi-square: {shortest(chi_square / freedom, 3)}." if freedom else f"{line}."


def run_fit(spec: Path, output: Path, plugins: list[Path]) -> None:
    """Run the fit in `spec`, write its model file and charts, and print its parameters and residuals."""
    loader = ModelLoader(plugins)
    plan = plan_fit(spec, loader)
    check_destination(plan, output)
    fit = solve(plan)
    written = write_fit(fit, output, loader)
    _print_rows(_parameter_rows(fit))
    _print_rows(_residual_rows(fit))
    print(f"{_chi_square_line(fit)}\n")
    print_warnings([*loader.context.warnings, *fit.warnings])
    print("Wrote")
    for path in written:
        print(f"  {path}")
