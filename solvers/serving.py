"""The child's side of `worker`, and what passes between the two."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import IO, Any, NamedTuple

import numpy as np
import psutil

from fcrit.errors import FcritError, TooLargeError
from fcrit.solvers.search import Search

_PR_SET_PDEATHSIG = 1


class Job(NamedTuple):
    """Stands for `function(subject, Search(**state), **options)`."""

    function: str
    """Its module below fcrit.solvers, a dot and its name."""
    subject: Any
    state: dict[str, Any]
    options: dict[str, Any] | None = None


def serve(tied: bool) -> None:
    """The main loop. `tied` says that the thread that started us lives as long as its process."""
    if tied and sys.platform == "linux":
        # The listener below cannot act while we are paused, or while a library holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        relay(sys.stdin.buffer, jobs, end=False)
        kill_descendants(psutil.Process())
        os._exit(0)  # The parent is gone.

    threading.Thread(target=listen, daemon=True).start()
    while job := jobs.get():
        error: Exception | None = None
        try:
            _work(replies, job)
        except MemoryError:
            error = TooLargeError("the solver ran out of memory; try another solver")
        except FcritError as refusal:
            error = refusal
        except Exception as fault:
            error = FcritError(f"the solver failed with {fault!r}; please report this with the instance")
        del job
        send(replies, ("done", error))


def _work(replies: IO[bytes], job: Job) -> None:
    search, lock = Search(**job.state), threading.Lock()
    reported = search.size

    def report(search: Search) -> None:
        nonlocal reported
        with lock:
            if search.best is not None and search.size < reported:
                reported = search.size
                send(replies, ("set", np.packbits(search.best)))
            send(replies, ("bound", search.lower))

    module, _, name = job.function.rpartition(".")
    function = getattr(import_module(f"fcrit.solvers.{module}"), name)
    send(replies, ("begun", None))
    search.changed = report
    try:
        function(job.subject, search, **job.options or {})
    finally:
        # A library's callback may fire when its model is collected; the next job must not hear of it.
        search.changed = lambda search: None


def kill_descendants(process: psutil.Process) -> None:
    for descendant in process.children(recursive=True):
        with suppress(psutil.Error):
            descendant.kill()


def send(pipe: IO[bytes], message: object) -> None:
    with suppress(OSError, ValueError):  # The reading side notices a dead peer.
        pickle.dump(message, pipe, protocol=5)
        pipe.flush()


def relay(pipe: IO[bytes], messages: "queue.SimpleQueue[Any]", end: bool = True) -> None:
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))
    if end:
        messages.put(None)
