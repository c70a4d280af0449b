"""Planar Vertex Cover → f-Critical Set on planar subcubic bipartite graphs (the paper's Theorem 1).

With L = 2Δ - 1, the target's vertices are numbered in this order:

    P   a path v_1..v_L for each source vertex v, threshold 1
    F   a vertex for each source edge, joined to an odd position on the path of each end, threshold 2
    Q   a leaf on each path vertex that has no neighbour in F, threshold 2

Every critical set is F ∪ Q and the whole paths of a vertex cover.
"""

from collections.abc import Iterator
from functools import cached_property
from types import MappingProxyType
from typing import Self

import numpy as np

from fcrit.arrays import Ints, Mask, pairs, ranks, spans
from fcrit.errors import InputError, shown
from fcrit.graph import Graph
from fcrit.reductions.framework.claims import Claims, highest_degree, is_planar
from fcrit.reductions.framework.construction import Construction, Size, constant_runs
from fcrit.reductions.framework.problem import Record
from fcrit.reductions.framework.problems import VERTEX_COVER
from fcrit.reductions.framework.step import SizeMap
from fcrit.reductions.planar.embedding import (
    best_rotation,
    edge_numbers,
    restored_rotation,
    rotation_record,
)


def path_length(max_degree: int) -> int:
    """Return L, the number of vertices on each source vertex's path."""
    return max(1, 2 * max_degree - 1)


def target_size(n: int, m: int, length: int) -> Size:
    """Return the target's size for a source with n vertices and m edges."""
    return Size(2 * n * length - m, n * (2 * length - 1), None)


def refuse_loops(source: Graph) -> None:
    """Raise InputError if the graph has a self-loop, which a construction would silently lose."""
    if source.loops.size:
        raise InputError(
            f"vertex {shown(source.names[source.loops[0]])} has a self-loop, which this construction cannot hold; "
            "reductions.vertex_cover adds the step that takes care of loops"
        )


def _papers_size(graph: Graph, k: int | None) -> tuple[int, int, int | None]:
    length = max(2 * highest_degree(graph) - 1, 1)
    budget = None if k is None else graph.n * length - graph.m + k * length
    return 2 * graph.n * length - graph.m, graph.n * (2 * length - 1), budget


class VertexCoverReduction(Construction):
    """The paper's reduction from Vertex Cover (Theorem 1). `vertex_cover` returns it when no other step is needed.

    Without k, the target has no budget and the optimum carries over. `rotation` has each vertex's neighbours in cyclic
    order, joined into one array; the default is a planar embedding if there is one.
    """

    name = "vertex-cover"
    source_problem = VERTEX_COVER
    role_meanings = MappingProxyType({"P": "on a path", "F": "an edge", "Q": "a leaf"})
    claims = Claims(
        planar=is_planar, bipartite=True, max_degree=3, thresholds={1, 2}, size=_papers_size, keeps_optimum=True
    )
    source: Graph

    def __init__(self, source: Graph, k: int | None, rotation: Ints | None = None) -> None:
        refuse_loops(source)
        self.path_length = path_length(int(source.degrees.max(initial=0)))
        self._first_f = source.n * self.path_length
        self._first_q = self._first_f + source.m
        self._rotation = rotation
        # Every critical set holds F and Q, which together are as many as the paths' vertices less the source's edges.
        super().__init__(source, k, SizeMap(offset=self._first_f - source.m, scale=self.path_length))
        vertices, edges, _ = target_size(source.n, source.m, self.path_length)
        self.set_size(vertices, edges)

    @cached_property
    def rotation(self) -> Ints:
        """Each source vertex's neighbours in the order in which their edges meet its path."""
        return best_rotation(self.source) if self._rotation is None else self._rotation

    def record(self) -> Record:
        return rotation_record(self.source, self.rotation)

    @classmethod
    def restored(cls, source: Graph, k: int | None, record: Record) -> Self:
        return cls(source, k, restored_rotation(source, record))

    def threshold_blocks(self) -> Iterator[Ints]:
        return constant_runs((self._first_f, 1), (self.n - self._first_f, 2))

    def edge_blocks(self) -> Iterator[Ints]:
        length = self.path_length
        degrees = self.source.degrees
        owners = np.repeat(np.arange(self.source.n), degrees)
        numbers = edge_numbers(self._source_edges, owners, self.rotation)
        attachments = pairs(owners * length + 2 * ranks(degrees), self._first_f + numbers)
        for span in spans(len(attachments)):
            yield attachments[span]
        places = np.arange(length)
        for vertices in spans(self.source.n, length):
            paths = vertices[:, None] * length + places
            yield pairs(paths[:, :-1], paths[:, 1:])
            bare = paths[(places % 2 == 1) | (places >= 2 * degrees[vertices, None])]
            yield pairs(bare, self._first_leaves[vertices[0]] + np.arange(len(bare)))

    @cached_property
    def _source_edges(self) -> Ints:
        return self.source.sorted_edges()

    @cached_property
    def _first_leaves(self) -> Ints:
        leaves = self.path_length - self.source.degrees
        return self._first_q + np.cumsum(leaves) - leaves

    def role_at(self, position: int) -> str:
        names = self.source.names
        if position < self._first_f:
            v, place = divmod(position, self.path_length)
            return f"P[{names[v]},{place + 1}]"
        if position < self._first_q:
            u, v = self._source_edges[position - self._first_f]
            return f"F[{names[u]},{names[v]}]"
        v = int(self._first_leaves.searchsorted(position, side="right")) - 1
        leaf = position - self._first_leaves[v]
        degree = self.source.degrees[v]
        # The first leaves lie between the vertices that meet F, and the others fill the rest of the path.
        place = 2 * leaf + 1 if leaf < degree else degree + leaf
        return f"Q[{names[v]},{place + 1}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        return np.r_[np.repeat(chosen, self.path_length), np.ones(self.n - self._first_f, dtype=bool)]

    def extract_packed(self, state: Mask) -> Mask:
        return state[: self._first_f : self.path_length]
