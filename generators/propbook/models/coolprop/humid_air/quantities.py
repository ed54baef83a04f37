"""The quantities of moist air, and the sets of them that fix its state."""

from propbook.models.base import Form
from propbook.models.quantity import Quantity, by_name, names_of


def _temperature(name: str, symbol: str, label: str, description: str) -> Quantity:
    return Quantity(name, symbol, label, description, unit="K", shown_in="degC")


_OF_THE_STATE = (
    _temperature("T", "T", "Dry bulb", "dry-bulb temperature"),
    _temperature(
        "T_wet_bulb", r"T_\text{wb}", "Wet bulb", "thermodynamic wet-bulb temperature, over ice up to the triple point"
    ),
    _temperature("T_dew", r"T_\text{dp}", "Dew point", "dew point, or frost point up to the triple point"),
    Quantity(
        "relative_humidity",
        r"\phi",
        "Relative humidity",
        "relative humidity, over ice up to the triple point",
        shown_in="%",
    ),
    Quantity(
        "humidity_ratio",
        "W",
        "Humidity ratio",
        "mass of water vapor per mass of dry air",
        shown_in="g/kg",
        share="mass",
    ),
    Quantity("h", "h", "Enthalpy", "enthalpy of moist air per mass of dry air", unit="J/kg", shown_in="kJ/kg"),
    Quantity("v", "v", "Volume", "volume of moist air per mass of dry air", unit="m3/kg", per="dry air"),
)
QUANTITIES = by_name(
    _OF_THE_STATE,
    [
        Quantity("p", "p", "Pressure", "total pressure", unit="Pa", shown_in="kPa"),
        Quantity("altitude", "Z", "Altitude", "altitude in the standard atmosphere", unit="m"),
        Quantity("branch", "", "Saturation", "which temperatures refer to ice, and not to water", is_text=True),
    ],
)

_PAIRS = (
    *(("T", other) for other in ("relative_humidity", "humidity_ratio", "T_wet_bulb", "T_dew", "h", "v")),
    *(
        (humidity, other)
        for humidity in ("humidity_ratio", "T_dew")
        for other in ("relative_humidity", "T_wet_bulb", "h", "v")
    ),
    *(("relative_humidity", other) for other in ("T_wet_bulb", "h", "v")),
)
FORMS = (
    *(Form((*pair, "p"), (*names_of(_OF_THE_STATE, without=pair), "branch")) for pair in _PAIRS),
    *(Form((*pair, "altitude"), ("p", *names_of(_OF_THE_STATE, without=pair), "branch")) for pair in _PAIRS),
)
