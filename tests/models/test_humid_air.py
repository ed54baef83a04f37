"""Moist air against ASHRAE's published values, CoolProp's own searches, and its own round trips."""

import csv
from pathlib import Path

import numpy as np
import pytest

import propbook
from propbook.core.errors import InputError
from propbook.core.unit_systems import in_system
from propbook.core.units import parse_unit
from propbook.models.coolprop.humid_air import properties
from propbook.models.coolprop.humid_air.quantities import FORMS
from propbook.models.coolprop.library import library
from propbook.models.coolprop.names import coolprop_model
from propbook.physics.constants import R

ATM = 101325.0
PAIRS = [form.inputs[:2] for form in FORMS if "p" in form.inputs]


def published(name):
    with (Path(__file__).parent / "data" / "moist-air" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def si(number, unit):
    return parse_unit(unit).to_si(float(number))


def last_digit(number, unit):
    return 10.0 ** -len(number.partition(".")[2]) * parse_unit(unit).scale


def on_datum(t_unit):
    return coolprop_model("HumidAir", {"reference": "IP" if t_unit == "F" else "SI"})


def row_id(row):
    return "-".join(row.values())


@pytest.fixture(scope="module")
def air():
    return propbook.load_model("coolprop:HumidAir")


@pytest.mark.parametrize(
    "row", [row for row in published("ashrae2017-tables") if row["table"] == "Table 2"], ids=row_id
)
def test_dry_and_saturated_air_match_ashrae_table_2(row):
    symbol, state = row["quantity"].split("_")
    name, relative, absolute = {"W": ("humidity_ratio", 1e-4, 5e-8), "h": ("h", 2e-5, 1), "v": ("v", 1e-4, 0)}[symbol]
    T, expected = si(row["t"], row["t_unit"]), si(row["published"], row["unit"])
    result = on_datum(row["t_unit"]).evaluate([name], T=T, p=ATM, relative_humidity=1 if state == "s" else 0)
    assert abs(result[name] - expected) <= relative * abs(expected) + absolute


@pytest.mark.parametrize(
    "row", [row for row in published("ashrae2017-tables") if row["table"] == "Table 3"], ids=row_id
)
def test_vapor_pressure_matches_ashrae_table_3(row):
    # At 1 Pa there is no air to enhance it. The tolerance is that of a humidity ratio at saturation.
    found = properties.saturated_fraction(np.array([si(row["t"], row["t_unit"])]), np.ones(1))[0]
    rounding = last_digit(row["published"], row["unit"]) / 2
    assert found == pytest.approx(si(row["published"], row["unit"]), rel=1e-4, abs=rounding)


@pytest.mark.parametrize("row", published("ashrae2017-example1"), ids=row_id)
def test_ashrae_example_1(row):
    names = {"HumRatio": "humidity_ratio", "TDewPoint": "T_dew", "RelHum": "relative_humidity"}
    name = (names | {"MoistAirEnthalpy": "h", "MoistAirVolume": "v"})[row["quantity"]]
    T, T_wet_bulb = (si(row[key], row["t_unit"]) for key in ("dry_bulb", "wet_bulb"))
    found = on_datum(row["t_unit"]).evaluate([name], T=T, T_wet_bulb=T_wet_bulb, p=ATM)[name]
    tolerance = {"J/kg": 200, "C": 0.6}.get(row["unit"], last_digit(row["published"], row["unit"]))
    assert found == pytest.approx(si(row["published"], row["unit"]), abs=tolerance)


@pytest.mark.parametrize("row", [row for row in published("rp1485-200C") if row["quantity"] != "s_J_kgK"], ids=row_id)
def test_rp_1485_at_200_celsius(air, row):
    name, unit, tolerance = {
        "wet_bulb_C": ("T_wet_bulb", "degC", 0.01),
        "v_m3_kg": ("v", "m3/kg", 5e-4),
        "h_J_kg": ("h", "J/kg", 60),
        "rel_humidity": ("relative_humidity", "", 1e-4),
    }[row["quantity"]]
    found = air.evaluate([name], T=float(row["T_K"]), p=float(row["P_Pa"]), humidity_ratio=float(row["W"]))[name]
    assert found == pytest.approx(si(row["published"], unit), abs=tolerance)


def assert_round_trip(air, pair, T, p, relative):
    states = air.evaluate(T=T, p=p, relative_humidity=relative)
    kept = np.isfinite(states[pair[0]] + states[pair[1]] + states["v"])
    if set(pair) == {"humidity_ratio", "relative_humidity"}:
        kept &= states["humidity_ratio"] > 0
    assert kept.mean() > 0.4
    back = air.evaluate(["T", "humidity_ratio"], **{name: states[name][kept] for name in (*pair, "p")})
    assert back["T"] == pytest.approx(states["T"][kept], abs=1e-6)
    assert back["humidity_ratio"] == pytest.approx(states["humidity_ratio"][kept], rel=1e-7, abs=1e-10)


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_every_pair_returns_to_its_state_dry_saturated_and_over_ice(air, pair):
    T = np.array([[233.15], [273.15], [273.16], [278.0], [298.15], [350.0]])
    assert_round_trip(air, pair, T, ATM, [0, 0.3, 1])


@pytest.mark.lengthy
@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_every_pair_returns_to_its_state_across_the_range(air, pair):
    T, p, relative = np.meshgrid(np.linspace(173.15, 623.15, 19), np.geomspace(1e3, 1e7, 5), [0, 1e-4, 0.02, 0.5, 1])
    assert_round_trip(air, pair, T, p, relative)


def test_saturated_air_has_three_equal_temperatures(air):
    result = air.evaluate(h=[-20e3, 9e3, 10e3, 100e3], relative_humidity=1, altitude=1500)
    assert result["T_wet_bulb"].tolist() == result["T_dew"].tolist() == result["T"].tolist()
    assert set(result.status) == {"ok"}


@pytest.mark.parametrize(("name", "key"), [("T_wet_bulb", "B"), ("T_dew", "D")])
@pytest.mark.parametrize("T", [250.0, 272.0, 275.0, 300.0, 350.0])
def test_searches_agree_with_coolprops_own(air, name, key, T):
    found = air.evaluate([name], T=T, p=ATM, relative_humidity=0.4)[name]
    assert found == pytest.approx(library.HAPropsSI(key, "T", T, "P", ATM, "R", 0.4), abs=1e-3)


@pytest.mark.parametrize(
    ("state", "reason"),
    [
        ({"T": 293.15, "humidity_ratio": 0.0148}, "past saturation"),
        ({"T": 263.15, "humidity_ratio": 0.0017}, "past saturation"),
        ({"T": 293.15, "h": 60e3}, "past saturation"),
        ({"T": 293.15, "v": 0.86}, "past saturation"),
        ({"humidity_ratio": 0.02, "h": 60e3}, "past saturation"),
        ({"humidity_ratio": 0.02, "T_wet_bulb": 290}, "past saturation"),
        ({"T": 293.15, "relative_humidity": 1.001}, "above 100%"),
        ({"T": 293.15, "T_wet_bulb": 293.16}, "wet bulb is above the dry bulb"),
        ({"T": 293.15, "T_dew": 293.16}, "dew point is above the dry bulb"),
        ({"T_wet_bulb": 290, "T_dew": 291}, "dew point is above the wet bulb"),
        ({"T": 293.15, "humidity_ratio": -1e-6}, "below 0"),
        ({"T": 293.15, "h": 10e3}, "negative"),
        ({"T": 313.15, "T_wet_bulb": 278}, "negative"),
        ({"T": 400, "relative_humidity": 0.9}, "limit of the model"),
        ({"T": 400, "T_wet_bulb": 380}, "boiling point"),
        ({"T": 400, "T_dew": 380}, "boiling point"),
        ({"humidity_ratio": 0, "h": -200e3}, "below −100"),
        ({"humidity_ratio": 0, "relative_humidity": 0}, "does not fix"),
        ({"T": 250, "relative_humidity": 0.5, "p": 1e7}, "too dense"),
    ],
)
def test_impossible_air_has_no_value_and_says_why(air, state, reason):
    result = air.evaluate(**{"p": ATM} | state)
    assert result.status == "none"
    assert reason in str(result.note)
    assert all(np.isnan(result[name]) for name in result.outputs if name != "branch")


def test_dry_air_lacks_only_its_dew_point(air):
    result = air.evaluate(T=300, p=ATM, relative_humidity=0)
    assert [name for name in result.outputs if name != "branch" and np.isnan(result[name])] == ["T_dew"]
    assert result.status == "ok"
    assert result.remarks("T_dew")[0][0].expected


def test_of_two_wet_bulbs_the_one_over_water_is_given_and_marked(air):
    W = air.evaluate(T=278.15, T_wet_bulb=273.05, p=ATM)["humidity_ratio"]
    result = air.evaluate(T=278.15, humidity_ratio=W, p=ATM)
    assert 273.16 < result["T_wet_bulb"] < 273.9
    assert "iced bulb" in str(result.note)
    assert air.evaluate(T=278.15, T_wet_bulb=result["T_wet_bulb"], p=ATM)["humidity_ratio"] == pytest.approx(W)


def test_the_wet_bulb_jumps_only_where_the_branch_changes(air):
    result = air.evaluate(["T_wet_bulb", "branch"], T=np.linspace(277, 281, 101), humidity_ratio=0.0015, p=ATM)
    jumps = np.diff(result["T_wet_bulb"]) > 0.1
    assert jumps.sum() == 1
    assert jumps.tolist() == (result["branch"][1:] != result["branch"][:-1]).tolist()


def test_the_branch_tells_only_of_the_temperatures_in_use(air):
    state = {"T": [270, 275, 290, 310], "relative_humidity": 0.2, "p": ATM}
    for outputs in (None, ["branch"]):
        assert air.evaluate(outputs, **state)["branch"].tolist() == ["ice", "ice bulb", "frost point", "water"]
    assert air.evaluate(["h", "branch"], **state)["branch"].tolist() == ["ice", "water", "water", "water"]


@pytest.mark.parametrize(("density", "bound", "status"), [(1499, 1e-3, "ok"), (2599, 5e-3, "estimate")])
@pytest.mark.parametrize("T", [173.15, 250.0, 450.0])
def test_dense_dry_air_is_as_near_the_full_equation_of_state_as_stated(air, T, density, bound, status):
    result = air.evaluate(["v"], T=T, p=density * R * T, humidity_ratio=0)
    assert result["v"] == pytest.approx(1 / library.PropsSI("D", "T", T, "P", density * R * T, "Air"), rel=bound)
    assert result.status == status


def test_altitude_gives_the_pressure_of_a_hydrostatic_atmosphere(air):
    altitude = np.array([-500, 0, 1500, 11000])
    expected = ATM * (1 - 0.0065 * altitude / 288.15) ** (9.80665 / (287.053 * 0.0065))
    assert air.evaluate(["p"], T=280, relative_humidity=0.5, altitude=altitude)["p"] == pytest.approx(expected, 2e-5)


def test_the_inch_pound_datum_holds_for_h_as_an_input_and_is_stated():
    model = on_datum("F")
    assert model.evaluate(["T"], h=0, humidity_ratio=0, p=ATM)["T"] == pytest.approx(si(0, "degF"))
    assert "inch-pound datum" in model.definition.reference_state
    assert "7.686 Btu/lb) lower than in inch-pound" in on_datum("C").definition.reference_state


@pytest.mark.parametrize("written", ["8 g/kg", "0.008 kg/kg", "0.008 lb/lb", "56 gr/lb", "56 grains/lb"])
def test_spellings_of_a_humidity_ratio(written):
    assert si(*written.split()) == pytest.approx(0.008)


@pytest.mark.parametrize(("metric", "us"), [("g/kg", "gr/lb"), ("kg/kg", "lb/lb")])
def test_a_humidity_ratio_has_a_unit_in_each_system(metric, us):
    assert in_system(parse_unit(metric), "us", "humidity_ratio").name == us
    assert in_system(parse_unit(us), "si", "humidity_ratio").name == metric


@pytest.mark.parametrize("name", ["MoistAir", "HumidAr", "wet air"])
def test_other_words_for_it_get_a_hint(name):
    with pytest.raises(InputError, match="Did you mean 'HumidAir'"):
        coolprop_model(name, {})


def test_wrong_options_and_inputs_get_a_remedy(air):
    with pytest.raises(InputError, match="Choose SI"):
        coolprop_model("HumidAir", {"reference": "IIR"})
    with pytest.raises(InputError, match="either p or altitude, and two of"):
        air.evaluate(T=300, p=ATM)
