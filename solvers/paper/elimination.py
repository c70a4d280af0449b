"""Plans for the treewidth solver: which tables to join, in which order, and how large they can get."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from math import prod
from operator import mul

from fcrit.instance import Instance
from fcrit.process import Process

# For each vertex of a table, how many of its edges the table has counted.
Scope = dict[int, int]
# In the reversible process most of the estimated entries never arise. In the irreversible one, nearly all do.
_SECONDS_PER_ENTRY = {Process.REVERSIBLE: 1e-8, Process.IRREVERSIBLE: 8e-8}


@dataclass
class Plan:
    """Vertex by vertex: join the tables that wait for it and its edges to later vertices, then forget it."""

    steps: list[tuple[int, list[int], list[int]]] = field(default_factory=list)
    """The vertex, the earlier vertices whose tables wait for it, and its later neighbours."""
    width: int = 0
    largest: int = 0
    """About this many pairs of entries meet in one join."""
    entries: int = 0
    """About this many entries are kept in all."""
    complete: bool = False
    seconds_per_entry: float = 0

    @property
    def seconds(self) -> float:
        """A rough estimate of the time that following the plan takes."""
        return 1e-4 * len(self.steps) + self.seconds_per_entry * self.entries

    @property
    def memory(self) -> int:
        """A rough estimate of the bytes that following the plan takes."""
        return 8 * self.entries + 16 * (self.width + 4) * self.largest


def best_plan(instance: Instance, order: list[int] | None, largest: int, entries: int) -> Plan:
    """Return the cheapest plan among several orders, unless one is given. Each is given up once it passes a limit."""
    from fcrit.solvers.paper.orders import orders

    near = instance.graph.neighbours()
    best = None
    for candidate in orders(instance.graph, near) if order is None else [order]:
        plan = _plan(instance, near, candidate, largest, entries)
        if best is None or plan.complete:
            best = plan
        if plan.complete:
            entries = plan.entries
        # With tables this small, planning again would cost more than it could save.
        if best.complete and best.entries < 1000 * instance.n:
            break
    assert best is not None
    return best


def _plan(instance: Instance, near: list[list[int]], order: Iterable[int], largest: int, entries: int) -> Plan:
    """Estimate the tables along one order, and stop where a join or their total passes its limit."""
    needs = list(zip(instance.needs.outside.tolist(), instance.needs.inside.tolist(), strict=True))

    @cache
    def by_side(d: int, own_needs: tuple[int, int], counted: int) -> list[int]:
        """Count the states of a vertex of degree d outside the set and inside it, after so many of its edges."""
        return [min(counted, need) - max(0, need - d + counted) + 1 for need in own_needs if need <= d]

    def states(v: int, counted: int) -> int:
        return sum(by_side(len(near[v]), needs[v], counted))

    def partners(v: int, counted: int, scope: Scope) -> float:
        """Estimate how many states of v pair up with one in `scope`. They must agree on whether v is in the set."""
        if v not in scope:
            return states(v, counted)
        ours = by_side(len(near[v]), needs[v], scope[v])
        theirs = by_side(len(near[v]), needs[v], counted)
        return sum(map(mul, ours, theirs)) / sum(ours)

    plan = Plan(seconds_per_entry=_SECONDS_PER_ENTRY[instance.process])
    scopes: dict[int, Scope] = {}
    holders: dict[int, list[int]] = {}
    done = [False] * instance.n
    for v in order:
        done[v] = True
        waiting = [owner for owner in holders.pop(v, []) if owner in scopes]
        later = [u for u in near[v] if not done[u]]
        plan.steps.append((v, waiting, later))
        scope = {v: 0}
        size = 2
        waiting_scopes = [scopes.pop(owner) for owner in waiting]
        edge_scopes = [{v: 1, u: 1} for u in later]
        for other in waiting_scopes + edge_scopes:
            pairs = int(size * prod(partners(u, counted, scope) for u, counted in other.items()))
            for u, counted in other.items():
                scope[u] = scope.get(u, 0) + counted
            size = min(max(pairs, 2), prod(states(u, counted) for u, counted in scope.items()))
            plan.width = max(plan.width, len(scope) - 1)
            plan.largest = max(plan.largest, pairs)
            plan.entries += size
            if plan.largest > largest or plan.entries > entries:
                return plan
        del scope[v]
        scopes[v] = scope
        for u in scope:
            holders.setdefault(u, []).append(v)
    plan.complete = True
    return plan
