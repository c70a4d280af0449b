"""The treewidth programme on a forest, where a table is four numbers."""

from bisect import bisect_left

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from fcrit.arrays import Mask, pairs
from fcrit.encoding.model import adjacency
from fcrit.graph import Graph
from fcrit.instance import Instance


def is_forest(graph: Graph) -> bool:
    """Tell whether the graph has no cycle."""
    if graph.m >= graph.n:
        return False
    components, _ = connected_components(adjacency(graph), directed=False)
    return graph.m + components == graph.n


def smallest_set(instance: Instance) -> Mask:
    """Return a smallest critical set of a forest. A state is 1 for a vertex in the set, and 0 for one outside."""
    n = instance.n
    order, parent = _rooted(instance.graph)
    needs = [need.tolist() for need in instance.needs]
    surcharges = _surcharges(order, parent, needs)
    children: list[list[int]] = [[] for _ in range(n + 1)]
    for v in order:
        children[parent[v]].append(v)

    # Of the children, those go in that gain by it, and the cheapest others until the parent has enough.
    state = [0] * (n + 1)
    for v in n, *order:
        surcharge_of = surcharges[state[v]]
        need = 0 if v == n else needs[state[v]][v] - state[parent[v]]
        for rank, child in enumerate(sorted(children[v], key=surcharge_of.__getitem__)):
            state[child] = int(rank < need or surcharge_of[child] < 0)
    return np.array(state[:n], dtype=bool)


def _surcharges(order: list[int], parent: list[int], needs: list[list[int]]) -> list[list[int]]:
    """Work out from the leaves up how much more each vertex's subtree costs with the vertex in the set than without.

    The result has a list of these surcharges for each state of the parent. `needs` has one for each state, too.
    """
    n = len(order)
    impossible = n + 1
    surcharges = [[0] * n, [0] * n]
    # For each state of a vertex: its subtree's cost with all its children outside, and its children's surcharges.
    base_costs = [[0] * (n + 1), [1] * (n + 1)]
    offers: list[list[list[int]]] = [[[] for _ in range(n + 1)] for _ in base_costs]

    def costs_by_parent(v: int, state: int) -> tuple[int, int]:
        """Return the least cost of a subtree whose top has this state, with the parent outside the set and inside."""
        cheapest_first = sorted(offers[state][v])
        gainful = bisect_left(cheapest_first, 0)
        costs = []
        for need in needs[state][v], needs[state][v] - 1:
            taken = max(need, gainful)
            if taken > len(cheapest_first):
                costs.append(impossible)
            else:
                costs.append(base_costs[state][v] + sum(cheapest_first[:taken]))
        return costs[0], costs[1]

    for v in reversed(order):
        costs_outside = costs_by_parent(v, 0)
        costs_inside = costs_by_parent(v, 1)
        for parent_state in 0, 1:
            surcharge = costs_inside[parent_state] - costs_outside[parent_state]
            surcharges[parent_state][v] = surcharge
            base_costs[parent_state][parent[v]] += costs_outside[parent_state]
            offers[parent_state][parent[v]].append(surcharge)
    return surcharges


def _rooted(graph: Graph) -> tuple[list[int], list[int]]:
    """Return an order with parents first, and each vertex's parent. A root's is n, which stays outside the set."""
    _, component = connected_components(adjacency(graph), directed=False)
    _, roots = np.unique(component, return_index=True)
    u, v = np.vstack([graph.edges, pairs(graph.n, roots)]).T
    joined = sparse.csr_array((np.ones(len(u)), (u, v)), shape=(graph.n + 1, graph.n + 1))
    order, parent = breadth_first_order(joined, graph.n, directed=False)
    return order[1:].tolist(), parent.tolist()
