"""The paper's FPT result for tw + m(f), as a dynamic programme where it cites Courcelle's theorem.

A table gives the least cost of each state of a bag's vertices. A vertex's state says whether it is in the set and how
many of its neighbours along the edges counted so far are. Counts stop at the vertex's need, and a count that can no
longer reach it is dropped. That leaves at most 2f + 1 states per vertex.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from fcrit.arrays import Ints, Mask, ranks
from fcrit.errors import TooLargeError, byte_size, option
from fcrit.instance import Instance
from fcrit.solvers.interface import Solver
from fcrit.solvers.paper.elimination import Plan, Scope, best_plan
from fcrit.solvers.search import Search

MAX_JOIN = 20_000_000
MAX_ENTRIES = 500_000_000


class _Table(NamedTuple):
    """The least cost of each state of some vertices."""

    scope: Scope
    states: bytes
    """One line per entry with 2·count + membership for each vertex of the scope. Bytes, so that it is a cache key."""
    cost: Ints
    origin: "_Origin"


class _Joined(NamedTuple):
    """Two tables that were joined, and for each entry of the result the pair of their entries that gave its cost."""

    left: "_Origin"
    left_entries: Ints
    right: "_Origin"
    right_entries: Ints


_Origin: TypeAlias = int | _Joined | None
"""Where a table came from, which is kept to find the set: a single vertex, a join, or None for an edge."""


class _Pairing(NamedTuple):
    """Which entries of two tables go together. This does not depend on their costs."""

    states: bytes
    """The states of the joined table."""
    lefts: Ints
    rights: Ints
    """With `lefts`, the pairs of entries, sorted by the state that they make."""
    starts: Ints
    """Where each state's pairs start."""
    numbers: Ints
    """The numbers of the pairs: 0, 1, and so on."""


_VERTEX_STATES = np.array([0, 1], dtype=np.int32).tobytes()
_VERTEX_COSTS = np.array([0, 1])
# Each end of an edge counts the other if that one is in the set.
_EDGE_STATES = np.array([[0, 0], [1, 2], [2, 1], [3, 3]], dtype=np.int32).tobytes()
_EDGE_COSTS = np.zeros(4, dtype=np.int64)


def search(instance: Instance, search: Search) -> None:
    """Find a smallest critical set, or refuse if the tables would not fit."""
    from fcrit.solvers.paper import trees

    if search.order is None and trees.is_forest(instance.graph):
        _settle(search, trees.smallest_set(instance))
        return
    plan = best_plan(instance, search.order, MAX_JOIN, MAX_ENTRIES)
    if not plan.complete:
        memory = byte_size(plan.memory)
        raise TooLargeError(
            f"the tables would not fit: after {len(plan.steps):,} of {instance.n:,} vertices the width is {plan.width} "
            f"and the estimate is already {memory}, with {plan.largest:,} entries in one join (limit {MAX_JOIN:,}) and "
            f"{plan.entries:,} in all (limit {MAX_ENTRIES:,}); "
            "give a narrower decomposition with " + option("decomposition") + ", or use auto"
        )
    follow(instance, plan, search)


def follow(instance: Instance, plan: Plan, search: Search) -> None:
    """Find a smallest critical set, by the plan's joins."""
    needs = instance.needs
    limits = list(zip(instance.graph.degrees.tolist(), needs.outside.tolist(), needs.inside.tolist(), strict=True))
    # Regular graphs repeat the same few joins; the cache is small when they are large.
    cache_size = max(1, MAX_JOIN // max(plan.largest, 1000))
    pairing = lru_cache(cache_size)(_pairing)
    tables: dict[int, _Table] = {}
    for v, waiting, later in plan.steps:
        table = _Table({v: 0}, _VERTEX_STATES, _VERTEX_COSTS, origin=v)
        others = [tables.pop(owner) for owner in waiting]
        others += [_Table({v: 1, u: 1}, _EDGE_STATES, _EDGE_COSTS, origin=None) for u in later]
        for other in others:
            table = _join(table, other, limits, pairing, forget=other is others[-1])
        tables[v] = table

    # An isolated vertex has no join, and is in the set if it needs anything. Every other table left has one entry.
    chosen = needs.outside > instance.graph.degrees
    stack = [(table.origin, 0) for table in tables.values() if not table.scope]
    while stack:
        origin, entry = stack.pop()
        if isinstance(origin, _Joined):
            stack.append((origin.left, origin.left_entries[entry]))
            stack.append((origin.right, origin.right_entries[entry]))
        elif origin is not None:
            chosen[origin] = entry
    _settle(search, chosen)


def _settle(search: Search, smallest: Mask) -> None:
    search.found(smallest)
    search.prove(int(smallest.sum()))


def _join(
    left: _Table, right: _Table, limits: list[tuple[int, int, int]], pairing: Callable[..., _Pairing], forget: bool
) -> _Table:
    """Add up the counts of two tables. `forget` drops the left one's first vertex, whose edges are all counted."""
    scope = left.scope.copy()
    for v, counted in right.scope.items():
        scope[v] = scope.get(v, 0) + counted
    columns = list(scope)
    places = tuple(map(columns.index, right.scope))
    touched = tuple((*limits[v], scope[v]) for v in right.scope)
    pairs = pairing(left.states, len(left.scope), right.states, places, touched, forget)
    pair_costs = left.cost[pairs.lefts] + right.cost[pairs.rights]
    # The pair's number rides in the low digits of its cost, so one minimum yields both.
    base = len(pairs.numbers)
    cost, winners = np.divmod(np.minimum.reduceat(pair_costs * base + pairs.numbers, pairs.starts), base)
    if forget:
        del scope[columns[0]]
    origin = _Joined(left.origin, pairs.lefts[winners], right.origin, pairs.rights[winners])
    return _Table(scope, pairs.states, cost, origin)


def _pairing(
    left_states: bytes,
    left_width: int,
    right_states: bytes,
    places: tuple[int, ...],
    touched: tuple[tuple[int, ...], ...],
    forget: bool,
) -> _Pairing:
    """Pair up the entries of two tables.

    For each vertex of the right table, `places` has its column in the result. `touched` has its degree, its needs
    outside and inside the set, and the number of its edges that are counted after the join.
    """
    left = np.frombuffer(left_states, dtype=np.int32).reshape(-1, left_width)
    right = np.frombuffer(right_states, dtype=np.int32).reshape(-1, len(places))
    where = np.array(places)
    is_shared = where < left_width
    lefts, rights = _agreeing_pairs(left[:, where[is_shared]] & 1, right[:, is_shared] & 1)

    states = np.zeros((len(lefts), left_width + np.count_nonzero(~is_shared)), dtype=np.int32)
    states[:, :left_width] = left[lefts]
    is_viable = np.ones(len(lefts), dtype=bool)
    for column, place in enumerate(places):
        degree, outside, inside, counted = touched[column]
        added = right[rights, column]
        membership = added & 1
        need = np.where(membership, inside, outside)
        count = np.minimum((states[:, place] >> 1) + (added >> 1), need)
        is_viable &= count + degree - counted >= need
        states[:, place] = 2 * count + membership
    if forget:
        states = states[:, 1:]
    states = states[is_viable]

    keys = _keys(states)
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    entry_type = np.min_scalar_type(max(len(left), len(right)))
    return _Pairing(
        states=states[order[starts]].tobytes(),
        lefts=lefts[is_viable][order].astype(entry_type),
        rights=rights[is_viable][order].astype(entry_type),
        starts=starts,
        numbers=np.arange(len(order)),
    )


def _agreeing_pairs(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Return all pairs of a line of `left` and an equal line of `right`, as two arrays of places."""
    left_keys, right_keys = np.split(_keys(np.vstack([left, right])), [len(left)])
    by_key = np.argsort(right_keys, kind="stable")
    first = np.searchsorted(right_keys[by_key], left_keys, "left")
    partners = np.searchsorted(right_keys[by_key], left_keys, "right") - first
    lefts = np.repeat(np.arange(len(left)), partners)
    return lefts, by_key[first[lefts] + ranks(partners)]


def _keys(states: Ints) -> Ints:
    """Return one number for each line, which is equal exactly for equal lines."""
    keys = np.zeros(len(states), dtype=np.int64)
    for column in states.T:
        if keys.max() >= 2**30:
            # Renumbering keeps the next product from overflowing.
            _, keys = np.unique(keys, return_inverse=True)
        keys = keys * (int(column.max()) + 1) + column
    return keys


SOLVER = Solver(
    name="treewidth",
    summary="Dynamic programming over a tree decomposition; for trees and narrow graphs.",
    search=search,
    libraries=("scipy.sparse.csgraph",),
    options=("decomposition",),
)
