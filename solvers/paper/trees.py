"""The treewidth programme on a forest, where a table is four numbers."""

from bisect import bisect_left

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from fcrit.arrays import Mask
from fcrit.encoding.model import adjacency
from fcrit.graph import Graph
from fcrit.instance import Instance


def is_forest(graph: Graph) -> bool:
    """Tell whether the graph has no cycle."""
    return graph.m < graph.n and graph.m + connected_components(adjacency(graph), directed=False)[0] == graph.n


def smallest_set(instance: Instance) -> Mask:
    """From the leaves up, each subtree's cost for each state of its top and of the parent; then down again."""
    n = instance.n
    order, parent = _rooted(instance.graph)
    needs = [need.tolist() for need in instance.needs]
    # For each state of a vertex: its subtree's cost with all children out, and what each child adds by being in.
    bases = [0] * (n + 1), [1] * (n + 1)
    extras: list[list[list[int]]] = [[[] for _ in range(n + 1)] for _ in bases]
    sides = list(zip(needs, bases, extras, strict=True))
    impossible = n + 1
    own_extras: list[list[int]] = [[0] * n, [0] * n]
    for v in reversed(order):
        costs = []
        for need_of, base_of, extras_of in sides:
            need = need_of[v]
            base = base_of[v]
            children = extras_of[v]
            children.sort()
            gainful = bisect_left(children, 0)
            for taken in max(need, gainful), max(need - 1, gainful):
                costs.append(impossible if taken > len(children) else base + sum(children[:taken]))
        for state in 0, 1:
            own_extras[state][v] = extra = costs[2 + state] - costs[state]
            bases[state][parent[v]] += costs[state]
            extras[state][parent[v]].append(extra)

    # Of the children, those go in that gain by it, and the cheapest others until the parent has enough.
    chosen = [0] * (n + 1)
    siblings: list[list[int]] = [[] for _ in range(n + 1)]
    for v in order:
        siblings[parent[v]].append(v)
    for v in n, *order:
        extra_of = own_extras[chosen[v]]
        need = 0 if v == n else needs[chosen[v]][v] - chosen[parent[v]]
        for rank, child in enumerate(sorted(siblings[v], key=extra_of.__getitem__)):
            chosen[child] = rank < need or extra_of[child] < 0
    return np.array(chosen[:n], dtype=bool)


def _rooted(graph: Graph) -> tuple[list[int], list[int]]:
    """An order with parents first, and each vertex's parent. A root's is n, which stays outside the set."""
    roots = np.unique(connected_components(adjacency(graph), directed=False)[1], return_index=True)[1]
    u, v = np.r_[graph.edges, np.column_stack([np.full(len(roots), graph.n), roots])].T
    joined = sparse.csr_array((np.ones(len(u)), (u, v)), shape=(graph.n + 1,) * 2)
    order, parent = breadth_first_order(joined, graph.n, directed=False)
    return order[1:].tolist(), parent.tolist()
