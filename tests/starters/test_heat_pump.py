"""The printed results of the heat pump, against CoolProp's own PropsSI."""

from unittest.mock import patch

import pytest
from CoolProp.CoolProp import PropsSI

import propbook
from propbook.cli.starting import run_init
from support import rows_of

pytestmark = [pytest.mark.lengthy, pytest.mark.xdist_group("heat-pump")]

FLUIDS = {"cycle-r290": "R290", "cycle-r32": "R32", "blend": "R454C.mix"}


@pytest.fixture(scope="module", params=["si", "us"])
def edition(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("heat-pump")
    run_init(folder, "heat-pump")
    with patch.dict("os.environ", PROPBOOK_CACHE=str(folder / "cache")):
        return propbook.build(folder / "handbook.yaml", folder / "out", formats="csv", units=request.param, strict=True)


def test_it_builds_without_a_warning(edition):
    assert edition.warnings == ()


@pytest.mark.parametrize("item", FLUIDS)
def test_each_cop_is_that_of_propssi(edition, item):
    fluid = FLUIDS[item]
    low, high = (PropsSI("P", "T", T, "Q", 1, fluid) for T in (273.15, 323.15))
    h1, s1 = (PropsSI(name, "T", 278.15, "P|gas", low, fluid) for name in "HS")
    work = (PropsSI("H", "P|gas", high, "S", s1, fluid) - h1) / 0.7
    h3 = PropsSI("H", "T", PropsSI("T", "P", high, "Q", 0, fluid) - 5, "P|liquid", high, fluid)
    (results,) = rows_of(edition.folder / "data" / f"{item}-results.csv")
    assert float(results["COP"]) == pytest.approx((h1 + work - h3) / work, abs=0.005)
