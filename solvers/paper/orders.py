"""Orders in which to eliminate a graph's vertices. Which is best depends on its shape."""

import heapq
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra, laplacian

from fcrit.arrays import Ints
from fcrit.encoding.model import adjacency
from fcrit.graph import Graph

# A sweep is hopeless where more vertices than this lie at one distance from its start.
_WIDEST_LEVEL = 60
_SMOOTHING_STEPS = 8


def orders(graph: Graph, near: list[list[int]]) -> Iterator[Iterable[int]]:
    """Minimum degree suits trees and their kin. Sweeps from either end suit strips."""
    yield _minimum_degree(near)
    matrix = adjacency(graph).astype(float)
    component = connected_components(matrix, directed=False)[1]
    distance = _from_the_farthest(matrix, component, np.zeros(graph.n))
    for _ in range(2):
        distance = _from_the_farthest(matrix, component, distance)
        if np.unique(component * graph.n + distance, return_counts=True)[1].max() > _WIDEST_LEVEL:
            return
        smooth = _smoothed(matrix, component, distance)
        yield np.lexsort((smooth, component)).tolist()
        yield np.lexsort((smooth, distance, component)).tolist()


def _from_the_farthest(matrix: sparse.csr_array, component: Ints, distance: Ints) -> Ints:
    """Distances from the vertex of each component that `distance` puts farthest."""
    farthest_first = np.argsort(-distance, kind="stable")
    starts = farthest_first[np.unique(component[farthest_first], return_index=True)[1]]
    return dijkstra(matrix, indices=starts, min_only=True, unweighted=True)


def _smoothed(matrix: sparse.csr_array, component: Ints, values: Ints) -> Ints:
    """Some steps towards the Fiedler vector, whose levels cut a strip straight across."""
    from scipy.sparse.linalg import splu

    factors = splu((laplacian(matrix) + 1e-10 * sparse.eye_array(len(values))).tocsc())
    for _ in range(_SMOOTHING_STEPS):
        values = factors.solve(values - (np.bincount(component, values) / np.bincount(component))[component])
    return values


def _minimum_degree(near: list[list[int]]) -> Iterator[int]:
    remaining = {v: set(neighbours) for v, neighbours in enumerate(near)}
    heap = [(len(neighbours), v) for v, neighbours in enumerate(near)]
    heapq.heapify(heap)
    while heap:
        degree, v = heapq.heappop(heap)
        if v in remaining and degree == len(remaining[v]):
            yield v
            bag = remaining.pop(v)
            for u in bag:
                remaining[u] |= bag
                remaining[u] -= {u, v}
                heapq.heappush(heap, (len(remaining[u]), u))
