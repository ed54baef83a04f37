"""Checks a `diagram` spec."""

from dataclasses import replace

from propbook.core.errors import InputError, suggest
from propbook.core.unit_systems import System, in_system
from propbook.core.units import parse_unit
from propbook.items.diagram import schema
from propbook.items.diagram.plan import DiagramPlan
from propbook.items.diagram.state_planning import diagram_model, read_process
from propbook.models.base import Model
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.axes import Axis, axis_field, read_values
from propbook.spec.planning.fields import Field, field_at, field_in
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.sides import ScalePlan, read_limits
from propbook.spec.schema import common

# For each type: the horizontal and vertical quantities, and the families of isolines that it has unasked.
TYPES = {
    "p-h": ("h", "p", ("T", "s", "v", "quality")),
    "T-s": ("s", "T", ("p", "h", "v", "quality")),
    "p-T": ("T", "p", ("v", "quality")),
    "h-s": ("s", "h", ("p", "T", "quality")),
}
# The input that is varied along each family's lines.
SWEPT = {"T": "p", "p": "T", "h": "p", "s": "p", "v": "T", "quality": "T"}
# The pairs of inputs that a model must take to have diagrams.
_NEEDED = (("T", "p"), ("p", "h"), ("T", "quality"))


def _has_form(model: Model, *inputs: str) -> bool:
    """Whether the model takes just these inputs, and gives h, s and the phase with them."""
    return any(
        set(form.inputs) == set(inputs) and {"h", "s", "phase"} <= {*inputs, *form.outputs} for form in model.forms
    )


def _customary(model: Model, name: str, system: System) -> Field:
    """A quantity in the unit that a diagram gives it unless the spec names another."""
    quantity = model.quantities[name]
    unit = parse_unit("degC" if name == "T" else quantity.shown_in or quantity.unit)
    return field_in(model, quantity, in_system(unit, system))


def plan_diagram(
    spec: schema.Diagram, header: ItemHeader, place: Place, models: ModelLoader, mistakes: Mistakes
) -> DiagramPlan:
    """The plan for a `diagram` spec. Raises InputError with what is wrong with it."""
    model = diagram_model(spec, place, models)
    _require_fluid(model, place["model"])
    horizontal, vertical, _ = TYPES[spec.type]
    sides = []
    for name, key, side in ((horizontal, "horizontal", spec.horizontal), (vertical, "vertical", spec.vertical)):
        with mistakes.gathered():
            sides.append(_read_side(_customary(model, name, spec.units), side, place[key]))
    families = _read_families(model, spec, place["isolines"], mistakes)
    states, path = read_process(spec, model, place, models, mistakes)
    for index, state in enumerate(states):
        if not {horizontal, vertical} <= {*state.form.inputs, *state.form.outputs}:
            mistakes.add(place["states"][index].error("a state on a diagram needs two inputs, such as T and p."))
    mistakes.raise_if_any()
    return DiagramPlan(
        header=header,
        model=model,
        horizontal=sides[0],
        vertical=sides[1],
        families=tuple(families.values()),
        states=states,
        path=path,
        size=spec.size,
        read_off=tuple(
            family.field if isinstance(family, Axis) else family
            for name in SWEPT
            if name not in (horizontal, vertical)
            for family in [families.get(name) or _customary(model, name, spec.units)]
        ),
        asked=frozenset(families) & frozenset(spec.isolines),
    )


def _require_fluid(model: Model, place: Place) -> None:
    """Raises InputError unless diagrams can be drawn for the model."""
    if not all(_has_form(model, *inputs) for inputs in _NEEDED):
        message = f"a diagram needs a fluid's states, with h, s and phase, and {model.name} has none. Use a 'chart'."
        raise place.error(message)
    if not model.has_diagrams:
        raise place.error(f"{model.name} serves only tables and charts, since its dome cannot be closed.")


def _read_families(model: Model, spec: schema.Diagram, place: Place, mistakes: Mistakes) -> dict[str, Axis | Field]:
    """The families of isolines by name: the usual ones for the type, with what `isolines` adds, changes or removes."""
    horizontal, vertical, usual = TYPES[spec.type]
    possible = [name for name in SWEPT if name not in (horizontal, vertical) and _has_form(model, name, SWEPT[name])]
    families: dict[str, Axis | Field] = {
        name: _customary(model, name, spec.units) for name in usual if name in possible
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
                families[name] = _customary(model, name, spec.units)
    return families


def _read_side(field: Field, spec: schema.Side, place: Place) -> ScalePlan:
    """One side of a diagram. Unless the spec says otherwise, only an absolute pressure has a log scale."""
    if spec.unit is not None:
        field = field_at(field.model, field.quantity, spec.unit, place)
    is_absolute_pressure = field.name == "p" and not field.unit.offset
    log = spec.scale == "log" if spec.scale else is_absolute_pressure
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
