"""Does a preview's tasks in this process, with their results kept in memory as well as in the cache."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from propbook.core.progress import Progress
from propbook.core.tasks import Runner, T, Task
from propbook.edition.cache import Cache


class MemoryRunner(Runner):
    """Takes each result from memory, or else from the cache of `propbook build`, or else computes and stores it."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._cache = Cache()
        self._recent: dict[str, Any] = {}
        self._older: dict[str, Any] = {}

    def forget_unused(self) -> None:
        """Drops from memory the results that were not asked for since the call before the last."""
        self._older, self._recent = self._recent, {}

    def close(self) -> None:
        """Trims the cache."""
        self._cache.trim()

    def results(self, tasks: Sequence[Task[T]]) -> Iterator[T]:
        """Each task's result in turn. Only those that must be computed count as steps of progress."""
        are_known = [self._recall(task.key) for task in tasks]
        self._progress.expect(are_known.count(False))
        for task, is_known in zip(tasks, are_known, strict=True):
            if task.key and is_known:
                yield cast(T, self._recent[task.key])
                continue
            with self._progress.step(task.description):
                result = task.run()
            if task.key and not isinstance(result, Exception):
                self._recent[task.key] = result
                self._cache.put(task.key, result)
            yield result

    def _recall(self, key: str | None) -> bool:
        """Puts the result for `key` among the recent ones. False if it is nowhere."""
        if key is None:
            return False
        if key in self._older:
            self._recent[key] = self._older.pop(key)
        if key not in self._recent and (hit := self._cache.get(key)):
            self._recent[key] = hit.result
        return key in self._recent
