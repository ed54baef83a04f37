"""The pure solvents, by modern correlations that had no part in the model."""

import numpy as np

from propbook.core.arrays import Floats

_IN_COOLPROP = {"water": "Water", "acetone": "Acetone", "methanol": "Methanol", "ethanol": "Ethanol"}
_PROPANOL_CAS = "67-63-0"


def _saturated_in_coolprop(solvent: str, T: Floats) -> Floats:
    """The rows of `saturated`, by CoolProp's equation of state."""
    from propbook.models.coolprop.library import backend_for, library

    backend = backend_for(_IN_COOLPROP[solvent])
    rows = np.empty((3, len(T)))
    for i, t in enumerate(T.tolist()):
        backend.update(library.QT_INPUTS, 0, t)
        rows[:, i] = backend.p(), backend.rhomass(), backend.saturated_vapor_keyed_output(library.iDmass)
    return rows


def _compressed_in_coolprop(solvent: str, states: list[tuple[float, float]]) -> Floats:
    """The liquid's density in kg/m³ at each T and p, by CoolProp's equation of state."""
    from propbook.models.coolprop.library import backend_for, library

    backend = backend_for(_IN_COOLPROP[solvent])
    backend.specify_phase(library.iphase_liquid)
    densities = []
    for t, pressure in states:
        backend.update(library.PT_INPUTS, pressure, t)
        densities.append(backend.rhomass())
    return np.array(densities)


def saturated(solvent: str, T: Floats) -> Floats:
    """In three rows, the vapor pressure in Pa and the densities of liquid and vapor in kg/m³, at T in K."""
    return _saturated_in_coolprop(solvent, T) if solvent in _IN_COOLPROP else _saturated_propanol(T)


def _saturated_propanol(T: Floats) -> Floats:
    """The rows of `saturated` for 2-propanol, from `chemicals`, with NaN for the density of the vapor.

    The pressure is by Wagner's equation with Poling's constants, and the liquid's density by the VDI's PPDS equation.
    """
    from chemicals import vapor_pressure, volume

    wagner = vapor_pressure.Psat_data_WagnerPoling.loc[_PROPANOL_CAS]
    wagner_constants = {"Tc": wagner.Tc, "Pc": wagner.Pc, "a": wagner.A, "b": wagner.B, "c": wagner.C, "d": wagner.D}
    ppds = volume.rho_data_VDI_PPDS_2.loc[_PROPANOL_CAS]
    ppds_constants = {"Tc": ppds.Tc, "rhoc": ppds.rhoc, "a": ppds.A, "b": ppds.B, "c": ppds.C, "d": ppds.D}
    p = [vapor_pressure.Wagner(t, **wagner_constants) for t in T.tolist()]
    rho_liquid = [volume.volume_VDI_PPDS(t, **ppds_constants) for t in T.tolist()]
    return np.array([p, rho_liquid, np.full(len(T), np.nan)])


def compressed(solvent: str, T: Floats, p: Floats) -> Floats:
    """The liquid's density in kg/m³ at T in K and p in Pa, or at its vapor pressure if that is higher.

    For 2-propanol the compression is an estimate by a general correlation, COSTALD.
    """
    p_sat, rho_sat, _ = saturated(solvent, T)
    states = list(zip(T.tolist(), np.maximum(p, p_sat).tolist(), strict=True))
    if solvent in _IN_COOLPROP:
        return _compressed_in_coolprop(solvent, states)
    from chemicals import acentric, critical, volume

    Tc = critical.Tc(_PROPANOL_CAS)
    Pc = critical.Pc(_PROPANOL_CAS)
    omega = acentric.omega(_PROPANOL_CAS)
    densities = []
    for (t, pressure), Psat, rho in zip(states, p_sat.tolist(), rho_sat.tolist(), strict=True):
        specific_volume = volume.COSTALD_compressed(T=t, P=pressure, Psat=Psat, Tc=Tc, Pc=Pc, omega=omega, Vs=1 / rho)
        densities.append(1 / specific_volume)
    return np.array(densities)
