"""A whole reduction for fcrit's own table. Copy it to reductions/, and add its class to the list in table.py.

Each source vertex gets a leaf that is forced into the set. It must then have all its neighbours in the set, or else
join. So the critical sets are the vertex covers together with all the leaves.
"""

from collections.abc import Iterator

import numpy as np

from fcrit.arrays import Ints, Mask, pairs
from fcrit.graph import Graph
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.problems import VERTEX_COVER
from fcrit.reductions.framework.step import SizeMap
from fcrit.reductions.from_vertex_cover import refuse_loops


class LeafReduction(Construction):
    """The source keeps its positions, and the leaves follow."""

    name = "leaves"
    source_problem = VERTEX_COVER
    command_help = "Vertex Cover, by a leaf on each vertex."

    def __init__(self, source: Graph, k: int | None) -> None:
        refuse_loops(source)
        super().__init__(source, k, SizeMap(offset=source.n))
        self._set_size(2 * source.n, source.m + source.n)

    def edge_blocks(self) -> Iterator[Ints]:
        vertices = np.arange(self.source.n)
        yield self.source.edges
        yield pairs(vertices, self.source.n + vertices)

    def threshold_blocks(self) -> Iterator[Ints]:
        yield self.source.degrees + 1
        yield np.full(self.source.n, 2)

    def _role(self, position: int) -> str:
        is_leaf, vertex = divmod(position, self.source.n)
        return f"{'L' if is_leaf else 'V'}[{self.source.names[vertex]}]"

    def _lift(self, chosen: Mask) -> Mask:
        return np.r_[chosen, np.ones(self.source.n, dtype=bool)]

    def _extract(self, state: Mask) -> Mask:
        return state[: self.source.n]
