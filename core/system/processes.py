"""The one way to start, pause, measure and end a process together with all its descendants."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

import psutil

Stream = IO[bytes] | int | None

# Options of Linux's prctl(2).
_SET_PARENT_DEATH_SIGNAL = 1
_SET_CHILD_SUBREAPER = 36


class ProcessTree:
    """A child process and whatever it starts.

    With `own_group`, the child leaves our process group, so that signals from the terminal do not reach it.
    """

    def __init__(
        self,
        command: Sequence[str],
        *,
        stdin: Stream = None,
        stdout: Stream = None,
        stderr: Stream = None,
        environment: Mapping[str, str] | None = None,
        own_group: bool = False,
    ) -> None:
        group = 0 if own_group and sys.platform != "win32" else None
        self.root = subprocess.Popen(
            command, stdin=stdin, stdout=stdout, stderr=stderr, env=environment, process_group=group
        )
        self.is_paused = False

    @property
    def is_running(self) -> bool:
        """Whether the child itself has not ended yet."""
        return self.root.poll() is None

    def pause(self, paused: bool) -> None:
        """Suspend the child, or let it go on."""
        if paused == self.is_paused:
            return
        with suppress(psutil.Error):
            process = psutil.Process(self.root.pid)
            if paused:
                process.suspend()
            else:
                process.resume()
        self.is_paused = paused

    def kill(self) -> None:
        """End the child and all its descendants at once."""
        with interrupts_postponed():
            if self.is_running:
                self.pause(True)
                kill_descendants(self.root.pid)
                self.root.kill()
            self.root.wait()


def descendants(pid: int) -> list[psutil.Process]:
    """List the descendants of a process that have not ended."""
    alive = []
    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    alive.append(process)
    return alive


def has_children() -> bool:
    """Tell whether this process may have a child. That is far quicker than listing its descendants."""
    if hasattr(os, "waitid"):
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return False
    return True


def kill_descendants(pid: int) -> None:
    """Kill all descendants of a process. They are suspended first, so that none can start another meanwhile."""
    suspended: set[psutil.Process] = set()
    while new := set(descendants(pid)) - suspended:
        suspended |= new
        for process in new:
            with suppress(psutil.Error):
                process.suspend()
    for process in suspended:
        with suppress(psutil.Error):
            process.kill()


def adopt_orphans() -> None:
    """On Linux, become the parent of every descendant whose own parent ends, so that none gets out of sight."""
    _set_process_option(_SET_CHILD_SUBREAPER, 1)


def end_with_parent() -> None:
    """On Linux, have the system kill this process when the thread that started it ends."""
    _set_process_option(_SET_PARENT_DEATH_SIGNAL, 9)


def _set_process_option(option: int, value: int) -> None:
    """Call prctl on Linux, and do nothing elsewhere."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


def memory_in_use(processes: Sequence[psutil.Process], at_least: int = 0) -> int:
    """Return the bytes that the processes hold together, or `at_least` if that is more.

    On Linux, a page that several of them share counts once. Elsewhere it counts for each.
    """
    resident = 0
    for process in processes:
        with suppress(psutil.Error):
            resident += process.memory_info().rss
    # Finding the shared pages takes a walk over all pages, so it is done only where it can matter.
    if resident <= at_least or len(processes) == 1 or sys.platform != "linux":
        return max(resident, at_least)
    proportional = 0
    for process in processes:
        with suppress(psutil.Error):
            proportional += process.memory_full_info().pss
    return max(proportional, at_least)


def pipeline_readers(processes: Sequence[psutil.Process]) -> set[psutil.Process]:
    """Find the processes that read another's standard output, as `tee` does in `solver | tee log`. Linux only."""

    def open_file(process: psutil.Process, descriptor: int) -> str:
        try:
            return os.readlink(f"/proc/{process.pid}/fd/{descriptor}")
        except OSError:
            return ""

    outputs = {open_file(process, 1) for process in processes}
    pipes = {output for output in outputs if output.startswith("pipe:")}
    return {process for process in processes if open_file(process, 0) in pipes}


@contextmanager
def interrupts_postponed() -> Iterator[None]:
    """Put Ctrl-C off until the block ends. A process that is started inside is born with SIGINT blocked."""
    pressed: list[int] = []
    try:
        with ExitStack() as undo:
            # Blocking is not enough for us: any library's thread can receive the signal on our behalf.
            if threading.current_thread() is threading.main_thread() and callable(signal.getsignal(signal.SIGINT)):
                handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
                undo.callback(signal.signal, signal.SIGINT, handler)
            if sys.platform != "win32":
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            yield
    finally:
        if pressed:
            signal.raise_signal(signal.SIGINT)


def unblock_interrupts() -> None:
    """Lift the block that such a process is born with, so that the programs it runs do not inherit it."""
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
