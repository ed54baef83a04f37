"""Published vapor-pressure equations, whose coefficients the library `chemicals` holds.

They are written out here, for arrays and without a value beyond their ranges, which the library's own functions give.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from chemicals import vapor_pressure

from propbook.core.arrays import Floats
from propbook.models.base import Range
from propbook.models.binary.substances import WATER
from propbook.physics import water

# Two equations confirm each other if they agree to this, at pressures that are commonly measured.
_AGREEMENT = 0.03
_COMMON_PRESSURES = Range(5e3, 5e5)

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
    ("WagnerPoling", partial(_wagner, (2.5, 5)), "Tmin", "Tc", "the Wagner equation in [@poling2000]"),
    ("VDI_PPDS_3", partial(_wagner, (2.5, 5)), "Tm", "Tc", "the Wagner equation in [@vdi2010]"),
    ("Perrys2_8", _dippr, "Tmin", "Tmax", "the DIPPR equation in [@perry2007]"),
    ("WagnerMcGarry", partial(_wagner, (3, 6)), "Tmin", "Tc", "the Wagner equation of [@mcgarry1983]"),
    ("AntoinePoling", partial(_antoine, 10), "Tmin", "Tmax", "the Antoine equation in [@poling2000]"),
    ("Landolt_Antoine", partial(_antoine, math.e), "Tmin", "Tmax", "the Antoine equation in [@landolt]"),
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

    The tables have misprints, and an equation that stands alone may be one of them.
    """
    found = list(correlations_for(number))
    with np.errstate(all="ignore"):
        for correlation in found:
            if any(agree(correlation, other) for other in found if other is not correlation):
                return correlation, True
    return (found[0], False) if found else None


def agree(first: Correlation, second: Correlation) -> bool:
    """Whether two equations agree throughout the commonly measured pressures that both cover, if there are any."""
    low, high = max(first.T.low, second.T.low), min(first.T.high, second.T.high)
    if low >= high:
        return False
    T = np.linspace(low, high, 40)
    p, other = first.equation(T), second.equation(T)
    is_common = (p > _COMMON_PRESSURES.low) & (p < _COMMON_PRESSURES.high)
    return bool(is_common.any() and (np.abs(other / p - 1)[is_common] < _AGREEMENT).all())
