"""Making a failing instance smaller. Each pass offers simpler instances, and the passes run until none helps."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from fcrit.arrays import Ints
from fcrit.campaigns.fuzzing.samples import Solved, solved
from fcrit.graph import Graph
from fcrit.instance import Instance

Pass = Callable[[Instance], Iterator[Instance]]


def complexity(instance: Instance) -> tuple[int, ...]:
    """Order instances from simple to complex. Every accepted change lowers this, so shrinking ends."""
    return instance.n, instance.m, int(instance.thresholds.sum()), 0 if instance.budget is None else 1 + instance.budget


def shrunk(failing: Solved, still_fails: Callable[[Solved], bool], deadline: float) -> Solved:
    """Return the simplest instance found on which the solver fails in the same way, by the monotonic `deadline`."""
    tried = set()

    def simpler_failure(make_simpler: Pass) -> Solved | None:
        """Return the first of a pass's instances that fails."""
        for changed in make_simpler(failing.instance):
            if time.monotonic() > deadline:
                return None
            for candidate in _with_budgets(changed, failing):
                key = candidate.instance.digest, candidate.instance.budget
                if key not in tried and complexity(candidate.instance) < complexity(failing.instance):
                    tried.add(key)
                    if still_fails(candidate):
                        return candidate
        return None

    has_helped = True
    while has_helped:
        has_helped = False
        for make_simpler in _PASSES:
            while simpler := simpler_failure(make_simpler):
                failing = simpler
                has_helped = True
    return failing


def _with_budgets(changed: Instance, before: Solved) -> Iterator[Solved]:
    """Yield the instance with a budget that has moved along with the optimum, and with its own."""
    after = solved(changed)
    if changed.budget is not None and before.best is not None and after.best is not None:
        moved = max(changed.budget + len(after.best) - len(before.best), 0)
        yield after._replace(instance=changed.with_budget(moved))
    yield after


def _rebuilt(instance: Instance, edges: Ints, thresholds: Ints) -> Instance:
    """Make an instance with the same budget and process."""
    n = len(thresholds)
    graph = Graph(n, edges[edges[:, 0] != edges[:, 1]], range(1, n + 1))
    return Instance(graph, thresholds, instance.budget, instance.process)


def _without(instance: Instance, removed: Ints, edges: Ints) -> Iterator[Instance]:
    """Yield the instance without some vertices, and then with their neighbours' thresholds lowered to match."""
    is_kept = np.ones(instance.n, dtype=bool)
    is_kept[removed] = False
    kept_edges = (np.cumsum(is_kept) - 1)[edges[is_kept[edges].all(axis=1)]]
    smaller = _rebuilt(instance, kept_edges, instance.thresholds[is_kept])
    yield smaller
    yield _compensated(smaller, instance.graph.degrees[is_kept])


def _compensated(instance: Instance, degrees_before: Ints) -> Instance:
    """Lower each threshold by the neighbours that its vertex has lost, but not to 0."""
    lost = np.maximum(degrees_before - instance.graph.degrees, 0)
    lowered = np.maximum(instance.thresholds - lost, np.minimum(instance.thresholds, 1))
    return _rebuilt(instance, instance.graph.edges, lowered)


def _remove_vertices(instance: Instance) -> Iterator[Instance]:
    """Remove runs of vertices, from all of them down to one."""
    length = instance.n
    while length:
        for start in range(0, instance.n, length):
            yield from _without(instance, np.arange(start, min(start + length, instance.n)), instance.graph.edges)
        length //= 2


def _merge_vertices(instance: Instance) -> Iterator[Instance]:
    """Let a vertex take over the edges of another. In a large instance, only neighbours are merged."""
    edges = instance.graph.edges
    all_pairs = np.argwhere(~np.eye(instance.n, dtype=bool)) if instance.n <= 12 else edges
    for kept, merged in all_pairs.tolist():
        yield from _without(instance, np.array([merged]), np.where(edges == merged, kept, edges))


def _remove_edges(instance: Instance) -> Iterator[Instance]:
    """Remove runs of edges, from all of them down to one."""
    length = instance.m
    while length:
        for start in range(0, instance.m, length):
            edges = np.delete(instance.graph.edges, slice(start, start + length), axis=0)
            sparser = _rebuilt(instance, edges, instance.thresholds)
            yield sparser
            yield _compensated(sparser, instance.graph.degrees)
        length //= 2


def _lower_thresholds(instance: Instance) -> Iterator[Instance]:
    """Cap all thresholds just above the degrees, and then lower each one."""
    yield _rebuilt(instance, instance.graph.edges, np.minimum(instance.thresholds, instance.graph.degrees + 1))
    for vertex, threshold in enumerate(instance.thresholds.tolist()):
        for lower in sorted({1, threshold // 2, threshold * 7 // 8, threshold - 1}):
            if 0 < lower < threshold:
                thresholds = instance.thresholds.copy()
                thresholds[vertex] = lower
                yield _rebuilt(instance, instance.graph.edges, thresholds)


def _simplify_budget(instance: Instance) -> Iterator[Instance]:
    if instance.budget is not None:
        for budget in None, 0, instance.budget // 2, max(instance.budget - 1, 0):
            yield instance.with_budget(budget)


_PASSES: tuple[Pass, ...] = (_remove_vertices, _remove_edges, _merge_vertices, _lower_thresholds, _simplify_budget)
