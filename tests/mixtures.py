"""Model files and data for the tests of binary mixtures."""

import shutil
from pathlib import Path

import propbook
from support import ROOT

STARTER = ROOT / "specs/starters/binary"
DATA = ROOT / "tests/models/data/vle"
HEAD = 'kind: model\ntype: binary\ntitle: A mixture\nversion: "1"\nsource: A test\n'
DECHEMA = "{b12: -29.17 K, b21: 624.87 K, nonrandomness: 0.2937}"
# Ethanol and water in each model.
PARAMETERS = {
    "nrtl": DECHEMA,
    "wilson": "{dlambda12: 325 cal/mol, dlambda21: 953 cal/mol, V1: 58.68 cm3/mol, V2: 18.07 cm3/mol}",
    "uniquac": "{du12: 50.9 cal/mol, du21: 232 cal/mol, r1: 2.1055, r2: 0.92, q1: 1.972, q2: 1.4}",
    "margules": "{A12: 1.6, A21: 0.8}",
    "van-laar": "{A12: 1.68, A21: 0.92}",
    "redlich-kister": "{A: [3400 J/mol, -1200 J/mol, 300 J/mol]}",
}


def mixture_text(activity="nrtl", parameters=None, components="[ethanol, water]", vapor="ideal"):
    parameters = parameters or PARAMETERS[activity]
    return f"{HEAD}components: {components}\nactivity: {activity}\nvapor: {vapor}\nparameters: {parameters}\n"


def mixture(*arguments, **keys):
    """Writes m.yaml in the current folder, and loads it."""
    Path("m.yaml").write_text(mixture_text(*arguments, **keys), encoding="utf-8")
    return propbook.load_model("m.yaml")


def antoine(name, A, B, C):
    """Writes NAME.yaml, a vapor pressure as log10(p/Pa) = A - B/(T + C), and returns its component."""
    Path(f"{name}.yaml").write_text(
        f'kind: model\ntype: formula\ntitle: {name}\nversion: "1"\nsource: Poling\n'
        "inputs: {T: {unit: K, range: [275, 400], supported: [280, 380]}}\n"
        f"parameters: {{A: {{value: {A}, standard_error: 0.001}}, B: {B} K, C: {C} K}}\n"
        "outputs: {p: {unit: Pa, formula: 10^(A - B / (T + C))}}\n"
    )
    return f"{{name: {name}, p: {name}.yaml}}"


def ethanol_and_water_by_antoine():
    return f"[{antoine('ethanol', 10.33675, 1648.22, -42.232)}, {antoine('water', 10.11564, 1687.537, -42.98)}]"


def copy_data():
    for path in (*STARTER.glob("*.csv"), *DATA.glob("*.csv")):
        shutil.copy(path, ".")
