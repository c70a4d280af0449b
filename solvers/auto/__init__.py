"""The default solver: `pipeline` presolves and splits the model, and a `portfolio` of engines settles each part."""

from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import Search


def search(instance: Instance, search: Search) -> None:
    """Settle the search by whichever methods suit the instance."""
    from fcrit.solvers.auto import pipeline

    pipeline.search(instance, search)


SOLVER = Solver(
    name="auto",
    summary="The default: presolve, then a portfolio of the methods below.",
    search=search,
    libraries=("fcrit.solvers.auto.pipeline",),
    options=("seed", "threads"),
)
