"""All solvers, listed once. `solve`, `bench`, `validate` and the help all read this table."""

from fcrit.errors import InputError, shown
from fcrit.solvers import auto
from fcrit.solvers.engines import brute_force, cpsat, cutting_planes, local_search, maxsat, mip
from fcrit.solvers.interface import Solver
from fcrit.solvers.paper import fpt, kernels, treewidth

SOLVERS = [
    auto.SOLVER,
    brute_force.SOLVER,
    kernels.SOLVER,
    fpt.SOLVER,
    treewidth.SOLVER,
    cpsat.SOLVER,
    mip.SOLVER,
    maxsat.SOLVER,
    cutting_planes.SOLVER,
    local_search.SOLVER,
]
NAMES = tuple(solver.name for solver in SOLVERS)


def solver_named(name: str) -> Solver:
    """Look a solver up, or raise InputError with the names that there are."""
    for solver in SOLVERS:
        if solver.name == name:
            return solver
    raise InputError(f"unknown solver {shown(name)}; choose from {', '.join(solver.name for solver in SOLVERS)}")
