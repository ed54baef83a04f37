"""What CoolProp answers without complaint, although it cannot be so; and the names of its substances."""

import CoolProp.CoolProp as library
import numpy as np
import pytest

import propbook
from support import Page

pytestmark = pytest.mark.lengthy

C = 273.15


def fluid(name):
    return propbook.load_model(f"coolprop:{name}")


def status_of(name, quantity, **state):
    return str(fluid(name).evaluate([quantity], **state).status)


@pytest.mark.parametrize(
    ("name", "quantity", "state", "status"),
    [
        ("SulfurDioxide", "surface_tension", {"T": C + 150}, "none"),
        ("SulfurDioxide", "surface_tension", {"T": C + 137}, "extrapolated"),
        ("SulfurDioxide", "surface_tension", {"T": C + 20}, "ok"),
        ("Water", "surface_tension", {"T": 646}, "ok"),
        ("R12", "viscosity_liquid", {"T": 117}, "none"),
        ("R134a", "viscosity", {"T": 180, "p": 7e7}, "none"),
        ("R134a", "viscosity", {"T": 300, "p": 7e7}, "ok"),
        ("R152a", "conductivity_vapor", {"T": 160}, "none"),
        ("R152a", "conductivity_vapor", {"T": 260}, "ok"),
        ("Hydrogen", "viscosity", {"T": 300, "p": 1.5e9}, "extrapolated"),
        ("Water", "viscosity", {"T": 400, "p": 5e8}, "ok"),
        ("Isopentane", "viscosity_liquid", {"T": 250}, "estimate"),
        ("n-Pentane", "viscosity_liquid", {"T": 150}, "none"),
        ("n-Pentane", "viscosity_liquid", {"T": 298}, "estimate"),
        ("SES36", "h_fg", {"T": 450.4}, "estimate"),
        ("SES36", "h", {"T": 450.0, "p": 1e6}, "ok"),
        ("INCOMP::MEG[0.1]", "rho", {"T": C + 99, "p": 1e4}, "extrapolated"),
        ("INCOMP::MEG[0.1]", "rho", {"T": C + 99, "p": 101325}, "ok"),
        ("INCOMP::MEG[0.3]", "rho", {"T": C, "p": 5e7}, "extrapolated"),
        ("INCOMP::MAM[0.3]", "rho", {"T": C + 30, "p": 101325}, "extrapolated"),
        ("INCOMP::Ethanol", "rho", {"T": C + 125, "p": 101325}, "none"),
        ("INCOMP::DowJ2", "rho", {"T": C + 250, "p": 101325}, "none"),
        ("INCOMP::PHE", "rho", {"T": C + 280, "p": 500}, "extrapolated"),
        ("INCOMP::HFE2", "rho", {"T": C + 63, "p": 101325}, "estimate"),
        ("INCOMP::HFE", "conductivity", {"T": C}, "none"),
        ("INCOMP::LiBr[0.7]", "rho", {"T": C + 5}, "none"),
        ("INCOMP::LiBr[0.55]", "rho", {"T": C + 5}, "ok"),
        ("INCOMP::LiBr[0.75]", "rho", {"T": C + 110}, "extrapolated"),
        ("INCOMP::MMG[0.3]", "viscosity", {"T": C}, "none"),
        ("INCOMP::HCB", "viscosity", {"T": C + 90}, "none"),
        ("INCOMP::Air", "rho", {"T": 300, "p": 1e6}, "none"),
        ("INCOMP::LiqNa", "h", {"T": 2400}, "none"),
        ("INCOMP::FoodIce", "rho", {"T": 300}, "none"),
    ],
)
def test_the_status_of_a_doubtful_answer(name, quantity, state, status):
    assert status_of(name, quantity, **state) == status


def test_a_cold_liquids_compressibility_factor_is_not_rounding_noise():
    state = fluid("MD4M").evaluate(T=222.0)
    molar_volume = library.PropsSI("M", "MD4M") / state["rho_liquid"]
    assert state["z_liquid"] == pytest.approx(state["p"] * molar_volume / (8.31446 * 222), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "T"),
    [("PropyleneGlycol", 215.0), ("PropyleneGlycol", 285.0), ("MethylOleate", 255.0), ("n-Propane", 90.0)],
)
def test_a_tiny_vapor_pressure_obeys_clapeyrons_equation(name, T):
    model = fluid(name)
    states = model.evaluate(["p", "h_fg", "v_vapor"], T=[T - 0.01, T, T + 0.01])
    slope = (states["p"][2] - states["p"][0]) / 0.02
    assert slope == pytest.approx(states["h_fg"][1] / (T * states["v_vapor"][1]), rel=1e-4, abs=0)
    assert model.evaluate(["T"], p=states["p"][1])["T"] == pytest.approx(T, abs=1e-7)


def test_from_a_temperature_alone_the_pressure_keeps_a_liquid_liquid_and_is_stated(build):
    ethanol = fluid("INCOMP::Ethanol").evaluate(T=[C + 20, C + 125])
    assert ethanol["p"] == pytest.approx([101325, library.PropsSI("P", "T", C + 125, "Q", 0, "Ethanol")])
    spec = "kind: table\ntitle: T\nmodel: coolprop:INCOMP::S800\naxes: {T: [200 degC, 250 degC, 360 degC]}\n"
    page = Page(build(spec + "columns: {rho: , p: }", "html", strict=True) / "html/index.html")
    assert "the pressure is raised to keep it liquid" in page.text
    assert np.diff([float(row[2]) for row in page.rows[:3]]).min() > 0


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("R448A", "26% R32"),
        ("r-454b", "68.9% R32"),
        ("R410A", "R410A"),
        ("R1234ze", "R1234ze(E)"),
        ("R-1224yd(Z)", "R1224YDZ"),
        ("carbon dioxide", "CarbonDioxide"),
        ("INCOMP::meg[0.3]", "MEG, 30%"),
    ],
)
def test_a_substance_loads_by_its_trade_name(name, title):
    assert title in fluid(name).definition.title


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("R499A", "no fluid", "Did you mean"),
        ("R499A.mix", "no blend", "Did you mean"),
        ("R1336mzz", "R1336mzz(E), R1336mzz(Z), which are different", "Did you mean"),
        ("R407", "R407A, R407B", "Did you mean"),
        ("Propanol", "no fluid", "Propane"),
        ("Hexene", "no fluid", "Hexane"),
        ("Nitrogn", "Did you mean 'Nitrogen'?", "manual"),
        ("R134a.mix", "Write R134a, without .mix", "Did you mean"),
        ("INCOMP::MDG[0.3]", "Choose from", "Did you mean"),
    ],
)
def test_a_hint_never_changes_the_substance(name, said, unsaid):
    with pytest.raises(propbook.InputError) as caught:
        fluid(name)
    assert said in str(caught.value)
    assert unsaid not in str(caught.value)


@pytest.mark.parametrize(
    ("model", "inputs", "name", "hint"),
    [
        ("coolprop:Water", {"T": 300}, "entropy_fg", None),
        ("coolprop:Water", {"T": 300}, "g_fg", None),
        ("coolprop:Water", {"T": 300, "p": 1e5}, "bulk_viscosity", None),
        ("coolprop:Water", {"T": 300, "p": 1e5}, "density", "rho"),
        ("coolprop:Water", {"T": 300, "p": 1e5}, "viscocity", "viscosity"),
        ("coolprop:Water", {"T": 300}, "h_vapour", "h_vapor"),
        ("mixed-solvent", {"T": 300}, "y_butanol", None),
    ],
)
def test_a_hint_never_changes_the_quantity(model, inputs, name, hint):
    with pytest.raises(propbook.InputError) as caught:
        propbook.load_model(model).evaluate([name], **inputs)
    assert (f"Did you mean '{hint}'?" if hint else "Choose from") in str(caught.value)
