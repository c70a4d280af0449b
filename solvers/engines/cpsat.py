"""OR-Tools' CP-SAT."""

from typing import Any

import numpy as np

from fcrit.encoding.model import LinearModel, linear_model
from fcrit.errors import FcritError
from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import IMPOSSIBLE, Search


def search(instance: Instance, search: Search) -> None:
    """On the plain linear model."""
    run(linear_model(instance), search, minimise=search.budget is None)


def run(model: LinearModel, search: Search, minimise: bool = True, parameters: str = "") -> None:
    """Search until settled. `parameters` is CP-SAT's own text format."""
    from ortools.sat.python import cp_model

    program: Any = cp_model.CpModel()
    variables, costs = range(len(model.cost)), model.cost.tolist()
    for _ in variables:
        program.proto.variables.add().domain.extend((0, 1))
    rows = [(*row, need, IMPOSSIBLE) for row, need in zip(model.rows(), model.need.tolist(), strict=True)]
    if model.budget is not None:
        rows.append((list(variables), costs, 0, model.budget))
    for indices, coefficients, *domain in rows:
        linear = program.proto.constraints.add().linear
        linear.vars.extend(indices)
        linear.coeffs.extend(coefficients)
        linear.domain.extend(domain)
    if minimise:
        program.proto.objective.vars.extend(variables)
        program.proto.objective.coeffs.extend(costs)

    solver: Any = cp_model.CpSolver()
    solver.parameters.merge_text_format(parameters)
    solver.parameters.num_workers, solver.parameters.random_seed = search.threads, search.seed
    solver.parameters.catch_sigint_signal = False

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            search.found(np.array(list(self.response_proto.solution), dtype=bool))
            if search.settled:
                solver.stop_search()

    def on_bound(bound: float) -> None:
        search.prove(bound)
        if search.settled:
            solver.stop_search()

    solver.best_bound_callback = on_bound if minimise else None
    status = solver.solve(program, Reporter())
    if status == cp_model.MODEL_INVALID:
        raise FcritError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        search.prove(IMPOSSIBLE)
    elif status == cp_model.OPTIMAL and minimise:
        search.prove(solver.objective_value)


SOLVER = Solver(
    name="cpsat",
    summary="OR-Tools' CP-SAT on the plain linear model; a baseline.",
    search=search,
    libraries=("scipy.sparse", "ortools.sat.python.cp_model"),
    options=("seed", "threads"),
)
