"""Diagrams of blends and of pseudo-pure fluids. Set CONTACT_SHEET to a folder to keep the slow tests' pictures."""

import contextlib
import os
from itertools import pairwise
from pathlib import Path

import CoolProp.CoolProp as library
import numpy as np
import pytest

import propbook
from propbook.render.figures.draw import draw

# The reasons for which a line may stop inside the frame and go on further along. All are limits of the model.
LIMITS = ("two liquids", "freeze out", "so cold a state", "the least at which there is liquid")
FAILURES = ("no solution", "cannot be told apart", "was found")


def refrigerant_blends():
    for name in sorted(library.get_global_param_string("predefined_mixtures").split(",")):
        if name.startswith("R") and name.endswith(".mix"):
            with contextlib.suppress(ValueError):
                library.AbstractState("HEOS", name)
                yield name


def diagram(name, kind, more=""):
    return f'kind: diagram\ntitle: "{name}"\nmodel: "coolprop:{name}"\ntype: {kind}\n{more}'


def on_page(figure, point):
    return np.array([figure.horizontal.fraction(np.array(point[0])), figure.vertical.fraction(np.array(point[1]))])


def points_of(figure, name):
    (line,) = [line for line in figure.lines if line.name == name]
    return np.concatenate([piece.points for piece in line.pieces])


def gaps(figure):
    """The name of the line, and the point, wherever one stops inside the frame and goes on elsewhere."""
    for line in figure.lines:
        for before, after in pairwise(line.pieces):
            end, start = on_page(figure, before.points[-1]), on_page(figure, after.points[0])
            if np.abs(end - start).max() > 1e-4 and np.abs(end - 0.5).max() < 0.5 - 1e-6:
                yield line.name, before.points[-1]


def notes_of(figure):
    return " ".join(run.text for note in figure.item.notes for run in note)


def assert_is_closed(figure):
    bubble, dew = (on_page(figure, points_of(figure, name)[-1]) for name in ("bubble line", "dew line"))
    assert bubble == pytest.approx(dew, abs=1e-4)
    assert not any(words in notes_of(figure) for words in FAILURES)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*refrigerant_blends(), "R404A", "R407C", "R410A", "R507A", "SES36", "Air"])
def test_every_blend_has_a_closed_dome_and_no_gap_short_of_its_limits(computed, name):
    (figure,) = computed(diagram(name, "p-h")).figures
    if folder := os.environ.get("CONTACT_SHEET"):
        Path(folder, f"{name} p-h.png").write_bytes(draw(figure).canvas.png())
    assert_is_closed(figure)
    assert sum(line.style.weight == "isoline" for line in figure.lines) > 25
    found = list(gaps(figure))
    if found:
        p_top = points_of(figure, "dew line")[-1, 1]
        assert [(name, point) for name, point in found if point[1] > p_top / 10] == []
        assert any(words in notes_of(figure) for words in LIMITS), found


@pytest.mark.lengthy
def test_a_blends_isotherm_glides_between_coolprops_own_bubble_and_dew_points(computed):
    (figure,) = computed(diagram("R407C.mix", "p-h", "isolines: {T: [0 degC, 80 degC, 86.15 degC]}")).figures
    assert_is_closed(figure)
    assert list(gaps(figure)) == []
    (isotherm,) = [line for line in figure.lines if line.name == "T = 0 °C"]
    _, wet, _ = isotherm.pieces
    for point, quality in ((wet.points[0], 1), (wet.points[-1], 0)):
        expected = [library.PropsSI(key, "T", 273.15, "Q", quality, "R407C.mix") / 1e3 for key in "HP"]
        assert point == pytest.approx(expected, rel=1e-5)
    assert sum(line.name.startswith("v =") for line in figure.lines) > 5


@pytest.mark.lengthy
def test_the_dew_line_of_a_gas_passes_its_cricondentherm_and_cricondenbar_before_the_critical_point(computed):
    name = "Methane[0.8]&Propane[0.2]"
    (figure,) = computed(diagram(name, "p-T", "options: {basis: mole}\nisolines: {v: none}")).figures
    assert_is_closed(figure)
    assert list(gaps(figure)) == []
    T, p = (points_of(figure, "dew line") * [1, 1e3] + [273.15, 0]).T
    assert T.argmax() < p.argmax() < len(p) - 1

    backend = library.AbstractState("HEOS", "Methane&Propane")
    backend.set_mole_fractions([0.8, 0.2])
    (critical,) = [each for each in backend.all_critical_points() if each.stable and each.p > 0]
    assert (T[-1], p[-1]) == pytest.approx((critical.T, critical.p), rel=1e-4)
    backend.build_phase_envelope("")
    envelope = backend.get_phase_envelope_data()
    assert (T.max(), p.max()) == pytest.approx((max(envelope.T), max(envelope.p)), rel=2e-3)


@pytest.mark.lengthy
@pytest.mark.parametrize(("name", "kind"), [("R410A", "p-h"), ("R407C", "T-s"), ("R513A", "p-h"), ("R454B", "h-s")])
def test_pseudo_pure_fluids_an_azeotrope_and_other_types_have_no_gap(computed, name, kind):
    ranges = "vertical: {range: [-50 degC, 120 degC]}" if kind == "T-s" else ""
    (figure,) = computed(diagram(name, kind, ranges)).figures
    assert_is_closed(figure)
    assert list(gaps(figure)) == []


@pytest.mark.lengthy
def test_a_blend_whose_dome_cannot_be_closed_is_refused(computed):
    with pytest.raises(propbook.InputError, match="cannot be followed to a critical point"):
        computed(diagram("Water[0.5]&n-Hexane[0.5]", "p-h", "options: {basis: mole}"))
