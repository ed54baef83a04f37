"""What stands around the tables: credits, notes on interpolation, and the letters of appendices."""

import pytest

from propbook.core.richtext import plain

TABLE = "kind: table\ntitle: t\nmodel: coolprop:Water\naxes: {T: [300 K, 320 K, 340 K]}\nfixed: {p: 1 bar}\n"


@pytest.mark.lengthy
@pytest.mark.parametrize(("column", "cites_viscosity"), [("rho", False), ("kinematic_viscosity", True)])
def test_a_credit_cites_only_the_correlations_that_are_used(computed, column, cites_viscosity):
    credit = plain(computed(f"{TABLE}columns: {{{column}: }}").tables[0].item.credit)
    assert "equation of state of" in credit
    assert ("viscosity of" in credit) == cites_viscosity
    assert "surface tension" not in credit
