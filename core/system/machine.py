"""The cores and the memory that this process may use.

Slurm and containers set their limits through Linux's control groups. A limit may stand on the process's own group or on
any group above it, in version 1 or version 2 of that interface.
"""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fcrit.errors import Text, TooLargeError, byte_size

# Asking the system takes time, so it is not asked about less than this.
_ALWAYS_FREE = 100_000_000
_MEMBERSHIPS = Path("/proc/self/cgroup")
_CONTROL_GROUPS = Path("/sys/fs/cgroup")


def available_cores() -> int:
    """Return how many cores this process can keep busy."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _groups("cpu"):
        quota_and_period = _numbers(group / "cpu.max")
        if not quota_and_period:
            quota_and_period = _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        if len(quota_and_period) == 2 and min(quota_and_period) > 0:
            quota, period = quota_and_period
            limits.append(math.ceil(quota / period))
    return min(limits)


def available_memory() -> int:
    """Return, in bytes, the least of what is free, what the control groups allow, and what `ulimit -v` leaves."""
    import psutil

    used = psutil.Process().memory_info()
    limits = [psutil.virtual_memory().available]
    for group in _groups("memory"):
        for limit in _numbers(group / "memory.max") + _numbers(group / "memory.limit_in_bytes"):
            limits.append(limit - max(used.rss, _anonymous_memory(group)))
    if sys.platform != "win32":
        import resource

        address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
        if address_space != resource.RLIM_INFINITY:
            limits.append(address_space - used.vms)
    return max(min(limits), 0)


def require_memory(needed: int, what: str, remedy: Text) -> None:
    """Refuse work that is estimated to need more bytes than are free, before any are allocated."""
    if needed > _ALWAYS_FREE and needed > (free := available_memory()):
        raise TooLargeError(f"{what}, which takes about {byte_size(needed)}, and {byte_size(free)} are free; " + remedy)


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders of our control group for this controller, and of all groups above it."""
    for membership in _text(_MEMBERSHIPS).splitlines():
        _, controllers, name = membership.split(":", 2)
        # Version 2 has one tree, and names no controller.
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            tree = _CONTROL_GROUPS / controller if controllers else _CONTROL_GROUPS
            yield from (tree / ancestor for ancestor in (group, *group.parents))


def _anonymous_memory(group: Path) -> int:
    """Return what the group's processes hold, without the cached files that the system can give back."""
    for line in _text(group / "memory.stat").splitlines():
        key, _, value = line.partition(" ")
        if key in ("anon", "total_rss"):
            return int(value)
    return 0


def _numbers(path: Path) -> list[int]:
    """Return the numbers in a file; none if it is missing, or says "max"."""
    try:
        return [int(word) for word in _text(path).split()]
    except ValueError:
        return []


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text()
    return ""
