"""Components and bipartiteness, at any size."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fcrit.arrays import Ints
from fcrit.graph import Graph


def component_count(graph: Graph) -> int:
    return _components(graph.n, graph.edges)


def is_bipartite(graph: Graph) -> bool:
    """Test the bipartite double cover, in which a bipartite component splits in two and any other stays whole."""
    doubled = np.vstack([graph.edges + np.array([0, graph.n]), graph.edges + np.array([graph.n, 0])])
    return _components(2 * graph.n, doubled) == 2 * component_count(graph)


def _components(n: int, edges: Ints) -> int:
    matrix = sparse.csr_array((np.ones(len(edges), dtype=bool), tuple(edges.T)), shape=(n, n))
    return int(connected_components(matrix, directed=False, return_labels=False))
