"""What the library `chemicals` knows of a pure substance, other than its vapor pressure."""

import re
from dataclasses import dataclass
from functools import cache

from chemicals import acentric, critical, dipole, identifiers, phase_change

from propbook.core.errors import InputError
from propbook.physics.tsonopoulos import Gas, polar_terms

WATER = "7732-18-5"
_FAMILIES = {WATER: "water", "67-56-1": "methanol"}
_HYDROGEN_FLUORIDE = "7664-39-3"
# The library's estimates from a molecule's groups.
_ESTIMATES = ("JOBACK", "WILSON_JASPERSON", "FEDORS")
# In SMILES, an oxygen at the end of a chain.
_HYDROXYL = re.compile(r"^O(?!=)|(?<!=)O(\)|$)")
_CARBOXYL = re.compile(r"C\(=O\)O(\)|$)|^OC\(=O\)|^C\(=O\)\(O\)")


@dataclass(frozen=True)
class Substance:
    """A substance that the library has identified.

    Attributes:
        number: Its CAS number.
        name: The library's name for it.
        gas: Its critical constants, or None if the library lacks any.
        is_estimated: Whether some of those are estimated from the molecule's groups.
        melting_point: In K, or None if no measured one is known.
        associates: Whether its vapor is largely dimers, as that of a carboxylic acid is.
    """

    number: str
    name: str
    gas: Gas | None
    is_estimated: bool
    melting_point: float | None
    associates: bool


@cache
def identify(name: str) -> Substance | None:
    """The substance that has a name or a CAS number, or None if the library knows none.

    Raises InputError for a formula with carbon that stands in for a name, since it may be that of several isomers.
    """
    if len(name) < 2 or name.isdecimal():  # the library would take it for an element
        return None
    try:
        found = identifiers.search_chemical(name)
    except ValueError:
        return None
    if name == found.formula and re.match(r"C[1-9]\d*H", name):
        raise InputError(f"a formula may have isomers. Write a name or a CAS number, such as {found.common_name}.")
    number = found.CASs
    methods = [critical.Tc_methods(number), critical.Pc_methods(number), critical.Vc_methods(number)]
    melting_methods = [each for each in phase_change.Tm_methods(number) if each not in _ESTIMATES]
    return Substance(
        number=number,
        name=found.common_name,
        gas=_gas(number, _family(number, found.formula, found.smiles)),
        is_estimated=any(each[0] in _ESTIMATES for each in methods if each),
        melting_point=phase_change.Tm(number, method=melting_methods[0]) if melting_methods else None,
        associates=number == _HYDROGEN_FLUORIDE or bool(_CARBOXYL.search(found.smiles)),
    )


def _gas(number: str, family: str) -> Gas | None:
    Tc, pc, vc, omega = critical.Tc(number), critical.Pc(number), critical.Vc(number), acentric.omega(number)
    if None in (Tc, pc, vc, omega):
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
