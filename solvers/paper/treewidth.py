"""The paper's FPT result for tw + m(f), as a dynamic programme where it cites Courcelle's theorem.

A table gives the least cost of each state of a bag's vertices. A vertex's state says whether it is in the set and how
many of its neighbours along the edges counted so far are. Counts stop at the vertex's need, and a
count that can no longer reach it is dropped. That leaves at most 2f + 1 states per vertex.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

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
    origin: Any
    """For finding the set: a vertex, None for an edge, or (left origin, its entries, right origin, its entries)."""


def search(instance: Instance, search: Search) -> None:
    """Find a smallest critical set, or refuse if the tables would not fit."""
    from fcrit.solvers.paper import trees

    if search.order is None and trees.is_forest(instance.graph):
        return _settle(search, trees.smallest_set(instance))
    plan = best_plan(instance, search.order, MAX_JOIN, MAX_ENTRIES)
    if not plan.complete:
        memory = byte_size(plan.memory)
        raise TooLargeError(
            f"the tables would not fit: after {len(plan.steps):,} of {instance.n:,} vertices the width is {plan.width} "
            f"and the estimate is already {memory}, with {plan.largest:,} entries in one join (limit {MAX_JOIN:,}) and "
            f"{plan.entries:,} in all (limit {MAX_ENTRIES:,}); "
            f"give a narrower decomposition with {option('decomposition')}, or use auto"
        )
    follow(instance, plan, search)


def follow(instance: Instance, plan: Plan, search: Search) -> None:
    """Find a smallest critical set, by the plan's joins."""
    limits = list(zip(instance.graph.degrees.tolist(), *(need.tolist() for need in instance.needs), strict=True))
    # Regular graphs repeat the same few joins; the cache is small when they are large.
    pairing = lru_cache(max(1, MAX_JOIN // max(plan.largest, 1000)))(_pairing)
    alone, edge = (np.array(states, dtype=np.int32).tobytes() for states in ([0, 1], [[0, 0], [1, 2], [2, 1], [3, 3]]))
    own_cost = np.array([0, 1])
    no_cost = np.zeros(4, dtype=np.int64)
    tables: dict[int, _Table] = {}
    for v, waiting, later in plan.steps:
        table = _Table({v: 0}, alone, own_cost, v)
        others = [*map(tables.pop, waiting), *(_Table({v: 1, u: 1}, edge, no_cost, None) for u in later)]
        for other in others:
            table = _join(table, other, limits, pairing, forget=other is others[-1])
        tables[v] = table

    # An isolated vertex has no join, and is in the set if it needs anything. Every other table left has one entry.
    chosen = instance.needs.outside > instance.graph.degrees
    stack = [(table.origin, 0) for table in tables.values() if not table.scope]
    while stack:
        origin, entry = stack.pop()
        if isinstance(origin, int):
            chosen[origin] = entry
        elif origin:
            stack += (origin[0], origin[1][entry]), (origin[2], origin[3][entry])
    _settle(search, chosen)


def _settle(search: Search, smallest: Mask) -> None:
    search.found(smallest)
    search.prove(int(smallest.sum()))


def _join(
    left: _Table, right: _Table, limits: list[tuple[int, ...]], pairing: Callable[..., Any], forget: bool
) -> _Table:
    """Add up the counts of two tables. `forget` drops the left one's first vertex, whose edges are all counted."""
    scope = left.scope.copy()
    for v, counted in right.scope.items():
        scope[v] = scope.get(v, 0) + counted
    columns = list(scope)
    places = tuple(map(columns.index, right.scope))
    touched = tuple((*limits[v], scope[v]) for v in right.scope)
    states, lefts, rights, starts, numbers = pairing(
        left.states, len(left.scope), right.states, places, touched, forget
    )
    # The pair's number rides in the low digits of its cost, so one minimum yields both.
    cost, winners = np.divmod(
        np.minimum.reduceat((left.cost[lefts] + right.cost[rights]) * len(numbers) + numbers, starts), len(numbers)
    )
    if forget:
        del scope[columns[0]]
    return _Table(scope, states, cost, (left.origin, lefts[winners], right.origin, rights[winners]))


def _pairing(
    left_states: bytes,
    left_width: int,
    right_states: bytes,
    places: tuple[int, ...],
    touched: tuple[tuple[int, ...], ...],
    forget: bool,
) -> tuple[bytes, Ints, Ints, Ints, Ints]:
    """The joined states, the pairs of entries that make them sorted by state, and where each state's pairs start."""
    left = np.frombuffer(left_states, dtype=np.int32).reshape(-1, left_width)
    right = np.frombuffer(right_states, dtype=np.int32).reshape(-1, len(places))
    where = np.array(places)
    shared = where < left_width
    left_keys, right_keys = np.split(_keys(np.vstack([left[:, where[shared]], right[:, shared]]) & 1), [len(left)])
    by_key = np.argsort(right_keys, kind="stable")
    first, last = (np.searchsorted(right_keys[by_key], left_keys, side) for side in ("left", "right"))
    lefts = np.repeat(np.arange(len(left)), last - first)
    rights = by_key[first[lefts] + ranks(last - first)]

    states = np.zeros((len(lefts), left_width + int((~shared).sum())), dtype=np.int32)
    states[:, :left_width] = left[lefts]
    alive = np.ones(len(lefts), dtype=bool)
    for column, (place, (d, outside, inside, counted)) in enumerate(zip(places, touched, strict=True)):
        added = right[rights, column]
        need = np.where(added & 1, inside, outside)
        count = np.minimum((states[:, place] >> 1) + (added >> 1), need)
        alive &= count + d - counted >= need
        states[:, place] = 2 * count + (added & 1)
    states = states[alive, int(forget) :]
    keys = _keys(states)
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    small = np.min_scalar_type(max(len(left), len(right)))
    lefts, rights = (entries[alive][order].astype(small) for entries in (lefts, rights))
    return states[order[starts]].tobytes(), lefts, rights, starts, np.arange(len(order))


def _keys(states: Ints) -> Ints:
    """One number per line, equal for equal lines."""
    keys = np.zeros(len(states), dtype=np.int64)
    for column in states.T:
        if keys.max() >= 2**30:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (int(column.max()) + 1) + column
    return keys


SOLVER = Solver(
    name="treewidth",
    summary="Dynamic programming over a tree decomposition; for trees and narrow graphs.",
    search=search,
    libraries=("scipy.sparse.csgraph",),
    options=("decomposition",),
)
