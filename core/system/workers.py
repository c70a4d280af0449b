"""Python functions called in a child process, which can be paused or killed whatever library it is in.

A worker is a plain subprocess that talks over its standard input and output. Unlike one of multiprocessing, it needs no
guard in the user's script, and it can be started from inside another pool.
"""

import gc
import json
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from typing import IO, Any, Literal, NamedTuple

from fcrit.errors import as_own_error
from fcrit.system.processes import ProcessTree, end_with_parent, interrupts_postponed, kill_descendants
from fcrit.system.remote import stop_if_abandoned

# Signals to the process group are the parent's to act on.
_BOOT = """import json, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
signal.signal(signal.SIGTERM, signal.SIG_IGN)
sys.path[:], settings = json.loads(sys.argv[1])
from fcrit.system.workers import serve
serve(**settings)"""
# A worker that reports faster than its parent listens has to wait.
_MAX_WAITING_MESSAGES = 1000


class Reply(NamedTuple):
    """A worker's word: a report made during a call, the call's value or exception, or the end of the process."""

    worker: "Worker"
    kind: Literal["report", "returned", "raised", "died"]
    content: Any = None


class Worker:
    """A child process that makes one call at a time, and ends when its parent does.

    A `computing` worker has its output discarded, and may be paused. Any other prints to standard error and may run
    programs of its own. Messages arrive in `inbox`, which several workers may share. The module `preload` is
    imported at once, ahead of the first call.
    """

    def __init__(
        self,
        *,
        computing: bool = False,
        own_group: bool = False,
        environment: Mapping[str, str] | None = None,
        preload: str | None = None,
    ) -> None:
        # The system can tie the child only to the thread that starts it, and only the main thread is sure to last.
        tied = computing and threading.current_thread() is threading.main_thread()
        settings = {"tied": tied, "quiet": computing, "preload": preload}
        command = [sys.executable, "-P", "-c", _BOOT, json.dumps([_search_path(), settings])]
        with interrupts_postponed():
            self.tree = ProcessTree(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, environment=environment, own_group=own_group
            )
        self.inbox: queue.Queue[Reply] = queue.Queue(_MAX_WAITING_MESSAGES)
        self._is_killed = False
        threading.Thread(target=self._relay, daemon=True).start()

    def call(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Begin a call of a function that can be imported by its name. This does not wait for the worker."""
        request = (_search_path(), pickle.dumps((function, arguments), protocol=5))
        threading.Thread(target=_send, args=(self.tree.root.stdin, request), daemon=True).start()

    def kill(self) -> None:
        """End the worker and whatever it has started."""
        self._is_killed = True
        self.tree.kill()
        with suppress(OSError):
            assert self.tree.root.stdin is not None
            self.tree.root.stdin.close()

    def _relay(self) -> None:
        """Pass the child's replies on to the inbox, and then the news of its end."""
        replies = self.tree.root.stdout
        assert replies is not None
        with replies, suppress(EOFError, OSError, pickle.UnpicklingError):
            while not self._is_killed:
                self._deliver(Reply(self, *pickle.load(replies)))
        self._deliver(Reply(self, "died"))

    def _deliver(self, message: Reply) -> None:
        while not self._is_killed:
            with suppress(queue.Full):
                return self.inbox.put(message, timeout=0.2)


def next_message(inbox: "queue.Queue[Reply]") -> Reply:
    """Wait for a message, in short spells, so that neither Ctrl-C on Windows nor a campaign's end goes unnoticed."""
    while True:
        stop_if_abandoned()
        with suppress(queue.Empty):
            return inbox.get(timeout=0.2)


def _search_path() -> list[str]:
    return [str(entry) for entry in sys.path]


def _send(pipe: IO[bytes], message: object) -> None:
    """Write one message to a pipe, whether or not anyone still reads it."""
    # The side that reads notices a dead peer.
    with suppress(OSError, ValueError):
        pipe.write(pickle.dumps(message, protocol=5))
        pipe.flush()


# What follows runs in the child.

_replies: IO[bytes] | None = None
_sending = threading.Lock()


def report(content: object) -> None:
    """Send something to the parent during a call. Any thread may do so."""
    _reply("report", content)


def _reply(kind: str, content: object) -> None:
    assert _replies is not None
    with _sending:
        _send(_replies, (kind, content))


def serve(tied: bool, quiet: bool, preload: str | None) -> None:
    """Answer the parent's calls until it has gone."""
    global _replies
    # Libraries, models and proofs hold very many small objects, which the collector would visit over and over.
    gc.set_threshold(200_000)
    if tied:
        # The listener cannot act while we are paused, or while a library holds the interpreter's lock.
        end_with_parent()
    # On Windows, a thread that waits on descriptor 0 itself stalls the loading of libraries.
    requests = os.fdopen(os.dup(0), "rb")
    _replies = os.fdopen(os.dup(1), "wb")
    null_device = os.open(os.devnull, os.O_RDWR)
    os.dup2(null_device, 0)
    if quiet:
        os.dup2(null_device, 2)
    os.dup2(2, 1)

    calls: queue.SimpleQueue[tuple[list[str], bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    if preload:
        # The call that needs the module will report what is wrong with it.
        with suppress(Exception):
            import_module(preload)
    while True:
        _answer(*calls.get())


def _listen(requests: IO[bytes], calls: "queue.SimpleQueue[Any]") -> None:
    """Queue the parent's calls. Once its pipe closes, end this process and its descendants."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            calls.put(pickle.load(requests))
    kill_descendants(os.getpid())
    os._exit(0)


def _answer(search_path: list[str], call: bytes) -> None:
    """Make one call, and send back its value or its error."""
    sys.path[:] = search_path
    try:
        function, arguments = pickle.loads(call)
        value = function(*arguments)
        sys.stdout.flush()
        _reply("returned", value)
    except Exception as fault:
        _reply("raised", as_own_error(fault))
