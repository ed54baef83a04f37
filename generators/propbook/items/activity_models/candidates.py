"""A fit with another activity model in the place of its own."""

from dataclasses import replace

import numpy as np

from propbook.core.errors import suggest
from propbook.core.messages import _, in_sequence
from propbook.core.rounding import shortest
from propbook.fitting.planning import FitPlan
from propbook.items.activity_models import schema
from propbook.items.activity_models.plan import CandidatePlan
from propbook.models.binary import vapor
from propbook.models.binary.activity import ACTIVITY_MODELS, Wilson
from propbook.models.binary.model import Binary
from propbook.models.definition import ParameterError
from propbook.spec import schema as common
from propbook.spec.files.yamlfile import Place
from propbook.spec.fits.unknowns import unknowns_named
from propbook.spec.modelfiles.binary import described
from propbook.spec.modelfiles.parameters import read_parameters

_USUAL_NONRANDOMNESS = "0.3"
_ROOM_TEMPERATURE = np.array([298.15])


def usual_candidates(mixture: Binary) -> list[schema.Candidate]:
    """Every activity model, but UNIQUAC only if the mixture's own file has the sizes of its molecules."""
    has_sizes = mixture.mixture.activity == "uniquac"
    return [schema.Candidate.model_validate({"activity": n}) for n in ACTIVITY_MODELS if has_sizes or n != "uniquac"]


def candidate_plan(spec: schema.Candidate, fit: FitPlan, mixture: Binary, place: Place) -> CandidatePlan:
    """The fit of one activity model. It keeps those of the mixture's constants that it can use."""
    activity = ACTIVITY_MODELS[spec.activity]
    own = mixture.definition.parameters
    usable = [*activity.start, *activity.constants, *vapor.VOLUMES]
    for name in spec.parameters:
        if name not in usable:
            message = f"here {spec.activity} has no parameter '{name}'. {suggest(name, dict.fromkeys(usable))}"
            raise place["parameters"][name].error(message, at_key=True)
    kept = {name: own[name] for name in own if name in (*activity.constants, *vapor.MEANINGS)}
    defaults = {name: text for name, text in _usual_constants(mixture, spec.activity).items() if name not in kept}
    written = {name: common.Parameter(value=text) for name, text in {**activity.start, **defaults}.items()}
    parameters = kept | read_parameters(written | spec.parameters, None, "", place["parameters"])
    in_order = {name: parameters[name] for name in [*activity.start, *parameters]}
    definition = replace(mixture.definition, parameters=in_order, fits=(), stale_fits=())
    try:
        core = described(definition, replace(mixture.mixture, activity=spec.activity))
    except ParameterError as error:
        raise place["parameters"][error.name].error(str(error)) from None
    with place["vary"].blamed():
        unknowns = [each for name in spec.vary or activity.start for each in unknowns_named(core, name)]
    if len(unknowns) > fit.point_count:
        raise place.error(f"{fit.point_count} values cannot fix {len(unknowns)} numbers. Leave {spec.activity} out.")
    is_estimated = vapor.VOLUMES[0] in defaults and vapor.VOLUMES[0] not in spec.parameters
    convention = in_sequence([activity.title, activity.start_convention], ", ")
    return CandidatePlan(
        label=spec.label or activity.title,
        convention=_("{convention}, with rough volumes", convention=convention) if is_estimated else convention,
        fit=replace(fit, model=fit.model.around(core), unknowns=unknowns),
    )


def _usual_constants(mixture: Binary, activity: str) -> dict[str, str]:
    """Customary values of the constants that a model needs. Wilson's volumes are equal if nothing is known of them."""
    if activity == "nrtl":
        return {"nonrandomness": _USUAL_NONRANDOMNESS}
    if ACTIVITY_MODELS[activity] is not Wilson:
        return {}
    volumes = np.nan_to_num(1e6 * mixture.vapor.volumes(_ROOM_TEMPERATURE)[:, 0], nan=100.0)
    return {name: f"{shortest(each, 3)} cm3/mol" for name, each in zip(vapor.VOLUMES, volumes.tolist(), strict=True)}
