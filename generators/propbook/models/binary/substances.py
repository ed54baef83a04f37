"""What the library `chemicals` knows of a pure substance, other than its vapor pressure."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from chemicals import acentric, critical, dipole, phase_change

from propbook.models.chemical_names import ESTIMATES, boiling_points, find_chemical
from propbook.physics.constants import R
from propbook.physics.tsonopoulos import Gas, polar_terms

WATER = "7732-18-5"
# A boiling point is trusted if this many sources have one. Some of the others were taken under a vacuum.
SEVERAL_SOURCES = 3
_FAMILIES = {WATER: "water", "67-56-1": "methanol"}
_HYDROGEN_FLUORIDE = "7664-39-3"
# The library prefers this source of melting points, whose averages take in wrong values.
_AVERAGED_MELTING_POINTS = "OPEN_NTBKM"
_AGREEMENT = 0.02
# A solid that sublimes at 1 atm melts at up to this multiple of that temperature. For carbon dioxide it is 1.11.
_SUBLIMING = 1.15
# In SMILES, an oxygen at the end of a chain.
_HYDROXYL = re.compile(r"^O(?!=)|(?<!=)O(\)|$)")
_CARBOXYL = re.compile(r"C\(=O\)O(\)|$)|^OC\(=O\)|^C\(=O\)\(O\)")


@dataclass(frozen=True)
class Substance:
    """A substance that the library has identified.

    Attributes:
        number: Its CAS number.
        name: The library's name for it.
        gas: Its critical constants, or None if the library lacks any or they are impossible.
        is_estimated: Whether some of those are estimated from the molecule's groups.
        melting_point: In K, or None if no measured one is known.
        boiling_point: In K at 1 atm, or None unless several sources have measured one.
        associates: Whether its vapor is largely dimers, as that of a carboxylic acid is.
    """

    number: str
    name: str
    gas: Gas | None
    is_estimated: bool
    melting_point: float | None
    boiling_point: float | None
    associates: bool


@cache
def identify(name: str) -> Substance | None:
    """The substance that has a name, a formula or a CAS number, or None. Raises UnclearNameError if several may."""
    found = find_chemical(name)
    if found is None:
        return None
    number = found.CASs
    methods = [critical.Tc_methods(number), critical.Pc_methods(number), critical.Vc_methods(number)]
    boiling = boiling_points(number)
    return Substance(
        number=number,
        name=found.common_name,
        gas=_gas(number, _family(number, found.formula, found.smiles)),
        is_estimated=any(each[0] in ESTIMATES for each in methods if each),
        melting_point=_melting_point(number),
        boiling_point=_best(boiling) if len(boiling) >= SEVERAL_SOURCES else None,
        associates=number == _HYDROGEN_FLUORIDE or bool(_CARBOXYL.search(found.smiles)),
    )


def _best(values: Sequence[float]) -> float | None:
    """The first of several sources' temperatures that another confirms; or else the first of all, if there is any."""
    confirmed = (each for each in values if sum(math.isclose(each, other, rel_tol=_AGREEMENT) for other in values) > 1)
    return next(confirmed, values[0] if values else None)


def _melting_point(number: str) -> float | None:
    """The best measured one. Some sources give the boiling point in its place, or the melting point of a salt."""
    methods = [each for each in phase_change.Tm_methods(number) if each not in ESTIMATES]
    methods.sort(key=lambda each: each == _AVERAGED_MELTING_POINTS)
    boiling = boiling_points(number)
    highest = _SUBLIMING * max(boiling, default=math.inf)
    values = [phase_change.Tm(number, method=each) for each in methods]
    return _best([each for each in values if each < highest and all(abs(each - other) > 1 for other in boiling)])


def _gas(number: str, family: str) -> Gas | None:
    """The substance's constants, or None if the library lacks one, or if no fluid can have them."""
    coldest = min(boiling_points(number), default=0)
    critical_temperatures = (critical.Tc(number, method=each) for each in critical.Tc_methods(number))
    Tc = next((each for each in critical_temperatures if each > coldest), None)
    pc, vc, omega = critical.Pc(number), critical.Vc(number), acentric.omega(number)
    if Tc is None or pc is None or vc is None or omega is None:
        return None
    if not (0.05 < pc * vc / (R * Tc) < 0.6 and -0.4 < omega < 2.5):
        return None
    # The library's first choice may be the moment of one conformer, and Poling's is that of the gas.
    moment = dipole.dipole_moment(number, method="POLING") or dipole.dipole_moment(number) or 0.0
    return Gas(Tc, pc, vc, omega, *polar_terms(family, moment, Tc, pc))


def _family(number: str, formula: str, smiles: str) -> str:
    """The family for `polar_terms`, as far as the formula and the structure show it."""
    if number in _FAMILIES:
        return _FAMILIES[number]
    with_oxygen = re.fullmatch(r"C(\d*)H(\d+)O(\d*)", formula)
    if with_oxygen and _HYDROXYL.search(smiles):
        carbons, hydrogens, oxygens = (int(count or 1) for count in with_oxygen.groups())
        return "alkanol" if oxygens == 1 and hydrogens == 2 * carbons + 2 else ""
    is_nitrile = re.fullmatch(r"C\d*H\d+N", formula) and re.search(r"#N|N#", smiles)
    return "ketone" if with_oxygen or is_nitrile else ""
