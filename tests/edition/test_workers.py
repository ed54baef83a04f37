"""Workers share a build's tasks, and hand back any that they cannot do."""

import multiprocessing
import os
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from propbook.book.assembly import compute_book
from propbook.book.loader import BookLoader
from propbook.core.progress import Progress
from propbook.core.tasks import Runner, Task
from propbook.edition.request import Request
from propbook.edition.runner import CachingRunner
from propbook.edition.workers import Workers
from support import TABLE


def until_there(path):
    """Keeps this process busy until a worker has made the file."""
    deadline = time.monotonic() + 120
    while not path.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    return path.exists()


def results_with(elsewhere, folder):
    """The results of three tasks. This process is kept at the first until a worker has begun the second."""
    mark = folder / "begun"
    code = f"import os, pathlib; pathlib.Path({str(mark)!r}).touch(); {elsewhere}"
    tasks = [
        Task("waiting", None, partial(until_there, mark)),
        Task("shared", None, lambda: "here", portable=partial(exec, code, {})),
        Task("last", None, os.getpid),
    ]
    with closing(CachingRunner(Progress(), 2, force=False)) as runner:
        return list(runner.results(tasks))


@pytest.mark.lengthy
@pytest.mark.parametrize(("elsewhere", "result"), [("pass", None), ("1 / 0", "here"), ("os._exit(9)", "here")])
def test_a_task_is_done_here_if_its_worker_fails_or_is_lost(tmp_path, elsewhere, result):
    assert results_with(elsewhere, tmp_path) == [True, result, os.getpid()]


def test_short_work_starts_no_worker():
    before = multiprocessing.active_children()
    with closing(Workers(1, patience=600)) as workers:
        tasks = {number: Task("quick", None, int, portable=int) for number in range(3)}
        assert list(workers.share(tasks)) == [(0, []), (1, []), (2, [])]
        assert multiprocessing.active_children() == before


def test_a_plug_in_runs_in_one_process_unless_more_are_asked_for():
    plugins = (Path("model.py"),)
    assert Request(spec="s", jobs=None).processes is None
    assert Request(spec="s", jobs=None, plugins=plugins).processes == 1
    assert Request(spec="s", jobs=3, plugins=plugins).processes == 3


def test_a_worker_that_has_read_an_edited_spec_refuses_the_task(write):
    class Elsewhere(Runner):
        def results(self, tasks):
            return (task.portable() for task in tasks)

    def load():
        return BookLoader().load(str(spec))

    spec = write("t.yaml", TABLE)
    plan = load()
    assert compute_book(plan, None, Progress(), Elsewhere(), load).tables[0].row_count == 6
    write("t.yaml", TABLE.replace("step: 0.5", "step: 0.25"))
    with pytest.raises(LookupError):
        compute_book(plan, None, Progress(), Elsewhere(), load)
