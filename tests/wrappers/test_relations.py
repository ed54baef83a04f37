"""Relations that hold for any spec, tried on seeded random tables and charts of several models."""

import math
import random
import re

import pint
import pytest

import propbook
from support import FORMULA, rows_of

SEEDS = range(10)
GASES = [
    '"coolprop:Methane"',
    '"coolprop:CO2"',
    '"coolprop:CO2", options: {reference: "T=300 K, p=1 atm, h=-393.5 kJ/mol, s=214 J/(mol K)"}',
    '"coolprop:R134a", options: {reference: ASHRAE}',
    '"coolprop:R134a", options: {reference: IIR}',
    '"coolprop:Nitrogen"',
]
UNITS = {
    "T": ["K", "degC", "degF"],
    "p": ["bar", "barg", "psia"],
    "rho": ["kg/m3", "mol/L", "lb/ft3"],
    "v": ["m3/kg", "L/mol"],
    "h": ["kJ/kg", "J/mol"],
    "s": ["kJ/(kg K)", "J/(mol K)"],
    "cp": ["kJ/(kg K)", "J/(mol K)", "Btu/(lb degR)"],
    "z": [""],
}
WARM = ["420 K", "160 degC", "350 degF"]
THIN = ["p: 2 bar", "p: 20 psig", "rho: 0.1 mol/L", "rho: 3 kg/m3", "v: 12 L/mol"]
LINE = FORMULA + (
    "inputs: {T: {unit: degC}}\nparameters: {a: {value: VALUE, standard_error: 0.4}}\n"
    "outputs: {k: {unit: kg/m3, formula: a - T / 2}, up: {unit: degC, difference: true, formula: a / 100}}\n"
)


def random_rows(rng):
    """The keys that give a table its rows."""
    T, thin = rng.choice(WARM), rng.choice(THIN)
    name, value = thin.split(": ")
    kept = rng.choice(["h", "s", "T", "u", name])
    return rng.choice(
        [
            f"fixed: {{{thin}}}\naxes: {{T: [{T}, 450 K]}}",
            f"fixed: {{T: {T}}}\naxes: {{{name}: [{value}]}}",
            f"states: [{{T: {T}, {thin}}}, {{{'T: 445 K' if kept == 'p' else 'p: 3.5 bar'}, {kept}: same}}]",
        ]
    )


def random_columns(rng, count):
    """Columns by name, each of a model of its own."""
    columns = {}
    for number in range(count):
        quantity = rng.choice(list(UNITS))
        unit = rng.choice(UNITS[quantity])
        columns[f"c{number}"] = f'{{model: {rng.choice(GASES)}, quantity: {quantity}, unit: "{unit}", digits: 8}}'
    return columns


def table(rows, columns, main=""):
    head = f"model: {main}".replace(", options:", "\noptions:") if main else ""
    return f"kind: table\ntitle: T\n{head}\n{rows}\ncolumns:\n" + "".join(f"  {n}: {c}\n" for n, c in columns.items())


def columns_of(folder, name="t"):
    """The unit and the numbers of each column of an item's CSV file, by the column's name."""
    rows = rows_of(folder / "data" / f"{name}.csv")
    found = {}
    for header in rows[0].keys() - {"state", "status", "note", "line", "piece"}:
        column, unit = re.fullmatch(r"(\w+)(?: \[(.*)\])?", header).groups("")
        found[column] = unit, [float(row[header] or "nan") for row in rows]
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_a_column_beside_others_equals_that_column_alone(build, seed):
    rng = random.Random(seed)
    rows, columns = random_rows(rng), random_columns(rng, 3)
    together = columns_of(build(table(rows, columns, main=rng.choice(GASES))))
    for name, column in columns.items():
        unit, alone = columns_of(build(table(rows, {name: column})))[name]
        assert not any(map(math.isnan, alone))
        assert together[name] == (unit, pytest.approx(alone, rel=1e-7))


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_curve_beside_others_equals_that_curve_alone(build, seed):
    rng = random.Random(seed)
    thin = rng.choice(THIN)
    quantity = rng.choice(sorted(UNITS.keys() - {"T", thin.split(":")[0]}))
    sides = f'horizontal: T\nvertical: {{quantity: {quantity}, unit: "{rng.choice(UNITS[quantity])}"}}\n'
    models = rng.sample(GASES, 2)

    def ends(shown):
        listed = ", ".join(f"{{model: {model}}}" for model in shown)
        axes = f"fixed: {{{thin}}}\naxes: {{T: {{from: 400, to: 450, unit: K}}}}"
        found = columns_of(build(f"kind: chart\ntitle: C\nmodels: [{listed}]\n{axes}\n{sides}"))
        return [value for T, value in zip(found["T"][1], found[quantity][1], strict=True) if T in (400, 450)]

    assert ends(models) == pytest.approx(ends(models[:1]) + ends(models[1:]), rel=1e-4)


def with_formulas(rng, write, names=("a/line.yaml", "b/line.yaml")):
    """A random table's rows and columns, with deviations, formulas and uncertainties over two model files."""
    for name, value in zip(names, ("870", "860"), strict=True):
        write(name, LINE.replace("VALUE", value))
    columns = random_columns(rng, 2)
    unit = rng.choice(UNITS["cp"])
    first, second = (f'{{model: {model}, quantity: cp, digits: 8, unit: "{unit}"' for model in rng.sample(GASES, 2))
    degrees = rng.choice(UNITS["T"])
    columns |= {
        "cp1": first + "}",
        "by": second + ", relative_to: cp1, deviation: absolute}",
        "share": second + ", relative_to: cp1}",
        "A": f"{{model: {names[0]}, quantity: k, digits: 8}}",
        "B": f"{{model: {names[1]}, quantity: k, digits: 8}}",
        "up": f"{{model: {names[1]}, unit: {degrees}, digits: 8}}",
        "warmer": f"{{formula: T + up, unit: {degrees}, digits: 8}}",
        "half": f"{{formula: (warmer - T) / 2, unit: {degrees}, digits: 8}}",
        "r": "{formula: A / B, digits: 8}",
        "U": "{uncertainty_of: r, digits: 6}",
    }
    return f"fixed: {{{rng.choice(THIN)}}}\naxes: {{T: [{rng.choice(WARM)}, 450 K]}}", columns


@pytest.fixture(scope="module")
def converted():
    """Converts by Pint, which shares no code with the sizes of these units in propbook."""
    registry = pint.UnitRegistry()
    registry.define("lbmol = 453.59237 * mol")
    spellings = {"Btu": "Btu_it", "psia": "psi", "psig": "psi", "barg": "bar", "m3": "m**3", "ft3": "ft**3"}

    def convert(value, old, new, *, is_difference):
        def named(unit):
            unit = re.sub(r"\w+", lambda word: spellings.get(word[0], word[0]), unit).replace(" ", "*")
            return f"delta_{unit}" if is_difference and unit in ("degC", "degF") else unit

        amount = registry.Quantity(value, named(old))
        gauges = (old in ("barg", "psig")) - (new in ("barg", "psig"))
        return (amount + gauges * registry.Quantity(1, "atm") if gauges else amount).to(named(new)).magnitude

    return convert


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_us_edition_equals_the_converted_si_one(build, write, converted, seed):
    text = table(*with_formulas(random.Random(seed), write))
    si, us = (columns_of(build(text, units=system)) for system in ("si", "us"))
    assert si.keys() == us.keys()
    for name, (unit, values) in si.items():
        expected = [converted(value, unit, us[name][0], is_difference=name in ("up", "half")) for value in values]
        assert us[name][1] == pytest.approx(expected, rel=2e-6), name


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_renaming_files_and_reordering_columns_moves_nothing(build, write, seed):
    before = columns_of(build(table(*with_formulas(random.Random(seed), write))))
    rows, columns = with_formulas(random.Random(seed), write, names=("one.yaml", "two.yaml"))
    shuffled = dict(random.Random(seed).sample(list(columns.items()), len(columns)))
    after = columns_of(propbook.build(write("other.yaml", table(rows, shuffled)), formats="csv").folder, "other")
    assert after == before
