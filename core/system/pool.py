"""The workers that solve. One that has finished is kept for the next search, so that libraries are loaded once."""

import atexit
import os
from contextlib import suppress

from fcrit.system.workers import Worker

# Linear algebra must not take more cores than the search is allowed.
# Local search is of no use uncompiled, even to someone who has turned numba off to debug their own code.
_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "NUMBA_DISABLE_JIT": "0"}
# By process id, since a forked copy of this process must not talk to our workers.
_idle_workers: dict[int, list[Worker]] = {}


def take_worker(pausable: bool = False) -> Worker:
    """Return an idle worker, or a new one."""
    with suppress(IndexError):
        while True:
            worker = _idle_workers.get(os.getpid(), []).pop()
            if worker.tree.is_running:
                return worker
    # A paused process brings a SIGHUP on its whole group once the shell that started the group has gone.
    return Worker(computing=True, own_group=pausable, environment=os.environ | _ENVIRONMENT)


def keep_worker(worker: Worker) -> None:
    """Take back a worker that has answered all its calls."""
    worker.tree.pause(False)
    _idle_workers.setdefault(os.getpid(), []).append(worker)


def start_worker_early(module: str) -> None:
    """Start the worker of the next search, and have it import a module meanwhile."""
    if not _idle_workers.get(os.getpid()):
        keep_worker(Worker(computing=True, environment=os.environ | _ENVIRONMENT, preload=module))


@atexit.register
def _kill_idle_workers() -> None:
    for worker in _idle_workers.pop(os.getpid(), []):
        worker.kill()
