"""What the model `aerozine-50` takes and gives."""

from itertools import chain

from propbook.core.messages import _
from propbook.models import fluid
from propbook.models.base import Form
from propbook.models.quantity import Quantity, ZeroPoint, by_name, counted_from, names_of

_SHARES = (
    Quantity(
        "fraction_solid",
        r"m_\text{s}",
        _("Share of the mass"),
        _("solid’s share of the mass"),
        share="mass",
        indexed_as=(),
    ),
    Quantity(
        "fraction_liquid",
        r"m_\text{f}",
        _("Share of the mass"),
        _("liquid’s share of the mass"),
        share="mass",
        indexed_as=(),
    ),
    Quantity(
        "fraction_vapor",
        r"m_\text{g}",
        _("Share of the mass"),
        _("vapor’s share of the mass"),
        share="mass",
        indexed_as=(),
    ),
)
_WEIGHT_FRACTIONS = (
    Quantity(
        "w_solid",
        r"w_\text{s}",
        _("UDMH by weight"),
        _("weight fraction of UDMH in the solid"),
        share="mass",
        indexed_as=(),
    ),
    Quantity(
        "w_liquid",
        r"w_\text{f}",
        _("UDMH by weight"),
        _("weight fraction of UDMH in the liquid"),
        share="mass",
        indexed_as=(),
    ),
    Quantity(
        "w_vapor",
        r"w_\text{g}",
        _("UDMH by weight"),
        _("weight fraction of UDMH in the vapor"),
        share="mass",
        indexed_as=(_("vapor–liquid equilibrium"),),
    ),
)
_COMPOSITIONS = (
    *_WEIGHT_FRACTIONS,
    Quantity("x", "x", _("Liquid"), _("mole fraction of UDMH in the liquid"), share="mole", indexed_as=()),
    Quantity(
        "y",
        "y",
        _("Vapor"),
        _("mole fraction of UDMH in the vapor"),
        share="mole",
        indexed_as=(_("vapor–liquid equilibrium"),),
    ),
)
_INCIPIENT = (
    Quantity(
        "w_first_vapor",
        r"w_\text{g}",
        _("UDMH by weight"),
        _("weight fraction of UDMH in the vapor"),
        share="mass",
        indexed_as=(_("vapor–liquid equilibrium"),),
    ),
    Quantity(
        "w_first_liquid",
        r"w_\text{f}",
        _("UDMH by weight"),
        _("weight fraction of UDMH in the liquid"),
        share="mass",
        indexed_as=(),
    ),
)
_FREEZING = (
    Quantity(
        "T_freezing",
        r"T_\text{m}",
        _("Freezing begins"),
        _("temperature at which freezing begins, at 1 atm"),
        unit="K",
        indexed_as=(_("freezing point"),),
    ),
    Quantity(
        "T_eutectic",
        r"T_\text{e}",
        _("Freezing ends"),
        _("temperature at which the eutectic freezes, at 1 atm"),
        unit="K",
        indexed_as=(_("freezing point"),),
    ),
)
_STATE = (*fluid.STATE, *_SHARES, *_COMPOSITIONS)
_BUBBLE_AND_DEW = tuple(chain.from_iterable(fluid.SATURATION_LIMITS.values()))

_ZERO = ZeroPoint("hydrazine and UDMH")
QUANTITIES = counted_from(by_name(_STATE, _BUBBLE_AND_DEW, fluid.SATURATED, _INCIPIENT, _FREEZING), h=_ZERO, s=_ZERO)
STATE_OUTPUTS = names_of(_STATE)

_STATE_FORMS = tuple(Form(inputs, names_of(_STATE, without=inputs)) for inputs in fluid.STATE_INPUTS)
FORMS = (
    *_STATE_FORMS,
    # The bubble and dew states.
    Form(("T",), names_of(fluid.SATURATION_LIMITS["p"], fluid.SATURATED, _INCIPIENT)),
    Form(("p",), names_of(fluid.SATURATION_LIMITS["T"], fluid.SATURATED, _INCIPIENT)),
    # The boiling and the freezing of a liquid of any composition.
    Form(("T", "w_liquid"), ("p", "w_vapor", "x", "y", *names_of(fluid.SATURATED))),
    Form(("p", "w_liquid"), ("T", "w_vapor", "x", "y", *names_of(fluid.SATURATED))),
    Form(("w_liquid",), ("x", *names_of(_FREEZING))),
)
