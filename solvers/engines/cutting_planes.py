"""The prover's search as an ordinary solver, which writes no proof."""

from fcrit.encoding.model import LinearModel, linear_model
from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import IMPOSSIBLE, Search


def search(instance: Instance, search: Search) -> None:
    """Settle the search on the instance's own rows."""
    run(linear_model(instance), search)


def run(model: LinearModel, search: Search) -> None:
    """Settle the search by refuting budgets, or finding sets within them."""
    from fcrit.proofs.inequality import Inequality
    from fcrit.solvers.proving.log import Log
    from fcrit.solvers.proving.refutation import refute

    rows = []
    for (columns, coefficients), need in zip(model.rows(), model.need.tolist(), strict=True):
        # The prover counts its variables from 1.
        terms = zip(columns, coefficients, strict=True)
        rows.append(Inequality({column + 1: coefficient for column, coefficient in terms if coefficient}, need))
    negated_costs = {variable: -cost for variable, cost in enumerate(model.cost.tolist(), 1) if cost}
    limits = (int(model.cost.sum()), model.budget, search.budget)
    highest = min(limit for limit in limits if limit is not None)

    while not search.settled:
        budget = min(highest, search.size - 1)
        if model.budget is None and search.budget is None and search.best is not None:
            # With no hint of the optimum, halve the range in which it lies.
            budget = (search.lower + budget) // 2
        given = [*rows, Inequality(negated_costs, -budget)]
        solution = refute(Log(None, len(given)), len(model.cost), given)
        if solution is not None:
            search.found(solution)
        else:
            search.prove(IMPOSSIBLE if budget == highest and search.best is None else budget + 1)
            if budget == highest:
                return


SOLVER = Solver(
    name="cutting-planes",
    summary="The search that writes proofs, here without writing one: cuts, then branch and bound.",
    search=search,
    libraries=("fcrit.solvers.proving.refutation", "pyscipopt"),
)
