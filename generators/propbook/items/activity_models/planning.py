"""Checks an `activity-models` spec."""

from dataclasses import replace

from propbook.fitting.planning import plan_fit
from propbook.items.activity_models import schema
from propbook.items.activity_models.plan import ActivityModelsPlan
from propbook.spec.files.yamlfile import Mistakes, Place
from propbook.spec.modelfiles.loader import ModelLoader
from propbook.spec.planning.item import ItemHeader
from propbook.spec.planning.mixtures import binary_within


def plan_activity_models(
    spec: schema.ActivityModels, header: ItemHeader, place: Place, loader: ModelLoader, mistakes: Mistakes
) -> ActivityModelsPlan:
    """The plan for an `activity-models` spec: its `fit`, once for each of its models."""
    from propbook.items.activity_models.candidates import candidate_plan, usual_candidates  # slow to load

    place.warn_if_unused(("options", "within"), "here. Give it to the fit")
    with place["fit"].blamed():
        fit = replace(plan_fit(place.path(spec.fit), loader), specs_read=())
    mixture = binary_within(fit.model, place["fit"])
    candidates = []
    for index, each in enumerate(spec.models or usual_candidates(mixture)):
        with mistakes.gathered():
            candidates.append(candidate_plan(each, fit, mixture, place["models"][index]))
    mistakes.raise_if_any()
    return ActivityModelsPlan(
        header=header, model=None, candidates=tuple(candidates), pure_components=mixture.pure_components_in_words
    )
