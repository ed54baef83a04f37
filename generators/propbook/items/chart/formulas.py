"""Checks the formulas of a `chart` spec's sides."""

from propbook.items.chart import schema
from propbook.models.base import Model
from propbook.models.quantity import Quantity
from propbook.spec.files.yamlfile import Place
from propbook.spec.planning.formulas import WrittenFormula, derive, quantity_terms


def side_names(spec: schema.Chart) -> dict[str, schema.Scale]:
    """The sides by their keys, each with a `quantity`. A formula that is given no name has that of its side."""
    sides = {"horizontal": spec.horizontal, "vertical": spec.vertical}
    return {
        key: side.model_copy(update={"quantity": [key]}) if side.formula and not side.quantity else side
        for key, side in sides.items()
    }


def with_side_formulas(model: Model, spec: schema.Chart, place: Place) -> Model:
    """The model with a quantity for each side that has a formula."""
    formulas: list[WrittenFormula] = []
    for key, side in side_names(spec).items():
        at = place[key]
        if not side.quantity:
            raise at.error("a side needs a 'quantity' or a 'formula'. Add one.")
        if side.formula is None:
            at.warn_if_unused(["description", "difference"], "without a 'formula'")
            continue
        name = side.quantity[0]
        if len(side.quantity) > 1 or name in model.quantities or name in [each.name for each in formulas]:
            raise at["quantity"].error("beside a 'formula', this only names it. Give one new name, or remove the key.")
        written = side.model_copy(update={"unit": None}) if side.is_percentage else side
        unnamed = Quantity(name, symbol="", label="") if name == key else None
        formulas.append(
            WrittenFormula(name, key=name, spec=written, place=at, names=quantity_terms(model), like=unnamed)
        )
    return derive(model, formulas, spec.constants, place["constants"])[0]
