"""An outside command run under limits of time, memory and cores. Nothing that it starts outlives it, or us.

A worker of its own supervises each run. On Linux it adopts the run's orphans, so that it sees, counts and ends even
those that left for a new session.
"""

import errno
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import psutil

from fcrit.errors import FcritError
from fcrit.system import processes
from fcrit.system.interrupts import unblock_interrupts
from fcrit.system.workers import Worker

GRACE_SECONDS = 3.0
"""How long a run that is past its time limit gets for writing its answer."""
_SAMPLING_SECONDS = 0.05


class Limits(NamedTuple):
    """What one run may use."""

    seconds: float
    megabytes: int
    cores: int
    keeps_time: bool = False
    """Whether the command knows its time limit. It then gets a grace period to stop by itself before any signal."""


class Ending(NamedTuple):
    """How a run ended, and what its whole process tree used."""

    code: int
    seconds: float
    cpu_seconds: float
    peak_mb: int
    limit: str
    """The limit that ended the run: "timeout", "memout", or "" for none."""


def run_limited(command: list[str], stdout: Path, stderr: Path, limits: Limits) -> Ending:
    """Run a command with its output in two files. Raises OSError if it cannot be started."""
    supervisor = Worker()
    try:
        supervisor.call(_supervise, command, stdout, stderr, limits)
        _, kind, outcome = supervisor.inbox.get()
    finally:
        supervisor.kill()
    if kind == "died":
        raise FcritError("the process that supervises a run was killed; run the command again")
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _supervise(command: list[str], stdout: Path, stderr: Path, limits: Limits) -> Ending | OSError:
    """Run the command from inside the supervising worker. A failure to start it is returned, not raised."""
    processes.adopt_orphans()
    # A command inherits ignored and blocked signals, but not handlers.
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: None)
    unblock_interrupts()

    with _claimed_cores(limits.cores) as cores, stdout.open("wb") as out, stderr.open("wb") as err:
        started = time.monotonic()
        try:
            with _running_on(cores):
                tree = processes.ProcessTree(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, own_group=True)
        except OSError as fault:
            return fault
        limit, peak_bytes = _watch(tree, started, limits)
        seconds = time.monotonic() - started
        _end_everything(tree)
    if not limit and seconds > limits.seconds:
        limit = "timeout"
    used = os.times()
    return Ending(tree.root.returncode, seconds, used.children_user + used.children_system, peak_bytes // 10**6, limit)


def _watch(tree: processes.ProcessTree, started: float, limits: Limits) -> tuple[str, int]:
    """Wait until the run ends or passes a limit. Returns that limit, if any, and the peak of its memory."""
    signal_after = limits.seconds + GRACE_SECONDS if limits.keeps_time else limits.seconds
    signalled = False
    peak_bytes = 0
    while True:
        if tree.is_running:
            with suppress(subprocess.TimeoutExpired):
                tree.root.wait(_SAMPLING_SECONDS)
        else:
            time.sleep(_SAMPLING_SECONDS)
        seconds = time.monotonic() - started
        if not tree.is_running and seconds <= limits.seconds:
            return "", peak_bytes

        # Past the limit, a wrapper script may end long before the solver behind it has written its answer.
        members = processes.descendants(os.getpid())
        if not members or seconds > signal_after + GRACE_SECONDS:
            return "timeout" if seconds > limits.seconds else "", peak_bytes
        peak_bytes = processes.memory_in_use(members, at_least=peak_bytes)
        if peak_bytes > limits.megabytes * 10**6:
            return "timeout" if seconds > limits.seconds else "memout", peak_bytes
        if seconds > signal_after and not signalled:
            signalled = True
            # A filter behind the solver must live to pass its answer on, and ends when its input does.
            for member in set(members) - processes.pipeline_readers(members):
                with suppress(psutil.Error):
                    member.terminate()


def _end_everything(tree: processes.ProcessTree) -> None:
    """Kill what is left and wait for it, which also adds its processor time to ours."""
    processes.kill_descendants(os.getpid())
    # Where orphans cannot be adopted, the process group still holds most of them.
    with suppress(OSError):
        os.killpg(tree.root.pid, signal.SIGKILL)
    tree.root.wait()
    with suppress(ChildProcessError):
        while True:
            os.wait()


@contextmanager
def _claimed_cores(wanted: int) -> Iterator[set[int]]:
    """Claim cores that as few other runs on this machine as possible have claimed. Empty on systems other than Linux.

    A claim is a name in Linux's abstract socket namespace. It leaves no file, and lapses when its process ends.
    """
    if sys.platform != "linux":
        yield set()
        return
    allowed = sorted(os.sched_getaffinity(0))
    claimed: set[int] = set()
    candidates = ((sharers, core) for sharers in count() for core in allowed if core not in claimed)
    with ExitStack() as claims:
        while len(claimed) < min(wanted, len(allowed)):
            sharers, core = next(candidates)
            claim = claims.enter_context(socket.socket(socket.AF_UNIX))
            try:
                claim.bind(f"\0fcrit-core-{core}-{sharers}")
            except OSError as fault:
                claim.close()
                if fault.errno == errno.EADDRINUSE:
                    continue
            claimed.add(core)
        yield claimed


@contextmanager
def _running_on(cores: set[int]) -> Iterator[None]:
    """A process that is started inside inherits these cores."""
    if not cores:
        yield
        return
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)
