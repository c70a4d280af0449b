"""Starting a process so that Ctrl-C catches neither it nor us halfway."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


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
