"""Independent Set and Clique → Vertex Cover.

A set is independent exactly when the other vertices are a cover, and a clique exactly when it is independent in the
complement. So a solution of k vertices is a cover of n - k. No cover has a negative size, so for k > n the target gets
one more edge and the budget 0.
"""

import numpy as np

from fcrit.arrays import Ints, Mask, whole
from fcrit.graph import Graph
from fcrit.reductions.framework.problems import check_clique, check_independent
from fcrit.reductions.steps.step import Added, Step


class IndependentSetAsCover(Step):
    name = "independent-set"
    solution_noun = "independent set"

    def __init__(self, source: Graph, k: int | None) -> None:
        n, edges = source.n, self._conflicts(source)
        if k is not None and whole(k, "k") > n:
            names = [*source.names, Added("spare", "/1"), Added("spare", "/2")]
            super().__init__(source, k, Graph(n + 2, np.vstack([edges, [n, n + 1]]), names), shift=n + 1)
        else:
            super().__init__(source, k, Graph(n, edges, source.names), shift=n)

    @staticmethod
    def _conflicts(source: Graph) -> Ints:
        return source.edges_and_loops()

    def carried(self, size: int) -> int:
        return self.shift - size

    def refuted(self, budget: int) -> int | None:
        return self.shift - budget if budget <= self.shift else None

    def denial(self, k: int) -> str:
        return f"the source has no {self.solution_noun} of size {k:,}"

    def _check_source(self, chosen: Mask) -> None:
        check_independent(self.source, self.source.edges_and_loops(), chosen, self.k)

    def _lift(self, chosen: Mask) -> Mask:
        return ~chosen

    def _extract(self, state: Mask) -> Mask:
        return ~state[: self.source.n]


class CliqueAsCover(IndependentSetAsCover):
    name = "complement"
    solution_noun = "clique"

    @staticmethod
    def _conflicts(source: Graph) -> Ints:
        apart = ~np.tri(source.n, dtype=bool)
        apart[tuple(source.edges.T)] = False
        return np.argwhere(apart)

    def _check_source(self, chosen: Mask) -> None:
        check_clique(self.source, chosen, self.k)
