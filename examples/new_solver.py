"""A whole solver for fcrit's own table. Copy it to solvers/engines/, and add SOLVER to the list in solvers/table.py."""

from itertools import combinations

from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import Search


def search(instance: Instance, search: Search) -> None:
    """Try all sets of each size, from the lower bound upwards."""
    while not search.settled:
        for chosen in combinations(instance.names, search.lower):
            if instance.is_critical(chosen):
                search.found(instance.mask(chosen))
                return
        search.prove(search.lower + 1)


SOLVER = Solver(name="by-size", summary="All sets, in order of size.", search=search)
