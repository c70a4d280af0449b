"""`solve`: options in, a verified result out.

The path of one solve:

1. `cli/solve.py` starts a worker process, and has `formats/reading.py` turn the file into an `Instance`.
2. `solvers/api.py` checks the options, looks the solver up, and makes a `Search`, which holds the best set and bound.
3. `solvers/running.py` calls the solver in the worker. It feeds each report back into the `Search`, and kills the
  worker when time is up.
4. For `auto`, `solvers/auto/pipeline.py` builds the linear model, presolves it, and splits it into parts.
  `portfolio.py` tries the methods on each part, and `race.py` lets the engines take turns.
5. With a proof, `solvers/proving/proof_file.py` has the prover write one, and `proofs/` check it.
6. `solvers/api.py` checks the set against the definition, and returns a `Result`.
"""

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from fcrit.arrays import whole
from fcrit.bounds import counting_bound
from fcrit.decomposition import TreeDecomposition, elimination_order
from fcrit.errors import FcritError, InputError, option, shown
from fcrit.formats.files.replacing import check_way
from fcrit.formats.files.source import FilePath
from fcrit.instance import Instance
from fcrit.process import never_settling
from fcrit.solvers import bound_certificate, compiling, running
from fcrit.solvers.interface import Solver
from fcrit.solvers.proving import proof_file
from fcrit.solvers.result import Result, Status
from fcrit.solvers.search import Search, check_time_limit
from fcrit.solvers.table import solver_named
from fcrit.system.machine import available_cores

if TYPE_CHECKING:
    from fcrit.reductions import Reduction


def solve(
    instance: "Instance | Reduction",
    solver: str = "auto",
    *,
    k: int | None = None,
    minimize: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    decomposition: TreeDecomposition | None = None,
    progress: Callable[[int, int], None] | None = None,
    proof: FilePath | None = None,
    proof_progress: proof_file.ProofProgress | None = None,
    found: Callable[[list[Any]], None] | None = None,
    certificate: FilePath | None = None,
) -> Result:
    """Decide whether a critical set fits the budget or, without a budget, find a smallest critical set.

    Parameters
    ----------
    instance : Instance or reduction
        The graph with its thresholds, and perhaps a budget. Of a reduction, the target is solved.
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
    proof : path, optional
        Where to write a proof of a NO or of the optimum, as P.pbp. The model that it refutes goes to P.opb. The proof
        is found by a second search within the same time limit, and is checked before the result is called `proved`.
    proof_progress : callable, optional
        Called now and then with "proving" and a guess at the share that is done, or with "checking" and the number of
        lines checked.
    found : callable, optional
        Called with each better set as it is found, within the budget or not. Only the set that is returned is checked.
    certificate : path, optional
        Where to write an answer file with the best set, and with a bound that weights on the model's rows certify.
        Finding those takes at most a third of the time limit.

    Returns
    -------
    Result
        The status, a lower bound, and any set that was found. The set has been checked against the definition.

    Raises
    ------
    InputError
        If an option is unknown or does not suit the solver.
    TooLargeError
        If the solver would run out of memory, or did before it had found a set.
    FcritError
        If a solver's answer turns out to be wrong, which is a fault of fcrit.

    Warns
    -----
    InputWarning
        If an engine, the search or the prover fails. The best set so far is still returned, as unproved.

    Examples
    --------
    >>> from fcrit import Graph
    >>> solve(Instance(Graph(3, [(0, 1), (1, 2)]), [1, 2, 1])).size
    2
    """
    started = time.monotonic()
    instance = instance_of(instance)
    method = solver_named(solver)
    budget = chosen_budget(instance, k, minimize)
    deadline = deadline_after(time_limit)
    _check_suitable(method, instance, decomposition)
    search = Search(
        cost=np.ones(instance.n, dtype=np.int64),
        budget=None if budget is None else min(budget, instance.n),
        seed=whole(seed, "the seed") % 2**31,
        threads=chosen_threads(threads),
        deadline=deadline,
        order=None if decomposition is None else elimination_order(decomposition, instance.graph),
    )
    if proof is not None:
        check_way(proof_file.model_path(proof), "instance")

    outcome = running.Outcome("", 0.0)
    reason = ""
    weights = None
    if always_changing := instance.named(never_settling(instance.process, instance.thresholds)):
        search.lower = instance.n + 1
        reason = f"vertex {shown(always_changing[0])} has threshold 0, so it changes state at every step"
    else:
        search.changed = _reporter(instance, progress, found)
        search.found(np.ones(instance.n, dtype=bool))
        if certificate is not None:
            weights, outcome = bound_certificate.best_weights(instance, search)
        if outcome.cut_short != running.INTERRUPTED:
            outcome = _run(method, instance, search, deadline)
        if outcome.cut_short == running.TIMED_OUT and solver in compiling.COMPILING_SOLVERS:
            compiling.compile_in_background()
        outcome.handle_failure(has_result=search.size < instance.n)
    cut_short = outcome.cut_short

    proved = False
    if proof is not None and not cut_short:
        proved, cut_short = _prove(instance.with_budget(budget), search, proof, deadline, proof_progress)
    solution = None if search.best is None else instance.named(search.best)
    if solution is not None and (not instance.is_critical(solution) or search.lower > search.size):
        raise FcritError(f"the solver {solver} contradicted the process; please report this with the instance")

    certified_bound = None
    if certificate is not None:
        certified_bound = bound_certificate.write_certified_answer(instance, weights, search.best, certificate)
        search.prove(certified_bound)

    status = _status(search)
    if status == "unknown":
        cause = cut_short or f"{solver} does not search for a proof"
        reason = f"{cause}; the smallest critical set found has size {search.size}"
    elif status == "feasible" and budget is None:
        reason = cut_short
    elif proof is not None:
        reason = _why_no_proof_was_written(search, proved, cut_short) or reason
    return Result(
        status=status,
        solution=solution if status in ("optimal", "feasible") else None,
        lower_bound=search.lower,
        solver=solver,
        seconds=time.monotonic() - started,
        budget=budget,
        reason=reason,
        interrupted=cut_short == running.INTERRUPTED,
        solving_seconds=outcome.seconds,
        proved=proved,
        certified_bound=certified_bound,
    )


def _reporter(
    instance: Instance, progress: Callable[[int, int], None] | None, found: Callable[[list[Any]], None] | None
) -> Callable[[Search], None]:
    """Return the listener that tells the caller of each improvement."""
    reported = None

    def report(search: Search) -> None:
        nonlocal reported
        if progress:
            progress(search.lower, search.size)
        if found and search.best is not None and search.best is not reported:
            reported = search.best
            found(instance.named(reported))

    return report


def _check_suitable(method: Solver, instance: Instance, decomposition: TreeDecomposition | None) -> None:
    """Refuse a process or a tree decomposition that the solver does not declare."""
    if decomposition is not None and "decomposition" not in method.options:
        remedy = "pass " + option("solver", "treewidth")
        raise InputError(f"the solver {method.name} takes no tree decomposition; " + remedy)
    if instance.process not in method.processes:
        remedy = "use " + option("solver", "auto")
        raise InputError(f"the solver {method.name} cannot serve the {instance.process} process; " + remedy)


def _run(method: Solver, instance: Instance, search: Search, deadline: float) -> running.Outcome:
    """Run a solver in a worker, starting from the set of all vertices."""
    if method.uses_counting_bound:
        search.lower = counting_bound(instance)
    started = time.monotonic()
    if method.at_once and started < deadline:
        method.at_once(instance, search)
    if not instance.n or (method.at_once and search.settled):
        return running.Outcome("", time.monotonic() - started)
    job = running.SearchJob(method.search, running.without_names(instance, search.budget), method.libraries)
    outcome = running.run_until(deadline, job, search)
    if method.is_baseline and outcome.cut_short and not outcome.failure:
        from fcrit.encoding.model import linear_model
        from fcrit.solvers.engines.greedy import greedy

        if (fallback := greedy(linear_model(instance), search.seed)) is not None:
            search.found(fallback)
    return outcome


def _prove(
    instance: Instance, search: Search, proof: FilePath, deadline: float, progress: proof_file.ProofProgress | None
) -> tuple[bool, str]:
    """Refute the budget, or one less than the best set. Returns whether that succeeded, and what cut it short."""
    while True:
        budget = min(search.size - 1, instance.n) if instance.budget is None else instance.budget
        if budget < 0:
            return True, ""
        if search.best is not None and search.size <= budget:
            return False, ""
        # The prover starts from nothing, so that it takes no solver's word.
        second = Search(search.cost)
        proved, cut_short = proof_file.write_proof(instance.with_budget(budget), proof, second, deadline, progress)
        if proved:
            search.prove(min(budget, instance.n) + 1)
        if second.best is None:
            return proved, cut_short
        if second.size < search.lower:
            raise FcritError(
                f"the solver's verdict is WRONG: it said that no critical set is smaller than {search.lower}, "
                f"but the prover has found one of size {second.size}; please report this with the instance"
            )
        search.found(second.best)


def _why_no_proof_was_written(search: Search, proved: bool, cut_short: str) -> str:
    """Explain why a settled search has left no proof, though one was asked for. Empty if there is a proof."""
    status = _status(search)
    if status == "feasible":
        return "a YES needs no proof but its set, so none was written"
    if not proved:
        verdict = "optimal" if status == "optimal" else "NO"
        in_time = " in time" if cut_short in (running.TIMED_OUT, running.INTERRUPTED) else ""
        return f"{verdict} by the solver's word, but no proof{in_time}: {cut_short}"
    if search.size == 0:
        return "the empty set is smallest without any proof, so none was written"
    return ""


def instance_of(subject: object) -> Instance:
    """Return an instance itself, or that of a reduction or of what `generate` has made."""
    instance = getattr(subject, "instance", subject)
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance or a reduction, not {type(subject).__name__}; use fcrit.Instance")
    return instance


def chosen_budget(instance: Instance, k: int | None, minimize: bool) -> int | None:
    """Return the budget that the options ask about, or None if they ask for a smallest set."""
    if minimize and k is not None:
        raise InputError("give a budget with " + option("k") + " or " + option("minimize", True) + ", not both")
    if minimize:
        return None
    return instance.budget if k is None else whole(k, "k")


def chosen_threads(threads: int | None) -> int:
    """Check a number of threads. None stands for all cores."""
    return available_cores() if threads is None else whole(threads, "the number of threads", least=1)


def deadline_after(time_limit: float | None) -> float:
    """Return the reading of the monotonic clock at which a time limit that starts now runs out."""
    if time_limit is None:
        return math.inf
    check_time_limit(time_limit)
    return time.monotonic() + time_limit


def _status(search: Search) -> Status:
    """Name the outcome of a search, as `Result.status` does."""
    if search.best is None:
        return "infeasible"
    if search.budget is None:
        return "optimal" if search.settled else "feasible"
    if search.size <= search.budget:
        return "feasible"
    return "infeasible" if search.settled else "unknown"
