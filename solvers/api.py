"""`solve`: options in, a verified result out."""

import math
import time
from collections.abc import Callable

import numpy as np

from fcrit.arrays import whole
from fcrit.bounds import counting_bound
from fcrit.decomposition import TreeDecomposition, elimination_order
from fcrit.errors import FcritError, InputError, option, shown
from fcrit.instance import Instance, renamed
from fcrit.process import never_settling
from fcrit.solvers import running
from fcrit.solvers.result import Result, Status
from fcrit.solvers.search import Search
from fcrit.solvers.table import solver_named
from fcrit.system.machine import available_cores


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
    """Decide whether a critical set fits the budget or, without a budget, find a smallest critical set.

    Parameters
    ----------
    instance : Instance
        The graph with its thresholds, and perhaps a budget.
    solver : str, default "auto"
        One of `NAMES`.
    k : int, optional
        The budget, in place of the instance's own.
    minimize : bool, default False
        Find a smallest set even if the instance has a budget.
    time_limit : float, optional
        The seconds after which to stop with the best set and bound so far. Ctrl-C has the same effect.
    seed : int, default 0
        The seed of the solver's random choices.
    threads : int, optional
        How many cores the solvers "auto" and "cpsat" may use. The default is all.
    decomposition : TreeDecomposition, optional
        A tree decomposition for the solver "treewidth" to follow.
    progress : callable, optional
        Called with the lower bound and the best size whenever one of them improves.

    Returns
    -------
    Result
        The status, a lower bound, and any set that was found. The set has been checked against the definition.

    Raises
    ------
    InputError
        If an option is unknown or does not suit the solver.
    TooLargeError
        If the solver would run out of memory, or did.

    Examples
    --------
    >>> from fcrit import Graph
    >>> solve(Instance(Graph(3, [(0, 1), (1, 2)]), [1, 2, 1])).size
    2
    """
    started = time.monotonic()
    method = solver_named(solver)
    budget = chosen_budget(instance, k, minimize)
    deadline = deadline_after(time_limit)
    if decomposition is not None and "decomposition" not in method.options:
        raise InputError(f"the solver {solver} takes no tree decomposition; pass {option('solver', 'treewidth')}")
    if instance.process not in method.processes:
        raise InputError(
            f"the solver {solver} cannot serve the {instance.process} process; use {option('solver', 'auto')}"
        )
    search = Search(
        cost=np.ones(instance.n, dtype=np.int64),
        budget=None if budget is None else min(budget, instance.n),
        seed=whole(seed, "the seed") % 2**31,
        threads=available_cores() if threads is None else whole(threads, "the number of threads", least=1),
        timed=time_limit is not None,
        order=None if decomposition is None else elimination_order(decomposition, instance.graph),
    )
    if restless := instance.named(never_settling(instance.process, instance.thresholds)):
        reason = f"vertex {shown(restless[0])} has threshold 0, so it changes state at every step"
        return Result("infeasible", None, instance.n + 1, solver, time.monotonic() - started, budget, reason)

    if progress:
        search.changed = lambda search: progress(search.lower, search.size)
    search.found(np.ones(instance.n, dtype=bool))
    if method.uses_counting_bound:
        search.lower = counting_bound(instance)
    outcome = running.Outcome("", 0.0)
    if instance.n:
        job = running.SearchJob(method.search, without_names(instance, search.budget), method.libraries)
        outcome = running.run_until(deadline, job, search)

    assert search.best is not None
    solution = instance.named(search.best)
    if not instance.is_critical(solution) or search.lower > search.size:
        raise FcritError(f"the solver {solver} contradicted the process; please report this with the instance")
    status = _status(search)
    reason = "" if search.settled else outcome.cut_short
    if status == "unknown":
        cause = outcome.cut_short or f"{solver} does not search for a proof"
        reason = f"{cause}; the smallest critical set found has size {search.size}"
    return Result(
        status=status,
        solution=solution if status in ("optimal", "feasible") else None,
        lower_bound=search.lower,
        solver=solver,
        seconds=time.monotonic() - started,
        budget=budget,
        reason=reason,
        interrupted=outcome.cut_short == running.INTERRUPTED,
        solving_seconds=outcome.seconds,
    )


def chosen_budget(instance: Instance, k: int | None, minimize: bool) -> int | None:
    """Return the budget that the options ask about, or None if they ask for a smallest set."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance (a reduction's is its .instance), not {type(instance).__name__}")
    if minimize and k is not None:
        raise InputError(f"give a budget with {option('k')} or {option('minimize', True)}, not both")
    if minimize:
        return None
    return instance.budget if k is None else whole(k, "k")


def without_names(instance: Instance, budget: int | None) -> Instance:
    """Return the instance as a worker gets it. Names may be objects that cannot be sent, so they stay behind."""
    return renamed(instance, range(instance.n)).with_budget(budget)


def deadline_after(time_limit: float | None) -> float:
    """Return the reading of the monotonic clock at which a time limit that starts now runs out."""
    if time_limit is None:
        return math.inf
    if not time_limit >= 0:
        raise InputError(f"the time limit must be at least 0 seconds, not {time_limit}")
    return time.monotonic() + time_limit


def _status(search: Search) -> Status:
    if search.budget is None:
        return "optimal" if search.settled else "feasible"
    if search.size <= search.budget:
        return "feasible"
    return "infeasible" if search.settled else "unknown"
