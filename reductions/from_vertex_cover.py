"""Planar Vertex Cover → f-Critical Set on planar subcubic bipartite graphs (the paper's Theorem 1).

With L = 2Δ - 1, the target's vertices are numbered in this order:

    P   a path v_1..v_L for each source vertex v, threshold 1
    F   a vertex for each source edge, joined to an odd position on the path of each end, threshold 2
    Q   a leaf on each path vertex that has no neighbour in F, threshold 2

Every critical set is F ∪ Q and the whole paths of a vertex cover.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Self

import numpy as np

from fcrit.arrays import Ints, Mask, edge_keys, pairs, ranks, spans, whole
from fcrit.errors import InputError, shown
from fcrit.graph import Graph
from fcrit.reductions.framework.construction import Construction, Size, constant_runs
from fcrit.reductions.framework.problems import check_cover
from fcrit.reductions.framework.step import Record
from fcrit.reductions.planar.embedding import best_rotation, planar_rotation, restored_rotation, rotation_record


def path_length(max_degree: int) -> int:
    return max(1, 2 * max_degree - 1)


def target_size(n: int, m: int, length: int) -> Size:
    return Size(2 * n * length - m, n * (2 * length - 1), None)


class VertexCoverReduction(Construction):
    """What `vertex_cover` returns when it needs no other step."""

    name = "vertex-cover"
    solution_noun = "vertex cover"
    source: Graph

    def __init__(
        self, source: Graph, k: int | None, rotation: Ints | None = None, allow_nonplanar: bool = False
    ) -> None:
        if source.loops.size:
            raise InputError(
                f"vertex {shown(source.names[source.loops[0]])} has a self-loop, which this construction cannot hold; "
                "reductions.vertex_cover adds the step that takes care of loops"
            )
        self.source, self.k = source, None if k is None else whole(k, "k")
        self._rotation, self._allow_nonplanar = rotation, allow_nonplanar
        self.path_length = path_length(int(source.degrees.max(initial=0)))
        self._first_f = source.n * self.path_length
        self._first_q = self._first_f + source.m
        budget = None if self.k is None else self.critical_size(self.k)
        super().__init__(target_size(source.n, source.m, self.path_length)._replace(budget=budget))

    def critical_size(self, cover_size: int) -> int:
        """The size of the critical set that stands for a cover of this size."""
        return self._first_f - self.source.m + cover_size * self.path_length

    def carried(self, size: int) -> int:
        return self.critical_size(size)

    def refuted(self, budget: int) -> int | None:
        return k if (k := (budget - self.critical_size(0)) // self.path_length) >= 0 else None

    @cached_property
    def rotation(self) -> Ints:
        """Each source vertex's neighbours in the order in which their edges meet its path."""
        if self._rotation is not None:
            return self._rotation
        if (rotation := (best_rotation if self._allow_nonplanar else planar_rotation)(self.source)) is None:
            raise InputError("the graph is not planar; pass allow_nonplanar=True, or see reductions.vertex_cover")
        return rotation

    def record(self) -> Record:
        return rotation_record(self.source, self.rotation)

    @classmethod
    def restored(cls, source: Graph, k: int | None, record: Record) -> Self:
        return cls(source, k, restored_rotation(source, record))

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
        check_cover(self.source, self.source.edges, chosen, self.k)

    def _lift(self, chosen: Mask) -> Mask:
        return np.r_[np.repeat(chosen, self.path_length), np.ones(self.n - self._first_f, dtype=bool)]

    def _extract(self, state: Mask) -> Mask:
        return state[: self._first_f : self.path_length]
