"""Checks what only the whole book can show: that every mention has a target and every name is used once."""

import re
from collections.abc import Iterator, Sequence

from propbook.book.plan import BookPlan
from propbook.core.errors import InputError, Problem, suggest
from propbook.core.units import parse_amount
from propbook.spec.files.instances import merged
from propbook.spec.files.mentions import CELL, RESULT, Mention


def crosscheck(book: BookPlan, mentions: Sequence[Mention]) -> None:
    """Raises InputError with every mistake found. `mentions` are those in YAML files; the prose carries its own."""
    problems = [*_impossible_items(book), *_clashes_with_results(book)]
    model_parts = [name for plan in book.verifications for name in plan.parts()]
    if len(set(model_parts)) < len(model_parts):
        problems.append(Problem("a model is under 'models' twice. Give its range and verification in one chapter."))

    targets = [*book.references, *model_parts]
    # On many disks, files whose names differ only in letter case are one.
    folded_parts = {name.casefold() for name in model_parts}
    names = [(item.header.id, item.header.location) for item in book.items]
    names += [label for prose in book.prose for label in prose.labels]
    for name, location in names:
        if name in targets or name.casefold() in folded_parts or re.fullmatch(r"(chapter|section)-[0-9-]+", name):
            message = f"the name '{name}' is already that of an item, equation, reference or chapter. Choose another."
            problems.append(Problem(message, location))
        targets.append(name)

    in_prose = [mention for prose in book.prose for mention in prose.mentions]
    for mention in (*mentions, *in_prose):
        try:
            _check_mention(mention, book, targets, is_in_prose=mention in in_prose)
        except InputError as error:
            problems += [Problem(problem.message, mention.location) for problem in error.problems]
    if problems:
        raise InputError(*merged(problems))


def _check_mention(mention: Mention, book: BookPlan, targets: Sequence[str], *, is_in_prose: bool) -> None:
    if cell := CELL.fullmatch(mention.value):
        if not is_in_prose:
            raise InputError("only prose can quote a table's cell. Move this to a Markdown file.")
        _check_cell(book, cell[1], cell[2])
    elif (result := RESULT.fullmatch(mention.value)) and _is_no_amount(result[1], book):
        if not is_in_prose:
            raise InputError("only prose can quote a table's result. Move this to a Markdown file.")
        _check_result(book, result[1], result[2])
    elif mention.value:
        parse_amount(mention.value)
    elif mention.key not in targets:
        raise InputError(f"no item, equation or reference is '{mention.key}'. {suggest(mention.key, targets)}")


def _is_no_amount(start: str, book: BookPlan) -> bool:
    """Whether the text before a point is meant as an item's ID, and not as the start of an amount like `2 Pa.s`."""
    return not start[0].isdigit() or any(plan.header.id == start for plan in book.tables)


def _result_names(book: BookPlan) -> dict[str, list[str]]:
    """The names of each table's results, by its ID."""
    return {plan.header.id: plan.result_names for plan in book.tables}


def _check_result(book: BookPlan, item: str, name: str) -> None:
    results = _result_names(book)
    if item not in results:
        raise InputError(f"the book has no table '{item}'. {suggest(item, results)}")
    if name not in results[item]:
        columns = next(plan.quotable_columns for plan in book.tables if plan.header.id == item)
        hint = f"For a cell, add its row: {item}.{name}.1." if name in columns else suggest(name, results[item])
        raise InputError(f"the table {item} has no result '{name}'. {hint}")


def _clashes_with_results(book: BookPlan) -> Iterator[Problem]:
    owners = {f"{item}-results".casefold(): item for item, names in _result_names(book).items() if names}
    for header in (item.header for item in book.items):
        if owner := owners.get(header.id.casefold()):
            message = f"the results of {owner} are written to data/{header.id}.csv. Rename this item's file."
            yield Problem(message, header.location)


def _impossible_items(book: BookPlan) -> Iterator[Problem]:
    for item in book.items:
        if message := item.why_impossible():
            yield Problem(message, item.header.location)


def _check_cell(book: BookPlan, item: str, column: str) -> None:
    tables = {plan.header.id: plan for plan in book.tables}
    if item not in tables:
        raise InputError(f"the book has no table '{item}'. {suggest(item, tables)}")
    names = tables[item].quotable_columns
    if column not in names:
        raise InputError(f"the table {item} has no column '{column}'. {suggest(column, names)}")
