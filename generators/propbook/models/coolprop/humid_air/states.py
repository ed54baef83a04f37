"""Finds the temperature and the humidity ratio of moist air from its pressure and two other quantities."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.core.status import Remark, Status
from propbook.models.coolprop.humid_air import properties as air
from propbook.models.coolprop.humid_air import saturation
from propbook.models.coolprop.humid_air.quantities import QUANTITIES
from propbook.models.result import Flag

# The share by which rounding may put a humidity past its limit, or move a volume.
_HUMIDITY_ROUNDING = 1e-8
_VOLUME_ROUNDING = 1e-11

_T, _W = QUANTITIES["T"], QUANTITIES["humidity_ratio"]
_PAST_SATURATION = Remark(Status.NONE, "The air would be past saturation.")
_NEGATIVE = Remark(Status.NONE, "The humidity would be negative: even dry air does not reach this state.")
_TOO_HUMID = Remark(Status.NONE, f"The humidity ratio would be above {_W.quote(air.W_MAX)}, the limit of the model.")
_TOO_COLD = Remark(Status.NONE, f"The air would be below {_T.quote(air.T_RANGE.low)}, the limit of the model.")
_TOO_HOT = Remark(Status.NONE, f"The air would be above {_T.quote(air.T_RANGE.high)}, the limit of the model.")
_UNDETERMINED = Remark(Status.NONE, "A humidity of zero in both measures does not fix the temperature.")


class States(NamedTuple):
    """Temperatures and humidity ratios, and flags that say why some states have none."""

    T: Floats
    W: Floats
    flags: list[Flag]


class _Line:
    """A line of constant enthalpy, volume or wet bulb for each state: whichever of them is `given`."""

    def __init__(self, given: Mapping[str, Floats], p: Floats) -> None:
        self._p = p
        self._property = air.volume if "v" in given else air.enthalpy
        self.flags: list[Flag] = []
        if "T_wet_bulb" in given:
            too_hot = given["T_wet_bulb"] > saturation.hottest_saturated(p) + air.T_ROUNDING
            self.flags.append(Flag(too_hot, _too_near_boiling("wet bulb")))
            self._intercept, self._slope = saturation.wet_bulb_line(np.where(too_hot, np.nan, given["T_wet_bulb"]), p)
        else:
            self._intercept, self._slope = given["v" if "v" in given else "h"], np.zeros_like(p)
        self.slack = _VOLUME_ROUNDING * given["v"] if "v" in given else saturation.ENTHALPY_ROUNDING

    def excess(self, T: Floats, W: Floats, rows: Indices) -> Floats:
        """How far some states are above their lines. It rises with T and with W."""
        return self._property(T, self._p[rows], W) - self._intercept[rows] - self._slope[rows] * W


def _too_near_boiling(what: str) -> Remark:
    return Remark(Status.NONE, f"The {what} is above the boiling point at this pressure, or too near it for the model.")


def find_states(given: Mapping[str, Floats], p: Floats) -> States:
    """The states that two `given` quantities fix. An enthalpy counts from dry air at 0 °C.

    T and W are NaN wherever a flag refuses the state.
    """
    known, flags = dict(given), []
    if "T_dew" in known:
        W = air.humidity_ratio(air.saturated_fraction(known["T_dew"], p))
        too_hot = W > air.W_MAX * (1 + _HUMIDITY_ROUNDING)
        flags.append(Flag(too_hot, _too_near_boiling("dew point")))
        known["humidity_ratio"] = np.where(too_hot, np.nan, np.minimum(W, air.W_MAX))
    T, W, unsolved = _solve(known, p)
    flags += unsolved

    most = air.most_water(T, p)
    flags += _too_wet(most * (1 + _HUMIDITY_ROUNDING) < W, most)
    refused = np.any([np.isnan(T + W), *(flag.where for flag in flags)], axis=0)
    return States(np.where(refused, np.nan, T), np.where(refused, np.nan, np.minimum(W, most)), flags)


def _too_wet(where: Mask, most: Floats) -> list[Flag]:
    """Flags on states that hold more than the `most` water that they may."""
    return [Flag(where & (most < air.W_MAX), _PAST_SATURATION), Flag(where & (most >= air.W_MAX), _TOO_HUMID)]


def _solve(known: Mapping[str, Floats], p: Floats) -> States:
    T, W, relative = (known.get(name) for name in ("T", "humidity_ratio", "relative_humidity"))
    if T is not None and W is not None:
        return States(T, W, [])
    if T is not None and relative is not None:
        return States(T, air.humidity_ratio(relative * air.saturated_fraction(T, p)), [])
    if W is not None and relative is not None:
        return _at_both_humidities(W, relative, p)
    line = _Line(known, p)
    if T is not None:
        return _at_temperature(line, T, p)
    if W is not None:
        return _at_humidity_ratio(line, W, p)
    return _at_relative_humidity(line, known["relative_humidity"], p, known.get("T_wet_bulb"))


def _at_temperature(line: _Line, T: Floats, p: Floats) -> States:
    most = air.most_water(T, p)
    share, under, over = saturation.rising_root(
        lambda share, rows: line.excess(T[rows], share * most[rows], rows),
        np.zeros_like(T),
        np.ones_like(T),
        tolerance=1e-11,
        slack=line.slack,
    )
    return States(T, share * most, [*line.flags, Flag(under, _NEGATIVE), *_too_wet(over, most)])


def _at_humidity_ratio(line: _Line, W: Floats, p: Floats) -> States:
    hottest = np.full_like(p, air.T_RANGE.high)
    # Ice saturates air with a little more water than liquid does at the triple point. The search starts at the lower
    # of the two dew points that this gives to a sliver of states.
    frost = saturation.dew_point(np.full_like(p, air.T_TRIPLE), p, W)
    T_dew = np.fmin(frost, saturation.dew_point(hottest, p, np.where(np.isnan(frost), W, np.nan)))
    T, under, over = saturation.rising_root(
        lambda T, rows: line.excess(T, W[rows], rows),
        np.fmax(T_dew, air.T_RANGE.low),
        hottest,
        tolerance=saturation.T_TOLERANCE,
        slack=line.slack,
    )
    flags = [Flag(under & np.isfinite(T_dew), _PAST_SATURATION), Flag(under, _TOO_COLD), Flag(over, _TOO_HOT)]
    return States(T, W, [*line.flags, *flags])


def _at_relative_humidity(line: _Line, relative: Floats, p: Floats, T_wet_bulb: Floats | None) -> States:
    def humidity(T: Floats, rows: Indices) -> Floats:
        return air.humidity_ratio(relative[rows] * air.saturated_fraction(T, p[rows]))

    T, under, over = saturation.rising_root(
        lambda T, rows: line.excess(T, np.minimum(humidity(T, rows), air.W_MAX), rows),
        np.full_like(p, air.T_RANGE.low) if T_wet_bulb is None else T_wet_bulb,
        np.full_like(p, air.T_RANGE.high),
        tolerance=saturation.T_TOLERANCE,
        slack=line.slack,
    )
    return States(T, humidity(T, np.arange(len(T))), [*line.flags, Flag(under, _TOO_COLD), Flag(over, _TOO_HOT)])


def _at_both_humidities(W: Floats, relative: Floats, p: Floats) -> States:
    saturated = air.mole_fraction(W) / relative
    T, under, over = saturation.rising_root(
        lambda T, rows: np.log(air.saturated_fraction(T, p[rows]) / saturated[rows]),
        np.full_like(p, air.T_RANGE.low),
        np.full_like(p, air.T_RANGE.high),
        tolerance=saturation.T_TOLERANCE,
        slack=1e-10,
    )
    is_dry = (W == 0) & (relative == 0)
    return States(T, W, [Flag(is_dry, _UNDETERMINED), Flag(under, _TOO_COLD), Flag(over, _TOO_HOT)])
