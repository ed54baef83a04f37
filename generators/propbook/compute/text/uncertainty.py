"""The sentences that say where an uncertainty comes from, and what it leaves out."""

from collections.abc import Iterator, Sequence

from propbook.compute.text.parameters import names_in_a_list
from propbook.core.rounding import localized, shortest
from propbook.models.definition import Definition
from propbook.models.error_sources import USUAL_COVERAGE, ErrorBudget
from propbook.models.wrappers.base import distinctions

# With more degrees of freedom than this, k = 2 covers about 95% as it does with any number.
_MANY_DEGREES = 30


def uncertainty_note(budget: ErrorBudget, subject: str, factors: Sequence[float] = (USUAL_COVERAGE,)) -> str:
    """What `subject`, such as "The band", is: an uncertainty with each of the coverage `factors`. It may have TeX."""
    definitions = budget.with_parameter_errors
    owners = [f" in {each.in_words}" if len(definitions) > 1 else "" for each in definitions]
    if len(set(owners)) < len(owners):
        owners = [f"{owner} ({mark})" for owner, mark in zip(owners, distinctions(definitions), strict=True)]
    sources = [source for each in zip(definitions, owners, strict=True) for source in _sources_in(*each)]
    stated = dict.fromkeys(each.core.definition.in_words for each in budget.stated)
    if not sources:
        return (
            f"{subject} is what {' and '.join(stated)} {'state' if len(stated) > 1 else 'states'}, "
            "carried through any formula to first order. "
            "It leaves out the errors of the inputs, and of any quantity for which the model states none."
        )
    sources += [f"what {name} states" for name in stated]
    coverage = " and ".join(f"$k$\u00a0=\u00a0{localized(shortest(k))}" for k in factors)
    sentences = [f"{subject} is for {coverage}, by the first-order law of the GUM, from {'; and from '.join(sources)}."]
    fits = [fit for each in budget.with_parameter_errors for fit in each.fits]
    if len(sources) == len(fits) == 1 and (freedom := fits[0].scatter_freedom) and freedom < _MANY_DEGREES:
        sentences.append(_coverage(freedom, factors[0]))
    if len(sources) > 1:
        sentences.append("These are taken as independent of each other.")
    shared = ", any error that the measurements share" if fits else ""
    sentences.append(
        f"It leaves out the errors of the inputs and of all other constants{shared}, "
        "and any error in the form of the model."
    )
    return " ".join(sentences)


def _sources_in(definition: Definition, owner: str) -> Iterator[str]:
    """Words for each set of errors among a model's parameters. `owner` names the model, if there are several."""
    with_errors = {name: each for name, each in definition.parameters.items() if each.variations}
    for fit in dict.fromkeys(each.fitted_by for each in with_errors.values()):
        listed = names_in_a_list(definition, [name for name, each in with_errors.items() if each.fitted_by == fit])
        if fit:
            yield f"the covariance of the fitted {listed}{owner}"
        else:
            yield f"the standard errors of {listed}{owner}, taken as independent"


def _coverage(freedom: float, k: float) -> str:
    """The share of Student's distribution that lies within k standard deviations."""
    from scipy.special import stdtr  # SciPy is slow to load

    share = 2 * stdtr(freedom, k) - 1
    degrees = "degree" if round(freedom) == 1 else "degrees"
    return (
        f"With {freedom:.0f} {degrees} of freedom, $k$\u00a0=\u00a0{localized(shortest(k))} covers about {share:.0%}."
    )
