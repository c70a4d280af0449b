"""Clique → f-Critical Set on graphs of treewidth O(k²) (the paper's W[1]-hardness proof).

With q = 2n, M_i = n + i - 1 and N_i = q - M_i, the target's vertices are numbered in this order:

    U   a cycle U^r_i of q vertices for each r ≤ k and source vertex i, threshold k + 1
    Y   a cycle Y^{r,s}_{i,j} of 2q vertices for each r < s and each direction of each source edge, threshold 3
    X   the hubs u^r (threshold q), y^{r,s} (2q), and a^{r,s}, b^{r,s}, a^{s,r}, b^{s,r} for each r < s (q)
    W   k' vertices joined to all of X, threshold 1
    Z   k + 1 vertices joined to all of U, Y and W, threshold degree + 1

A critical set within the budget is Z, one cycle for each r and one for each r < s, and these spell out a clique.
"""

from collections.abc import Hashable, Iterator

import numpy as np

from fcrit.arrays import Computed, Ints, Mask, pairs, spans, whole
from fcrit.decomposition import TreeDecomposition
from fcrit.graph import Graph
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.clique_choices import CliqueChoices
from fcrit.reductions.framework.construction import constant_runs


def _papers_size(graph: Graph, k: int) -> tuple[int, int, int]:
    """Return the target's vertices, edges and budget, by the formulas of the manual."""
    q = 2 * graph.n
    couples = k * (k - 1) // 2
    u = k * graph.n * q
    y = 4 * couples * graph.m * q
    x = 5 * couples + k
    budget = k * k * q + k + 1
    edges = (k + 1) * u + 3 * y + budget * x + (k + 1) * (u + y + budget)
    return u + y + x + budget + k + 1, edges - k if graph.n == 1 else edges, budget


class CliqueReduction(CliqueChoices):
    """The paper's reduction from Clique, which shows f-Critical Set W[1]-hard for treewidth. `clique` returns it."""

    name = "clique"
    claims = Claims(size=_papers_size, treewidth_at_most=lambda graph, k: (5 * k * k - k) // 2 + 3)

    def __init__(self, source: Graph, k: int) -> None:
        k = whole(k, "k", least=1)
        q = 2 * source.n
        couples = k * (k - 1) // 2
        budget = k * k * q + k + 1
        super().__init__(source, k, size_map=None, budget=budget)

        u = k * source.n * q
        y = 4 * couples * source.m * q
        x = 5 * couples + k
        self._q = q
        self._first_y = u
        self._first_x = u + y
        self._first_hub = self._first_x + k + couples  # The paper's C holds the hubs a and b.
        self._first_w = u + y + x
        self._first_z = self._first_w + budget
        edges = (k + 1) * u + 3 * y + budget * x + (k + 1) * (u + y + budget)
        if source.n == 1:
            edges -= k  # A cycle of two vertices is one edge.
        self.set_size(self._first_z + k + 1, edges)

    def threshold_blocks(self) -> Iterator[Ints]:
        k = self.k
        q = self._q
        w = self._first_z - self._first_w
        return constant_runs(
            (self._first_y, k + 1),
            (self._first_x - self._first_y, 3),
            (k, q),
            (len(self._couples), 2 * q),
            (4 * len(self._couples), q),
            (w, 1),
            (k + 1, self._first_x + w + 1),
        )

    def edge_blocks(self) -> Iterator[Ints]:
        yield from self._vertex_choices()
        yield from self._edge_choices()
        x = np.arange(self._first_x, self._first_w)
        z = np.arange(self._first_z, self.n)
        for span in spans(self._first_z - self._first_w, len(x)):
            yield pairs(x, self._first_w + span[:, None])
            yield pairs(self._first_w + span[:, None], z)
        for span in spans(self._first_x, len(z)):
            yield pairs(span[:, None], z)

    def tree_decomposition(self) -> TreeDecomposition:
        # It is a path of bags that all hold X and Z.
        separator = (*self.names[self._first_x : self._first_w], *self.names[self._first_z :])

        def bag(index: int) -> tuple[Hashable, ...]:
            """Add to the separator a vertex outside it, the one before that on its cycle, and the cycle's first."""
            if index >= self._first_x:
                return (self.names[self._first_w + index - self._first_x], *separator)
            if index < self._first_y:
                place = index % self._q
            else:
                place = (index - self._first_y) % (2 * self._q)
            vertex = self.names[index]
            first = self.names[index - place]
            previous = self.names[index - 1] if place else vertex
            return (*dict.fromkeys([first, previous, vertex]), *separator)

        bags = self.n - len(separator)
        return TreeDecomposition(Computed(bags, bag), Computed(bags - 1, lambda index: (index, index + 1)))

    def _vertex_choices(self) -> Iterator[Ints]:
        """Yield the cycles of U, and their edges to the hubs."""
        n = self.source.n
        q = self._q
        for r in range(self.k):
            a_hubs = [self._a(r, s) for s in range(self.k) if s != r]
            for i in spans(n, q):
                cycles = (r * n + i[:, None]) * q + np.arange(q)
                yield _cycle_edges(cycles)
                yield pairs(cycles, self._first_x + r)
                meets_b = np.arange(q) >= n + i[:, None]
                yield from (pairs(cycles, a + meets_b) for a in a_hubs)

    def _edge_choices(self) -> Iterator[Ints]:
        """Yield the cycles of Y, and their edges to the hubs."""
        n = self.source.n
        q = self._q
        arcs = self._arcs
        for couple, (r, s) in enumerate(self._couples):
            for span in spans(len(arcs), 2 * q):
                cycles = self._first_y + (couple * len(arcs) + span[:, None]) * 2 * q + np.arange(2 * q)
                yield _cycle_edges(cycles)
                yield pairs(cycles, self._first_x + self.k + couple)
                # Around the cycle: N_i to a^{r,s}, M_i to b^{r,s}, M_j to b^{s,r}, N_j to a^{s,r}.
                i = arcs[span, :1]
                j = arcs[span, 1:]
                first_half_meets_b = np.arange(q) >= n - i
                second_half_meets_b = np.arange(q) < n + j
                hubs = np.hstack([self._a(r, s) + first_half_meets_b, self._a(s, r) + second_half_meets_b])
                yield pairs(cycles, hubs)

    def role_at(self, position: int) -> str:
        names = self.source.names
        q = self._q
        if position < self._first_y:
            cycle, place = divmod(position, q)
            r, i = divmod(cycle, self.source.n)
            return f"U^{r + 1}[{names[i]},{place + 1}]"
        if position < self._first_x:
            cycle, place = divmod(position - self._first_y, 2 * q)
            couple, arc = divmod(cycle, len(self._arcs))
            r, s = self._couples[couple]
            i, j = self._arcs[arc]
            return f"Y^{r + 1},{s + 1}[{names[i]},{names[j]},{place + 1}]"
        if position < self._first_x + self.k:
            return f"u^{position - self._first_x + 1}"
        if position < self._first_hub:
            r, s = self._couples[position - self._first_x - self.k]
            return f"y^{r + 1},{s + 1}"
        if position < self._first_w:
            return self._hub_role(position)
        if position < self._first_z:
            return f"W[{position - self._first_w + 1}]"
        return f"Z[{position - self._first_z + 1}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        members = np.flatnonzero(chosen)[: self.k]
        state = np.zeros(self.n, dtype=bool)
        state[self._first_z :] = True
        self._u_cycles(state)[np.arange(self.k), members] = True
        arcs = self._arcs_among(members)
        y_cycles = state[self._first_y : self._first_x].reshape(len(self._couples), len(self._arcs), 2 * self._q)
        y_cycles[np.arange(len(arcs)), arcs] = True
        return state

    def extract_packed(self, state: Mask) -> Mask:
        return np.logical_or.reduce(self._u_cycles(state)[:, :, 0])

    def _u_cycles(self, state: Mask) -> Mask:
        """View the states of U by choice r, source vertex i and place on the cycle."""
        return state[: self._first_y].reshape(self.k, self.source.n, self._q)


def _cycle_edges(cycles: Ints) -> Ints:
    """Return the edges of cycles that are given one to a row."""
    path = pairs(cycles[:, :-1], cycles[:, 1:])
    return path if cycles.shape[1] == 2 else np.vstack([path, pairs(cycles[:, 0], cycles[:, -1])])
