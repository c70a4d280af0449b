"""The rules of Vertex Cover, for the parts of a model that are one. They keep the optimum, not every solution."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

from fcrit.arrays import Ints, Mask
from fcrit.encoding.model import LinearModel
from fcrit.solvers.presolve.parts import part_labels
from fcrit.solvers.presolve.rows import Rows, only, with_at_least
from fcrit.solvers.presolve.state import Presolved, Refuted

# The rules work on Python's sets, and seldom apply where degrees are high.
_MAX_EDGES, _MAX_DEGREE = 2_000_000, 30


class CoverGraph:
    def __init__(self, edges: Ints) -> None:
        self.near: dict[int, set[int]] = {v: set() for v in np.unique(edges).tolist()}
        for u, v in edges.tolist():
            self.near[u].add(v)
            self.near[v].add(u)
        self.taken: list[int] = []
        self.folds: list[tuple[int, int, int]] = []
        self._pending = set(self.near)

    def reduce(self) -> None:
        while self._pending:
            while self._pending:
                if (v := self._pending.pop()) in self.near and len(self.near[v]) <= _MAX_DEGREE:
                    _ = self.take_dominators(v) or self.fold(v)
            _ = self.take_unconfined() or self.take_what_the_lp_takes()

    def take_dominators(self, v: int) -> bool:
        """A neighbour that is next to all of v's other neighbours is at least as good as v."""
        own = self.near[v]
        if (u := next((u for u in own if len(own - self.near[u]) == 1), None)) is not None:
            self._take(u)
        return u is not None

    def fold(self, v: int) -> bool:
        """A vertex with two neighbours that are apart merges with them. If the merged one is out, v is in."""
        if len(self.near[v]) != 2:
            return False
        kept, merged = sorted(self.near[v], key=lambda u: -len(self.near[u]))
        if merged in self.near[kept]:
            return False
        self._remove(v)
        for u in self._remove(merged):
            self.near[u].add(kept)
            self.near[kept].add(u)
        self.folds.append((v, kept, merged))
        return True

    def take_unconfined(self) -> bool:
        """Xiao and Nagamochi's rule: follow what must be outside the cover with v, until one of those is dominated."""
        before = len(self.taken)
        for v in [v for v, own in self.near.items() if len(own) <= _MAX_DEGREE]:
            outside, border = {v}, set(self.near[v])
            while len(outside) <= _MAX_DEGREE:
                escapes = (self.near[u] - border - outside for u in border if len(self.near[u] & outside) == 1)
                fewest = min(escapes, key=len, default=None)
                if fewest is not None and not fewest:
                    self._take(v)
                if fewest is None or len(fewest) != 1:
                    break
                outside |= fewest
                border |= self.near[fewest.pop()]
        return len(self.taken) > before

    def take_what_the_lp_takes(self) -> bool:
        """Nemhauser and Trotter. A largest matching of the graph's double solves the LP, by König's theorem."""
        if not len(edges := self.edges()):
            return False
        n, (tails, heads) = int(edges.max()) + 1, np.r_[edges, edges[:, ::-1]].T
        double = sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(n, n))
        partner = maximum_bipartite_matching(double, perm_type="row")
        unmatched = np.setdiff1d(np.arange(n), partner)
        steps = np.r_[tails, np.full(len(unmatched), n)], np.r_[partner[heads] % (n + 1), unmatched]
        alternating = sparse.csr_array((np.ones(len(steps[0])), steps), shape=(n + 1, n + 1))
        reached = breadth_first_order(alternating, n, return_predecessors=False)[1:]
        ones = np.setdiff1d(heads[np.isin(tails, reached)], reached)
        for v in ones.tolist():
            self._take(v)
        return len(ones) > 0

    def edges(self) -> Ints:
        return np.array([(u, v) for u, own in self.near.items() for v in own if u < v], dtype=np.int64).reshape(-1, 2)

    def _take(self, v: int) -> None:
        self._remove(v)
        self.taken.append(v)

    def _remove(self, v: int) -> set[int]:
        own = self.near.pop(v)
        for u in own:
            self.near[u].remove(v)
        self._pending |= own
        return own


def with_covers_reduced(model: LinearModel) -> Presolved:
    rows = Rows(model)
    is_edge = _rows_of_covers(rows)
    if not 0 < is_edge.sum() <= _MAX_EDGES:
        return Presolved(model, lambda chosen: chosen)
    graph = CoverGraph(rows.variables[is_edge[rows.row]].reshape(-1, 2))
    graph.reduce()
    taken, folds, edges = graph.taken, graph.folds, graph.edges()
    spent = int(model.cost[taken].sum() + model.cost[[v for v, _, _ in folds]].sum())
    if model.budget is not None and spent > model.budget:
        raise Refuted
    smaller = with_at_least(only(model, ~is_edge), 2 * edges.ravel(), np.full(len(edges), 2), 1)
    left = np.unique(smaller.matrix.indices)
    budget = None if model.budget is None else model.budget - spent

    def expand(chosen: Mask) -> Mask:
        state = np.zeros(len(model.cost), dtype=bool)
        state[left], state[taken] = chosen, True
        for v, kept, merged in reversed(folds):
            state[v], state[merged] = not state[kept], state[kept]
        return state

    smaller = replace(smaller, matrix=smaller.matrix[:, left], cost=model.cost[left], budget=budget)
    return Presolved(smaller, expand, spent)


def _rows_of_covers(rows: Rows) -> Mask:
    """The rows of those parts in which each row asks for one of two variables that cost the same."""
    costs = rows.model.cost[rows.variables]
    same_cost = rows.reduce(np.minimum, costs) == rows.reduce(np.maximum, costs)
    is_edge = rows.is_clause & rows.is_positive & (rows.lengths == 2) & same_cost
    if not is_edge.any():
        return is_edge
    part = part_labels(rows.model)[0]
    return ~np.isin(part, part[~is_edge])
