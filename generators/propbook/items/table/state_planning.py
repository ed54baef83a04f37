"""Checks a `table` spec whose rows are single `states`, each of which may have a model of its own."""

from collections.abc import Sequence
from dataclasses import replace

from propbook.core.messages import _, in_sequence
from propbook.items.table import schema
from propbook.items.table.column_planning import ColumnPlanner, PlannedColumns
from propbook.items.table.plan import TablePlan
from propbook.items.table.result_planning import plan_results
from propbook.items.table.sources import ColumnSources, column_models
from propbook.models.base import Model
from propbook.models.crossing import check_alike
from propbook.models.wrappers.alternatives import Alternatives
from propbook.models.wrappers.base import subjects_of
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.planning.fields import Field
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.item_models import ItemModels
from propbook.spec.planning.states import read_states


def plan_states_table(
    spec: schema.Table, header: ItemHeader, place: Place, models: ItemModels, mistakes: Mistakes
) -> TablePlan:
    """The plan for a table of single states."""
    if clashing := sorted(spec.model_fields_set & {"axes", "fixed", "file", "layout", "phases"}):
        message = f"'{clashing[0]}' cannot stand beside 'states', which give the rows."
        raise place[clashing[0]].error(message, at_key=True)
    of_columns = column_models(spec, models, place)
    of_states = _state_models(spec, models, place)
    distinct = list(dict.fromkeys(of_states))
    sources = [ColumnSources(main, of_columns) for main in distinct]
    members = [distinct.index(main) for main in of_states]
    wholes = []
    for index, member in enumerate(members):
        whole = sources[member].model
        if whole is None or (of_states[index] is None and len(distinct) > 1):
            raise place["states"][index].error("this state has no 'model'. Give it one, or give the table one.")
        wholes.append(whole)
    subjects = subjects_of([main for main in distinct if main]) if len(distinct) > 1 else []
    # With a row for each model, a row is labelled by its model unless it says otherwise.
    has_row_for_each = len(subjects) == len(members)
    written = [dict(state.model_extra or {}) for state in spec.states]
    if has_row_for_each:
        written = [{"label": subject} | state for subject, state in zip(subjects, written, strict=True)]
    states = read_states(wholes, written, place["states"], in_sequence=True)
    labels = [state.label for state in states]
    with mistakes.gathered():
        models.check_within([state.form for state in states if not state.point])

    planned = []
    for position, own in enumerate(sources):
        own_states = [state for state, member in zip(states, members, strict=True) if member == position]
        with place["states"].blamed():
            inputs = [setting.field for state in own_states for setting in state.settings]
            own.take_inputs(inputs, kept=[name for state in own_states for name in state.kept])
        forms = [state.form for state in own_states]
        planned.append(ColumnPlanner(spec, place, sources=own, forms=forms, data=None).plan(mistakes))
    plan = TablePlan(
        header=header, model=planned[0].model, columns=planned[0].columns, source=spec.source or "", states=states
    )
    if len(planned) == 1:
        return _with_results(plan, spec, labels, place)
    mistakes.raise_if_any()
    if not has_row_for_each:
        states = tuple(
            replace(
                state,
                label=state.label
                if subjects[member] in state.label
                else in_sequence([subjects[member], state.label], ", "),
            )
            for state, member in zip(states, members, strict=True)
        )
    model = Alternatives([each.model for each in planned if each.model], subjects)
    plan = replace(
        plan,
        model=model,
        columns=_shared_columns(planned, model, place["columns"]),
        states=tuple(replace(state, member=member) for state, member in zip(states, members, strict=True)),
        state_heading=_heading(distinct) if has_row_for_each else _("State"),
    )
    return _with_results(plan, spec, labels, place)


def _with_results(plan: TablePlan, spec: schema.Table, labels: Sequence[str], place: Place) -> TablePlan:
    """The plan with any results. After a mistake in a column they are left out, since they may use it."""
    if not spec.results or len(plan.columns) < len(spec.columns):
        return plan
    return replace(plan, results=plan_results(spec, plan, labels, place))


def _state_models(spec: schema.Table, models: ItemModels, place: Place) -> list[Model | None]:
    """The main model of each state: its own, or else the table's, if that has one."""
    mistakes = Mistakes()
    found: list[Model | None] = []
    for index, state in enumerate(spec.states):
        at = place["states"][index]
        with mistakes.gathered():
            if state.model:
                found.append(models.load(state.model, state.options, at))
            elif spec.model:
                found.append(models.load(spec.model, spec.options | state.options, at if state.options else place))
            else:
                found.append(None)
    mistakes.raise_if_any()
    return found


def _shared_columns(planned: Sequence[PlannedColumns], model: Alternatives, place: Place) -> tuple[Field, ...]:
    """The columns as fields of the model of all states. Raises InputError for one that differs from model to model."""
    columns = []
    for alike in zip(*(each.columns for each in planned), strict=True):
        fields = [each for each in alike if isinstance(each, Field)]
        first = fields[0]
        meanings = {(field.needs, field.unit.dimension, field.molar, field.quantity.is_difference) for field in fields}
        if len(meanings) > 1:
            message = f"{first.name} is not the same quantity in all the states' models. Give them tables of their own."
            raise place[first.name].error(message, at_key=True)
        with place[first.name].blamed(at_key=True):
            check_alike(first.name, list(zip(model.subjects, [each.quantity for each in fields], strict=True)))
        reference = first.relative_to and replace(first.relative_to, model=model)
        columns.append(replace(first, model=model, relative_to=reference))
    return tuple(columns)


def _heading(models: Sequence[Model | None]) -> str:
    are_fluids = all(model and {"T", "rho"} <= set(model.quantities) for model in models)
    return _("Fluid") if are_fluids else _("Model")
