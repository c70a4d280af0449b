"""The prover's stages, from the given rows to a contradiction or a solution."""

from collections.abc import Callable
from typing import IO

import numpy as np

from fcrit.arrays import Mask
from fcrit.instance import Instance
from fcrit.proofs.checker import definition_rows
from fcrit.proofs.inequality import Inequality
from fcrit.solvers.proving import branching, choices
from fcrit.solvers.proving.log import Contradiction, Log
from fcrit.solvers.proving.presolve import System


def write_refutation(
    instance: Instance, budget: int, file: IO[str], progress: Callable[[float], None] = lambda _: None
) -> Mask | None:
    """Write a proof that no critical set fits the budget. If one does, return it, and leave the proof unfinished."""
    rows = definition_rows(instance, budget)
    log = Log(file, len(rows))
    log.begin(budget, instance.digest)
    solution = refute(log, instance.n, rows, progress)
    if solution is None:
        log.end()
    return solution


def refute(
    log: Log, variables: int, rows: list[Inequality], progress: Callable[[float], None] = lambda _: None
) -> Mask | None:
    """Derive a contradiction from the rows, of which the last is the budget's, or return a solution."""
    system = System(log, variables, rows)
    try:
        system.simplify()
        only_choices_are_left = False
        if choices.share_out_budget(system):
            system.simplify()
            only_choices_are_left = choices.add_support_clauses(system)
        branching.search(system, not only_choices_are_left, progress)
    except Contradiction:
        return None
    except branching.Solved as solved:
        return np.isin(np.arange(1, variables + 1), list(system.expanded(solved.ones)))
    raise AssertionError("the search ends only by an exception")
