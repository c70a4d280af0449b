"""Solvers run in a child process that reports every improvement at once and is killed when time is up.

That is why a limit holds inside model building and foreign code alike. A child that finishes is kept for the next
call, so the solver libraries are imported once. It is a plain subprocess because multiprocessing would need a guard in
the user's script and cannot start from a pool's workers.
"""

import atexit
import os
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np
import psutil

from fcrit.errors import FcritError
from fcrit.solvers.search import Search
from fcrit.solvers.serving import Job, kill_descendants, relay, send
from fcrit.system.interrupts import interrupts_postponed

INTERRUPTED = "interrupted"
TIMED_OUT = "the time limit was reached"

# Signals to the process group are the parent's to act on.
_BOOT = """import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
signal.signal(signal.SIGTERM, signal.SIG_IGN)
from fcrit.solvers.serving import serve
serve(tied={})"""


class Died(FcritError):
    pass


class _Child:
    def __init__(self, pausable: bool) -> None:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))}
        # Linear algebra must not take more cores than --threads allows.
        environment |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        command = [sys.executable, "-P", "-c", _BOOT.format(threading.current_thread() is threading.main_thread())]
        # A paused process brings a SIGHUP on its whole group once the shell that started the group has gone.
        group = {"process_group": 0} if pausable and sys.platform != "win32" else {}
        with interrupts_postponed():
            self.process = psutil.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **group
            )
        self.messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=relay, args=(self.process.stdout, self.messages), daemon=True).start()

    def kill(self) -> None:
        with suppress(psutil.Error):
            kill_descendants(self.process)
            self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


_idle: dict[int, list[_Child]] = {}


class Run:
    """A job under way in a child. It must be closed."""

    def __init__(self, job: Job, search: Search, pausable: bool = False) -> None:
        self._child, self._search = _idle_child() or _Child(pausable), search
        self.finished = self._paused = False
        self.began: float | None = None
        """When the child had the job and its solver imported."""
        threading.Thread(target=send, args=(self._child.process.stdin, job), daemon=True).start()

    def collect(self, wait: float = 0) -> None:
        """Feed the reports so far into the search, waiting so long for the first."""
        with suppress(queue.Empty):
            while not self.finished:
                if (message := self._child.messages.get(timeout=wait)) is None:
                    raise Died("the solver's process died, most likely for lack of memory; try another solver")
                (kind, content), wait = message, 0
                if kind == "set":
                    self._search.found(np.unpackbits(content, count=len(self._search.cost)).astype(bool))
                elif kind == "bound":
                    self._search.prove(content)
                elif kind == "begun":
                    self.began = time.monotonic()
                else:
                    self.finished = True
                    if content:
                        raise content

    def pause(self, paused: bool) -> None:
        if paused != self._paused:
            with suppress(psutil.Error):
                (self._child.process.suspend if paused else self._child.process.resume)()
            self._paused = paused

    def close(self) -> None:
        if self.finished:
            self.pause(False)
            _idle[os.getpid()].append(self._child)
        else:
            self._child.kill()


def run(job: Job, search: Search, deadline: float) -> tuple[str, float]:
    """Why the job was cut short, or "" if it finished; and its seconds, without those for starting up."""
    running, ending = Run(job, search), ""
    try:
        while not running.finished and (left := deadline - time.monotonic()) > 0:
            running.collect(min(left, 0.1))
        ending = "" if running.finished else TIMED_OUT
    except KeyboardInterrupt:
        ending = INTERRUPTED
    finally:
        seconds = 0.0 if running.began is None else time.monotonic() - running.began
        running.close()
    return ending, seconds


def _idle_child() -> _Child | None:
    with suppress(IndexError):
        while True:
            # Keyed by process, since a forked copy of this one must not talk to our children.
            child = _idle.setdefault(os.getpid(), []).pop()
            if child.process.poll() is None:
                return child
    return None


@atexit.register
def _stop_idle_children() -> None:
    for child in _idle.pop(os.getpid(), []):
        child.kill()
