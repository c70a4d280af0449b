"""An f-Critical Set instance held in memory."""

from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np

from fcrit.arrays import BLOCK, Ints, frozen, whole
from fcrit.errors import count
from fcrit.graph import Graph
from fcrit.stream import Stream
from fcrit.thresholds import threshold_array


class Instance(Stream):
    """A graph, a threshold for each vertex and an optional budget; validated once and immutable.

    `graph` is a Graph, a networkx graph or an igraph graph. `thresholds` is a number, a rule such as "majority", a
    mapping from names, or a sequence in vertex order. Left out, it is the graph's `threshold` vertex attribute, and
    the budget then defaults to the graph's `budget` attribute.

    >>> path = Instance(Graph(3, [(0, 1), (1, 2)], names="abc"), [1, 2, 1])
    >>> path.is_critical("ab"), path.is_critical("ac")
    (True, False)
    """

    graph: Graph

    def __init__(self, graph: Any, thresholds: Any = None, budget: int | None = None) -> None:
        simple = Graph.of(graph)
        if thresholds is None:
            thresholds, own_budget = _attributes(graph)
            budget = own_budget if budget is None else budget
        vars(self).update(
            graph=simple,
            n=simple.n,
            m=simple.m,
            names=simple.names,
            thresholds=frozen(threshold_array(simple, thresholds)),
            budget=None if budget is None else whole(budget, "the budget"),
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("an Instance is immutable; with_budget gives a copy with another budget")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Instance)
            and (self.budget, self.names) == (other.budget, other.names)
            # Self-loops play no part in the process.
            and np.array_equal(self.graph.sorted_edges(), other.graph.sorted_edges())
            and np.array_equal(self.thresholds, other.thresholds)
        )

    def __hash__(self) -> int:
        return hash((self.graph, self.budget))

    def __repr__(self) -> str:
        return f"<Instance: {count(self.n, 'vertex')}, {count(self.m, 'edge')}, budget {self.budget}>"

    def with_budget(self, budget: int | None) -> "Instance":
        return Instance(self.graph, self.thresholds, budget)

    def edge_blocks(self) -> Iterator[Ints]:
        return (self.graph.edges[start : start + BLOCK] for start in range(0, self.m, BLOCK))

    def threshold_blocks(self) -> Iterator[Ints]:
        return (self.thresholds[start : start + BLOCK] for start in range(0, self.n, BLOCK))

    def to_networkx(self) -> Any:
        graph = self.graph.to_networkx()
        for name, threshold in zip(self.names, self.thresholds.tolist(), strict=True):
            graph.nodes[name]["threshold"] = threshold
        if self.budget is not None:
            graph.graph["budget"] = self.budget
        return graph

    def to_igraph(self) -> Any:
        graph = self.graph.to_igraph()
        graph.vs["threshold"] = self.thresholds.tolist()
        if self.budget is not None:
            graph["budget"] = self.budget
        return graph


def clamped_thresholds(instance: Instance) -> Ints:
    """The thresholds with each one above d(v)+1 lowered to that value, which acts the same."""
    return np.minimum(instance.thresholds, instance.graph.degrees + 1)


def _attributes(graph: Any) -> tuple[Any, Any]:
    if isinstance(graph, Graph):
        return {}, None
    if hasattr(graph, "vs"):
        thresholds = graph.vs["threshold"] if "threshold" in graph.vs.attributes() else {}
        return thresholds, graph["budget"] if "budget" in graph.attributes() else None
    return dict(graph.nodes(data="threshold")), graph.graph.get("budget")
