"""What the steps share. By default a step takes a Vertex Cover question and adds `shift` to every cover."""

from collections.abc import Hashable
from typing import NamedTuple

from fcrit.arrays import Mask, whole
from fcrit.graph import Graph
from fcrit.reductions.framework.problems import check_cover
from fcrit.reductions.framework.step import Link, Record, graph_record


class Added(NamedTuple):
    """The name of a vertex that a step adds, as roles show it."""

    owner: Hashable
    tag: str

    def __str__(self) -> str:
        return f"{self.owner}{self.tag}"


class Step(Link):
    """The target is a graph held in memory, and the budget is that of its vertex cover."""

    solution_noun = target_noun = "vertex cover"
    source: Graph

    def __init__(self, source: Graph, k: int | None, target: Graph, shift: int) -> None:
        self.source, self._target, self.shift = source, target, shift
        self.k = None if k is None else whole(k, "k")
        self.budget = None if self.k is None else max(self.carried(self.k), 0)

    @property
    def target(self) -> Graph:
        return self._target

    def carried(self, size: int) -> int:
        return size + self.shift

    def refuted(self, budget: int) -> int | None:
        return budget - self.shift if budget >= self.shift else None

    def source_record(self) -> Record:
        return graph_record(self.source, self.source.edges_and_loops())

    def _check_source(self, chosen: Mask) -> None:
        check_cover(self.source, self.source.edges_and_loops(), chosen, self.k)
