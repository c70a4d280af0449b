"""Orders in which to eliminate a graph's vertices. Which is best depends on its shape."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra, laplacian

from fcrit.arrays import Ints
from fcrit.decomposition import greedy_elimination
from fcrit.encoding.model import adjacency
from fcrit.graph import Graph

# A sweep is hopeless where more vertices than this lie at one distance from its start.
_WIDEST_LEVEL = 60
_SMOOTHING_STEPS = 8


def orders(graph: Graph, near: list[list[int]]) -> Iterator[Iterable[int]]:
    """Yield the order of minimum degree, which suits trees and their kin, and then sweeps, which suit strips."""
    yield (vertex for vertex, _ in greedy_elimination(list(map(set, near))))
    matrix = adjacency(graph).astype(float)
    _, component = connected_components(matrix, directed=False)
    distance = _from_the_farthest(matrix, component, np.zeros(graph.n))
    for _ in range(2):
        distance = _from_the_farthest(matrix, component, distance)
        _, level_sizes = np.unique(component * graph.n + distance, return_counts=True)
        if level_sizes.max() > _WIDEST_LEVEL:
            return
        smooth = _smoothed(matrix, component, distance)
        yield np.lexsort((smooth, component)).tolist()
        yield np.lexsort((smooth, distance, component)).tolist()


def _from_the_farthest(matrix: sparse.csr_array, component: Ints, distance: Ints) -> Ints:
    """Return the distances from the vertex of each component that `distance` puts farthest."""
    farthest_first = np.argsort(-distance, kind="stable")
    _, first_of_component = np.unique(component[farthest_first], return_index=True)
    return dijkstra(matrix, indices=farthest_first[first_of_component], min_only=True, unweighted=True)


def _smoothed(matrix: sparse.csr_array, component: Ints, values: Ints) -> Ints:
    """Take some steps towards the Fiedler vector, whose levels cut a strip straight across."""
    from scipy.sparse.linalg import splu

    factors = splu((laplacian(matrix) + 1e-10 * sparse.eye_array(len(values))).tocsc())
    for _ in range(_SMOOTHING_STEPS):
        means = np.bincount(component, values) / np.bincount(component)
        values = factors.solve(values - means[component])
    return values
