"""Michelsen's tangent-plane test: a phase is stable if no other composition would lower the Gibbs energy by forming."""

from collections.abc import Iterator

import numpy as np

from propbook.core.arrays import Floats
from propbook.models.coolprop.blend.mixture import Mixture, Phase

_MOST_STEPS = 60
# A phase on its bubble or dew line has a rival at zero distance, give or take rounding.
_NOISE = 1e-8


def _trials(mixture: Mixture, phase: Phase) -> Iterator[tuple[Floats, bool]]:
    """Mole fractions to start from, and whether as a liquid: the likely vapor and liquid, and each pure liquid."""
    moles, volatilities = mixture.mole_fractions(phase.fractions), mixture.volatilities(phase.T)
    yield moles * volatilities, False
    yield moles / volatilities, True
    for pure in np.eye(len(moles)):
        yield pure + 1e-3 * moles, True


def rival_phase(mixture: Mixture, phase: Phase) -> Phase | None:
    """The phase that would most readily form from this one at its T and p; None if it is stable."""
    best, lowest = None, -_NOISE
    for amounts, dense in _trials(mixture, phase):
        moles = amounts / amounts.sum()
        for _ in range(_MOST_STEPS):
            trial = mixture.phase_at(phase.T, phase.p, mixture.mass_fractions(moles), dense=dense)
            if trial is None:
                break
            excess = trial.ln_fugacities - phase.ln_fugacities
            if not np.isfinite(excess).all():
                break
            if (distance := float(moles @ excess)) < lowest:
                best, lowest = trial, distance
            if np.ptp(excess) < 1e-5:
                break
            amounts = moles * np.exp(excess.min() - excess) + 1e-200
            moles = amounts / amounts.sum()
    return best
