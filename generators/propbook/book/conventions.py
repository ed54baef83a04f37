"""What a book must say of its units and its numbering."""

from propbook.book.plan import BookPlan
from propbook.compute.text.wording import GAUGE, Wording
from propbook.core.messages import _, translated
from propbook.core.rounding import localized

_CONVENTIONS = (
    ({"Btu"}, _("The Btu is the International Table Btu: 1 Btu/lb = 2.326 kJ/kg.")),
    ({"cal", "kcal"}, _("The calorie is the thermochemical calorie, 4.184 J.")),
    ({"psia"}, _("Pressures in psia are absolute: 1 psia = 6.894757 kPa.")),
    ({"gal", "gpm", "gph", "bbl"}, _("The gallon is the US gallon, 3.785412 L, and the barrel holds 42 of them.")),
    ({GAUGE}, _("Gauge pressures are measured from an atmosphere of 101.325 kPa (14.696 psia).")),
)
_OWN_NUMBERS = _(
    "Some tables and figures have numbers of their own, which may recur in another chapter. Such a number in the text "
    "means the one in the same chapter."
)
_CONVERTED = _("Units were converted for this edition, so some tables are given at states that are not round in them.")


def conventions(wording: Wording, plan: BookPlan) -> tuple[str, ...]:
    """The sentences that define the units which the book has used, and that warn of its numbering."""
    found = [localized(translated(sentence)) for units, sentence in _CONVENTIONS if units & wording.units]
    axes = [axis for item in plan.items for axis in item.printed_axes]
    if any(axis.field.in_system(wording.system).unit != axis.field.unit for axis in axes) and not plan.single:
        found.append(_CONVERTED)
    labels = list(wording.labels.values())
    if len(set(labels)) < len(labels):
        found.append(_OWN_NUMBERS)
    return tuple(map(translated, found))
