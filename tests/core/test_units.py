import pytest
from hypothesis import given
from hypothesis import strategies as st

from propbook import InputError
from propbook.core.unit_sizes import COMMON, size_by_pint
from propbook.core.unit_systems import in_system
from propbook.core.units import parse_amount, parse_unit


@pytest.mark.parametrize(
    ("text", "si"),
    [
        ("1 atm", 101325),
        ("760 torr", 101325),
        ("1 psia", 0.45359237 * 9.80665 / 0.0254**2),
        ("0 psig", 101325),
        ("1 Btu/lb", 2326),
        ("1 Btu/(lb degR)", 4186.8),
        ("1 Btu/lb-F", 4186.8),
        ("1 cal/mol", 4.184),
        ("212degF", 373.15),
        ("−40 ℃", 233.15),
        ("491.67 R", 273.15),
        ("1 ft³/lb", 0.3048**3 / 0.45359237),
        ("1 lbmol", 453.59237),
        ("1e5 Pa", 1e5),
        ("010 K", 10),
        ("2 mPa", 2e-3),
        ("2 MPa", 2e6),
        ("3 µPa·s", 3e-6),
        ("1 g/(h m²)", 1e-3 / 3600),
        ("0.5%", 0.005),
    ],
)
def test_amounts_match_their_definitions(text, si):
    amount = parse_amount(text)
    assert amount.unit.to_si(amount.value) == pytest.approx(si, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("degF", ["°F", "℉", "F", "deg F", "º F", "DEGF"]),
        ("degC", ["°C", "℃", "C", "deg C", "degrees C", "celsius"]),
        ("psia", ["PSIA", "Psia"]),
        ("kJ/(kg K)", ["kJ/kg-K", "kJ/kg K", "kJ/kg/K", "kJ/(kg·K)", "kJ kg^-1 K^-1", "kJ kg⁻¹ K⁻¹", "kJ/kg.K"]),
        ("Btu/(lb degR)", ["Btu/lb·°R", "BTU/lbm-R"]),
        ("ft3/lb", ["ft³/lb", "ft^3/lb", "ft**3/lb"]),
    ],
)
def test_spellings_are_read_as_meant(name, spellings):
    assert {parse_unit(text).name for text in spellings} == {name}


@pytest.mark.parametrize(("text", "said"), [("1 mpa", "case matters"), ("1 tor", "torr"), ("1,5 K", "decimal point")])
def test_doubtful_amounts_are_refused_with_a_remedy(text, said):
    with pytest.raises(InputError, match=said):
        parse_amount(text)


@pytest.mark.parametrize(
    "name", ["K", "MPa", "psig", "torr", "L/mol", "MPa L2/mol2", "cal/(g K)", "cm3", "Btu/(h ft2)"]
)
@pytest.mark.parametrize("system", ["si", "us"])
def test_a_change_of_system_keeps_the_dimension_and_settles(name, system):
    unit = in_system(parse_unit(name), system)
    assert unit.dimension == parse_unit(name).dimension
    assert in_system(unit, system) == unit == parse_unit(unit.name)


@given(st.text(max_size=30) | st.text("0123456789 .,-+e/*^()°%KFCmkgPa_", max_size=20))
def test_any_text_gives_an_amount_or_our_own_error(text):
    try:
        amount = parse_amount(text)
    except InputError as error:
        assert str(error)
    else:
        assert abs(amount.value) < float("inf")


@pytest.mark.parametrize("name", COMMON)
def test_a_listed_unit_has_the_size_and_dimension_that_pint_gives_it(name):
    size, dimension = size_by_pint(name)
    assert COMMON[name][0] == pytest.approx(size, rel=1e-15, abs=0)
    assert dict(COMMON[name][1]) == dict(dimension)
