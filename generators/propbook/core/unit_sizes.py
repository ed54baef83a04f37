"""The size of each named unit in SI, and its dimension.

Pint knows them all, but takes a quarter of a second to load. So the commonest are listed here, by their definitions.
"""

from functools import cache
from typing import Any

Dimension = tuple[tuple[str, float], ...]
Size = tuple[float, Dimension]

# Our name for a unit -> Pint's, where the two differ. A scale with a zero of its own has the size of its degree.
_IN_PINT = {
    "psia": "psi", "psig": "psi", "barg": "bar", "Btu": "Btu_it", "cal": "cal_th", "kcal": "kilocal_th",
    "degC": "kelvin", "degF": "degR", "h": "hour", "%": "percent", "in": "inch",
}  # fmt: skip
_POUND, _INCH, _GRAVITY = 0.45359237, 0.0254, 9.80665
_PSI = _POUND * _GRAVITY / _INCH**2


def _of(sizes: dict[str, float], **powers: float) -> dict[str, Size]:
    return {name: (size, tuple((f"[{key}]", float(n)) for key, n in powers.items())) for name, size in sizes.items()}


COMMON = {
    **_of({"%": 0.01}),
    **_of({"K": 1.0, "degC": 1.0, "degR": 5 / 9, "degF": 5 / 9}, temperature=1),
    **_of({"kg": 1.0, "g": 1e-3, "lb": _POUND}, mass=1),
    **_of({"mol": 1.0, "kmol": 1e3, "lbmol": 1e3 * _POUND}, substance=1),
    **_of({"s": 1.0, "min": 60.0, "h": 3600.0}, time=1),
    **_of({"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in": _INCH, "ft": 0.3048}, length=1),
    **_of({"L": 1e-3, "mL": 1e-6}, length=3),
    **_of({"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "bar": 1e5, "barg": 1e5}, mass=1, length=-1, time=-2),
    **_of({"atm": 101325.0, "torr": 101325 / 760, "psi": _PSI, "psia": _PSI, "psig": _PSI}, mass=1, length=-1, time=-2),
    **_of({"J": 1.0, "kJ": 1e3, "cal": 4.184, "kcal": 4184.0, "Btu": 1055.05585262}, mass=1, length=2, time=-2),
    **_of({"W": 1.0}, mass=1, length=2, time=-3),
}


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("lbmol = 453.59237 * mol")
    return registry


@cache
def size_by_pint(name: str) -> Size | None:
    import pint

    try:
        one = _registry().Quantity(1.0, _IN_PINT.get(name, name))
        base, zero = one.to_base_units(), (0 * one).to_base_units()
    except (pint.PintError, ValueError, TypeError, AttributeError):
        return None
    dimension = tuple((key, float(n)) for key, n in base.dimensionality.items())
    return (float(base.magnitude), dimension) if zero.magnitude == 0 else None


def size_of(name: str) -> Size | None:
    """None if there is no such unit."""
    if name.startswith("1e"):
        return float(name), ()
    return COMMON.get(name) or size_by_pint(name)
