"""Checks the `results` of a table of states: formulas over the values at those states, such as `h[1] - h[4]`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from propbook.core.errors import InputError, suggest
from propbook.items.table import schema
from propbook.items.table.plan import ResultsPlan, TablePlan
from propbook.items.table.state_values import StateValue, StateValues
from propbook.models.base import Model
from propbook.models.formula.syntax import parse, split_subscript
from propbook.models.formula.tex import with_subscript
from propbook.models.wrappers.derived import Operand
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.quantities import word_as_tex
from propbook.spec.planning.fields import Field, styled
from propbook.spec.planning.formulas import FormulaTerm, WrittenFormula, derive, quantity_terms
from propbook.spec.planning.states import StatePlan


def plan_results(spec: schema.Table, table: TablePlan, labels: Sequence[str], place: Place) -> ResultsPlan:
    """The results of a planned table, whose states the spec calls by these `labels`. Raises InputError."""
    assert table.model
    terms = _row_terms(table.model, [column for column in table.columns if isinstance(column, Field)])
    mistakes = Mistakes()
    values: dict[str, StateValue] = {}
    names: dict[str, FormulaTerm] = {}
    references: dict[str, list[str]] = {}
    for name, result in spec.results.items():
        at = place["results"][name]
        with mistakes.gathered(), at["formula"].blamed():
            _check_name(name, spec, at)
            references[name] = _references(result.formula, [*spec.results, *spec.constants], terms, labels[0])
            for reference in references[name]:
                quantity, label = split_subscript(reference)
                position = _position(reference, label, labels)
                term = _term_at(table.model, table.states[position], terms, quantity)
                values[reference] = StateValue(term.operand.quantity, position)
                operand = Operand(reference, term.operand.molar)
                names[reference] = replace(term, operand=operand, symbol=_symbol_at(term.symbol, label))
    mistakes.raise_if_any()

    formulas = [
        WrittenFormula(name, key=name, spec=result, place=place["results"][name], names=names)
        for name, result in spec.results.items()
    ]
    model, fields = derive(
        StateValues(table.model, table.states, values),
        formulas,
        spec.constants,
        place["constants"],
        other_formulas=[column.formula for column in spec.columns.values() if column.formula],
    )
    shown = []
    for name, result in spec.results.items():
        with mistakes.gathered():
            shown.append(styled(fields[name], result, place["results"][name]))
        if not fields[name].unit.dimension:
            _warn_if_not_as_printed(references[name], model, table, place["results"][name]["formula"])
    mistakes.raise_if_any()
    return ResultsPlan(model, tuple(shown), needs=tuple(dict.fromkeys(each.quantity for each in values.values())))


def _warn_if_not_as_printed(references: Sequence[str], model: Model, table: TablePlan, place: Place) -> None:
    """Warns of a ratio of two fluids' values, which is per kg, under a column that prints those values per mole."""
    for column in table.fields:
        used = [each for each in references if split_subscript(each)[0] == column.name == column.quantity.name]
        if column.molar and len({str(model.molar_mass(each, {})) for each in used}) > 1:
            place.warn(
                f"this takes {column.name} per kg, though the table prints it per mole. For the molar values, "
                f"give the column another name, with 'quantity: {column.name}', and use that."
            )


def _check_name(name: str, spec: schema.Table, place: Place) -> None:
    if not name.isidentifier():
        message = f"'{name}' cannot name a result. Use letters, digits and underscores, and put words in its 'label'."
        raise place.error(message, at_key=True)
    if name in (*spec.columns, "state", "status", "note"):
        raise place.error(f"the table already has a column '{name}'. Give this result another name.", at_key=True)


def _row_terms(model: Model, columns: Sequence[Field]) -> dict[str, FormulaTerm]:
    """What each name stands for within one row: a quantity of the model, or a column of numbers."""
    terms = {name: term for name, term in quantity_terms(model).items() if name.isidentifier()}
    for column in columns:
        if column.quantity.is_text or column.relative_to:
            continue
        if column.quantity.name == column.name:
            terms[column.name] = replace(terms[column.name], symbol=column.symbol or word_as_tex(column.name))
        else:
            terms[column.name] = FormulaTerm.of(column)
    return terms


def _references(formula: str, plain_names: Sequence[str], terms: Mapping[str, FormulaTerm], example: str) -> list[str]:
    """The values at states that a formula uses, such as `h[1]`. Raises InputError for one that names no state."""
    tree = parse(formula, [*plain_names, *terms], any_subscript=True)
    names = [node.text for node in tree.walk() if node.kind == "name" and node.text not in plain_names]
    for name in names:
        if name in terms:
            raise InputError(f"{name} has a value at each state. Say at which, as in {name}[{example}].")
    return [name for name in names if name.endswith("]")]


def _position(reference: str, label: str, labels: Sequence[str]) -> int:
    if label not in labels:
        raise InputError(
            f"the formula uses {reference}, but no state has the label '{label}'. {suggest(label, labels)}"
        )
    return labels.index(label)


def _term_at(model: Model, state: StatePlan, terms: Mapping[str, FormulaTerm], name: str) -> FormulaTerm:
    """The term for a quantity or a column. Raises InputError unless the state has a number for it."""
    if name not in terms:
        raise InputError(f"the states have no number '{name}'. {suggest(name, terms)}")
    own = model.chosen(state.member)
    term = terms[name]
    own.check_output(term.operand.quantity, own.form_for(state.form.inputs))
    return replace(term, zero=own.quantities[term.operand.quantity].zero)


def _symbol_at(symbol: str, label: str) -> str:
    r"""A TeX symbol with a state's label as its subscript, or after the one that it has.

    >>> print(_symbol_at("h", "2s"), _symbol_at("c_p", "Pump #1"))
    h_{\text{2s}} c_{p,\text{Pump 1}}
    """
    words = " ".join(re.findall(r"(?:[^\W_]|[.′*+-])+", re.sub(r"[$_{}\\]", "", label).replace("'", "′")))
    return with_subscript(symbol, words)
