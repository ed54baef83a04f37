"""The pure solvents, by modern correlations that had no part in the model."""

from collections.abc import Callable

import numpy as np

from propbook.core.arrays import Floats

_IN_COOLPROP = {"water": "Water", "acetone": "Acetone", "methanol": "Methanol", "ethanol": "Ethanol"}
_PROPANOL_CAS = "67-63-0"


def _from_coolprop(solvent: str) -> Callable[..., float]:
    from propbook.models.coolprop.library import backend_for, library

    (fluid,) = backend_for(_IN_COOLPROP[solvent]).fluid_names()
    return lambda *question: float(library.PropsSI(*question, fluid))


def saturated(solvent: str, T: Floats) -> Floats:
    """The vapor pressure and the densities of liquid and vapor, in rows."""
    if solvent in _IN_COOLPROP:
        look_up = _from_coolprop(solvent)
        wanted = (("P", 0), ("D", 0), ("D", 1))
        return np.array([[look_up(key, "T", t, "Q", q) for t in T] for key, q in wanted])
    from chemicals import vapor_pressure, volume

    w, v = vapor_pressure.Psat_data_WagnerPoling.loc[_PROPANOL_CAS], volume.rho_data_VDI_PPDS_2.loc[_PROPANOL_CAS]
    p = [vapor_pressure.Wagner(t, w.Tc, w.Pc, w.A, w.B, w.C, w.D) for t in T.tolist()]
    rho = [volume.volume_VDI_PPDS(t, v.Tc, v.rhoc, v.A, v.B, v.C, v.D) for t in T.tolist()]
    return np.array([p, rho, np.full(len(T), np.nan)])


def compressed(solvent: str, T: Floats, p: Floats) -> Floats:
    """The liquid's density under pressure. For 2-propanol the compression is a general correlation's estimate."""
    p_sat, rho, _ = saturated(solvent, T)
    states = list(zip(T.tolist(), np.maximum(p, p_sat).tolist(), p_sat.tolist(), rho.tolist(), strict=True))
    if solvent in _IN_COOLPROP:
        look_up = _from_coolprop(solvent)
        return np.array([look_up("D", "T|liquid", t, "P", at) for t, at, _, _ in states])
    from chemicals import acentric, critical, volume

    constants = critical.Tc(_PROPANOL_CAS), critical.Pc(_PROPANOL_CAS), acentric.omega(_PROPANOL_CAS)
    return np.array([1 / volume.COSTALD_compressed(t, at, boils, *constants, 1 / own) for t, at, boils, own in states])
