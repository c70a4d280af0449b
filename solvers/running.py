"""A search runs in a worker process that reports every improvement at once and is killed when time is up.

That is why a time limit holds inside model building and foreign code alike.
"""

import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from fcrit.errors import FcritError, notes_to, warn, with_notes
from fcrit.instance import Instance, renamed
from fcrit.solvers.search import Search, ignore
from fcrit.system import pool, workers
from fcrit.system.remote import stop_if_abandoned

INTERRUPTED = "interrupted"
TIMED_OUT = "the time limit was reached"

_passes_interrupts_on = ContextVar("passes_interrupts_on", default=False)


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
        self.worker = pool.take_worker(pausable)
        self.finished = False
        self.failure: FcritError | None = None
        """What ended the job, if it did not return."""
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
            if message.kind == "report":
                self._take_report(*message.content)
                continue
            self.finished = True
            if message.kind == "died":
                self.failure = WorkerDied("the solver's process died, most likely for lack of memory")
            elif message.kind == "raised":
                self.failure = message.content
            return

    def close(self) -> None:
        """Keep a worker that has finished for the next search, and kill any other."""
        if self.finished and not isinstance(self.failure, WorkerDied):
            pool.keep_worker(self.worker)
        else:
            self.worker.kill()

    def _take_report(self, topic: str, content: Any) -> None:
        """Pass a report from the worker on to the search or the listener."""
        if topic == "set":
            self._search.found(np.unpackbits(content, count=len(self._search.cost)).astype(bool))
        elif topic == "bound":
            self._search.prove(content)
        elif topic == "warning":
            warn(content)
        elif topic == "begun":
            self.began = time.monotonic()
        else:
            self._listener(content)


class Outcome(NamedTuple):
    """How a job ended."""

    cut_short: str
    """TIMED_OUT, INTERRUPTED or the cause of its failure, or "" if the job finished."""
    seconds: float
    """Without the time for starting up."""
    failure: FcritError | None = None

    def handle_failure(self, has_result: bool) -> None:
        """Raise the job's failure, if it had one. If there is a result to deliver all the same, only warn of it."""
        if self.failure is not None and not has_result:
            raise self.failure
        if self.failure is not None:
            warn(with_notes(self.failure.message, self.failure))


@contextmanager
def stop_on_interrupt() -> Iterator[None]:
    """Let Ctrl-C, or a notebook's stop button, end a whole loop of searches.

    Outside this block, an interrupt ends only the current search, which returns the best that it has. Inside, it raises
    KeyboardInterrupt.

    Examples
    --------
    >>> import networkx as nx
    >>> from fcrit import Instance, solvers
    >>> with stop_on_interrupt():
    ...     [solvers.solve(Instance(nx.cycle_graph(n), 2)).size for n in (3, 4)]
    [2, 3]
    """
    token = _passes_interrupts_on.set(True)
    try:
        yield
    finally:
        _passes_interrupts_on.reset(token)


def run_until(deadline: float, job: SearchJob, search: Search, listener: Callable[[Any], None] = ignore) -> Outcome:
    """Run a job until it finishes or fails, the monotonic clock reaches `deadline`, or the user interrupts it."""
    running = RunningSearch(job, search, listener)
    try:
        while not running.finished and (seconds_left := deadline - time.monotonic()) > 0:
            stop_if_abandoned()
            running.collect(min(seconds_left, 0.1))
        cut_short = "" if running.finished else TIMED_OUT
    except KeyboardInterrupt:
        if _passes_interrupts_on.get():
            raise
        cut_short = INTERRUPTED
    finally:
        seconds = 0.0 if running.began is None else time.monotonic() - running.began
        running.close()
    if running.failure is not None:
        cut_short = running.failure.cause
    return Outcome(cut_short, seconds, running.failure)


def without_names(instance: Instance, budget: int | None) -> Instance:
    """Return the instance as a worker gets it. Names may be objects that cannot be sent, so they stay behind."""
    return renamed(instance, range(instance.n)).with_budget(budget)


def announce(content: object) -> None:
    """From inside a job, pass something to the listener of its search."""
    workers.report(("announcement", content))


def _work(job: SearchJob, search: Search) -> None:
    """Do a job in the worker."""
    lock = threading.Lock()
    reported_size = search.size

    def report(search: Search) -> None:
        """Send the bound to the parent, and the set if it is new. Libraries call this from several threads."""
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
        # Nobody sees what a worker prints.
        with notes_to(lambda note: workers.report(("warning", note))):
            job.function(job.subject, search)
    finally:
        # A library's callback may fire when its model is collected; the next job must not hear of it.
        search.changed = ignore
