"""Blends: saturation without holes, phases by the envelope, and no transport property that is known to be wrong."""

import CoolProp.CoolProp as library
import numpy as np
import pytest

import propbook
from support import numbers, rows_of

pytestmark = pytest.mark.lengthy

C, PSI = 273.15, 6894.757293168


def blend(name, **options):
    return propbook.load_model(f"coolprop:{name}", options=options)


def fahrenheit(t):
    return (np.asarray(t, dtype=float) + 459.67) / 1.8


def test_r410a_has_the_rows_at_which_coolprops_flash_fails(build):
    spec = "kind: table\ntitle: T\nmodel: coolprop:R410A.mix\naxes: {T: {from: 40, to: 46, step: 2, unit: degC}}\n"
    rows = rows_of(build(spec + "columns: {p_bubble: , p_dew: }", strict=True) / "data/t.csv")
    assert {row["status"] for row in rows} == {"ok"}
    assert (numbers(rows, "p_bubble [kPa]")[1], numbers(rows, "p_dew [kPa]")[1]) == (2545.4, 2538.3)


def test_a_gas_needs_no_saturated_state():
    assert blend("R410A.mix").evaluate(T=C + 100, p=[24e5, 25e5, 26e5])["phase"].tolist() == ["vapor"] * 3
    assert blend("R454B.mix").evaluate(T=fahrenheit(200), p=490 * PSI)["h"] == pytest.approx(527.58e3, abs=5)


def test_saturation_matches_the_makers_charts():
    """From the pressure-temperature charts of Honeywell (R407C) and Chemours (R454B), model-transcribed."""
    r407c = blend("R407C.mix").evaluate(p=(np.array([0, 100, 355, 425]) + 14.696) * PSI)
    assert r407c["T_bubble"] == pytest.approx(fahrenheit([-46.5, 51.1, 133.2, 147.6]), abs=0.1 / 1.8)
    assert r407c["T_dew"] == pytest.approx(fahrenheit([-33.9, 61.6, 140.6, 154.1]), abs=0.1 / 1.8)
    r454b = blend("R454B").evaluate(T=fahrenheit([-40, 40, 120, 150]))
    assert r454b["p_bubble"] / PSI == pytest.approx(np.array([9.5, 112.0, 395.7, 576.8]) + 14.696, rel=0.015)
    assert r454b["p_dew"] / PSI == pytest.approx(np.array([8.4, 107.0, 384.3, 565.4]) + 14.696, rel=0.005)


@pytest.mark.parametrize("name", ["R407C.mix", "R448A.mix", "R455A.mix", "R513A.mix"])
def test_states_match_coolprops_own_flash_where_that_works(name):
    model = blend(name)
    for quality, side in ((0, "liquid"), (1, "vapor")):
        found = model.evaluate(T=260.0)
        for key, ours in (("P", "p_dew" if quality else "p_bubble"), ("D", f"rho_{side}"), ("H", f"h_{side}")):
            assert found[ours] == pytest.approx(library.PropsSI(key, "T", 260, "Q", quality, name), rel=1e-6)
    for T, p in ((260, 2e6), (330, 3e5)):
        assert model.evaluate(T=T, p=p)["s"] == pytest.approx(library.PropsSI("S", "T", T, "P", p, name), rel=1e-8)


@pytest.mark.parametrize("name", ["R407C.mix", "R472B.mix"])
def test_the_dome_has_no_hole_and_no_trivial_solution_up_to_the_critical_point(name):
    model = blend(name)
    Tc, pc = (float(model.point("critical")[key][0]) for key in ("T", "p"))
    saturated = model.evaluate(T=Tc - np.array([100, 60, 30, 10, 5, 3, 2, 1]))
    assert (saturated["rho_liquid"] > 1.2 * saturated["rho_vapor"]).all()
    around = model.evaluate(["h"], T=Tc + np.linspace(-1, 1, 5)[:, None], p=pc * np.linspace(0.95, 1.02, 8))
    assert (np.diff(around["h"], axis=0) > 0).all()


def test_the_critical_point_is_that_of_coolprops_criticality_conditions():
    (point,) = [each for each in library.AbstractState("HEOS", "R410A.mix").all_critical_points() if each.stable]
    found = blend("R410A.mix").point("critical")
    assert (found["T"][0], found["p"][0]) == (pytest.approx(point.T, abs=0.005), pytest.approx(point.p, rel=1e-4))


def test_wet_states_obey_dh_equals_t_ds():
    states = blend("R455A").evaluate(p=1.5e6, quality=np.linspace(0, 1, 41))
    mean_T = (states["T"][1:] + states["T"][:-1]) / 2
    assert np.diff(states["h"]) == pytest.approx(mean_T * np.diff(states["s"]), rel=2e-5)


def test_a_gas_is_named_by_its_envelope_and_condenses_retrograde():
    gas = blend("Methane[0.9]&Ethane[0.1]", basis="mole")
    states = gas.evaluate(T=[300, 300, 180, 200], p=[20e6, 1e6, 20e6, 3e6])
    assert states["phase"].tolist() == ["supercritical", "vapor", "liquid", "liquid+vapor"]
    assert np.isnan(states["quality"][0])
    T = float(gas.point("critical")["T"][0]) + 2
    saturated = gas.evaluate(T=T)
    assert (np.isnan(saturated["p_bubble"]), saturated.status) == (True, "ok")
    quality = gas.evaluate(T=T, p=np.linspace(0.99 * saturated["p_dew"], 6.2e6, 30))["quality"]
    wet = quality[quality < 1]
    assert 0 < wet.argmin() < len(wet) - 1


def test_a_second_liquid_or_a_solid_is_never_ok():
    oily = blend("Water[0.5]&n-Hexane[0.5]", basis="mole").evaluate(T=293.15, p=101325)
    assert (oily.status, "two liquids" in str(oily.note)) == ("none", True)
    humid = blend("Water[0.1]&Nitrogen[0.9]", basis="mole").evaluate(["h"], T=[200, 265, 400], p=1e5)
    assert humid.status.tolist() == ["none", "extrapolated", "ok"]


def test_a_liquid_blend_has_no_transport_properties_and_a_gas_has_estimates():
    r410a = blend("R410A.mix").evaluate(T=[233.15, 279, 280, 298.15])
    for name in ("viscosity", "conductivity", "prandtl"):
        assert np.isnan(r410a[f"{name}_liquid"]).all()
        assert "coolprop:R410A has them" in r410a.remarks(f"{name}_liquid")[0][0].reason
    assert r410a["viscosity_vapor"][2] == pytest.approx(library.PropsSI("V", "T", 280, "Q", 1, "R410A"), rel=0.07)
    assert [remark.status for remark in r410a.remarks("viscosity_vapor")[2]] == ["estimate"]
    assert r410a.remarks("cp_liquid")[2] == ()
    watery = blend("Water[0.5]&Methanol[0.5]", basis="mass").evaluate(T=C + 20, p=101325)
    assert (np.isnan(watery["viscosity"]), watery["phase"]) == (True, "liquid")


@pytest.mark.parametrize("name", ["R455A", "R513A", "R504"])
def test_states_found_together_are_those_found_one_by_one(name):
    together, singly = blend(name), blend(name)
    Tc = float(singly.point("critical")["T"][0])
    T = np.repeat(Tc - np.array([125, 90, 40, 5, 0.5]), 5)
    wet = singly.evaluate(["p"], T=T, quality=0.4)["p"]
    p = np.nan_to_num(wet, nan=1e5) * np.tile([0.2, 0.999, 1, 1.001, 3], 5)
    expected = singly.evaluate(["h", "s", "v", "phase"], T=T, p=p)
    known = np.isfinite(expected["h"])
    assert set(expected["phase"]) >= {"liquid", "vapor", "liquid+vapor"}
    for pair in (("T", "p"), ("p", "h"), ("p", "s"), ("T", "v")):
        found = together.evaluate(["T", "h", "v", "phase"], **{each: np.tile(expected[each], 8) for each in pair})
        assert found["phase"][: len(T)].tolist() == expected["phase"].tolist()
        for each in ("T", "h", "v"):
            assert found[each][: len(T)][known] == pytest.approx(expected[each][known], rel=1e-7)


def test_one_state_from_temperature_and_volume():
    model = blend("R454B")
    wet = model.evaluate(T=280.0, quality=0.25)
    assert model.evaluate(T=280.0, v=wet["v"])["quality"] == pytest.approx(0.25, abs=1e-9)
    assert model.evaluate(T=350.0, rho=40.0)["p"] == pytest.approx(library.PropsSI("P", "T", 350, "D", 40, "R454B.mix"))


def test_the_density_ratio_reaches_a_retrograde_dew_point_and_the_critical_point():
    gas = blend("Methane[0.9]&Ethane[0.1]", basis="mole")
    critical = gas.point("critical")
    retrograde = gas.evaluate(quality=1, density_ratio=1.3)
    T, p = retrograde["T"], retrograde["p"]
    assert critical["T"][0] < T and gas.evaluate(T=T)["p_dew"] < 0.95 * p
    assert gas.evaluate(T=T, p=p * np.array([0.9999, 1.0001]))["phase"].tolist() == ["liquid+vapor", "supercritical"]
    top = gas.evaluate(["T", "p"], quality=[0, 0.5, 1], density_ratio=1)
    assert top["T"] == pytest.approx(critical["T"][0], abs=0.01)
    assert top.status.tolist() == ["estimate"] * 3


@pytest.mark.parametrize("name", ["R404A", "R407C", "R410A", "R507A"])
def test_a_pseudo_pure_fluid_has_every_state_around_its_critical_point(name):
    model = blend(name)
    Tc, pc, hc, vc = (float(model.point("critical")[key][0]) for key in ("T", "p", "h", "v"))
    below = np.geomspace(1e-2, 1e-6, 25)[:, None]
    saturated = model.evaluate(["rho_liquid", "rho_vapor"], T=Tc * (1 - below[:, 0]))
    assert (np.diff(saturated["rho_liquid"]) < 0).all() and (np.diff(saturated["rho_vapor"]) > 0).all()
    assert np.isfinite(model.evaluate(["h"], T=Tc * (1 - below), v=vc * np.linspace(0.8, 1.2, 21))["h"]).all()
    assert np.isfinite(model.evaluate(["h"], T=Tc * (1 - below), p=pc * np.linspace(0.99, 1.004, 29))["h"]).all()
    h = hc + np.linspace(-2e4, 2e4, 41)
    states = model.evaluate(["u", "v"], p=pc * (1 - below), h=h)
    assert (np.diff(states["v"], axis=1) > 0).all()
