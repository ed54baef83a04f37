"""Published vapor-pressure equations, whose coefficients the library `chemicals` holds.

They are written out here, for arrays and without a value beyond their ranges, which the library's own functions give.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from chemicals import triple, vapor_pressure

from propbook.core.arrays import Floats
from propbook.core.messages import _
from propbook.core.units import ATMOSPHERE
from propbook.models.base import Range
from propbook.models.binary.substances import SEVERAL_SOURCES, WATER
from propbook.models.chemical_names import boiling_points
from propbook.physics import water

# Two equations confirm each other if they agree to this, at pressures that are commonly measured.
_AGREEMENT = 0.03
_COMMON_PRESSURES = Range(5e3, 5e5)
# d ln p/d ln T is the entropy of vaporization over R: about 4 for helium at its critical point, and 11 for most
# liquids where they boil.
_STEEPNESS = Range(2.0, 60.0)
# An equation may miss 1 atm at the boiling point by this factor, and by this share of what is extrapolated in ln p.
_BOILING_FACTOR = 2.0
_ERROR_BEYOND = 0.35
# The share of a range from which the slope at its end is taken.
_END = 0.02
_WELL_SHORT = 1.05

Coefficients = Mapping[str, float]


@dataclass(frozen=True)
class Correlation:
    """An equation for a vapor pressure in Pa at T in K, its range, and its `source` with a citation."""

    equation: Callable[[Floats], Floats]
    T: Range
    source: str


def _wagner(exponents: tuple[float, float], c: Coefficients, T: Floats) -> Floats:
    tau = 1 - T / c["Tc"]
    series = c["A"] * tau + c["B"] * tau**1.5 + c["C"] * tau ** exponents[0] + c["D"] * tau ** exponents[1]
    return np.asarray(c["Pc"] * np.exp(series * c["Tc"] / T))


def _dippr(c: Coefficients, T: Floats) -> Floats:
    return np.asarray(np.exp(c["C1"] + c["C2"] / T + c["C3"] * np.log(T) + c["C4"] * T ** c["C5"]))


def _antoine(base: float, c: Coefficients, T: Floats) -> Floats:
    return np.asarray(base ** (c["A"] - c["B"] / (T + c["C"])))


# In order of preference: the library's table, its equation, the columns of its limits, and its source.
_TABLES: tuple[tuple[str, Callable[[Coefficients, Floats], Floats], str, str, str], ...] = (
    ("WagnerPoling", partial(_wagner, (2.5, 5)), "Tmin", "Tc", _("the Wagner equation in [@poling2000]")),
    ("VDI_PPDS_3", partial(_wagner, (2.5, 5)), "Tm", "Tc", _("the Wagner equation in [@vdi2010]")),
    ("Perrys2_8", _dippr, "Tmin", "Tmax", _("the DIPPR equation in [@perry2007]")),
    ("WagnerMcGarry", partial(_wagner, (3, 6)), "Tmin", "Tc", _("the Wagner equation of [@mcgarry1983]")),
    ("AntoinePoling", partial(_antoine, 10), "Tmin", "Tmax", _("the Antoine equation in [@poling2000]")),
    ("Landolt_Antoine", partial(_antoine, math.e), "Tmin", "Tmax", _("the Antoine equation in [@landolt]")),
)


def correlations_for(number: str) -> Iterator[Correlation]:
    """Every equation with a stated range for the substance of a CAS number, the preferred first."""
    if number == WATER:
        yield Correlation(water.saturation_pressure, Range(water.COLDEST, water.CRITICAL), "[@iapws95]")
    for name, equation, low, high, source in _TABLES:
        table = getattr(vapor_pressure, f"Psat_data_{name}")
        if number in table.index:
            row = table.loc[[number]].iloc[0].to_dict()
            if row[low] < row[high]:
                yield Correlation(partial(equation, row), Range(float(row[low]), float(row[high])), source)


@cache
def best_correlation(number: str) -> tuple[Correlation, bool] | None:
    """The first equation that another confirms, and True; or else the first of all, and False. None if there is none.

    The tables have misprints, so one is passed over if it is impossible, or stands alone against the boiling point.
    """
    with np.errstate(all="ignore"):
        found = [each for each in correlations_for(number) if _is_possible(each)]
        for correlation in found:
            if any(agree(correlation, other) for other in found if other is not correlation):
                return correlation, True
        found = [each for each in found if not _misses_boiling_point(each, number)]
    return (found[0], False) if found else None


def _is_possible(correlation: Correlation) -> bool:
    """Whether an equation rises throughout its range, and ends as steeply as a liquid's vapor pressure can."""
    T = np.linspace(correlation.T.low, correlation.T.high, 40)
    p = correlation.equation(T)
    steepness = np.log(p[-1] / p[-2]) / np.log(T[-1] / T[-2])
    return bool((np.diff(p) > 0).all() and _STEEPNESS.low < steepness < _STEEPNESS.high)


def _misses_boiling_point(correlation: Correlation, number: str) -> bool:
    """Whether an equation is far from 1 atm at each measured boiling point, allowing for any way beyond its range.

    Some of those points were taken under a vacuum. So a pressure that is too low counts only against several.
    """
    T = np.array(boiling_points(number))
    if not len(T) or math.isclose(triple.Tt(number) or 0, T[0], rel_tol=0.01):  # such a solid sublimes instead
        return False
    ln_p = np.log(extended(correlation.equation, correlation.T, T) / ATMOSPHERE)
    beyond = np.abs(ln_p - np.log(correlation.equation(T.clip(correlation.T.low, correlation.T.high)) / ATMOSPHERE))
    allowed = math.log(_BOILING_FACTOR) + _ERROR_BEYOND * beyond
    return bool((ln_p > allowed).all() or ((ln_p < -allowed).all() and len(T) >= SEVERAL_SOURCES))


def extended(pressure: Callable[[Floats], Floats], known: Range, T: Floats, boiling: float | None = None) -> Floats:
    """A vapor pressure at any T. Beyond the `known` range, ln p is straight in 1/T.

    It keeps its slope, unless it ends well short of a `boiling` point, through which it then passes.
    """
    nearest = T.clip(known.low, known.high)
    p, is_outside = pressure(nearest), (known.low > T) | (known.high < T)
    if is_outside.any():
        end = nearest[is_outside]
        inside = end + _END * (known.low + known.high - 2 * end)
        slope = np.log(p[is_outside] / pressure(inside)) / (1 / end - 1 / inside)
        if boiling and boiling > _WELL_SHORT * known.high:
            to_boiling = np.log(p[is_outside] / ATMOSPHERE) / (1 / end - 1 / boiling)
            slope = np.where((end == known.high) & (to_boiling < 0), to_boiling, slope)
        p = p.copy()
        p[is_outside] *= np.exp(slope * (1 / T[is_outside] - 1 / end))
    return p


def agree(first: Correlation, second: Correlation) -> bool:
    """Whether two equations agree throughout the commonly measured pressures that both cover, if there are any."""
    low, high = max(first.T.low, second.T.low), min(first.T.high, second.T.high)
    if low >= high:
        return False
    T = np.linspace(low, high, 40)
    p, other = first.equation(T), second.equation(T)
    is_common = (p > _COMMON_PRESSURES.low) & (p < _COMMON_PRESSURES.high)
    return bool(is_common.any() and (np.abs(other / p - 1)[is_common] < _AGREEMENT).all())
