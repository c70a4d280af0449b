"""A command run under limits of time and memory. Nothing it starts outlives it, or us."""

import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

# After SIGTERM, an anytime solver gets this many seconds to print its best set.
_GRACE = 3.0


class Ending(NamedTuple):
    code: int
    seconds: float
    peak_mb: int
    limit: str
    """"timeout" or "memout" if a limit ended the run."""


def run_limited(command: list[str], stdout: Path, stderr: Path, time_limit: float, memory_limit: int) -> Ending:
    """Memory is the resident size of the whole process tree, in MB, sampled twenty times a second."""
    started, peak, limit = time.monotonic(), 0, ""
    with stdout.open("wb") as out, stderr.open("wb") as err:
        process = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True)
    # The guard kills the run's process group once our end of its pipe closes, even if we are killed outright.
    script = 'read -r _; kill -s KILL -- "-$0" 2>/dev/null'
    with subprocess.Popen(["sh", "-c", script, str(process.pid)], stdin=subprocess.PIPE, start_new_session=True):
        while not _ended(process):
            peak, seconds = max(peak, _resident_mb(process)), time.monotonic() - started
            if peak > memory_limit or seconds > time_limit + _GRACE:
                limit = limit or ("memout" if peak > memory_limit else "timeout")
                break
            if seconds > time_limit and not limit:
                limit = "timeout"
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGTERM)
        seconds = time.monotonic() - started
    return Ending(int(process.wait()), seconds, peak, limit or "timeout" * (seconds > time_limit))


def _ended(process: psutil.Popen) -> bool:
    with suppress(psutil.TimeoutExpired):
        process.wait(0.05)
        return True
    return False


def _resident_mb(process: psutil.Popen) -> int:
    total = 0
    with suppress(psutil.Error):
        for member in process, *process.children(recursive=True):
            with suppress(psutil.Error):
                total += member.memory_info().rss
    return total // 10**6
