"""Describes a build's costly steps as tasks, so that a runner may cache them and run them in other processes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Task(Generic[T]):
    """One step of a build.

    `description` is shown as progress. `key` is a hash of all that the result depends on, or None if the result must
    not be cached. `run` computes the result in this process. `portable` computes the same result, and can be pickled
    and sent to a worker process; a task without it is always run here.
    """

    description: str
    key: str | None
    run: Callable[[], T]
    portable: Callable[[], T] | None = None


class Runner:
    """Runs tasks one after another in this process. A subclass may add a cache and worker processes."""

    def start_workers(self, prepare: Callable[[], None]) -> None:
        """Start any worker processes early, and have them call `prepare`. Without workers, this does nothing."""

    def has(self, task: Task[T]) -> bool:
        """Whether the task's result is likely to be at hand, so that nothing need be prepared for it."""
        return False

    def results(self, tasks: Sequence[Task[T]]) -> Iterator[T]:
        """The result of each task, in the order of the tasks."""
        return (task.run() for task in tasks)
