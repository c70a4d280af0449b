"""What makes a set a cover, an independent set or a clique. Each check raises SolutionError with its reason."""

from itertools import combinations

import numpy as np

from fcrit.arrays import Ints, Mask
from fcrit.errors import SolutionError, shown
from fcrit.graph import Graph


def check_cover(graph: Graph, edges: Ints, chosen: Mask, k: int | None) -> None:
    for edge in edges[~chosen[edges].any(axis=1)][:1]:
        u, v = (shown(graph.names[end]) for end in edge)
        raise SolutionError(f"the set is not a vertex cover: it misses the edge {u} - {v}")
    if k is not None and chosen.sum() > k:
        raise SolutionError(f"the cover is over the budget: it has {chosen.sum()} vertices and k is {k}")


def check_independent(graph: Graph, edges: Ints, chosen: Mask, k: int | None) -> None:
    _check_large_enough(chosen, k)
    for edge in edges[chosen[edges].all(axis=1)][:1]:
        u, v = (shown(graph.names[end]) for end in edge)
        raise SolutionError(f"the set is not independent: it holds the edge {u} - {v}")


def check_clique(graph: Graph, chosen: Mask, k: int | None) -> None:
    _check_large_enough(chosen, k)
    present = set(map(tuple, graph.edges[chosen[graph.edges].all(axis=1)].tolist()))
    for pair in combinations(np.flatnonzero(chosen).tolist(), 2):
        if pair not in present:
            u, v = (shown(graph.names[end]) for end in pair)
            raise SolutionError(f"the set is not a clique: {u} and {v} are not adjacent")


def _check_large_enough(chosen: Mask, k: int | None) -> None:
    if k is not None and chosen.sum() < k:
        raise SolutionError(f"the set is too small: k is {k} and it has {chosen.sum()}")
