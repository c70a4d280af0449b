"""Every set in order of size, against the definition and nothing else."""

from itertools import combinations

from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import Search


def search(instance: Instance, search: Search) -> None:
    """Try all sets of each size, from the lower bound upwards."""
    neighbours = list(map(set, instance.graph.neighbours()))
    outside, inside = (need.tolist() for need in instance.needs)

    def is_critical(chosen: set[int]) -> bool:
        return all(
            len(near & chosen) >= (inside[v] if v in chosen else outside[v]) for v, near in enumerate(neighbours)
        )

    while not search.settled:
        candidates = map(set, combinations(range(instance.n), search.lower))
        if (chosen := next(filter(is_critical, candidates), None)) is not None:
            search.found(instance.mask(chosen))
            return
        search.prove(search.lower + 1)


SOLVER = Solver(
    name="brute-force",
    summary="Every set in order of size, by the definition alone; up to about 20 vertices.",
    search=search,
    uses_counting_bound=False,
)
