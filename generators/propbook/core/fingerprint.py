"""A hash of everything that a value holds, the same in every process and folder."""

import dataclasses
import hashlib
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import PurePath
from typing import Any

import numpy as np

from propbook.core.errors import Location

_PLAIN = (str, int, float, bytes, range, type(None), PurePath, np.generic)
_MANY = 20


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Fingerprint:
    """`value` is None if something within could not be seen through. `words` are all the strings that were met.

    An object of any other class takes part through its attribute `identity`.
    """

    def __init__(self, *parts: object) -> None:
        self.words: set[str] = set()
        self._seen: dict[int, tuple[object, str]] = {}
        self._is_sure = True
        found = self._of(parts)
        self.value = found if self._is_sure else None

    def _of(self, value: object) -> str:
        if isinstance(value, _PLAIN):
            if isinstance(value, str):
                self.words.add(value)
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, digest(self._inside(value).encode(errors="surrogatepass"))
        return self._seen[id(value)][1]

    def _alike(self, values: Sequence[Any]) -> str:
        """A quick way through a column's cells or its remarks, and through a line's points."""
        kinds = set(map(type, values))
        if kinds == {str}:
            self.words.update(values)
            return repr(list(values))
        if kinds != {tuple}:
            return ""
        if set(map(type, chain.from_iterable(values))) == {float}:
            return repr(list(values))
        distinct = {key: self._of(value) for key, value in dict(zip(map(id, values), values, strict=True)).items()}
        return ",".join(map(distinct.__getitem__, map(id, values)))

    def _inside(self, value: object) -> str:
        if isinstance(value, tuple | list):
            if len(value) > _MANY and (whole := self._alike(value)):
                return whole
            return ",".join(map(self._of, value))
        if isinstance(value, Location):
            return ""
        if isinstance(value, np.ndarray):
            return f"{value.dtype}{value.shape}{digest(value.tobytes())}"
        if dataclasses.is_dataclass(value):
            fields = [getattr(value, field.name) for field in dataclasses.fields(value) if field.compare]
            return type(value).__name__ + self._inside(fields)
        if isinstance(value, Mapping) or hasattr(value, "model_dump"):  # the latter for a spec's keys
            return "{" + self._inside(list((value if isinstance(value, Mapping) else vars(value)).items()))
        if isinstance(value, set | frozenset):
            return "|".join(sorted(map(self._of, value)))
        identity = getattr(value, "identity", None)
        self._is_sure &= identity is not None
        return self._of(identity)
