"""Every set in order of size, against the definition and nothing else."""

from itertools import combinations

from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import Search


def search(instance: Instance, search: Search) -> None:
    vertices = list(enumerate(zip(map(set, instance.graph.neighbours()), instance.thresholds.tolist(), strict=True)))
    while not search.settled:
        for chosen in map(set, combinations(range(instance.n), search.lower)):
            if all(len(near - chosen) < f if v in chosen else len(near & chosen) >= f for v, (near, f) in vertices):
                search.found(instance.mask(chosen))
                return
        search.prove(search.lower + 1)


SOLVER = Solver(
    name="brute-force",
    summary="Every set in order of size, by the definition alone; up to about 20 vertices.",
    search=search,
    uses_counting_bound=False,
)
