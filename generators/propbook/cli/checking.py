"""`propbook check`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from propbook.book.loader import BookLoader, kinds_to_build
from propbook.book.plan import BookPlan
from propbook.cli.terminal import print_warnings
from propbook.core.errors import InputError, Problem
from propbook.core.unit_systems import System
from propbook.fitting.planning import plan_fit
from propbook.spec import schema
from propbook.spec.data.columns import open_mapped
from propbook.spec.files.access import confined, resolved
from propbook.spec.files.library import find_book, shipped_books, shipped_models
from propbook.spec.files.unit_forms import SYSTEMS
from propbook.spec.files.yamlfile import Mistakes, Place, read_yaml
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.modelfiles.registry import library_of
from propbook.spec.planning.verification import plan_verification
from propbook.spec.schema.validation import kind_of, validated


def run_check(spec: str, root: Path | None, plugins: list[Path]) -> None:
    """Load a spec of any kind, or a model by its name, with all that it names. Print its warnings and a summary."""
    if spec in shipped_books():
        _check_book(spec, root, plugins)
        return
    loader = ModelLoader(plugins)
    if spec in (*shipped_models(), *loader.plugins) or library_of(spec):
        summary = _check_model(spec, loader)
    else:
        path = find_book(spec, Path())
        kind = kind_of(read_yaml(path), [*kinds_to_build(), *_CHECKS])
        if kind not in _CHECKS:
            _check_book(spec, root, plugins)
            return
        # Such a file is often in a subfolder of its project, which is then the working folder.
        is_within = resolved(path).is_relative_to(resolved(Path()))
        with confined(path, root or (Path() if is_within else None)):
            summary = _CHECKS[kind](path, loader)
    print_warnings(loader.context.warnings)
    print(f"{spec} is valid. {summary}")


def _check_model(name: str, loader: ModelLoader) -> str:
    loaded = loader.load(name, Path())
    model, checks = loaded.model, plan_verification(loaded, loader.context).checks
    outputs = {name for form in model.forms for name in form.outputs if not model.quantities[name].is_text}
    return (
        f"Inputs: {len(model.input_names)}. Outputs: {len(outputs)}. Parameters: {len(model.definition.parameters)}. "
        f"Checks against published values: {len(checks)}."
    )


def _check_fit(path: Path, loader: ModelLoader) -> str:
    plan = plan_fit(path, loader)
    return f"Numbers to vary: {len(plan.unknowns)}. Data sets: {len(plan.sets)}. Points: {plan.point_count}."


def _check_verification(path: Path, loader: ModelLoader) -> str:
    """Checks its keys, and that its files have its columns. Its quantities depend on the model that names it."""
    mistakes = Mistakes()
    with loader.context.reading(path) as file:
        spec = validated(file, schema.Verification, mistakes)
        for index, check in enumerate(spec.checks):
            if check.file:
                with mistakes.gathered():
                    place = Place(file)["checks"][index]
                    data = open_mapped(check, [check.inputs, check.outputs], place)
                    with place.blamed():
                        for each in (*check.inputs.values(), *check.outputs.values()):
                            data.position(each.column)
    mistakes.raise_if_any()
    return f"Checks: {len(spec.checks)}. For their quantities and units, check the model that names this file."


def _check_references(path: Path, loader: ModelLoader) -> str:
    mistakes = Mistakes()
    with loader.context.reading(path) as file:
        spec = validated(file, schema.Bibliography, mistakes)
    mistakes.raise_if_any()
    return f"References: {len(spec.references)}."


# For each kind of spec that is neither a book nor an item, the function that checks it and says what it holds.
_CHECKS: dict[str, Callable[[Path, ModelLoader], str]] = {
    "model": lambda path, loader: _check_model(str(path), loader),
    "fit": _check_fit,
    "verification": _check_verification,
    "references": _check_references,
}


def _check_book(spec: str, root: Path | None, plugins: list[Path]) -> None:
    """Load a book or an item with all that it names, warn of rows that will have no value, and count its items.

    A spec with `si` and `us` forms is checked as written and in each system. What only a system shows says so.
    """
    mistakes = Mistakes()
    problems: set[Problem] = set()
    warnings: dict[str, str] = {}
    plans = []
    for system in (None, *SYSTEMS):
        loader = BookLoader(plugins, system)
        try:
            plans.append(loader.load(spec, root))
        except InputError as error:
            new = [problem for problem in error.problems if problem not in problems]
            problems.update(new)
            mistakes.add(InputError(*(replace(each, message=_in_system(each.message, system)) for each in new)))
        else:
            for warning in _warnings_of(plans[-1]):
                warnings.setdefault(warning, _in_system(warning, system))
        if not loader.depends_on_system:
            break
    mistakes.raise_if_any()
    print_warnings(list(warnings.values()))
    plan = plans[0]
    print(f"{spec} is valid. Tables: {len(plan.tables)}. Charts: {len(plan.items) - len(plan.tables)}.")


def _in_system(message: str, system: System | None) -> str:
    return f"{message} (With --units {system}.)" if system else message


def _warnings_of(plan: BookPlan) -> list[str]:
    warnings = list(plan.warnings)
    for table in plan.tables:
        if reasons := table.refusals().reasons:
            warnings.append(f"{table.header.id}: some of its rows will have no value. {reasons}")
    return warnings
