"""Computes a table of single states, such as a worked example or a cycle, with its results."""

from collections.abc import Sequence
from dataclasses import replace

from propbook.compute.columns import text_column
from propbook.compute.states import evaluate_states
from propbook.compute.text.captions import Captions
from propbook.compute.text.credits import formula_notes, sentence
from propbook.compute.text.inputs import write_inputs
from propbook.compute.text.wording import Wording
from propbook.core.messages import _, in_sequence
from propbook.core.richtext import Rich, filled, from_tex, joined, plain, rich
from propbook.document.table import Table, TableResult
from propbook.items.table.columns import assembled_table, computed_column
from propbook.items.table.plan import ResultsPlan, TablePlan
from propbook.models.attribution import FormulaText
from propbook.spec.planning.fields import Field, Setting
from propbook.spec.planning.states import StatePlan


def states_table(plan: TablePlan, captions: Captions) -> Table:
    """The table, with a labelled row for each state. Inputs that all states share are stated under its title."""
    assert plan.model
    wording = captions.wording
    result = evaluate_states(plan.model, plan.states)
    fields = [column.in_system(wording.system) for column in plan.columns if isinstance(column, Field)]
    columns = [computed_column(field, result, wording) for field in fields]
    labels = text_column("state", plan.state_heading, [plain(wording.text(state.label)) for state in plan.states])
    results = _results(plan.results, wording) if plan.results else []
    table = assembled_table(replace(plan, fixed=_held_in_all(plan)), [labels], columns, captions, results)
    notes = _cycle_note(plan.states, wording)
    if plan.results:
        notes += _constants_note(plan.results, wording)
    if not notes:
        return table
    return replace(table, item=replace(table.item, notes=(joined(" ", notes), *table.item.notes)))


def _formula_of(results: ResultsPlan, name: str) -> FormulaText:
    return results.model.basis([name]).formulas[-1]  # it follows those that it uses


def _results(results: ResultsPlan, wording: Wording) -> list[TableResult]:
    names = [field.quantity.name for field in results.fields]
    values = results.model.result_of(lambda: results.model.compute({}, names), 1)
    found = []
    for field in results.fields:
        formula = _formula_of(results, field.quantity.name)
        column = computed_column(field.in_system(wording.system), values, wording)
        found.append(TableResult(column, from_tex(formula.right) or rich(formula.typed)))
    return found


def _constants_note(results: ResultsPlan, wording: Wording) -> list[Rich]:
    """The note that gives the constants in the results' formulas, or no note."""
    constants = [each for field in results.fields for each in _formula_of(results, field.quantity.name).constants]
    return formula_notes([FormulaText(left="", label="", right="", typed="", constants=tuple(constants))], wording)


def _cycle_note(states: Sequence[StatePlan], wording: Wording) -> list[Rich]:
    """A sentence for each state with a superheat, an efficiency or the like, which no column shows."""
    sentences = []
    for state in states:
        parts = [rich(_in_words(setting, wording)) for setting in state.cycle.settings]
        if state.cycle.efficiency and state.before is not None:
            inlet = states[state.before].label
            # Translators: {efficiency} is like "isentropic efficiency 0.8", and {label} names the state before.
            origin = (
                _("{efficiency} from state\u00a0{label}") if inlet[:1].isdigit() else _("{efficiency} from {label}")
            )
            parts[-1] = filled(origin, efficiency=parts[-1], label=wording.text(inlet))
        if parts:
            message = _("State\u00a0{label}: {settings}") if state.label[:1].isdigit() else _("{label}: {settings}")
            sentences.append(sentence(filled(message, label=wording.text(state.label), settings=joined(", ", parts))))
    return sentences


def _in_words(setting: Setting, wording: Wording) -> str:
    shown = setting.field.in_system(wording.system)
    (written,) = write_inputs(setting.field, [float(setting.written)], shown)
    return in_sequence([shown.label, shown.unit.with_number(written)])


def _held_in_all(plan: TablePlan) -> tuple[Setting, ...]:
    """The inputs that all of a table's states share, and that no column shows."""
    shown = {each.quantity.name for each in plan.columns if isinstance(each, Field)}
    first, *others = plan.states
    held = []
    for setting in first.settings:
        name = setting.field.name
        is_shifted = any(each.target == name and each.shift for state in others for each in state.carried)
        is_in_all = all(name in state.kept or setting in state.settings for state in others)
        if name not in shown and is_in_all and not is_shifted:
            held.append(setting)
    return tuple(held)
