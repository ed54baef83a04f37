"""Checks a `diagram` spec."""

from dataclasses import replace

from propbook.core.errors import InputError, suggest
from propbook.items.diagram import schema
from propbook.items.diagram.plan import DiagramPlan
from propbook.items.diagram.space import StateSpace
from propbook.items.diagram.state_planning import diagram_model, read_process
from propbook.items.diagram.types import TYPES
from propbook.models.base import Model
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.axes import Axis, axis_field, read_fixed, read_values
from propbook.spec.planning.fields import Field, Setting, field_at
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.sides import ScalePlan, read_limits
from propbook.spec.schema import common


def plan_diagram(
    spec: schema.Diagram, header: ItemHeader, place: Place, models: ModelLoader, mistakes: Mistakes
) -> DiagramPlan:
    """The plan for a `diagram` spec. Raises InputError with what is wrong with it."""
    kind = TYPES[spec.type]
    spec = kind.space.with_defaults(spec)
    model = diagram_model(spec, place, models)
    with place["model"].blamed():
        kind.space.check(model)
    fixed = _read_fixed(model, spec, place["fixed"])
    sides = []
    for name, key in zip(kind.sides, ("horizontal", "vertical"), strict=True):
        with mistakes.gathered():
            field = kind.space.customary(model, name, spec.units)
            sides.append(_read_side(field, kind.space, getattr(spec, key), place[key]))
    families = _read_families(model, spec, place["isolines"], mistakes)
    states, path = read_process(spec, model, place, models, mistakes)
    for index, state in enumerate(states):
        if not set(kind.sides) <= {*state.form.inputs, *state.form.outputs}:
            mistakes.add(place["states"][index].error("a state on a diagram needs two inputs, such as T and p."))
    mistakes.raise_if_any()
    others = [name for name in kind.space.quantities if name not in kind.sides]
    read_off = [families.get(name) or kind.space.customary(model, name, spec.units) for name in others]
    return DiagramPlan(
        header=header,
        model=model,
        type=spec.type,
        fixed=fixed,
        horizontal=sides[0],
        vertical=sides[1],
        families=tuple(families.values()),
        states=states,
        path=path,
        size=spec.size,
        read_off=tuple(each.field if isinstance(each, Axis) else each for each in read_off),
        asked=frozenset(families) & frozenset(spec.isolines),
    )


def _read_fixed(model: Model, spec: schema.Diagram, place: Place) -> tuple[Setting, ...]:
    """The input that the whole diagram holds constant, if its type has one."""
    allowed = TYPES[spec.type].space.fixed_inputs()
    if spec.fixed and not allowed:
        raise place.error(f"a {spec.type} diagram holds nothing fixed. Remove this.", at_key=True)
    if len(spec.fixed) > 1 or not set(spec.fixed) <= set(allowed):
        raise place.error(f"this diagram holds just {' or '.join(allowed)} fixed. Give one of those.", at_key=True)
    mistakes = Mistakes()
    fixed = read_fixed(model, spec.fixed, place, mistakes)
    mistakes.raise_if_any()
    for setting in fixed:
        limits, quantity = model.ranges[setting.field.name], setting.field.quantity
        if not limits.low <= setting.si <= limits.high:
            span = f"{quantity.quote(limits.low)} to {quantity.quote(limits.high)}"
            raise place[quantity.name].error(
                f"the model has {quantity.name} only from {span}. Give a value within that."
            )
    return fixed


def _read_families(model: Model, spec: schema.Diagram, place: Place, mistakes: Mistakes) -> dict[str, Axis | Field]:
    """The families of isolines by name: the usual ones for the type, with what `isolines` adds, changes or removes."""
    kind = TYPES[spec.type]
    possible = [name for name in kind.space.families_of(model) if name not in kind.sides]
    families: dict[str, Axis | Field] = {
        name: kind.space.customary(model, name, spec.units) for name in kind.families if name in possible
    }
    for name, values in spec.isolines.items():
        with mistakes.gathered():
            at = place[name]
            if name not in possible:
                message = f"a {spec.type} diagram has no isolines of '{name}'. {suggest(name, possible)}"
                raise at.error(message, at_key=True)
            gives_values = bool(values.model_fields_set - {"unit"})
            if values.values in (["none"], ["false"]):
                families.pop(name, None)
            elif gives_values:
                families[name] = _read_isolines(model, name, values, at)
            elif values.unit is not None:
                families[name] = field_at(model, model.quantities[name], values.unit, at)
            else:
                families[name] = kind.space.customary(model, name, spec.units)
    return families


def _read_side(field: Field, space: type[StateSpace], spec: schema.Side, place: Place) -> ScalePlan:
    """One side of a diagram."""
    if spec.unit is not None:
        field = field_at(field.model, field.quantity, spec.unit, place)
    log = spec.scale == "log" if spec.scale else space.is_logarithmic(field)
    if log and not space.may_be_logarithmic:
        raise place["scale"].error("this type of diagram has linear scales only. Remove 'scale'.")
    limits = None
    if spec.range:
        limits = read_limits(field, spec.range, place["range"], log=log, bare=spec.unit is not None)
    if spec.label is not None:
        field = replace(field, label=spec.label)
    return ScalePlan(fields=(field,), label=field.label, symbol=field.symbol, limits=limits, log=log)


def _read_isolines(model: Model, name: str, spec: common.Values, place: Place) -> Axis:
    """A family of isolines whose values the spec gives. They must be within the model's limits."""
    field = axis_field(model, model.quantities[name], spec, place)
    values = read_values(field, spec, place)
    limits = model.ranges.get(name)
    for index, (value, si) in enumerate(zip(values.tolist(), field.to_si(values).tolist(), strict=True)):
        if limits and not limits.low * (1 - 1e-12) <= si <= limits.high * (1 + 1e-12):
            side, limit = ("below", limits.low) if si < limits.low else ("above", limits.high)
            at = place["values"][index] if spec.values else place
            with at.blamed():
                raise InputError(
                    f"the line {name} = {value:g} {field.unit.name} is {side} {field.quantity.quote(limit)}, "
                    "the limit of the model. Leave it out."
                )
    return Axis(field, values)
