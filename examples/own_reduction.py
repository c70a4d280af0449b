"""Vertex Cover to f-Critical Set in a few lines. Check it on every small graph with

fcrit validate own_reduction:reduce --source vertex-cover --max-vertices 5
"""

from collections.abc import Iterable
from typing import Any

from fcrit import Graph, Instance


class WithLeaves:
    """Each vertex gets a leaf that is forced into the set, and needs all its neighbours there or else must join.

    A member always has its leaf inside, so it stays. The critical sets are just the covers, with all the leaves.
    """

    def __init__(self, graph: Graph, k: int) -> None:
        self.graph = graph
        self.leaves = range(graph.n, 2 * graph.n)
        edges = [*graph.edges.tolist(), *enumerate(self.leaves)]
        thresholds = [*(graph.degrees + 1).tolist(), *[2] * graph.n]
        self.instance = Instance(Graph(2 * graph.n, edges), thresholds, budget=k + graph.n)

    def lift(self, cover: Iterable[Any]) -> list[int]:
        return [*map(self.graph.position, cover), *self.leaves]

    def extract(self, critical_set: Iterable[Any]) -> list[Any]:
        return [self.graph.names[v] for v in critical_set if v not in self.leaves]


def reduce(graph: Graph, k: int) -> WithLeaves:
    return WithLeaves(graph, k)
