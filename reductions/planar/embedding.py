"""Rotation systems: for each vertex, the cyclic order of its neighbours, all joined into one array."""

import gc
from importlib.util import find_spec
from itertools import chain

import numpy as np

from fcrit.arrays import Ints
from fcrit.graph import Graph

# The two libraries may choose different embeddings. Below this size, where networkx takes well under a second, the
# output must not depend on which extras are installed.
COMPILED_FROM = 10_000


def planar_rotation(graph: Graph) -> Ints | None:
    """The rotation system of a planar embedding, or None if the graph has none."""
    if graph.n >= 3 and graph.m > 3 * graph.n - 6:
        return None
    compiled = graph.n >= COMPILED_FROM and find_spec("planarity") is not None
    return compiled_rotation(graph) if compiled else networkx_rotation(graph)


def adjacency_rotation(graph: Graph) -> Ints:
    return np.fromiter(chain.from_iterable(graph.neighbours()), dtype=np.int64)


def networkx_rotation(graph: Graph) -> Ints | None:
    import networkx as nx

    # The test makes millions of small objects and no garbage; collecting meanwhile would take much of its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        edges_only = nx.Graph()
        edges_only.add_edges_from(graph.sorted_edges().tolist())
        planar, embedding = nx.check_planarity(edges_only)
        if not planar:
            return None
        return np.fromiter(chain.from_iterable(map(embedding.neighbors_cw_order, sorted(embedding))), dtype=np.int64)
    finally:
        if collecting:
            gc.enable()


def compiled_rotation(graph: Graph) -> Ints | None:
    import planarity

    embedding = planarity.Graph()
    embedding.gp_EnsureVertexCapacity(graph.n)
    first = embedding.gp_LowerBoundVertices()
    for u, v in (graph.sorted_edges() + first).tolist():
        embedding.gp_AddEdge(u, 0, v, 0)
    if embedding.gp_Embed(planarity.EMBEDFLAGS_PLANAR) == planarity.NONEMBEDDABLE:
        return None
    embedding.gp_SortVertices()
    rotation = []
    for v in range(first, first + graph.n):
        edge = embedding.gp_GetFirstEdge(v)
        while embedding.gp_IsEdge(edge):
            rotation.append(embedding.gp_GetNeighbor(edge))
            edge = embedding.gp_GetNextEdge(edge)
    return np.array(rotation, dtype=np.int64) - first
