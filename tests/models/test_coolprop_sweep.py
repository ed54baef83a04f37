"""Every CoolProp fluid over its range: no impossible value, no jump within a phase, and no unexplained hole."""

import contextlib

import CoolProp.CoolProp as library
import numpy as np
import pytest

import propbook
from propbook.models.coolprop.names import coolprop_model

pytestmark = pytest.mark.slow

POSITIVE = ("rho", "cp", "cv", "z", "speed_of_sound", "viscosity", "conductivity", "prandtl")
UNEXPLAINED = ("found no solution", "has no solution")
# Helium's viscosity correlation is in two pieces, which meet at 100 K with a step of 2%.
KNOWN_JUMPS = {"Helium": 100.0}


def listed(key):
    return sorted(library.get_global_param_string(key).split(","))


def unexplained(result, name):
    return np.array([any(w in r.reason for r in found for w in UNEXPLAINED) for found in result.remarks(name)])


def trusted(result, name):
    """A quantity where its status is ok or estimate, and NaN elsewhere."""
    marked = [any(remark.status in ("extrapolated", "none") for remark in found) for found in result.remarks(name)]
    return np.where(marked, np.nan, result[name])


def jumps(values_at, along, least=0.02):
    """Where a positive quantity steps by more than `least` of itself, however finely `along` is divided."""
    steps = np.abs(np.diff(np.log(values_at(along))))
    unusual = np.nan_to_num(steps - np.fmin(np.append(steps[1:], np.nan), np.append(np.nan, steps[:-1])))
    suspects = [i for i in np.argsort(-unusual)[:3] if unusual[i] > least / 2]
    found = []
    for i in suspects:
        low, high = along[i], along[i + 1]
        for _ in range(7):
            finer = np.linspace(low, high, 9)
            steps = np.nan_to_num(np.abs(np.diff(np.log(values_at(finer)))))
            low, high = finer[steps.argmax()], finer[steps.argmax() + 1]
        if steps.max() > least:
            found.append((round(float(low), 3), round(float(steps.max()), 3)))
    return found


def faults_on_isobar(model, p, T, names):
    result = model.evaluate(T=T, p=p)
    yield from [("hole", p, T[unexplained(result, "h")])] * int(unexplained(result, "h").any())
    for name in ("h", "s"):
        values = result[name][np.isfinite(result[name])]
        yield from [(f"{name} falls as T rises", p)] * int((np.diff(values) <= 0).any())
    yield from [("cp under cv", p)] * int((result["cp"] < result["cv"] * (1 - 1e-9)).any())
    for name in names:
        yield from [(f"{name} is not positive", p)] * int((result[name] <= 0).any())
        for phases in (("liquid", "supercritical"), ("vapor",)):

            def within_phase(T, name=name, phases=phases):
                found = model.evaluate([name, "phase"], T=T, p=p)
                return np.where(np.isin(found["phase"], phases), trusted(found, name), np.nan)

            if np.isin(result["phase"], phases).any() and np.isfinite(result[name]).any():
                yield from ((f"{name} jumps", p, jump) for jump in jumps(within_phase, T))


@pytest.mark.parametrize("name", sorted(library.FluidsList()))
def test_a_pure_fluid(name):
    model = coolprop_model(name, {})
    Tc, pc = (float(model.point("critical")[key][0]) for key in ("T", "p"))
    T_range, p_max = model.ranges["T"], model.ranges["p"].high
    T = np.append(np.linspace(T_range.low, 0.99 * Tc, 150), Tc * (1 - np.geomspace(0.009, 1e-5, 20)))
    saturated = model.evaluate(T=T)
    assert not (unexplained(saturated, "p_dew") | unexplained(saturated, "p_bubble")).any()
    is_pure = library.get_fluid_param_string(name, "pure") == "true"
    assert (Tc - T[np.isnan(saturated["p_dew"])] < (0 if is_pure else 1.5)).all()
    for quantity in (
        "h_fg",
        "surface_tension",
        *(f"{each}_{side}" for each in POSITIVE for side in ("liquid", "vapor")),
    ):
        assert not (saturated[quantity] <= 0).any(), quantity
        assert jumps(lambda T, q=quantity: trusted(model.evaluate([q], T=T), q), T[:150]) == [], quantity
    if is_pure:  # the two phases have one Gibbs energy
        assert saturated["h_fg"] == pytest.approx(T * (saturated["s_vapor"] - saturated["s_liquid"]), rel=1e-6)
    assert not (saturated["rho_liquid"] <= saturated["rho_vapor"]).any()
    assert not (np.diff(saturated["p_dew"]) <= 0).any()
    assert not (np.diff(saturated["surface_tension"]) >= 0).any()

    T = np.geomspace(T_range.low, T_range.high, 120)
    pressures = {min(p, p_max) for p in (100.0, pc / 30, pc / 2, 1.2 * pc, 4 * pc, 100e6, p_max / 3, p_max)}
    faults = [fault for p in sorted(pressures) for fault in faults_on_isobar(model, p, T, POSITIVE)]
    assert [
        fault for fault in faults if not (fault[0].endswith("jumps") and fault[2][0] == KNOWN_JUMPS.get(name))
    ] == []


def blends_that_load():
    for name in listed("predefined_mixtures"):
        if name.endswith(".mix"):
            with contextlib.suppress(ValueError):
                library.AbstractState("HEOS", name)
                yield name


@pytest.mark.parametrize("name", [name for name in blends_that_load() if name.startswith("R")])
def test_a_refrigerant_blend(name):
    model = coolprop_model(name, {})
    Tc, pc = (float(model.point("critical")[key][0]) for key in ("T", "p"))
    T = np.append(np.arange(223.15, Tc - 3, 1.0), Tc - np.array([3, 2, 1, 0.5]))
    saturated = model.evaluate(["p_bubble", "p_dew", "rho_liquid", "rho_vapor", "h_fg"], T=T)
    bubble, dew = saturated["p_bubble"], saturated["p_dew"]
    assert (bubble >= dew * (1 - 1e-9)).all()
    assert (np.diff(bubble[:-3]) > 0).all() and (np.diff(dew) > 0).all()
    assert (saturated["rho_liquid"] > 1.1 * saturated["rho_vapor"]).all() and (saturated["h_fg"] > 0).all()
    assert (np.diff(saturated["rho_liquid"]) < 0).all() and (np.diff(saturated["rho_vapor"]) > 0).all()

    some = slice(None, -4, 5)
    assert model.evaluate(["T_bubble"], p=bubble[some])["T_bubble"] == pytest.approx(T[some], abs=1e-6)
    assert model.evaluate(["T_dew"], p=dew[some])["T_dew"] == pytest.approx(T[some], abs=1e-6)
    assert set(model.evaluate(["phase"], T=T[:-4], p=bubble[:-4] * 1.0001)["phase"]) == {"liquid"}
    assert set(model.evaluate(["phase"], T=T[:-4], p=dew[:-4] / 1.0001)["phase"]) == {"vapor"}
    wet = model.evaluate(["p", "h"], T=T[some], quality=0.4)
    assert model.evaluate(["quality"], p=wet["p"], h=wet["h"])["quality"] == pytest.approx(0.4, abs=1e-6)

    T = np.unique([*np.linspace(223.15, model.ranges["T"].high, 40), *(Tc + np.linspace(-3, 3, 13))])
    for p in (1e4, pc / 10, pc / 2, 0.9 * pc, 0.98 * pc, 1.02 * pc, 1.5 * pc, min(5 * pc, model.ranges["p"].high)):
        states = model.evaluate(["h", "s"], T=T, p=p)
        assert np.isfinite(states["h"]).all(), (p, T[np.isnan(states["h"])])
        assert model.evaluate(["T"], p=p, s=states["s"][::6])["T"] == pytest.approx(T[::6], abs=1e-6)
        assert list(faults_on_isobar(model, p, T, ("rho", "speed_of_sound", "viscosity"))) == []


@pytest.mark.parametrize("name", [name for name in blends_that_load() if not name.startswith("R")])
def test_air_and_a_natural_gas(name):
    model = coolprop_model(name, {})
    Tc, pc = (float(model.point("critical")[key][0]) for key in ("T", "p"))
    T = np.linspace(0.75 * Tc, 2.5 * Tc, 25)
    for p in (1e5, pc / 2, 1.1 * pc, 4 * pc):
        assert list(faults_on_isobar(model, p, T, ("rho",))) == []


def incompressibles():
    yield from listed("incompressible_list_pure")
    for name in listed("incompressible_list_solution"):
        backend = library.AbstractState("INCOMP", name)
        low, high = (backend.keyed_output(key) for key in (library.ifraction_min, library.ifraction_max))
        yield from (f"{name}[{fraction:.4g}]" for fraction in (low, (low + high) / 2, high))


@pytest.mark.parametrize("name", list(incompressibles()))
def test_an_incompressible_liquid(name):
    model = propbook.load_model(f"coolprop:INCOMP::{name}")
    T = np.linspace(model.ranges["T"].low, model.ranges["T"].high, 100)
    result = model.evaluate(T=T)
    assert not unexplained(result, "rho").any()
    assert not any("boil at this" in note for note in result.note)
    for quantity in ("rho", "cp", "viscosity", "conductivity", "prandtl"):
        assert not (result[quantity] <= 0).any()
        assert jumps(lambda T, q=quantity: model.evaluate([q], T=T)[q], T) == []
    assert not (np.diff(result["h"]) <= 0).any()
    if name != "Air" and not name.startswith("Ice"):
        assert not (np.diff(result["viscosity"]) > 1e-3 * result["viscosity"][1:]).any()
