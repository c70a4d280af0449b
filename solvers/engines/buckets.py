"""The treewidth programme on a presolved model: variable by variable, add up the tables that hold it and minimise."""

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints
from fcrit.encoding.model import LinearModel
from fcrit.solvers.search import IMPOSSIBLE, Search

# Whole numbers are exact in float32 up to here, and infinity marks what a row forbids.
_MAX_COST = 2**24


class Order(NamedTuple):
    """An order in which to eliminate the variables."""

    variables: list[int]
    entries: int
    """Of all tables together."""


def narrow_order(model: LinearModel, width: int, entries: int) -> Order | None:
    """By least degree or least fill, if the tables then have at most `width` variables, and so many entries."""
    if np.diff(model.matrix.indptr).max() > width or model.cost.sum() >= _MAX_COST:
        return None
    order = _greedy_order(model, width, entries, lambda near, v: len(near[v]))
    if order is not None and order.entries < 1000 * len(model.cost):
        return order
    return _greedy_order(model, width, order.entries if order else entries, _fill) or order


def _fill(near: list[set[int]], v: int) -> int:
    """Count the pairs of neighbours that eliminating v would join, each twice."""
    return sum(len(near[v] - near[u]) - 1 for u in near[v])


def _greedy_order(
    model: LinearModel, width: int, most: int, rank: Callable[[list[set[int]], int], int]
) -> Order | None:
    """Eliminate the variable of lowest rank each time. None if a table or all tables grow too large."""
    near: list[set[int]] = [set() for _ in model.cost]
    for variables, _ in model.rows():
        for v in variables:
            near[v].update(u for u in variables if u != v)
    ranks = {v: rank(near, v) for v in range(len(near)) if len(near[v]) < width}
    heap = sorted((value, v) for v, value in ranks.items())
    order = []
    entries = 0
    while heap and entries <= most:
        value, v = heapq.heappop(heap)
        if ranks.get(v) == value:
            del ranks[v]
            order.append(v)
            entries += 2 << len(bag := near[v])
            for u in bag:
                near[u] |= bag
                near[u] -= {u, v}
                ranks.pop(u, None)
            for u in (u for u in bag if len(near[u]) < width):
                ranks[u] = rank(near, u)
                heapq.heappush(heap, (ranks[u], u))
    return Order(order, entries) if len(order) == len(near) and entries <= most else None


def run(model: LinearModel, search: Search, order: list[int]) -> None:
    """A table's axes are its variables, in the order in which they go."""
    n = len(order)
    place = np.argsort(order).tolist()
    buckets = [[([i], np.array([0, model.cost[v]], dtype=np.float32))] for i, v in enumerate(order)]
    for (variables, coefficients), need in zip(model.rows(), model.need.tolist(), strict=True):
        terms = sorted(zip((place[v] for v in variables), coefficients, strict=True))
        buckets[terms[0][0]].append(([i for i, _ in terms], _row_table([c for _, c in terms], need)))
    decisions = []
    total = 0.0
    for tables in buckets:
        scope = sorted({i for own, _ in tables for i in own})
        joined = np.zeros((), dtype=np.float32)
        for own, table in sorted(tables, key=lambda pair: len(pair[0])):
            joined = joined + table.reshape([1 + (i in own) for i in scope])
        tables.clear()
        decisions.append((scope[1:], np.packbits(joined[1] < joined[0], axis=None, bitorder="little")))
        if scope[1:]:
            buckets[scope[1]].append((scope[1:], np.minimum(joined[0], joined[1])))
        else:
            total += joined.min()
    if total == np.inf:
        return search.prove(IMPOSSIBLE)
    values = [0] * n
    for i, (later, is_one) in reversed(list(enumerate(decisions))):
        byte, bit = divmod(sum(values[j] << shift for shift, j in enumerate(reversed(later))), 8)
        values[i] = int(is_one[byte]) >> bit & 1
    search.found(np.array(values, dtype=bool)[place])
    search.prove(float(total))


def _row_table(coefficients: list[int], need: int) -> Ints:
    """Return a table over a row's variables, with 0 where the row holds and infinity where it does not."""
    sums = np.zeros((), dtype=np.int64)
    for coefficient in coefficients:
        sums = np.add.outer(sums, (0, coefficient))
    return np.where(sums >= need, np.float32(0), np.float32(np.inf))
