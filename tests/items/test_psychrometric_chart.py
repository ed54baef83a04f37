"""The psychrometric chart, read as an engineer would and held against CoolProp's own function."""

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI

from propbook.core.richtext import plain
from propbook.render.figures.draw import draw

pytestmark = pytest.mark.lengthy
CHART = "kind: diagram\ntitle: t\ntype: psychrometric\n"
PROCESS = """states:
  - {label: a, T: 58 degC, relative_humidity: 10%}
  - {label: b, T: 40 degC, T_wet_bulb: same}
  - {label: c, T: 12 degC, relative_humidity: 100%}
  - {label: d, T: 20 degC, humidity_ratio: same}
path: [a, b, c, d]
"""


def points_of(line):
    return np.vstack([piece.points for piece in line.pieces])


def test_every_line_and_the_scale_of_enthalpy_are_right_at_altitude(computed):
    (figure,) = computed(CHART + "fixed: {altitude: 1500 m}").figures
    assert "84.556" in plain(figure.item.conditions)
    assert figure.vertical.is_on_far_side
    assert (figure.horizontal.low, figure.horizontal.high, figure.vertical.low) == (0, 50, 0)
    checks = {
        "relative_humidity": ("R", 100, 0),
        "T_wet_bulb": ("B", 1, 273.15),
        "v": ("Vda", 1, 0),
        "h": ("Hda", 1e-3, 0),
    }
    seen = set()
    for line in figure.lines[1:]:
        name, value = line.name.split(" = ")[0], float(line.held[0][1])
        if name == "T_wet_bulb" and value < 2:  # there CoolProp gives either of two wet bulbs
            continue
        key, factor, offset = checks[name]
        T, W = points_of(line).T
        found = HAPropsSI(key, "T", T + 273.15, "P", 84556, "W", 0.99999 * W / 1000) * factor - offset
        assert found == pytest.approx(value, rel=1e-4, abs=2e-3), line.name
        seen.add(name)
    assert seen == set(checks)
    T, W = np.array(figure.outline).T
    assert pytest.approx(1000 * HAPropsSI("W", "T", T + 273.15, "P", 84556, "R", 1), rel=2e-4) == W

    enthalpy, saturation = figure.rulers
    assert len(enthalpy.ticks) > 60
    for tick in enthalpy.ticks:
        T, W = tick.point
        assert np.interp(T, *np.array(figure.outline).T) < W
        if tick.text:  # the enthalpy of the same air if its water could all stay vapor
            assert pytest.approx(float(tick.text), abs=0.2) == 1.006 * T + W / 1000 * (2501 + 1.86 * T)
    assert [float(tick.text) for tick in saturation.ticks] == pytest.approx(
        [tick.point[0] for tick in saturation.ticks]
    )
    assert draw(figure).unlabelled == ()


def test_the_us_chart_has_the_inch_pound_datum(computed):
    (figure,) = computed(CHART + "units: us").figures
    assert (figure.horizontal.low, figure.horizontal.high, figure.horizontal.heading.unit.name) == (30, 120, "degF")
    line = next(line for line in figure.lines if line.name.startswith("h = 20"))
    T, W = points_of(line)[0]
    assert pytest.approx((20, 0), abs=0.03) == (0.240 * T, W)


def test_the_frame_holds_a_process_whose_legs_claim_only_what_is_known(computed):
    (figure,) = computed(CHART + PROCESS + "isolines: {T_wet_bulb: none, v: none, h: none}\nsize: half").figures
    assert figure.horizontal.high >= 60
    humidifier, coil, heater = (line for line in figure.lines if line.name.startswith("path"))
    assert [line.style.pattern for line in (humidifier, coil, heater)] == [0, 3, 0]
    T, W = points_of(humidifier).T
    assert np.ptp(HAPropsSI("B", "T", T + 273.15, "P", 101325, "W", W / 1000)) < 1e-3
    assert "Path unknown" in [plain(key.text) for key in figure.legend]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("model: coolprop:Water", "needs moist air"),
        ("fixed: {T: 300 K}", "holds just p or altitude fixed"),
        ("fixed: {altitude: 50 km}", "the model has altitude only from"),
        ("vertical: {scale: log}", "linear scales only"),
        ("isolines: {s: [1 kJ/(kg K)]}", "no isolines of 's'"),
    ],
)
def test_mistakes_are_named(mistakes, keys, message):
    assert message in mistakes(CHART + keys)


@pytest.mark.parametrize("kind", ["p-v", "T-v"])
def test_the_dome_of_a_diagram_of_volume_is_that_of_the_fluid(computed, kind):
    from CoolProp.CoolProp import PropsSI

    (figure,) = computed(f"kind: diagram\ntitle: t\nmodel: coolprop:CO2\ntype: {kind}\nsize: half").figures
    assert figure.horizontal.log
    for line, quality in zip(figure.lines, (0, 1), strict=False):
        v, level = points_of(line)[:-3].T
        given = ("P", 1000 * level) if kind == "p-v" else ("T", level + 273.15)
        assert v == pytest.approx(1 / PropsSI("D", *given, "Q", quality, "CO2"), rel=1e-3)
    assert {line.name.split(" = ")[0] for line in figure.lines[2:]} == {"T" if kind == "p-v" else "p", "quality"}
