"""Keeps what was made of some files for as long as their contents stay the same.

A book reads one data file for many items, and a preview reads the whole book again after each change.
"""

from collections.abc import Callable, Hashable, Mapping, Set
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from propbook.spec.files.access import FileRead, confinement, record, recording

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Of the files behind the kept results. A parsed file takes some tens of times its size.
_MOST_BYTES = 4_000_000
_LEAST_BYTES_EACH = 2_000


@dataclass(frozen=True)
class _Kept:
    result: object
    sources: tuple[FileRead, ...]
    size: int


# In the order of their last use.
_KEPT: dict[Hashable, _Kept] = {}


def _hashable(value: Any) -> Hashable:
    """An argument with its lists, sets and mappings frozen."""
    if isinstance(value, list | tuple):
        return tuple(map(_hashable, value))
    if isinstance(value, Mapping):
        return tuple((key, _hashable(inner)) for key, inner in value.items())
    return frozenset(value) if isinstance(value, Set) else cast(Hashable, value)


def _keep(key: Hashable, result: object, sources: list[FileRead]) -> None:
    """Keeps a result, and forgets those that have gone unused longest until the rest fit the limit."""
    size = sum({source.real: source.size for source in sources}.values())
    if size > _MOST_BYTES:
        return
    _KEPT[key] = _Kept(result, tuple(dict.fromkeys(sources)), max(size, _LEAST_BYTES_EACH))
    excess = sum(kept.size for kept in _KEPT.values()) - _MOST_BYTES
    while excess > 0:
        excess -= _KEPT.pop(next(iter(_KEPT))).size


def remembered(read: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Makes a function return its earlier result for the same arguments, if the files that it read are unchanged.

    Those files are then recorded as if they had been read again. The function must depend on nothing else, and no
    caller may alter its result. Errors are not kept.
    """

    @wraps(read)
    def recall(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        key = (read, Path.cwd(), confinement(), _hashable(arguments), _hashable(keywords))
        kept = _KEPT.pop(key, None)
        if kept and all(source.is_unchanged() for source in kept.sources):
            _KEPT[key] = kept
            for source in kept.sources:
                record(source)
            return cast(Result, kept.result)
        with recording() as sources:
            result = read(*arguments, **keywords)
        _keep(key, result, sources)
        return result

    return recall
