"""Planar Vertex Cover → f-Critical Set on planar subcubic bipartite graphs (the paper's Theorem 1).

With L = 2Δ - 1, the target's vertices are numbered in this order:

    P   a path v_1..v_L for each source vertex v, threshold 1
    F   a vertex for each source edge, joined to an odd position on the path of each end, threshold 2
    Q   a leaf on each path vertex that has no neighbour in F, threshold 2

Every critical set is F ∪ Q and the whole paths of a vertex cover.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from fcrit.arrays import Ints, Mask, edge_keys, pairs, ranks, spans, whole
from fcrit.errors import InputError, SolutionError, listed, shown
from fcrit.graph import Graph
from fcrit.reductions.base import Construction, Size, constant_runs
from fcrit.reductions.planar.embedding import adjacency_rotation, planar_rotation


def vertex_cover(
    graph: Any, k: int | None = None, *, allow_nonplanar: bool = False, drop_loops: bool = False
) -> "VertexCoverReduction":
    """Reduce "does `graph` have a vertex cover of at most k vertices?". Without k, the optimum carries over.

    >>> vertex_cover(Graph(4, [(0, 1), (1, 2), (0, 2), (2, 3)]), k=2).size
    Size(vertices=36, edges=36, budget=26)
    """
    reduction = unembedded(graph, k, allow_nonplanar, drop_loops)
    reduction.rotation  # noqa: B018  (refuses a non-planar source now, not on first use)
    return reduction


def unembedded(graph: Any, k: int | None, allow_nonplanar: bool, drop_loops: bool) -> "VertexCoverReduction":
    """The reduction with its planarity test put off until the edges are needed, for a size that comes at once."""
    source = Graph.of(graph)
    if source.loops.size and not drop_loops:
        raise InputError(
            f"self-loop at vertex {listed(source.names[v] for v in source.loops)}: a loop forces its vertex into every "
            "cover, which the reduction cannot express; pass --drop-loops (drop_loops=True) to reduce the graph without"
        )
    return VertexCoverReduction(source, k, allow_nonplanar=allow_nonplanar)


class VertexCoverReduction(Construction):
    """What `vertex_cover` returns."""

    name = "vertex-cover"
    solution_noun = "vertex cover"
    source: Graph

    def __init__(
        self, source: Graph, k: int | None, rotation: Ints | None = None, allow_nonplanar: bool = False
    ) -> None:
        self.source, self.k = source, None if k is None else whole(k, "k")
        self._rotation, self._allow_nonplanar = rotation, allow_nonplanar
        self.path_length = length = max(1, 2 * int(source.degrees.max(initial=0)) - 1)
        self._first_f = source.n * length
        self._first_q = self._first_f + source.m
        budget = None if self.k is None else self.critical_size(self.k)
        super().__init__(Size(2 * source.n * length - source.m, source.n * (2 * length - 1), budget))

    def critical_size(self, cover_size: int) -> int:
        """The size of the critical set that stands for a cover of this size."""
        return self._first_f - self.source.m + cover_size * self.path_length

    @cached_property
    def rotation(self) -> Ints:
        """Each source vertex's neighbours in the order in which their edges meet its path."""
        rotation = planar_rotation(self.source) if self._rotation is None else self._rotation
        if rotation is None and not self._allow_nonplanar:
            raise InputError(
                "the graph is not planar; pass --allow-nonplanar (allow_nonplanar=True) to reduce it all the same: "
                "the answer carries over, but the target is not planar"
            )
        return adjacency_rotation(self.source) if rotation is None else rotation

    def threshold_blocks(self) -> Iterator[Ints]:
        return constant_runs((self._first_f, 1), (self.n - self._first_f, 2))

    def edge_blocks(self) -> Iterator[Ints]:
        length, degrees = self.path_length, self.source.degrees
        owners = np.repeat(np.arange(self.source.n), degrees)
        edge_numbers = np.searchsorted(edge_keys(self._source_edges), edge_keys(pairs(owners, self.rotation)))
        attachments = pairs(owners * length + 2 * ranks(degrees), self._first_f + edge_numbers)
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

    def _role(self, position: int) -> str:
        names = self.source.names
        if position < self._first_f:
            v, place = divmod(position, self.path_length)
            return f"P[{names[v]},{place + 1}]"
        if position < self._first_q:
            u, v = self._source_edges[position - self._first_f]
            return f"F[{names[u]},{names[v]}]"
        v = int(self._first_leaves.searchsorted(position, side="right")) - 1
        leaf, degree = position - self._first_leaves[v], self.source.degrees[v]
        return f"Q[{names[v]},{2 * leaf + 2 if leaf < degree else degree + leaf + 1}]"

    def _check_source(self, chosen: Mask) -> None:
        for edge in self.source.edges[~chosen[self.source.edges].any(axis=1)][:1]:
            u, v = (shown(self.source.names[end]) for end in edge)
            raise SolutionError(f"the set is not a vertex cover: it misses the edge {u} - {v}")
        if self.k is not None and chosen.sum() > self.k:
            raise SolutionError(f"the cover is over the budget: it has {chosen.sum()} vertices and k is {self.k}")

    def _lift(self, chosen: Mask) -> Mask:
        return np.r_[np.repeat(chosen, self.path_length), np.ones(self.n - self._first_f, dtype=bool)]

    def _extract(self, state: Mask) -> Mask:
        return state[: self._first_f : self.path_length]
