"""Known tables, however they are saved, give exactly their numbers or a message that names the cause."""

import json

import numpy as np
import pytest

import propbook
from propbook.book.loader import BookLoader
from propbook.core.units import parse_unit
from savedtables import saved_list, saved_matrix
from support import TABULATED


def listed(write, saved, keys, units):
    """Each column of a table that reads the file, in SI."""
    columns = {f"c{name}": {"column": name} | ({"unit": units[name]} if units else {}) for name in saved.numbers}
    spec = {"kind": "table", "title": "T", "file": saved.name, "columns": columns, **keys}
    (item,) = BookLoader().load(str(write("t.yaml", json.dumps(spec)))).items
    return {name: each.field.to_si(each.numbers.values) for name, each in zip(saved.numbers, item.columns, strict=True)}


def gridded(write, saved, keys, units):
    """The known inputs in SI, with the value of a tabulated model at each."""
    T, p, h = ({"unit": units[name]} if units else {} for name in ("T", "p", "h"))
    spec = {"file": saved.name, "layout": "matrix", "inputs": {"T": T, "p": p}, "outputs": {"h": h}, **keys}
    text = TABULATED + "".join(f"{key}: {json.dumps(value)}\n" for key, value in spec.items())
    state = {name: in_si(saved, name) for name in ("T", "p")}
    return state | {"h": propbook.load_model(write("m.yaml", text)).evaluate(**state)["h"]}


def in_si(saved, name):
    return parse_unit(saved.units[name]).to_si(np.array(saved.numbers[name], dtype=float))


def check(write, saved, read):
    write(saved.name, saved.content)
    if saved.doubt:
        with pytest.raises(propbook.InputError, match=saved.doubt):
            read(write, saved, {}, None)
    found = read(write, saved, saved.keys, saved.units) if saved.doubt else read(write, saved, {}, None)
    for name, values in found.items():
        assert values == pytest.approx(in_si(saved, name), rel=1e-12, nan_ok=True), name


@pytest.mark.lengthy
@pytest.mark.parametrize(("save", "read", "count"), [(saved_list, listed, 400), (saved_matrix, gridded, 100)])
def test_a_table_is_read_exactly_and_only_a_true_doubt_needs_the_spec(write, save, read, count):
    for seed in range(count):
        try:
            check(write, save(seed), read)
        except BaseException as error:
            error.add_note(f"{save.__name__}({seed})")
            raise
