"""A search runs in a worker process that reports every improvement at once and is killed when time is up.

That is why a time limit holds inside model building and foreign code alike. A worker that finishes is kept for the next
search, so that the solver libraries are imported once.
"""

import atexit
import os
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from fcrit.errors import FcritError
from fcrit.solvers.search import Search, ignore
from fcrit.system import workers

INTERRUPTED = "interrupted"
TIMED_OUT = "the time limit was reached"

# Linear algebra must not take more cores than the search is allowed.
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# By process id, since a forked copy of this process must not talk to our workers.
_idle_workers: dict[int, list[workers.Worker]] = {}


class WorkerDied(FcritError):
    """The process of a search ended without an answer."""


class SearchJob(NamedTuple):
    """The call `function(subject, search)`, to be made in a worker."""

    function: Callable[[Any, Search], object]
    subject: Any
    libraries: tuple[str, ...] = ()
    """Modules to import first, so that loading them does not count as solving."""


class RunningSearch:
    """A job under way in a worker. The worker starts from a copy of `search`, and its reports are fed back into it.

    Whatever the job passes to `announce` goes to `listener`. A running search must be closed.
    """

    def __init__(
        self, job: SearchJob, search: Search, listener: Callable[[Any], None] = ignore, pausable: bool = False
    ) -> None:
        self.worker = _idle_worker() or _new_worker(pausable)
        self.finished = False
        self.began: float | None = None
        """When the worker had the job and its libraries."""
        self._search = search
        self._listener = listener
        self.worker.call(_work, job, replace(search, changed=ignore))

    def collect(self, wait: float = 0) -> None:
        """Take in the reports so far, waiting at most so many seconds for the first."""
        # No more than are there now, so that a stream of reports cannot keep the caller from its clock.
        for _ in range(1 + self.worker.inbox.qsize()):
            try:
                message = self.worker.inbox.get(timeout=wait)
            except queue.Empty:
                return
            wait = 0
            if message.kind == "died":
                raise WorkerDied("the solver's process died, most likely for lack of memory; try another solver")
            if message.kind == "report":
                self._take_report(*message.content)
                continue
            self.finished = True
            if message.kind == "raised":
                raise message.content
            return

    def close(self) -> None:
        """Keep a worker that has finished for the next search, and kill any other."""
        if self.finished:
            self.worker.tree.pause(False)
            _idle_workers.setdefault(os.getpid(), []).append(self.worker)
        else:
            self.worker.kill()

    def _take_report(self, topic: str, content: Any) -> None:
        if topic == "set":
            self._search.found(np.unpackbits(content, count=len(self._search.cost)).astype(bool))
        elif topic == "bound":
            self._search.prove(content)
        elif topic == "begun":
            self.began = time.monotonic()
        else:
            self._listener(content)


class Outcome(NamedTuple):
    """How a job ended."""

    cut_short: str
    """TIMED_OUT or INTERRUPTED, or "" if the job finished."""
    seconds: float
    """Without the time for starting up."""


def run_until(deadline: float, job: SearchJob, search: Search, listener: Callable[[Any], None] = ignore) -> Outcome:
    """Run a job until it finishes, the monotonic clock reaches `deadline`, or the user interrupts it."""
    running = RunningSearch(job, search, listener)
    try:
        while not running.finished and (seconds_left := deadline - time.monotonic()) > 0:
            running.collect(min(seconds_left, 0.1))
        cut_short = "" if running.finished else TIMED_OUT
    except KeyboardInterrupt:
        cut_short = INTERRUPTED
    finally:
        seconds = 0.0 if running.began is None else time.monotonic() - running.began
        running.close()
    return Outcome(cut_short, seconds)


def announce(content: object) -> None:
    """From inside a job, pass something to the listener of its search."""
    workers.report(("announcement", content))


def _work(job: SearchJob, search: Search) -> None:
    """Do a job in the worker."""
    lock = threading.Lock()
    reported_size = search.size

    def report(search: Search) -> None:
        nonlocal reported_size
        with lock:
            if search.best is not None and search.size < reported_size:
                reported_size = search.size
                workers.report(("set", np.packbits(search.best)))
            workers.report(("bound", search.lower))

    for library in job.libraries:
        import_module(library)
    workers.report(("begun", None))
    search.changed = report
    try:
        job.function(job.subject, search)
    finally:
        # A library's callback may fire when its model is collected; the next job must not hear of it.
        search.changed = ignore


def _new_worker(pausable: bool) -> workers.Worker:
    # A paused process brings a SIGHUP on its whole group once the shell that started the group has gone.
    return workers.Worker(computing=True, own_group=pausable, environment=os.environ | _ONE_THREAD)


def _idle_worker() -> workers.Worker | None:
    with suppress(IndexError):
        while True:
            worker = _idle_workers.get(os.getpid(), []).pop()
            if worker.tree.is_running:
                return worker
    return None


@atexit.register
def _kill_idle_workers() -> None:
    for worker in _idle_workers.pop(os.getpid(), []):
        worker.kill()
