"""Vertex Cover → the irreversible problem, by putting a vertex on each edge.

The target's vertices are numbered in this order:

    V   the source's vertices, threshold 0
    E   a vertex on each source edge, threshold 1

A cover is a critical set. Conversely, a member of E can be traded for one of its edge's ends, so the optimum is the
same. The target is bipartite, and it is planar or subcubic if the source is.
"""

from collections.abc import Iterator
from functools import cached_property
from types import MappingProxyType

import numpy as np

from fcrit.arrays import Ints, Mask, pairs, spans
from fcrit.graph import Graph
from fcrit.process import Process
from fcrit.reductions.framework.claims import Claims, highest_degree, is_planar
from fcrit.reductions.framework.construction import Construction, constant_runs
from fcrit.reductions.framework.problems import VERTEX_COVER
from fcrit.reductions.framework.step import SizeMap
from fcrit.reductions.from_vertex_cover import refuse_loops


class IrreversibleCoverReduction(Construction):
    """The reduction that `vertex_cover` returns for the irreversible process, when it needs no other step."""

    name = "irreversible-vertex-cover"
    source_problem = VERTEX_COVER
    process = Process.IRREVERSIBLE
    claims = Claims(
        planar=is_planar,
        bipartite=True,
        max_degree=lambda graph: max(highest_degree(graph), 2),
        thresholds={0, 1},
        size=lambda graph, k: (graph.n + graph.m, 2 * graph.m, k),
        keeps_optimum=True,
    )
    role_meanings = MappingProxyType({"V": "source vertex", "E": "source edge"})
    source: Graph

    def __init__(self, source: Graph, k: int | None) -> None:
        refuse_loops(source)
        super().__init__(source, k, SizeMap(offset=0))
        self.set_size(source.n + source.m, 2 * source.m)

    def threshold_blocks(self) -> Iterator[Ints]:
        return constant_runs((self.source.n, 0), (self.source.m, 1))

    def edge_blocks(self) -> Iterator[Ints]:
        for span in spans(self.source.m, 2):
            yield pairs(self._source_edges[span], self.source.n + span[:, None])

    @cached_property
    def _source_edges(self) -> Ints:
        return self.source.sorted_edges()

    def role_at(self, position: int) -> str:
        names = self.source.names
        if position < self.source.n:
            return f"V[{names[position]}]"
        u, v = self._source_edges[position - self.source.n]
        return f"E[{names[u]},{names[v]}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        return np.r_[chosen, np.zeros(self.source.m, dtype=bool)]

    def extract_packed(self, state: Mask) -> Mask:
        cover = state[: self.source.n].copy()
        uncovered = self._source_edges[~cover[self._source_edges].any(axis=1)]
        cover[uncovered[:, 0]] = True
        return cover
