"""Which systems of units an edition has, as `--units` and a book's `units` name them."""

from collections.abc import Iterable

from propbook.core.errors import InputError
from propbook.core.unit_systems import System

_NAMED: dict[str, tuple[System, ...]] = {"si": ("si",), "us": ("us",), "both": ("si", "us")}


def systems_named(written: str | Iterable[str]) -> tuple[System, ...]:
    """The systems in a list, or in a text with commas. Raises InputError for an unknown or a repeated one.

    The first is the edition's own, and any second is for the site alone.

    >>> systems_named("US, si"), systems_named(["both"])
    (('us', 'si'), ('si', 'us'))
    """
    systems: list[System] = []
    for each in written.split(",") if isinstance(written, str) else written:
        name = each.strip()
        if name.lower() not in _NAMED:
            raise InputError(f"there is no system of units '{name}'. Choose si or us, or both.")
        systems += _NAMED[name.lower()]
    if len(set(systems)) < len(systems):
        raise InputError("a system of units is named twice. Name si or us, or each of them once.")
    return tuple(systems)
