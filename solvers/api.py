"""`solve`: options in, a verified result out."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from fcrit.arrays import whole
from fcrit.bounds import counting_bound
from fcrit.decomposition import TreeDecomposition, elimination_order
from fcrit.errors import FcritError, InputError, option, shown
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.solvers import worker
from fcrit.solvers.result import Result, Status
from fcrit.solvers.search import Search
from fcrit.solvers.serving import Job
from fcrit.system.machine import available_cores

# Each is a module here with a function search(instance, search).
_MODULES = {
    "auto": "auto.pipeline",
    "brute-force": "engines.brute_force",
    "kernel": "paper.kernels",
    "fpt": "paper.fpt",
    "treewidth": "paper.treewidth",
    "cpsat": "engines.cpsat",
    "mip": "engines.mip",
    "maxsat": "engines.maxsat",
    "local-search": "engines.local_search",
}
NAMES = tuple(_MODULES)


def solve(
    instance: Instance,
    solver: str = "auto",
    *,
    k: int | None = None,
    minimize: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    decomposition: TreeDecomposition | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Decide the budget (`k`, or else the instance's own), or minimise if there is none or `minimize` is set.

    At the time limit, or on Ctrl-C, the result holds the best set and bound so far. `progress` is called with the
    lower bound and the best size whenever one improves. `decomposition` is for the solver "treewidth".

    >>> from fcrit import Graph
    >>> solve(Instance(Graph(3, [(0, 1), (1, 2)]), [1, 2, 1])).size
    2
    """
    started = time.monotonic()
    _check_options(instance, solver, decomposition)
    deadline = deadline_after(time_limit)
    if minimize and k is not None:
        raise InputError(f"give a budget with {option('k')} or {option('minimize', True)}, not both")
    budget = None if minimize else instance.budget if k is None else whole(k, "k")
    options: dict[str, Any] = {
        "budget": None if budget is None else min(budget, instance.n),
        "seed": whole(seed, "the seed") % 2**31,
        "threads": available_cores() if threads is None else whole(threads, "the number of threads", least=1),
        "timed": time_limit is not None,
        "order": None if decomposition is None else elimination_order(decomposition, instance.graph),
    }
    for vertex in instance.named(instance.thresholds == 0)[:1]:
        reason = f"vertex {shown(vertex)} has threshold 0, so it changes state at every step"
        return Result("infeasible", None, instance.n + 1, solver, time.monotonic() - started, budget, reason)

    search = Search(np.ones(instance.n, dtype=np.int64), options["budget"])
    if progress:
        search.changed = lambda search: progress(search.lower, search.size)
    search.found(np.ones(instance.n, dtype=bool))
    # The oracle's answers must rest on the definition alone.
    search.lower = 0 if solver == "brute-force" else counting_bound(instance)
    # Names may be anything, so they stay here.
    nameless = Instance(Graph(instance.n, instance.graph.edges), instance.thresholds, search.budget)
    state = options | {"cost": search.cost, "best": search.best, "size": search.size, "lower": search.lower}
    job = Job(f"{_MODULES[solver]}.search", nameless, state)
    ending, solving = worker.run(job, search, deadline) if instance.n else ("", 0.0)

    assert search.best is not None
    solution = instance.named(search.best)
    if not instance.is_critical(solution) or search.lower > search.size:
        raise FcritError(f"the solver {solver} contradicted the process; please report this with the instance")
    status = _status(search)
    reason = "" if search.settled else ending
    if status == "unknown":
        reason = f"{ending or 'local search proves no NO'}; the smallest critical set found has size {search.size}"
    within = solution if status in ("optimal", "feasible") else None
    seconds = time.monotonic() - started
    return Result(status, within, search.lower, solver, seconds, budget, reason, ending == worker.INTERRUPTED, solving)


def deadline_after(time_limit: float | None) -> float:
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be at least 0 seconds, not {time_limit}")
    return math.inf if time_limit is None else time.monotonic() + time_limit


def check_name(solver: str) -> None:
    if solver not in _MODULES:
        raise InputError(f"unknown solver {shown(solver)}; choose from {', '.join(NAMES)}")


def _check_options(instance: object, solver: str, decomposition: object) -> None:
    check_name(solver)
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance (a reduction's is its .instance), not {type(instance).__name__}")
    if decomposition is not None and solver != "treewidth":
        raise InputError(f"only the solver treewidth takes a tree decomposition; pass {option('solver', 'treewidth')}")


def _status(search: Search) -> Status:
    if search.budget is None:
        return "optimal" if search.settled else "feasible"
    if search.size <= search.budget:
        return "feasible"
    return "infeasible" if search.settled else "unknown"
