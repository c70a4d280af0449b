"""One link of a chain of reductions, whatever it leads to."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np

from fcrit.arrays import Ints, Mask, whole
from fcrit.graph import Graph
from fcrit.vertices import Vertices, plain_name, restored_name

Record = dict[str, Any]


class Link(ABC):
    """Turns the question (`source`, `k`) into (`target`, `budget`). Solutions travel as masks."""

    name: str
    """What a map file calls it."""
    solution_noun: str
    target_noun: str
    """What solves the target. The next link must have that as its `solution_noun`."""
    source: Vertices
    k: int | None
    budget: int | None

    @property
    @abstractmethod
    def target(self) -> Any: ...

    def carried(self, size: int) -> int | None:
        """The size of the target's solution for one of this size; None if the target is built for one k alone."""
        return None

    def refuted(self, budget: int) -> int | None:
        """The k for which the source is a NO if the target has no solution within `budget`; None if there is none."""
        return self.k if self.budget is not None and budget >= self.budget else None

    def denial(self, k: int) -> str:
        return f"the source has no {self.solution_noun} of size at most {k:,}"

    def facts(self) -> Record:
        """What a user may want to know beyond the target's size."""
        return {}

    def record(self) -> Record:
        """What determines the target besides the source and k. Vertices are numbered from 1."""
        return {}

    @classmethod
    def restored(cls, source: Any, k: int | None, record: Record) -> Self:
        return cls(source, k)  # type: ignore[call-arg]

    def source_record(self) -> Record:
        assert isinstance(self.source, Graph)
        return graph_record(self.source, self.source.edges)

    @staticmethod
    def restored_source(record: Record) -> Any:
        n = whole(record["vertices"], "the number of vertices")
        names = range(1, n + 1) if record["names"] is None else map(restored_name, record["names"])
        return Graph(n, np.array(record["edges"]) - 1, names)

    @abstractmethod
    def _check_source(self, chosen: Mask) -> None:
        """Raise SolutionError unless `chosen` solves the source."""

    @abstractmethod
    def _lift(self, chosen: Mask) -> Mask: ...

    @abstractmethod
    def _extract(self, state: Mask) -> Mask:
        """A solution of the source, from any solution of the target."""


def graph_record(graph: Graph, edges: Ints) -> Record:
    names = None if graph.numbered else [plain_name(name) for name in graph.names]
    return {"vertices": graph.n, "names": names, "edges": (edges + 1).tolist()}
