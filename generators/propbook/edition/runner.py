"""Does a build's tasks: from the cache where it can, and otherwise here or in other processes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from propbook.core import process
from propbook.core.progress import Progress
from propbook.core.tasks import Runner, T, Task
from propbook.edition.cache import Cache, CacheHit
from propbook.edition.workers import PATIENCE, Workers, usual_jobs

# So few tasks leave too little garbage to be worth the time of collecting it.
_FEW_TASKS = 3


class CachingRunner(Runner):
    """Runs the tasks whose results are not in the cache, in up to `jobs` processes, and stores what they return.

    If `jobs` is None, it uses the machine's cores once the work proves long enough to gain by them.
    With `force` it reads nothing from the cache, but still writes to it. It must be closed after use.
    """

    def __init__(self, progress: Progress, jobs: int | None, *, force: bool) -> None:
        self._progress = progress
        self._force = force
        self._cache = Cache()
        self._workers = Workers(jobs - 1, patience=0) if jobs else Workers(usual_jobs() - 1, PATIENCE)

    def close(self) -> None:
        """Stop the worker processes, and trim the cache."""
        self._workers.close()
        self._cache.trim()

    def look_up(self, key: str | None) -> CacheHit | None:
        """The cached result for `key`; None if there is none, if there is no key, or under `force`."""
        if not key or self._force:
            return None
        return self._cache.get(key)

    def has(self, task: Task[T]) -> bool:
        """Whether the cache has a file for the task. It may yet prove damaged."""
        return bool(task.key and not self._force and self._cache.has(task.key))

    def store(self, key: str | None, result: object) -> None:
        """Put a result into the cache, unless it has no key or is an error."""
        if key and not isinstance(result, Exception):
            self._cache.put(key, result)

    def start_workers(self, prepare: Callable[[], None]) -> None:
        """Start the workers, if there are to be any, and have them run `prepare`.

        A failure there is ignored, since the same mistake is about to be reported by this process.
        """
        self._workers.expect_work(prepare)

    def results(self, tasks: Sequence[Task[T]]) -> Iterator[T]:
        """Each task's result in turn. Only those that are not in the cache count as steps of progress."""
        found: dict[int, Any] = {}
        for index, task in enumerate(tasks):
            if hit := self.look_up(task.key):
                found[index] = hit.result
        uncached = {index: task for index, task in enumerate(tasks) if index not in found}
        self._progress.expect(len(uncached))
        for index, done in self._workers.share(uncached):
            task = tasks[index]
            with self._progress.step(task.description):
                found[index] = done[0] if done else task.run()
            self.store(task.key, found[index])
            if len(uncached) > _FEW_TASKS:
                process.collect_recent_garbage()
        return (found[index] for index in range(len(tasks)))
