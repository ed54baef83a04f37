"""One phase of a blend's components, in any proportions."""

import math
from typing import Any, NamedTuple

import numpy as np

from propbook.core.arrays import Floats
from propbook.models.coolprop.library import CoolProp

# A search for a density moves by at most this share of the reducing density. Multiparameter equations have false
# roots inside the dome, which a longer step could reach.
_LONGEST_STEP = 0.15
_MOST_STEPS = 200


class NotConvergedError(ValueError):
    """An iteration found no solution, or only the trivial one."""


class Phase(NamedTuple):
    """In SI. `fractions` are by mass, and `ln_fugacities` are the logarithms of pascals."""

    T: float
    rho: float
    fractions: Floats
    p: float
    ln_fugacities: Floats


class Mixture:
    """`backend` is a state object for this class alone, since its composition is changed at every call."""

    def __init__(self, backend: Any) -> None:
        self._backend = backend
        self.fractions = np.array(backend.get_mass_fractions())
        self.molar_masses = self.constants(CoolProp.imolar_mass)
        self._critical_temperatures = self.constants(CoolProp.iT_critical)
        self._critical_pressures = self.constants(CoolProp.iP_critical)
        self._acentric_factors = self.constants(CoolProp.iacentric_factor)
        self._critical_volumes = 1 / self.constants(CoolProp.irhomolar_critical)
        self._triple_temperatures = self.constants(CoolProp.iT_triple)
        self._triple_pressures = self.constants(CoolProp.iP_triple)
        self.gas_constant = float(backend.gas_constant())
        backend.specify_phase(CoolProp.iphase_gas)  # any phase will do: it only keeps CoolProp from seeking one

    def constants(self, key: int) -> Floats:
        """One of CoolProp's constants, for each component."""
        return np.array([self._backend.get_fluid_constant(i, key) for i in range(len(self.fractions))])

    def mole_fractions(self, fractions: Floats) -> Floats:
        moles = fractions / self.molar_masses
        return np.asarray(moles / moles.sum())

    def mass_fractions(self, moles: Floats) -> Floats:
        masses = moles * self.molar_masses
        return np.asarray(masses / masses.sum())

    def volatilities(self, T: float) -> Floats:
        """Wilson's estimate of each component's vapor pressure, in Pa. It serves only to start iterations."""
        exponent = 5.373 * (1 + self._acentric_factors) * (1 - self._critical_temperatures / T)
        return np.asarray(self._critical_pressures * np.exp(exponent))

    def pseudocritical(self) -> tuple[float, float]:
        """Kay's mole averages of the components' critical temperatures and pressures."""
        moles = self.mole_fractions(self.fractions)
        return float(moles @ self._critical_temperatures), float(moles @ self._critical_pressures)

    def is_sure_to_freeze(self, phase: Phase) -> bool:
        """Whether a component is below its triple point, with a higher fugacity than its solid has even there.

        Half the critical volume stands for the solid's, which is less, in the correction for pressure.
        """
        ln_of_solid = np.log(self._triple_pressures) + self._critical_volumes / 2 * phase.p / (
            self.gas_constant * phase.T
        )
        return bool(((self._triple_temperatures - 1 > phase.T) & (phase.ln_fugacities > ln_of_solid)).any())

    def reducing_density(self, fractions: Floats) -> float:
        """The density, near the critical one, by which the equation of state is scaled."""
        self._compose(fractions)
        self._backend.update(CoolProp.DmassT_INPUTS, 1e-3, 300.0)
        return float(self._backend.rhomolar_reducing() * self._backend.molar_mass())

    def _compose(self, fractions: Floats) -> None:
        self._backend.set_mole_fractions(self.mole_fractions(fractions).tolist())

    def phase(self, T: float, rho: float, fractions: Floats) -> Phase:
        """The homogeneous fluid at this temperature and density, whether or not it is stable."""
        self._compose(fractions)
        self._backend.update(CoolProp.DmassT_INPUTS, rho, T)
        fugacities = [self._backend.fugacity(i) for i in range(len(fractions))]
        return Phase(T, rho, fractions, self._backend.p(), np.log(fugacities))

    def enthalpy_and_entropy(self, phase: Phase) -> tuple[float, float]:
        self._compose(phase.fractions)
        self._backend.update(CoolProp.DmassT_INPUTS, phase.rho, phase.T)
        return self._backend.hmass(), self._backend.smass()

    def resists_compression(self, phase: Phase) -> bool:
        """Whether the pressure rises with the density, as it does in any phase that can exist."""
        self._compose(phase.fractions)
        return self._pressure_and_slope(phase.T, phase.rho)[1] > 0

    def _pressure_and_slope(self, T: float, rho: float) -> tuple[float, float]:
        self._backend.update(CoolProp.DmassT_INPUTS, rho, T)
        return self._backend.p(), self._backend.first_partial_deriv(CoolProp.iP, CoolProp.iDmass, CoolProp.iT)

    def phase_at(self, T: float, p: float, fractions: Floats, *, dense: bool) -> Phase | None:
        """The phase on the dense or on the dilute branch of the isotherm; None if that branch ends short of `p`."""
        scale = self.reducing_density(fractions)
        ideal = p * self._backend.molar_mass() / (self.gas_constant * T)
        rho = 3.0 * scale if dense else min(ideal, 0.01 * scale)
        low, high = 0.0, math.inf
        for _ in range(_MOST_STEPS):
            pressure, slope = self._pressure_and_slope(T, rho)
            if not slope > 0:
                is_start_too_thin = dense and math.isinf(high) and rho < 4.5 * scale
                if not is_start_too_thin:
                    return None
                low, rho = rho, rho + _LONGEST_STEP * scale
                continue
            step = (p - pressure) / slope
            if abs(step) < 1e-11 * rho or high - low < 1e-13 * rho:
                return self.phase(T, rho + step, fractions)._replace(p=p)
            low, high = (rho, high) if step > 0 else (low, rho)
            rho += math.copysign(min(abs(step), _LONGEST_STEP * scale), step)
            if not low < rho < high:
                rho = (low + high) / 2
        return None

    def stable_phase_at(self, T: float, p: float, fractions: Floats) -> Phase:
        """Of the dense and the dilute phase of this composition, that with the lower Gibbs energy."""
        found = [phase for dense in (True, False) if (phase := self.phase_at(T, p, fractions, dense=dense))]
        if not found:
            raise NotConvergedError("the equation of state has no density at this pressure")
        moles = self.mole_fractions(fractions)
        return min(found, key=lambda phase: float(moles @ phase.ln_fugacities))
