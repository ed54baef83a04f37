"""States as amounts of each phase, and the properties that follow from them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from propbook.core.arrays import Floats, Indices, Mask
from propbook.models.aerozine.phases import Molar, Phases

SOLID_HYDRAZINE, SOLID_UDMH, LIQUID, VAPOR = range(4)
_WORDS = ("solid", "solid", "liquid", "vapor")
# A set of phases is coded as the sum of these.
_BITS = np.array([1, 2, 4, 8])
_CP_STEP = 1e-3  # K


def _region_name(code: int) -> str:
    """The name of a set of phases, such as `solid+liquid`."""
    return "+".join(word for word, bit in zip(_WORDS, _BITS, strict=True) if code & bit)


_REGION_NAMES = np.array([_region_name(code) for code in range(16)])


@dataclass
class States:
    """An array of states of one mole of the mixture, each as its T, p, and the compositions and amounts of its phases.

    `moles` and `present` have a row for each of the four phases. A phase that is just appearing is `present` with no
    moles. A state that does not exist has NaN for T or p.
    """

    T: Floats
    p: Floats
    x: Floats
    y: Floats
    moles: Floats
    present: Mask

    @classmethod
    def of(
        cls, T: Floats, p: Floats, moles: dict[int, Floats | float], *, x: Floats | None = None, y: Floats | None = None
    ) -> "States":
        """States in which just the phases in `moles` are present. A composition that is not given is NaN."""
        amounts = np.zeros((4, len(T)))
        present = np.zeros((4, len(T)), dtype=bool)
        for phase, amount in moles.items():
            amounts[phase] = amount
            present[phase] = True
        return cls(
            T=T.copy(),
            p=p.copy(),
            x=np.full_like(T, np.nan) if x is None else x.copy(),
            y=np.full_like(T, np.nan) if y is None else y.copy(),
            moles=amounts,
            present=present,
        )

    @classmethod
    def missing(cls, count: int) -> "States":
        """So many states that do not exist."""
        nothing = np.full(count, np.nan)
        return cls.of(T=nothing, p=nothing, moles={})

    def take(self, where: Mask | Indices) -> "States":
        """A copy of the chosen states."""
        return States(**{name: array[..., where] for name, array in vars(self).items()})

    def put(self, where: Mask, states: "States") -> None:
        """Overwrite the chosen states with `states`, of which there are as many as are chosen."""
        chosen = np.flatnonzero(where)
        for name, array in vars(self).items():
            array[..., chosen] = getattr(states, name)

    def replaced(self, where: Mask, other: "States") -> "States":
        """A copy of these states with those of `other`, which has as many, in the chosen places."""
        return States(**{name: np.where(where, getattr(other, name), array) for name, array in vars(self).items()})

    def toward(self, other: "States", share: Floats | float) -> "States":
        """The states a `share` of the way to `other` by the lever rule. Both are at the same T and p.

        The phases of both are present, even at a share of 0 or 1.
        """
        return States(
            T=self.T,
            p=self.p,
            x=np.fmax(self.x, other.x),  # whichever is not NaN
            y=np.fmax(self.y, other.y),
            moles=self.moles + share * (other.moles - self.moles),
            present=self.present | other.present,
        )

    @property
    def exists(self) -> Mask:
        """Whether each state has a temperature, a pressure and amounts of at least one phase."""
        return np.asarray(np.isfinite(self.T + self.p + self.moles.sum(axis=0)) & self.present.any(axis=0))

    @property
    def has_several_phases(self) -> Mask:
        """Whether more than one phase is present in each state. The two solids count as two."""
        return np.asarray(np.count_nonzero(self.present, axis=0) > 1)

    @property
    def phase(self) -> NDArray[np.str_]:
        """The name of each state's phases, such as `solid+liquid`; empty if the state does not exist."""
        codes = np.where(self.present, _BITS[:, None], 0).sum(axis=0)
        return np.asarray(_REGION_NAMES[np.where(self.exists, codes, 0)])

    def molar(self, phases: Phases, T: Floats | None = None) -> Molar:
        """The sum of h, s and v over each state's phases; with `T`, over the same phases at that temperature."""
        if T is None:
            T = self.T
        total = np.zeros((3, len(T)))
        where = np.flatnonzero(self.present[SOLID_HYDRAZINE] | self.present[SOLID_UDMH])
        if len(where):
            solids = np.array(phases.pure_solids(T[where], self.p[where]))
            total[:, where] = (solids * self.moles[SOLID_HYDRAZINE : SOLID_UDMH + 1, where]).sum(axis=1)
        for phase, properties, fraction in ((LIQUID, phases.liquid, self.x), (VAPOR, phases.vapor, self.y)):
            where = np.flatnonzero(self.present[phase])
            if len(where):
                per_mole = np.array(properties(T[where], self.p[where], fraction[where]))
                total[:, where] += per_mole * self.moles[phase, where]
        h, s, v = np.where(self.exists, total, np.nan)
        return Molar(h, s, v)

    def heat_capacity(self, phases: Phases) -> Floats:
        """cp = ∂h/∂T in J/(mol K), by a central difference with the phases' amounts and compositions held fixed."""
        return (self.molar(phases, self.T + _CP_STEP).h - self.molar(phases, self.T - _CP_STEP).h) / (2 * _CP_STEP)

    def mass_shares(self, phases: Phases) -> Floats:
        """Each phase's share of the mass, with a row for each of the four."""
        udmh_fractions = np.array([np.zeros_like(self.T), np.ones_like(self.T), self.x, self.y])
        masses = np.where(self.present, self.moles * phases.molar_mass(udmh_fractions), 0)
        return np.asarray(np.where(self.exists, masses / masses.sum(axis=0), np.nan))
