"""One way to spread work: over the local cores or a Dask cluster. Tasks carry all they need; no disk is shared."""

import os
import queue
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from fcrit import __version__
from fcrit.errors import FcritError, InputError, Text, notes_to, require_extra, warn
from fcrit.system.machine import available_cores
from fcrit.system.pool import Pool
from fcrit.system.remote import Sender, sender
from fcrit.system.workers import Reply, Worker, next_message

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_idle = Pool()
_NO_FCRIT = "the scheduler and each worker need this release, so install it there and restart them"
_LOST = "a worker died or the scheduler was lost; run the command again"
# A Dask worker sets these for itself, and a solver must not inherit them.
_SET_BY_DASK = (
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MALLOC_TRIM_THRESHOLD_",
    "PYTHONHASHSEED",
)
# An expression for the builtin `eval`, which can be sent to a machine that has nothing of ours.
_ASKING_VERSION = "__import__('importlib.util').util.find_spec('fcrit') and __import__('fcrit').__version__"


def unordered(
    work: Callable[[Task], Outcome],
    tasks: Iterable[Task],
    jobs: int | None,
    scheduler: str | None,
    is_our_code: bool = False,
) -> Generator[Outcome, None, None]:
    """Yield the outcomes as they finish. Tasks are drawn only as workers come free, so they may be many or large.

    What the tasks warn of is said here, once. Workers that have run only our own code are kept for the next campaign.
    """
    noting = partial(_with_notes, work)
    if scheduler:
        finished = _on_cluster(noting, iter(tasks), scheduler)
    else:
        finished = _on_local_workers(noting, iter(tasks), jobs or available_cores(), _idle if is_our_code else None)
    said = set()
    with closing(finished):
        for outcome, notes in finished:
            for note in notes:
                if note not in said:
                    said.add(note)
                    warn(note)
            yield outcome


def _with_notes(work: Callable[[Task], Outcome], task: Task) -> tuple[Outcome, list[Text]]:
    notes: list[Text] = []
    with notes_to(notes.append):
        return work(task), notes


def _on_local_workers(
    work: Callable[[Task], Outcome], tasks: Iterator[Task], jobs: int, pool: Pool | None
) -> Generator[Outcome, None, None]:
    """Use up to `jobs` workers, and give each the next task when it has finished one."""
    inbox: queue.Queue[Reply] = queue.Queue()
    workers: list[Worker] = []
    busy: set[Worker] = set()
    surroundings = os.getcwd(), dict(os.environ)

    def give(worker: Worker, task: Task) -> None:
        busy.add(worker)
        worker.call(_in_surroundings, *surroundings, work, task)

    try:
        for task in islice(tasks, jobs):
            workers.append((pool and pool.take()) or Worker())
            workers[-1].inbox = inbox
            give(workers[-1], task)
        while busy:
            worker, kind, outcome = next_message(inbox)
            if kind == "died":
                raise FcritError(_LOST)
            busy.remove(worker)
            if kind == "raised":
                raise outcome
            yield outcome
            for task in islice(tasks, 1):
                give(worker, task)
    finally:
        for worker in workers:
            if pool and worker not in busy:
                pool.keep(worker)
            else:
                worker.kill()


def _in_surroundings(folder: str, environment: dict[str, str], work: Callable[[Task], Outcome], task: Task) -> Outcome:
    """Do a task in the campaign's folder and environment, which a worker that was kept may not have."""
    os.chdir(folder)
    if os.environ != environment:
        os.environ.clear()
        os.environ.update(environment)
    return work(task)


def _on_cluster(
    work: Callable[[Task], Outcome], tasks: Iterator[Task], scheduler: str
) -> Generator[Outcome, None, None]:
    """Keep twice as many tasks submitted as the cluster has threads."""
    from concurrent import futures

    with _connected(scheduler) as client:
        executor = client.get_executor(pure=False)
        running: set[futures.Future[Outcome]] = set()
        variables = tuple((name, os.environ.get(name)) for name in _SET_BY_DASK)
        capacity = 2
        try:
            while True:
                capacity = max(capacity, 2 * sum(client.nthreads().values()))
                running |= {
                    executor.submit(_on_worker, __version__, variables, work, task)
                    for task in islice(tasks, capacity - len(running))
                }
                if not running:
                    return
                finished, running = futures.wait(running, return_when=futures.FIRST_COMPLETED)
                yield from (future.result() for future in finished)
        except (futures.BrokenExecutor, futures.CancelledError):
            raise FcritError(_LOST) from None


@contextmanager
def _connected(scheduler: str) -> Iterator[Any]:
    """Connect to a Dask scheduler, and make sure that it and its workers have this version of fcrit."""
    require_extra("distributed", "cluster", "dask distributed")
    from distributed import Client, KilledWorker

    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as fault:
        raise InputError(f"no Dask scheduler answers at {scheduler} ({fault}); check the address") from None
    try:
        with client:
            _check_version(f"the scheduler at {scheduler}", client.run_on_scheduler(eval, _ASKING_VERSION, {}))
            if not client.nthreads():
                warn(f"the scheduler at {scheduler} has no workers; waiting for one")
                client.wait_for_workers(1)
            for worker, version in client.run(eval, _ASKING_VERSION, {}).items():
                _check_version(f"the worker at {worker}", version)
            yield client
    except KilledWorker:
        raise FcritError("one task has killed several workers; give them more memory and run again") from None
    except ImportError as fault:
        raise InputError(f"{fault}; {_NO_FCRIT}") from None


def _check_version(machine: str, version: str | None) -> None:
    """Refuse a part of the cluster that would work with other code than ours."""
    if version is None:
        raise InputError(f"{machine} lacks fcrit; {_NO_FCRIT}")
    if version != __version__:
        raise InputError(f"{machine} has fcrit {version}, and this machine {__version__}; {_NO_FCRIT}")


def _on_worker(
    version: str, variables: tuple[tuple[str, str | None], ...], work: Callable[[Task], Outcome], task: Task
) -> Outcome:
    """Do a task on a worker, which may have joined the cluster after the others were checked."""
    from distributed import get_worker

    if version != __version__:
        raise InputError(f"a worker has fcrit {__version__}, and this machine {version}; {_NO_FCRIT}")
    worker = get_worker()
    record = worker.state.tasks[worker.get_current_task()]
    token = sender.set(Sender(worker.address, variables, has_left=lambda: record.state == "cancelled"))
    try:
        return work(task)
    finally:
        sender.reset(token)
