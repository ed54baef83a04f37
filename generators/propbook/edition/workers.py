"""Processes that take tasks off this one's hands, when there is enough waiting to be worth starting them."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from propbook.core import process
from propbook.core.tasks import Task

if TYPE_CHECKING:
    from multiprocessing.process import BaseProcess

# Seconds. A worker takes about this long to start, so work that is over sooner is done without.
PATIENCE = 1.5
# Each process needs some 400 MB, and few books have the long tasks to keep more busy.
_MOST_BY_DEFAULT = 6


def usual_jobs() -> int:
    """How many processes to use if the user does not say: one for each core that this one may run on."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


def _exit_with_parent() -> None:
    """Wait for the parent process to end, and end this one, so that a killed build leaves no worker behind."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _serve(connection: Any) -> None:
    """A worker's life: it calls each function that it is sent, and sends back the result in a list.

    If the function fails, the list is empty. The parent then calls it itself, and meets the error there.
    """
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and ends its workers
    process.claim()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function = connection.recv()
            try:
                connection.send([function()])
            except Exception:
                connection.send([])
            process.collect_recent_garbage()


class Workers:
    """Up to `count` other processes, which share a queue of tasks with this one. It must be closed after use.

    They start once this process has been busy for `patience` seconds with more still to do. A task whose worker fails
    or is lost goes back to this process.
    """

    def __init__(self, count: int, patience: float) -> None:
        self._count = count
        self._patience = patience
        self._prepare: Callable[[], None] | None = None
        self._timer: threading.Timer | None = None
        self._processes: list[BaseProcess] = []
        self._is_closed = False
        # All below is shared with the threads that wait on the workers, under this lock.
        self._changed = threading.Condition()
        self._waiting: deque[tuple[int, Callable[[], Any]]] = deque()
        self._own: deque[int] = deque()
        self._finished: deque[tuple[int, Any]] = deque()

    def expect_work(self, prepare: Callable[[], None]) -> None:
        """Start the workers if the next tasks are long in coming. Each calls `prepare` before it takes one of them."""
        self._prepare = prepare
        self._start_later(lambda: True)

    def share(self, tasks: Mapping[int, Task[Any]]) -> Iterator[tuple[int, list[Any]]]:
        """Each task's number once: with its result in a list if a worker has done it, or else with an empty list.

        The caller is to do the latter itself, before it asks for the next.
        """
        with self._changed:
            self._own.extend(number for number, task in tasks.items() if task.portable is None)
            self._waiting.extend((number, task.portable) for number, task in tasks.items() if task.portable)
            if len(tasks) == 1:  # this process would only stand by
                self._waiting.clear()
                self._own = deque(tasks)
            self._changed.notify_all()
        self._start_later(lambda: bool(self._waiting))
        for _ in tasks:
            yield self._next()
        self._prepare = None

    def _next(self) -> tuple[int, list[Any]]:
        with self._changed:
            self._changed.wait_for(lambda: self._finished or self._own or self._waiting)
            if self._finished:
                number, result = self._finished.popleft()
                return number, [result]
            return self._own.popleft() if self._own else self._waiting.popleft()[0], []

    def close(self) -> None:
        """End the workers, whatever they are doing."""
        if self._timer:
            self._timer.cancel()
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for each in self._processes:
            each.kill()
            each.join()

    def _start_later(self, is_needed: Callable[[], bool]) -> None:
        if self._timer:
            self._timer.cancel()
        if not self._count or self._processes:
            return
        if not self._patience:
            self._start(is_needed)
            return
        self._timer = threading.Timer(self._patience, self._start, [is_needed])
        self._timer.daemon = True
        self._timer.start()

    def _start(self, is_needed: Callable[[], bool]) -> None:
        from multiprocessing import get_context

        context = get_context("spawn")
        with self._changed, suppress(OSError):  # where no process can be started, this one does all the work
            if self._is_closed or self._processes or not is_needed():
                return
            for _ in range(self._count):
                ours, theirs = context.Pipe()
                worker = context.Process(target=_serve, args=[theirs], daemon=True)
                worker.start()
                theirs.close()
                self._processes.append(worker)
                threading.Thread(target=self._feed, args=[ours], daemon=True).start()

    def _feed(self, connection: Any) -> None:
        """Hand tasks to one worker, until it is lost or no longer needed."""
        with connection:
            if prepare := self._prepare:
                _ask(connection, prepare)
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._waiting or self._is_closed)
                    if self._is_closed:
                        return
                    number, function = self._waiting.popleft()
                answer = _ask(connection, function)
                with self._changed:
                    if answer:
                        self._finished.append((number, answer[0]))
                    else:
                        self._own.append(number)
                    self._changed.notify_all()
                if answer is None:
                    return


def _ask(connection: Any, function: Callable[[], object]) -> list[Any] | None:
    """A worker's answer to a function, or None if none can be had from it."""
    try:
        connection.send(function)
        return list(connection.recv())
    except Exception:
        return None
