"""Reads the `derived` quantities of a model file."""

from dataclasses import replace

from propbook.core.errors import InputError
from propbook.models.base import Model
from propbook.models.wrappers.standard import with_standard_quantities
from propbook.spec import schema
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.quantities import check_quantity_name
from propbook.spec.planning.formulas import WrittenFormula, derive, quantity_terms


def with_derived_quantities(model: Model, spec: schema.Model, place: Place) -> Model:
    """The model with the quantities that its file derives. Raises InputError with all their mistakes."""
    model = with_standard_quantities(model)
    mistakes = Mistakes()
    # An item may put these formulas around the same fluid under another reference state.
    terms = {name: replace(term, zero=None) for name, term in quantity_terms(model).items()}
    formulas = []
    for name, written in spec.derived.items():
        at = place["derived"][name]
        with mistakes.gathered(), at.blamed(at_key=True):
            check_quantity_name(name)
            if name in model.quantities:
                raise InputError(f"the model already has a quantity '{name}'. Give this one another name.")
            formulas.append(WrittenFormula(name, key=name, spec=written, place=at, names=terms))
    mistakes.raise_if_any()
    derived, _ = derive(model, formulas, spec.constants, place["constants"])
    for formula in formulas:
        if not any(formula.name in form.outputs for form in derived.forms):
            message = "no one set of inputs gives all that this formula uses. Run 'propbook models' to see the sets."
            mistakes.add(formula.place["formula"].error(message))
    mistakes.raise_if_any()
    return derived
