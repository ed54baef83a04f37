"""Fractions of zero, and the composition that a credit prints whatever the model's title."""

import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI

import propbook
from propbook.core.richtext import plain
from support import pdf_pages, squeezed

GAS = "coolprop:Methane[0.90]&Ethane[0.07]&Propane[0]&CO2[0.03]"
TABLE = "kind: table\ntitle: t\n%s\nstates: [{T: 300 K, p: 1 bar}]\ncolumns: {rho: }\n"


def density(name, **options):
    return propbook.load_model(f"coolprop:{name}", options=options).evaluate(["rho"], T=300.0, p=5e6)["rho"]


def titled(write, name, title, more=""):
    write("m.yaml", f"kind: model\nextends: '{name}'\ntitle: {title}\n{more}")


@pytest.mark.parametrize("basis", ["mole", "mass"])
@pytest.mark.parametrize(
    "name",
    [
        "Methane[0.9]&Ethane[0.1]&Propane[0]",
        "R1234yf[0.0]&Methane[0.9]&Ethane[0.1]",
        "Methane[90%]&Water[0%]&Ethane-10%&Helium-0%",
    ],
)
def test_a_fluid_with_a_fraction_of_zero_changes_nothing(name, basis):
    assert density(name, basis=basis) == density("Methane[0.9]&Ethane[0.1]", basis=basis)
    assert basis == "mass" or density(name, basis=basis) == pytest.approx(38.936, abs=5e-4)


@pytest.mark.parametrize("options", [{}, {"basis": "mass"}])
@pytest.mark.parametrize("name", ["Ethane[0]&Methane[1]", "Methane[100%]&Ethane[0]&Propane[0]", "Methane[1]"])
def test_a_blend_with_one_fluid_left_is_that_fluid(name, options):
    assert density(name, **options) == pytest.approx(PropsSI("D", "T", 300, "P", 5e6, "Methane"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Methane[0]&Ethane[0]", "These sum to 0."),
        ("Methane[0.9]&Ethane[0.100002]", "These sum to 1.000002"),
        ("Methane[1]&Ethane", "Ethane has none"),
        ("Methane[1]&Ethanne[0]", "no fluid 'Ethanne'"),
        ("Methane[0.5]", "only one fluid"),
    ],
)
def test_a_wrong_fraction_is_named(name, message):
    with pytest.raises(propbook.InputError, match=message):
        density(name, basis="mole")


def test_other_mixtures_take_a_fraction_of_zero():
    solvent = propbook.load_model("mixed-solvent")
    with_zeros = solvent.evaluate(["p"], T=330.0, x_acetone=0.2, x_methanol=0, molality=0)
    assert with_zeros["p"] == solvent.evaluate(["p"], T=330.0, x_acetone=0.2)["p"]
    assert propbook.load_model("coolprop:INCOMP::MEG[0]").evaluate(T=293.15)["rho"] == pytest.approx(998.2, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "more", "words"),
    [
        (GAS, "options: {basis: mole}", "Composition: 90% Methane, 7% Ethane and 3% Carbon dioxide by mole."),
        ("coolprop:R454B", "", "Composition: 68.9% R32 and 31.1% R1234yf by mass."),
        ("coolprop:CO2", "", "Composition: Carbon dioxide."),
        ("coolprop:INCOMP::MEA[0.3]", "", "Composition: MEA (ethanol in water), 30% by mass."),
        ("coolprop:INCOMP::APG[0.3]", "", "Composition: APG (propylene glycol in water), 30% by volume."),
        ("aerozine-50", "parameters: {w_udmh: 0.6}", "Composition: 60% UDMH and 40% hydrazine by mass."),
        ("aerozine-50", "", "version 1, which is the Aerozine-50 model."),
    ],
)
def test_a_title_does_not_hide_what_a_model_is(write, computed, name, more, words):
    titled(write, name, "Our stock", more)
    (table,) = computed(TABLE % "model: m.yaml").items
    assert words in plain(table.item.credit)


def test_the_composition_follows_an_items_basis_and_is_given_for_each_of_several_models(write, computed):
    titled(write, GAS, "Our stock", "options: {basis: mole}")
    (table,) = computed(TABLE % "model: m.yaml\noptions: {basis: mass}").items
    assert "3% Carbon dioxide by mass" in plain(table.item.credit)
    beside = "{rho: , other: {quantity: rho, model: 'coolprop:Methane'}}"
    (table,) = computed((TABLE % "model: m.yaml").replace("{rho: }", beside)).items
    assert "Composition of the model “Our stock”: 90% Methane," in plain(table.item.credit)
    assert plain(table.item.credit).count("Composition") == 1


@pytest.mark.parametrize("name", ["coolprop:CO2", "coolprop:R407C.mix", "steam"])
def test_a_title_that_is_the_composition_is_not_repeated(computed, name):
    (table,) = computed(TABLE % f"model: '{name}'").items
    assert "Composition" not in plain(table.item.credit)


@pytest.mark.lengthy
def test_every_format_prints_the_composition(write, build):
    titled(write, GAS, "Pipeline gas", "options: {basis: mole}")
    folder = build(TABLE % "model: m.yaml", formats="pdf,html,xlsx")
    words = "90% Methane, 7% Ethane and 3% Carbon dioxide by mole"
    assert squeezed(words) in squeezed(" ".join(pdf_pages(next(folder.glob("*.pdf")))))
    assert any(words in page.read_text() for page in folder.rglob("*.html"))
    workbook = openpyxl.load_workbook(next(folder.rglob("*.xlsx")))
    assert any(words in str(cell) for sheet in workbook for row in sheet.values for cell in row)
