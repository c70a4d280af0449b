"""One way to spread work: over the local cores or a Dask cluster. Tasks carry all they need; no disk is shared."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from concurrent.futures.process import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from fcrit.errors import FcritError, InputError, require_extra, warn
from fcrit.system.interrupts import interrupts_postponed, unblock_interrupts
from fcrit.system.machine import available_cores

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_UNGUARDED = 86
_NO_FCRIT = "the scheduler and each worker need this release, so install it there and restart them"


def unordered(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int | None, scheduler: str | None
) -> Generator[Outcome, None, None]:
    """Outcomes as they finish. Tasks are drawn only as workers come free, so they may be many or large."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        # A worker is importing the user's script, which calls us again. The parent will explain.
        os._exit(_UNGUARDED)
    waiting = iter(tasks)
    with _cluster(scheduler) if scheduler else _local(jobs or available_cores()) as (executor, capacity):
        running: set[Future[Outcome]] = set()

        def submit(task: Task) -> Future[Outcome]:
            # A local pool starts its workers here.
            with interrupts_postponed():
                return executor.submit(work, task)

        try:
            while running := running | set(map(submit, islice(waiting, capacity() - len(running)))):
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in finished)
        except (BrokenExecutor, CancelledError):
            raise FcritError("a worker died or the scheduler was lost; run the command again") from None


Pool = Iterator[tuple[Executor, Callable[[], int]]]


@contextmanager
def _local(jobs: int) -> Pool:
    executor = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    # The pool forgets its processes once it is broken.
    started = executor._processes
    try:
        yield executor, lambda: 2 * jobs
    except BaseException:
        workers = list(started.values())
        for worker in workers:
            worker.kill()
        executor.shutdown()
        if any(worker.exitcode == _UNGUARDED for worker in workers):
            guard = '`if __name__ == "__main__":`'
            raise InputError(
                f"each worker imports your script, and so runs it again; put the call under {guard}"
            ) from None
        raise
    finally:
        executor.shutdown()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""

    def watch() -> None:
        parent: Any = multiprocessing.parent_process()
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, lambda *_: None)
    unblock_interrupts()
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(scheduler: str) -> Pool:
    require_extra("distributed", "cluster")
    from distributed import Client, KilledWorker

    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as fault:
        raise InputError(f"no Dask scheduler answers at {scheduler} ({fault}); check the address") from None
    most = 2

    def capacity() -> int:
        nonlocal most
        return (most := max(most, 2 * sum(client.nthreads().values())))

    try:
        with client:
            # A builtin can be sent to a machine that has nothing of ours.
            asking = "__import__('importlib.util').util.find_spec('fcrit') is not None"
            if not client.run_on_scheduler(eval, asking, {}):
                raise InputError(f"the scheduler at {scheduler} lacks fcrit; {_NO_FCRIT}")
            if not client.nthreads():
                warn(f"the scheduler at {scheduler} has no workers; waiting for one")
                client.wait_for_workers(1)
            for worker in (worker for worker, has_it in client.run(eval, asking, {}).items() if not has_it):
                raise InputError(f"the worker at {worker} lacks fcrit; {_NO_FCRIT}")
            yield client.get_executor(pure=False), capacity
    except KilledWorker:
        raise FcritError("one task has killed several workers; give them more memory and run again") from None
    except ImportError as fault:
        raise InputError(f"{fault}; {_NO_FCRIT}") from None
