"""The notices under an item's title say once what several estimates share."""

from propbook.compute.text.captions import _notices, _shared
from propbook.core.richtext import plain
from propbook.core.status import Remark, Status, estimate

UNTESTED = estimate("no measurement tests this model.", "It may be far off.")


def notices(*remarks):
    return [plain(notice) for notice in _notices(remarks)]


def test_only_the_first_notice_starts_with_the_word_estimate():
    assert notices(estimate("the fit is old."), UNTESTED) == [
        "Estimate: the fit is old.",
        "No measurement tests this model. It may be far off.",
    ]


def test_the_word_stays_unless_the_first_notice_has_said_it():
    silent = Remark(Status.ESTIMATE, "The dome is closed by interpolation.")
    outspoken = Remark(Status.ESTIMATE, "These states are estimates.", says_estimate=True)
    assert notices(silent, UNTESTED)[1].startswith("Estimate: no measurement")
    assert notices(outspoken, UNTESTED)[1].startswith("No measurement")


def test_a_shared_cause_is_given_once_and_then_what_each_model_adds():
    sequels = {"R32": "It is 5% high.", "R125": ""}
    assert _shared("it is predicted.", sequels, 2).reason == (
        "Estimate for both models: it is predicted. For R32: It is 5% high."
    )
    assert _shared("it is predicted.", sequels, 3).reason.startswith("Estimate for R32 and R125: it is predicted.")
