"""An outside command run under limits of time, memory and cores. Nothing that it starts outlives it, or us.

A worker supervises each run, and is kept for the next. On Linux it adopts the run's orphans, so that it sees, counts
and ends even those that left for a new session.
"""

import errno
import os
import selectors
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

import psutil

from fcrit.errors import FcritError
from fcrit.system import processes
from fcrit.system.pool import Pool
from fcrit.system.processes import unblock_interrupts
from fcrit.system.remote import environment_for_runs
from fcrit.system.workers import Worker, next_message

GRACE_SECONDS = 3.0
"""How long a run gets after SIGTERM for writing its answer."""
_SECONDS_TO_STOP_BY_ITSELF = 1.0
_SAMPLING_SECONDS = 0.05
_PIPE_BYTES = 1 << 20
_CHUNK_BYTES = 1 << 17
_LAST_BYTES_KEPT = 20_000
_supervisors = Pool()


class Listener(Protocol):
    """What takes in a run's output. It is sent to the supervisor, and comes back filled."""

    def take(self, chunk: bytes, seconds: float) -> None:
        """Take a part of standard output, which has arrived so many seconds into the run."""

    def look(self, seconds: float) -> bool:
        """Look at all that the run has written, and tell whether that is enough. This is called many times a second."""


AnyListener = TypeVar("AnyListener", bound=Listener)


class Limits(NamedTuple):
    """What one run may use."""

    seconds: float
    megabytes: int
    cores: int
    keeps_time: bool = False
    """Whether the command knows its time limit. It then gets a second to stop by itself before any signal."""


class Ending(NamedTuple):
    """How a run ended, and what its whole process tree used."""

    code: int
    seconds: float
    cpu_seconds: float
    peak_mb: int
    limit: str
    """The limit that ended the run: "timeout", "memout", "enough" by the listener's word, or "" for none."""
    was_suspended: bool = False
    """Whether the supervisor was stopped meanwhile, as a batch system may do, so that its measurements are void."""
    stdout: bytes = b""
    stderr: bytes = b""
    """Of both streams, only the end."""


class Program(NamedTuple):
    """A command, with the file that it gets on standard input."""

    words: list[str]
    stdin: Path | None = None


def run_limited(program: Program, limits: Limits, listener: AnyListener) -> tuple[Ending, AnyListener]:
    """Run a program, and return how it ended and a copy of the listener. Raises OSError if it cannot be started."""
    # Outside our process group, it survives a kill of that group long enough to end its run.
    supervisor = _supervisors.take() or Worker(own_group=True)
    try:
        supervisor.call(_supervise, program, limits, listener, os.getcwd(), environment_for_runs())
        _, kind, outcome = next_message(supervisor.inbox)
    except BaseException:
        supervisor.kill()
        raise
    if kind == "returned":
        _supervisors.keep(supervisor)
    else:
        supervisor.kill()
    if kind == "died":
        raise FcritError("the process that supervises a run was killed; run the command again")
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _supervise(
    program: Program, limits: Limits, listener: Listener, folder: str, environment: dict[str, str]
) -> tuple[Ending, Listener] | OSError:
    """Run the program from inside the supervising worker. A failure to start it is returned, not raised."""
    processes.adopt_orphans()
    # A command inherits ignored and blocked signals, but not handlers.
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: None)
    unblock_interrupts()
    continuations: list[int] = []
    signal.signal(signal.SIGCONT, lambda number, _: continuations.append(number))
    os.chdir(folder)

    cpu_seconds_before = _cpu_seconds_of_children()
    with _claimed_cores(limits.cores) as cores, open(program.stdin or os.devnull, "rb") as stdin:
        started = time.monotonic()
        pipe = subprocess.PIPE
        try:
            with _running_on(cores):
                tree = processes.ProcessTree(
                    program.words, stdin=stdin, stdout=pipe, stderr=pipe, environment=environment, own_group=True
                )
        except OSError as fault:
            return fault
        streams = _Streams(tree, listener, started)
        limit, peak_bytes = _watch(tree, streams, limits)
        seconds = streams.seconds
        _end_everything(tree)
        streams.close()
    if not limit and seconds > limits.seconds:
        limit = "timeout"
    cpu_seconds = _cpu_seconds_of_children() - cpu_seconds_before
    code = tree.root.returncode
    return Ending(code, seconds, cpu_seconds, peak_bytes // 10**6, limit, bool(continuations), *streams.ends), listener


class _Streams:
    """Reads a run's standard output and error as they come, and notices at once when its command ends."""

    def __init__(self, tree: processes.ProcessTree, listener: Listener, started: float) -> None:
        import fcntl

        self.ends = [b"", b""]
        self.has_enough = False
        self._tree = tree
        self._listener = listener
        self._started = started
        self._selector = selectors.PollSelector()
        self._handles = ExitStack()
        for stream, pipe in enumerate((tree.root.stdout, tree.root.stderr)):
            assert pipe is not None
            self._selector.register(self._handles.enter_context(pipe), selectors.EVENT_READ, stream)
            # With more room, a solver need not wait for us.
            with suppress(AttributeError, OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        # Without a handle on the process, we poll, and may notice its end a little late.
        self._longest_wait = _SAMPLING_SECONDS / 25
        with suppress(AttributeError, OSError):
            handle = os.pidfd_open(tree.root.pid)
            self._handles.callback(os.close, handle)
            self._selector.register(handle, selectors.EVENT_READ)
            self._longest_wait = _SAMPLING_SECONDS

    @property
    def seconds(self) -> float:
        """How long ago the run began."""
        return time.monotonic() - self._started

    def read_until_next_sample(self) -> None:
        """Read until a sample is due, or the command ends."""
        was_running = self._tree.root.returncode is None
        due = self.seconds + _SAMPLING_SECONDS
        while (seconds_left := due - self.seconds) > 0:
            self._read(min(seconds_left, self._longest_wait))
            if was_running and not self._tree.is_running:
                return
        self.has_enough = self._listener.look(self.seconds)

    def close(self) -> None:
        """Read what is left once the run has been ended. A writer that has escaped cannot keep us for long."""
        due = self.seconds + GRACE_SECONDS
        while self._read(0) and self.seconds < due:
            pass
        self._listener.look(self.seconds)
        self._handles.close()

    def _read(self, wait: float) -> bool:
        """Wait at most so many seconds for news, and take it in. Returns whether there was any."""
        ready = self._selector.select(wait)
        for key, _ in ready:
            stream = key.data
            chunk = b"" if stream is None else os.read(key.fd, _CHUNK_BYTES)
            if not chunk:
                self._selector.unregister(key.fileobj)
                continue
            self.ends[stream] = (self.ends[stream] + chunk[-_LAST_BYTES_KEPT:])[-_LAST_BYTES_KEPT:]
            if stream == 0:
                self._listener.take(chunk, self.seconds)
        return bool(ready)


def _cpu_seconds_of_children() -> float:
    import resource

    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def _watch(tree: processes.ProcessTree, streams: _Streams, limits: Limits) -> tuple[str, int]:
    """Wait until the run ends or passes a limit. Returns that limit, if any, and the peak of its memory."""
    signal_after = limits.seconds + (_SECONDS_TO_STOP_BY_ITSELF if limits.keeps_time else 0)
    limit = ""
    signalled = False
    peak_bytes = 0
    while True:
        if tree.is_running or limit:
            streams.read_until_next_sample()
        seconds = streams.seconds
        if not limit and seconds > limits.seconds:
            limit = "timeout"
        if not tree.is_running and not limit:
            return "", peak_bytes
        if not limit and streams.has_enough:
            limit = "enough"
            signal_after = seconds

        # After the signal, a wrapper script may end long before the solver behind it has written its answer.
        members = processes.descendants(os.getpid())
        if not members or seconds > signal_after + GRACE_SECONDS:
            return limit, peak_bytes
        peak_bytes = processes.memory_in_use(members, at_least=peak_bytes)
        if peak_bytes > limits.megabytes * 10**6:
            return limit or "memout", peak_bytes
        if seconds >= signal_after and not signalled:
            signalled = True
            # A filter behind the solver must live to pass its answer on, and ends when its input does.
            filters = processes.pipeline_readers(members)
            # Parents come first, since a script whose child has died may end before its own signal arrives.
            for member in (member for member in members if member not in filters):
                with suppress(psutil.Error):
                    member.terminate()


def _end_everything(tree: processes.ProcessTree) -> None:
    """Kill what is left and wait for it, which also adds its processor time to ours."""
    if processes.has_children():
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
