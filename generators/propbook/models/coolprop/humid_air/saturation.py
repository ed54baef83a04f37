"""The dew point and the thermodynamic wet-bulb temperature, each of which may be over water or over ice."""

from collections.abc import Callable

import numpy as np

from propbook.core.arrays import Floats, Indices, Mask
from propbook.models.coolprop.humid_air import properties as air
from propbook.models.coolprop.humid_air.search import Residual, rising_root

_COLDEST_WATER = air.T_TRIPLE + 2 * air.T_ROUNDING
# What rounding may leave of an enthalpy balance, in J/kg, and of the logarithm of a mole fraction.
ENTHALPY_ROUNDING = 1e-4
FRACTION_ROUNDING = 1e-10


def _saturation_temperature(residual: Residual, over_water: Mask, highest: Floats, slack: float) -> Floats:
    """The root on the given side of the triple point, and no higher than `highest`."""
    low = np.where(over_water, _COLDEST_WATER, air.T_RANGE.low)
    high = np.where(over_water, highest, np.minimum(highest, air.T_TRIPLE))
    # The search tries the low end first, and at the coldest temperatures both ends can be within rounding.
    is_saturated = np.abs(residual(high, np.arange(len(high)))) <= slack
    return rising_root(residual, np.where(is_saturated, high, low), high, slack=slack)[0]


def _at_each_pressure(function: Callable[[Floats], Floats], p: Floats) -> Floats:
    """A function of pressure alone, which is computed once for each distinct pressure."""
    distinct, which = np.unique(p, return_inverse=True)
    return function(distinct)[which]


def dew_is_water(T: Floats, p: Floats, W: Floats) -> Mask:
    """Whether air that cools from T becomes saturated before it reaches the triple point."""
    least = _at_each_pressure(lambda p: air.most_water(np.full_like(p, _COLDEST_WATER), p), p)
    return ~air.is_over_ice(T) & (least <= W)


def dew_point(T: Floats, p: Floats, W: Floats) -> Floats:
    """The temperature at which air that cools from T becomes saturated. NaN if that is under the model's range."""
    x = np.where(W > 0, air.mole_fraction(W), np.nan)

    def residual(T_dew: Floats, rows: Indices) -> Floats:
        return np.log(air.saturated_fraction(T_dew, p[rows]) / x[rows])

    return _saturation_temperature(residual, dew_is_water(T, p, W), T, FRACTION_ROUNDING)


def hottest_saturated(p: Floats) -> Floats:
    """The temperature at which saturated air holds as much water as the model allows."""
    return _at_each_pressure(lambda p: dew_point(np.full_like(p, air.T_RANGE.high), p, np.full_like(p, air.W_MAX)), p)


def wet_bulb_line(T_wet_bulb: Floats, p: Floats) -> tuple[Floats, Floats]:
    """The intercept and the slope of the line h = intercept + slope W, on which air has this wet bulb.

    Water or ice at the wet-bulb temperature saturates such air adiabatically, so the slope is its enthalpy.
    """
    # Complex numbers pair the two arguments, since a chart or a table repeats each pair many times.
    pairs, which = np.unique(T_wet_bulb + 1j * p, return_inverse=True)
    T, p = pairs.real, pairs.imag
    W, slope = air.most_water(T, p), air.condensed_enthalpy(T, p)
    return (air.enthalpy(T, p, W) - slope * W)[which], slope[which]


def _over_the_air(T_wet_bulb: Floats, p: Floats, W: Floats, h: Floats) -> Floats:
    """How far the line of a wet bulb passes over the air's own enthalpy."""
    intercept, slope = wet_bulb_line(T_wet_bulb, p)
    return intercept + slope * W - h


def possible_bulbs(T: Floats, p: Floats, W: Floats, h: Floats) -> tuple[Mask, Mask]:
    """Where a wet bulb above the triple point balances, and where an iced one under it does. Some air has both."""
    is_warm = ~air.is_over_ice(T)
    wet = is_warm & (_over_the_air(np.full_like(T, _COLDEST_WATER), p, W, h) <= ENTHALPY_ROUNDING)
    iced = ~wet | (_over_the_air(np.full_like(T, air.T_TRIPLE), p, W, h) >= -ENTHALPY_ROUNDING)
    return wet, iced


def wet_bulb(T: Floats, p: Floats, W: Floats, h: Floats) -> Floats:
    """The wet-bulb temperature: over water if there is one, and otherwise over ice. NaN outside the model's range."""

    def residual(T_wet_bulb: Floats, rows: Indices) -> Floats:
        return _over_the_air(T_wet_bulb, p[rows], W[rows], h[rows])

    wet, _ = possible_bulbs(T, p, W, h)
    return _saturation_temperature(residual, wet, np.minimum(T, hottest_saturated(p)), ENTHALPY_ROUNDING)
