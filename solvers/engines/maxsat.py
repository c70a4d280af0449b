"""PySAT on the linear model's clauses: RC2 to minimise, one SAT call to decide."""

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

from fcrit.clauses import Clauses
from fcrit.instance import Instance
from fcrit.model import linear_model
from fcrit.solvers.search import IMPOSSIBLE, Search


def search(instance: Instance, search: Search) -> None:
    clauses = Clauses(linear_model(instance))
    formula = WCNF()
    formula.nv = clauses.counts()[0]
    for block in clauses.blocks():
        literals, ends = block.tolist(), np.flatnonzero(block == 0).tolist()
        formula.hard += (literals[start + 1 : end] for start, end in zip([-1, *ends], ends, strict=False))

    class ReportingRC2(RC2):  # type: ignore[misc]
        def process_core(self) -> None:
            super().process_core()
            search.prove(self.cost)

    # expect_interrupt releases the GIL, so the process notices when its parent has gone.
    if search.budget is None:
        for variable in range(1, instance.n + 1):
            formula.append([-variable], weight=1)
        with ReportingRC2(formula, solver="g4", adapt=True, exhaust=True, minz=True) as rc2:
            model = rc2.compute(expect_interrupt=True)
            search.prove(rc2.cost)
    else:
        with Solver("g4", bootstrap_with=formula.hard) as sat:
            model = sat.get_model() if sat.solve_limited(expect_interrupt=True) else None
    if model is None:
        search.prove(IMPOSSIBLE)
    else:
        search.found(instance.mask(literal - 1 for literal in model if 0 < literal <= instance.n))
