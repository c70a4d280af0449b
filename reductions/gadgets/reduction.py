"""A proved scheme as a reduction from Vertex Cover."""

from collections.abc import Iterator
from os import PathLike
from types import MappingProxyType
from typing import Self

import numpy as np

from fcrit.arrays import Ints, Mask
from fcrit.errors import InputError, SolutionError
from fcrit.graph import Graph
from fcrit.process import process_named
from fcrit.reductions.framework.claims import Claims, highest_degree, is_planar
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.problem import Record
from fcrit.reductions.framework.problems import VERTEX_COVER
from fcrit.reductions.framework.step import SizeMap
from fcrit.reductions.from_vertex_cover import refuse_loops
from fcrit.reductions.gadgets.checker import Theorem, checked
from fcrit.reductions.gadgets.files import read_scheme, scheme_from, scheme_record
from fcrit.reductions.gadgets.layout import Layout
from fcrit.reductions.gadgets.proving import prove
from fcrit.reductions.gadgets.scheme import SWAPPED, Scheme
from fcrit.reductions.gadgets.tables import Table
from fcrit.reductions.planar.embedding import best_rotation, restored_rotation, rotation_record

AnyScheme = Scheme | str | PathLike[str]


def proved_scheme(gadgets: AnyScheme) -> Theorem:
    """Return the theorem of a scheme, or of its file. One without a proof is refused."""
    try:
        return prove(gadgets if isinstance(gadgets, Scheme) else read_scheme(gadgets))
    except SolutionError as fault:
        raise InputError(f"{fault}; only a proved scheme can be used") from None


class GadgetReduction(Construction):
    """The target has a copy of a gadget for each vertex and each edge of the source."""

    name = "gadgets"
    source_problem = VERTEX_COVER
    role_meanings = MappingProxyType({"V": "in a vertex's gadget", "E": "in an edge's gadget"})
    source: Graph

    def __init__(self, source: Graph, k: int | None, theorem: Theorem, rotation: Ints | None = None) -> None:
        refuse_loops(source)
        scheme = self._scheme = theorem.scheme
        proof = self._proof = theorem.proof
        self._rotation = None
        if scheme.has_inner_order:
            self._rotation = best_rotation(source) if rotation is None else rotation
        self._layout = Layout(scheme, source, self._rotation)
        copies = np.bincount(self._layout.kinds[: source.n], minlength=max(proof.a) + 1).tolist()
        offset = sum(a * copies[degree] for degree, a in proof.a.items()) + proof.c * source.m
        super().__init__(source, k, SizeMap(int(offset), int(proof.b)))
        self.set_size(self._layout.n, self._layout.m)
        self.process = process_named(scheme.process)
        self.claims = _claims(theorem)

    def record(self) -> Record:
        embedding = {} if self._rotation is None else rotation_record(self.source, self._rotation)
        return {"scheme": scheme_record(self._scheme)} | embedding

    @classmethod
    def restored(cls, source: Graph, k: int | None, record: Record) -> Self:
        scheme = scheme_from(record["scheme"])
        if scheme.proof is None:
            raise InputError("its scheme has no proof; reduce again")
        try:
            theorem = checked(scheme)
        except SolutionError as fault:
            raise InputError(f"{fault}; reduce again") from None
        return cls(source, k, theorem, restored_rotation(source, record) if scheme.has_inner_order else None)

    def edge_blocks(self) -> Iterator[Ints]:
        return self._layout.edge_blocks()

    def threshold_blocks(self) -> Iterator[Ints]:
        return self._layout.threshold_blocks()

    def role_at(self, position: int) -> str:
        layout, names = self._layout, self.source.names
        copy = int(layout.starts.searchsorted(position, side="right")) - 1
        name = layout.gadgets[layout.kinds[copy]].graph.names[position - layout.starts[copy]]
        if copy < self.source.n:
            return f"V[{names[copy]},{name}]"
        u, v = layout.source_edges[copy - self.source.n]
        return f"E[{names[u]},{names[v]},{name}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        """Give each port the state that the cover calls for, and each copy a cheapest set for its ports' states."""
        layout, proof = self._layout, self._proof
        is_inside = chosen[layout.source_edges]
        at_ends = np.where(is_inside, np.where(is_inside[:, ::-1], proof.spare, proof.needed), proof.out)
        states = np.zeros((self.source.n, len(layout.gadgets)), dtype=np.int64)
        states[layout.source_edges, layout.ports()] = at_ends
        state = np.zeros(self.n, dtype=bool)
        for kind, gadget in enumerate(layout.gadgets):
            copies = np.flatnonzero(layout.kinds == kind)
            if not gadget.graph.n or not len(copies):
                continue
            own = states[copies, : len(gadget.ports)] if copies[0] < self.source.n else np.take(SWAPPED, at_ends)
            _, firsts, pattern_of = np.unique(
                own @ 4 ** np.arange(own.shape[1]), return_index=True, return_inverse=True
            )
            table = Table(gadget, self.process)
            sets = np.array([gadget.graph.mask(table.cheapest(pattern) or ()) for pattern in own[firsts].tolist()])
            state[layout.starts[copies, None] + np.arange(gadget.graph.n)] = sets[pattern_of]
        return state

    def extract_packed(self, state: Mask) -> Mask:
        """Take each vertex with a signal, and one end of each edge that is left."""
        layout = self._layout
        has_signal = np.isin(2 * state[layout.port_vertices] + state[layout.far_vertices], list(self._proof.signals))
        cover = np.zeros(self.source.n, dtype=bool)
        cover[layout.source_edges[has_signal]] = True
        uncovered = layout.source_edges[~cover[layout.source_edges].any(axis=1)]
        cover[uncovered[:, 0]] = True
        return cover


def _claims(theorem: Theorem) -> Claims:
    """State a theorem as the claims that `validate` checks."""
    scheme, proof = theorem.scheme, theorem.proof

    def size(graph: Graph, k: int | None) -> tuple[int, int, int | None]:
        """Add up the gadgets, one source vertex and edge at a time."""
        degrees = [min(degree, max(proof.a)) for degree in graph.degrees.tolist() if degree]
        copies = [scheme.vertex[degree] for degree in degrees] + ([scheme.edge] * graph.m if scheme.edge else [])
        edges = sum(gadget.graph.m for gadget in copies) + graph.m * (2 if scheme.edge else 1)
        budget = None if k is None else int(sum(map(proof.a.__getitem__, degrees)) + proof.c * graph.m + proof.b * k)
        return sum(gadget.graph.n for gadget in copies), edges, budget

    return Claims(
        only_for=lambda graph: all(map(scheme.serves, graph.degrees.tolist())),
        planar=theorem.planar and is_planar,
        bipartite=is_planar if theorem.bipartite == "if planar" else bool(theorem.bipartite),
        max_degree=lambda graph: max(*theorem.degrees, highest_degree(graph) * scheme.any_degree),
        thresholds=theorem.thresholds,
        size=size,
        keeps_optimum=True,
    )
