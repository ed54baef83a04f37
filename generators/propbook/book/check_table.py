"""The table of a model against published values: what each check found, and what may be claimed from that."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from propbook.book.model_tables import model_table
from propbook.compute.columns import number_column, sentence_column, text_column
from propbook.compute.text.captions import Captions
from propbook.compute.text.parameters import capitalized
from propbook.compute.text.wording import Wording
from propbook.compute.verification import Outcome
from propbook.core.messages import listed
from propbook.core.richtext import Rich, joined, rich
from propbook.core.rounding import Precision, decimals_of, shortest, typeset
from propbook.core.status import Remark, Status
from propbook.document.item import Item
from propbook.document.table import Column, Table
from propbook.spec.planning.verification import CheckPlan, VerificationPlan

HOW_TO_READ_CHECKS = (
    "The comparison below is computed each time the book is built. An input went into the model as it stands, and a "
    "fitted value was used to adjust it, so neither is an independent test. A predicted value had no part in making "
    "the model.",
    "Agreement is claimed only against a source’s own yardstick: the uncertainty that it states or, for a value that "
    "it computed or rounded, one unit in the last digit. Where we know of neither, the deviations are given and no "
    "claim is made. Each check also has a tolerance, which is there to catch a change in the model and is no claim of "
    "accuracy. A check that is past it is marked as a known disagreement, with a note, or else as failing.",
)

_DIGITS = 2
_NUMBERS = ("none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_UNDEFINED = (Remark(Status.NONE, "The model lacks a value, or a published value of zero has no percentage."),)


def checks_table(plan: VerificationPlan, outcomes: Sequence[Outcome], captions: Captions) -> Table:
    """The table of a model against published values. Each known disagreement points to a numbered note.

    Its CSV file has a column for each fact. The pages put those that take few words into the sentences.
    """
    known = list(dict.fromkeys(outcome.plan.disagreement for outcome in outcomes if outcome.verdict == "known"))
    columns = [
        number_column("number", "No.", [str(number) for number in range(1, len(outcomes) + 1)]),
        sentence_column("check", "Quantity, source and state", [_description(o, captions.wording) for o in outcomes]),
        text_column("role", "Role", [outcome.plan.role for outcome in outcomes]),
        number_column("count", "Count", [str(len(outcome.rows)) for outcome in outcomes]),
        _deviation_column("bias", "Bias", [_written(o.bias, o) for o in outcomes]),
        _deviation_column("mean", "Mean", [_written(o.mean, o) for o in outcomes]),
        _deviation_column("largest", "Largest", [_written(o.largest, o) for o in outcomes]),
        text_column("basis", "", [_percent_sign(outcome) for outcome in outcomes]),
        number_column("yardstick", "Yardstick", [shortest(o.yardstick_at_worst, _DIGITS) for o in outcomes], blank=()),
        text_column("yardstick_basis", "", [_percent_sign(o) if o.plan.yardstick else "" for o in outcomes]),
        sentence_column("result", "Result", [rich(_result(outcome, known)) for outcome in outcomes]),
    ]
    notes = [*plan.notes, *(f"({number}) {reason}" for number, reason in enumerate(known, 1))]
    title = f"{capitalized(plan.in_words)} against published values"
    table = model_table(plan, "verification", columns, captions, title=title, notes=notes)

    def item(notes_on_columns: Sequence[str]) -> Item:
        all_notes = (*map(rich, notes_on_columns), *table.item.notes)
        return replace(table.item, conditions=rich(_findings_in_words(outcomes)), notes=all_notes)

    flat = replace(table, item=item(_notes_on_columns(outcomes)), unprinted=_columns_for_programs(outcomes))
    printed = _printed_columns(flat, outcomes, known, captions.wording)
    return replace(table, item=item(_notes_on_printed_columns(outcomes)), columns=printed, flat=flat)


def _printed_columns(
    flat: Table, outcomes: Sequence[Outcome], known: Sequence[str], wording: Wording
) -> tuple[Column, ...]:
    """The columns of the page. A check of one value has no bias or mean there, since they would repeat it."""
    descriptions = [_description(outcome, wording, with_count=True) for outcome in outcomes]
    columns = [flat.named("number"), sentence_column("check", "Quantity, source and state", descriptions)]
    has_several = [len(outcome.rows) > 1 for outcome in outcomes]
    if any(has_several):
        for column in (flat.named("bias"), flat.named("mean")):
            cells = tuple(cell if kept else "" for cell, kept in zip(column.cells, has_several, strict=True))
            remarks = tuple(own if kept else () for own, kept in zip(column.remarks, has_several, strict=True))
            columns.append(replace(column, cells=cells, remarks=remarks))
        columns.append(flat.named("largest"))
    else:
        columns.append(replace(flat.named("largest"), heading=replace(flat.named("largest").heading, symbol=())))
    columns[2:] = map(_without_long_zeros, columns[2:])
    if any(flat.named("basis").cells):
        columns.append(flat.named("basis"))
    results = [rich(_role_and_result(outcome, known)) for outcome in outcomes]
    return (*columns, sentence_column("result", "Role and result", results))


def _without_long_zeros(column: Column) -> Column:
    """Deviations with the same digits, and a power of ten in place of four or more leading zeros."""
    cells = []
    for cell in column.cells:
        if cell.lstrip("-").startswith("0.0000"):
            cell = f"{Decimal(cell):e}" if float(cell) else "0"
        cells.append(cell)
    return replace(column, cells=tuple(cells))


def _role_and_result(outcome: Outcome, known: Sequence[str]) -> str:
    """A check's role, and what it found: "Predicted; all within the last digit, 0.001"."""
    parts = [outcome.plan.role.capitalize()]
    if outcome.verdict != "pass":
        parts.append(_miss(outcome, known))
    if yardstick := outcome.plan.yardstick:
        finding = f"{_finding(outcome).removesuffix(yardstick.kind)}the {yardstick.kind}"
        size = typeset(shortest(outcome.yardstick_at_worst, _DIGITS))
        parts.append(f"{finding}, {size}{_percent_sign(outcome)}" if size else finding)
    return "; ".join(parts)


def _counted(count: int) -> str:
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def _findings_in_words(outcomes: Sequence[Outcome]) -> str:
    """What a model's checks found, as the line under the table's title says it."""
    findings: Counter[str] = Counter(outcome.finding for outcome in outcomes)
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    total, values = len(outcomes), sum(len(outcome.rows) for outcome in outcomes)
    judged = [each for each in ("within", "partly within", "outside") if findings[each]]
    scope = f" on {_counted(values)} values" if values > total else ""
    checks = f"{_counted(total)} checks{scope}"
    if len(findings) == 1:
        subject = {1: f"The one check{scope}", 2: f"Both checks{scope}"}.get(total, f"All {checks}")
        if judged:
            first = f"{subject} {'lies' if total == 1 else 'lie'} {judged[0]} the source’s yardstick."
        else:
            first = f"No source gives a yardstick for {subject.lower() if total == 1 else f'these {checks}'}."
    else:
        count = findings[judged[0]]
        parts = [f"{_counted(count)} {'lies' if count == 1 else 'lie'} {judged[0]} the source’s yardstick"]
        parts += [f"{_counted(findings[each])} {each} it" for each in judged[1:]]
        first = f"Of {checks}, {listed(parts)}"
        if rest := findings["no claim"]:
            first += "; the other has none" if rest == 1 else "; the rest have none"
        first += "."
    if total == 1:
        words = {"pass": "It holds its tolerance.", "known": "It is a known disagreement.", "fail": "It fails."}
        return f"{first} {words[outcomes[0].verdict]}"
    failures = f"{_counted(verdicts['fail'])} {'fail' if verdicts['fail'] > 1 else 'fails'}"
    if count := verdicts["known"]:
        known = f"{_counted(count)} {'is a known disagreement' if count == 1 else 'are known disagreements'}"
        if count == total:
            return f"{first} {'Both' if total == 2 else 'All'} are known disagreements."
        return f"{first} {capitalized(known)}, and {failures}."
    return f"{first} {capitalized(failures)}."


def _columns_for_programs(outcomes: Sequence[Outcome]) -> tuple[Column, ...]:
    """Both values at each check's largest deviation, their difference, and the tolerance."""
    published, computed = zip(*map(_values_at_worst, outcomes), strict=True)
    return (
        number_column("published", "", published),
        number_column("computed", "", computed),
        number_column("difference", "", [_written(outcome.largest, outcome) for outcome in outcomes]),
        number_column("tolerance", "", [shortest(outcome.plan.tolerance.size, 3) for outcome in outcomes]),
    )


def _values_at_worst(outcome: Outcome) -> tuple[str, str]:
    """The published value at a check's largest deviation, and the computed one with a further decimal."""
    published = outcome.plan.published.numbers.written[outcome.rows[outcome.worst]]
    return published, Precision(decimals_of(published) + 1).write(outcome.computed[outcome.worst])


def checks_summary(outcomes: Sequence[Outcome]) -> str:
    """For the terminal: the counts of a model's checks by what they found, and of those past their tolerance."""
    findings = Counter(outcome.finding for outcome in outcomes)
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    values = sum(len(outcome.rows) for outcome in outcomes)
    sentences = [f"Checks:\u00a0{len(outcomes)}, on {values}\u00a0{'value' if values == 1 else 'values'}."]
    judged = [f"{findings[each]}\u00a0{each}" for each in ("within", "partly within", "outside") if findings[each]]
    if judged:
        sentences.append(f"By the source’s yardstick: {', '.join(judged)}.")
    counts = {"Without a yardstick": findings["no claim"], "Known disagreements": verdicts["known"]}
    sentences += [f"{words}:\u00a0{count}." for words, count in counts.items() if count]
    return " ".join([*sentences, f"Failures:\u00a0{verdicts['fail']}."])


def tolerance_text(plan: CheckPlan) -> str:
    """A check's tolerance with its unit, such as `0.5 K` or `5% on the mean`."""
    size = shortest(plan.tolerance.size, 3)
    text = f"{typeset(size)}%" if plan.tolerance.relative else plan.published.field.unit.with_number(size)
    return f"{text} on the mean" if plan.mean else text


def _notes_on_columns(outcomes: Sequence[Outcome]) -> list[str]:
    unit = "Deviations and yardsticks are in the source’s unit"
    if any(outcome.plan.tolerance.relative for outcome in outcomes):
        unit += ", or in percent of the published value where a line has %"
    notes = [
        "Each line gives this book’s value against the published one, and a deviation is the first less the second. "
        f"The bias is the average deviation, and the mean is the average size. {unit}. Tables are cited by the "
        "source’s own numbers."
    ]
    if any(o.plan.yardstick and not np.allclose(o.yardsticks, o.yardstick_at_worst, atol=0) for o in outcomes):
        notes.append("Each value is held to its own yardstick. The one printed is that at the largest deviation.")
    return notes


def _notes_on_printed_columns(outcomes: Sequence[Outcome]) -> list[str]:
    sentences = [
        "Each line gives this book’s value against the published one; a deviation is the first less the second."
    ]
    if any(len(outcome.rows) > 1 for outcome in outcomes):
        sentences.append("The bias is the average deviation, and the mean is the average size.")
    in_percent = " unless marked %" if any(outcome.plan.tolerance.relative for outcome in outcomes) else ""
    sentences.append(f"Deviations and yardsticks are in the source’s unit{in_percent}.")
    if not all(outcome.plan.yardstick for outcome in outcomes):
        sentences.append("Where a result names no yardstick, no claim is made.")
    sentences.append("Tables are cited by the source’s own numbers.")
    return [" ".join(sentences), *_notes_on_columns(outcomes)[1:]]


def _percent_sign(outcome: Outcome) -> str:
    return "%" if outcome.plan.tolerance.relative else ""


def _deviation_column(name: str, word: str, cells: Sequence[str]) -> Column:
    """One of the columns that stand together under the head "Deviation"."""
    column = number_column(name, "Deviation", cells, blank=_UNDEFINED)
    return replace(column, heading=replace(column.heading, symbol=rich(word)))


def _written(statistic: float, outcome: Outcome) -> str:
    """One of a check's statistics, to the decimal place that gives its mean two digits."""
    if not math.isfinite(statistic):
        return ""
    if abs(outcome.largest) <= outcome.noise:
        return "0"
    mean = Precision(digits=_DIGITS).write(outcome.mean)
    if "e" in mean:
        return Precision(digits=_DIGITS).write(statistic)
    return Precision(decimals_of(mean)).write(statistic)


def _description(outcome: Outcome, wording: Wording, *, with_count: bool = False) -> Rich:
    """The check's quantity, its source, and the state and both values at its largest deviation."""
    plan, yardstick = outcome.plan, outcome.plan.yardstick
    unit = plan.published.field.unit
    wording.uses(unit)
    source = wording.text(plan.source)
    if yardstick and len(yardstick.terms) > 1:
        terms = [(term.unit or unit).with_number(term.written) for term in yardstick.terms]
        source = rich(source, f", ±({' + '.join(terms)})")
    return rich(wording.text(plan.title), ". ", source, ". ", _worst(outcome, wording, with_count))


def _worst(outcome: Outcome, wording: Wording, with_count: bool) -> Rich:
    """The sentence that gives the state of the largest deviation, with the two values there."""
    plan, row = outcome.plan, outcome.rows[outcome.worst]
    state = joined(", ", [wording.heading(each.field).equals(each.numbers.written[row]) for each in plan.inputs])
    published, computed = _values_at_worst(outcome)
    ours = typeset(computed) or ("no value" if state else "No value")
    values = rich(ours, f" against {plan.published.field.unit.with_number(published)}.")
    if not state:
        return values
    largest = f"Largest of {len(outcome.rows)} at" if with_count else "Largest at"
    return rich("At" if len(outcome.rows) == 1 else largest, " ", state, ": ", values)


def _finding(outcome: Outcome) -> str:
    """How many of a check's values are within the source's yardstick, in words."""
    if outcome.plan.yardstick is None:
        return "no claim"
    kind, count = outcome.plan.yardstick.kind, len(outcome.rows)
    if outcome.finding == "partly within":
        return f"{outcome.within.sum()} of {count} within {kind}"
    return f"{outcome.finding} {kind}" if count == 1 else f"all {outcome.finding} {kind}"


def _result(outcome: Outcome, known: Sequence[str]) -> str:
    """What a check found, after any word that it is past its tolerance. `known` are the table's numbered notes."""
    if outcome.verdict == "pass":
        return _finding(outcome)
    miss = _miss(outcome, known)
    return f"{miss}; {_finding(outcome)}" if outcome.plan.yardstick else miss


def _miss(outcome: Outcome, known: Sequence[str]) -> str:
    """The words for a check that is past its tolerance."""
    if outcome.verdict == "known":
        return f"known disagreement\u00a0({known.index(outcome.plan.disagreement) + 1})"
    return f"FAILS its tolerance of {tolerance_text(outcome.plan)}"
