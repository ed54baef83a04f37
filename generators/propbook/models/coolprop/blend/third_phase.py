"""Whether a solid or a second liquid would form in a state that was found without regard to either."""

from collections.abc import Sequence

from propbook.core.arrays import Floats
from propbook.models.coolprop.blend.mixture import HelmholtzMixture
from propbook.models.coolprop.blend.saturation import BlendSaturation
from propbook.models.coolprop.blend.stability import incipient_phase
from propbook.models.coolprop.state import State


class ThirdPhases:
    def __init__(self, mixture: HelmholtzMixture, saturation: BlendSaturation) -> None:
        self._mixture = mixture
        self._saturation = saturation

    def reason_to_refuse(self, state: State, densities: Sequence[float], fractions: Floats) -> str:
        is_trusted = self._saturation.can_trust_envelope(state.T)
        if is_trusted and self._mixture.highest_triple_point < state.T:
            return ""
        phase = self._mixture.phase(state.T, densities[0], fractions[0])._replace(p=state.p)
        if not is_trusted and incipient_phase(self._mixture, phase):
            return "two liquids"
        return "frozen out" if self._mixture.is_sure_to_freeze(phase) else ""
