"""Plans for the treewidth solver: which tables to join, in which order, and how large they can get."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from math import prod

from scipy.sparse.csgraph import reverse_cuthill_mckee

from fcrit.instance import Instance, clamped_thresholds
from fcrit.model import adjacency

# For each vertex of a table, how many of its edges the table has counted.
Scope = dict[int, int]


@dataclass
class Plan:
    """Vertex by vertex: join the tables that wait for it and its edges to later vertices, then forget it."""

    steps: list[tuple[int, list[int], list[int]]] = field(default_factory=list)
    """The vertex, the earlier vertices whose tables wait for it, and its later neighbours."""
    width: int = 0
    largest: int = 0
    """At most this many pairs of entries meet in one join."""
    entries: int = 0
    """At most this many entries are kept in all."""
    complete: bool = False


def best_plan(instance: Instance, order: list[int] | None, largest: int, entries: int) -> Plan:
    """The cheaper of a minimum-degree and a breadth-first order, unless one is given. Stops early past a limit."""
    near = instance.graph.neighbours()
    if order is not None:
        return _plan(instance, near, order, largest, entries)
    # Minimum degree suits trees and their kin, breadth-first suits strips.
    plan = _plan(instance, near, _minimum_degree(near), largest, entries)
    if plan.complete and plan.width <= 2:
        return plan
    sweep = reverse_cuthill_mckee(adjacency(instance.graph), symmetric_mode=True).tolist()
    other = _plan(instance, near, sweep, largest, plan.entries if plan.complete else entries)
    return other if other.complete else plan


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


def _plan(instance: Instance, near: list[list[int]], order: Iterable[int], largest: int, entries: int) -> Plan:
    thresholds = clamped_thresholds(instance).tolist()

    def states(v: int, counted: int) -> int:
        """Outside the set and inside it, the counts that can still reach the need, capped at the need."""
        d, f = len(near[v]), thresholds[v]
        return sum(min(counted, need) - max(0, need - d + counted) + 1 for need in (f, d - f + 1) if need <= d)

    plan = Plan()
    scopes: dict[int, Scope] = {}
    holders: dict[int, list[int]] = {}
    done = [False] * instance.n
    for v in order:
        done[v] = True
        waiting = [owner for owner in holders.pop(v, []) if owner in scopes]
        later = [u for u in near[v] if not done[u]]
        plan.steps.append((v, waiting, later))
        scope, size = {v: 0}, 2
        for other in [*map(scopes.pop, waiting), *({v: 1, u: 1} for u in later)]:
            # Entries pair up only when they agree on which of the shared vertices are in the set.
            pairs = size * prod(states(u, counted) for u, counted in other.items()) >> len(scope.keys() & other.keys())
            for u, counted in other.items():
                scope[u] = scope.get(u, 0) + counted
            size = min(max(pairs, 2), prod(states(u, counted) for u, counted in scope.items()))
            plan.width, plan.largest = max(plan.width, len(scope) - 1), max(plan.largest, pairs)
            plan.entries += size
            if plan.largest > largest or plan.entries > entries:
                return plan
        del scope[v]
        scopes[v] = scope
        for u in scope:
            holders.setdefault(u, []).append(v)
    plan.complete = True
    return plan
