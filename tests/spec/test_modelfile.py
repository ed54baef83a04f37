import json

import pytest

import propbook
from propbook.book.loader import BookLoader
from propbook.spec.files.library import shipped_models
from support import TABLE

REFIT = "kind: model\nextends: ethane-ethylene\nversion: 1.10\nsource: Refit of March\nparameters: {delta: 0.02}\n"


def alpha(name):
    return float(propbook.load_model(name).evaluate(T=278.15, x=0.1)["alpha"])


@pytest.mark.lengthy
def test_an_extension_changes_only_what_it_names_and_can_be_extended(write):
    write("models/refit.yaml", REFIT)
    write("models/back.yaml", "kind: model\nextends: refit.yaml\nparameters: {delta: 1.25%, Tc_ethane: 32.18 degC}")
    assert abs(alpha("models/refit.yaml") - alpha("ethane-ethylene")) > 1e-3
    assert alpha("models/back.yaml") == pytest.approx(alpha("ethane-ethylene"), abs=1e-10)


@pytest.mark.lengthy
def test_a_changed_model_never_passes_for_the_shipped_one(write, build):
    write("refit.yaml", REFIT)
    record = json.loads(
        (build(TABLE.replace("ethane-ethylene", "refit.yaml")) / "data/provenance.json").read_text("utf-8")
    )
    item, model = record["items"]["t"], record["models"]["refit"]
    assert (item["model"], item["version"]) == ("refit", "1.10")
    assert "ethane and ethylene, version 1.10, with δ changed" in item["credit"]
    assert model["parameters"]["delta"] == {"value": 0.02, "unit": "", "origin": "user", "source": "Refit of March"}


@pytest.mark.parametrize(
    ("parameter", "said"),
    [
        ("delat: 0.02", "Did you mean 'delta'?"),
        ("Tc_ethane: 305", "wrong unit, or none"),
        ("delta: 2 K", "a plain number"),
        ("B: [0.1, 0.2]", "needs 7 values"),
        ("Tc_ethylene: 250 K", "above the highest"),
    ],
)
def test_wrong_parameters_are_located(write, parameter, said):
    with pytest.raises(propbook.InputError, match=r"^m\.yaml:5:") as caught:
        propbook.load_model(write("m.yaml", REFIT.replace("delta: 0.02", parameter)))
    assert said in str(caught.value)


@pytest.mark.lengthy
@pytest.mark.parametrize("name", shipped_models())
def test_a_shipped_model_works_outside_its_volume(write, name):
    book = write("b.yaml", f"kind: book\ntitle: B\nchapters: [{{title: C, models: {name}}}]")
    assert BookLoader().load(str(book)).chapters[0].models
