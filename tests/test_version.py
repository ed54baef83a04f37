"""propbook's version: where it is stated, and that moving it moves no number."""

import json
from pathlib import Path

from ruamel.yaml import YAML

import propbook
from support import ROOT, TABLE


def test_the_citation_names_this_version():
    assert YAML(typ="safe").load(ROOT / "CITATION.cff")["version"] == propbook.__version__


def test_an_edition_of_another_version_has_no_changes_and_is_rebuilt_over(write, monkeypatch):
    def versions(folder):
        files = ("manifest.json", "data/provenance.json")
        return {json.loads(Path(folder, name).read_bytes())["propbook"] for name in files}

    write("t.yaml", TABLE)
    with monkeypatch.context() as earlier:
        for module in ("edition.folder", "edition.request", "render.data"):
            earlier.setattr(f"propbook.{module}.VERSION", "0.1.0")
        earlier.setenv("PROPBOOK_CACHE", "earlier-cache")
        propbook.build("t.yaml", "old", formats="csv")
    propbook.build("t.yaml", "new", formats="csv")
    assert (versions("old"), versions("new")) == ({"0.1.0"}, {propbook.__version__})
    assert not propbook.diff("old", "new")

    assert propbook.build("t.yaml", "old", formats="csv").warnings == ()
    assert versions("old") == {propbook.__version__}
