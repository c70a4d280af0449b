"""Planar sources through the Vertex Cover reduction, with a partition that bounds the cover from below."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import Ints, Mask
from fcrit.errors import InputError, option
from fcrit.generators import certificates, planar_sources
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.own_families import LastReduction, through_users
from fcrit.generators.sampling import check_edges, chosen, disguised, through_gadgets
from fcrit.graph import Graph
from fcrit.process import Process
from fcrit.reductions import Construction, VertexCoverReduction
from fcrit.reductions.irreversible.from_vertex_cover import IrreversibleCoverReduction
from fcrit.reductions.records import to_record

_SOURCES = {"triangulation": planar_sources.triangulation, "grid": planar_sources.grid, "cubic": planar_sources.cubic}


@dataclass(frozen=True)
class PlanarCoverOptions(LastReduction):
    """The options of this family."""

    source: str = setting("triangulation", str, "KIND", "triangulation, grid or cubic.", draws=tuple(_SOURCES))
    unplanted: bool = setting(False, bool, "", "Plant no cover; the answer is bounds.")


def planar_cover(
    size: int, random: RandomState, shuffle: bool, process: Process, options: PlanarCoverOptions
) -> FamilyOutput:
    """Reduce a random planar graph. Planting removes edges until a cover meets the partition's bound."""
    make = chosen(_SOURCES, options.source, "source")
    if size < 4:
        raise InputError(f"planar-cover needs at least 4 source vertices, not {size}")
    check_edges(size * (9 if options.source == "cubic" else 29))
    edges, faces = make(size, random)
    candidates = _in_random_order(faces, random) + _in_random_order(edges.tolist(), random)
    parts = _partition(size, candidates)
    if options.unplanted:
        outside = _greedy_independent_set(Graph(size, edges))
    else:
        edges, outside = _plant(size, edges, parts, random)

    graph, names = numbered_graph(size, edges, random, shuffle)
    if options.reduction:
        if options.unplanted:
            raise InputError("your reduction needs a known cover; leave out " + option("unplanted", True))
        return through_users(graph, names[~outside].tolist(), random, shuffle, process, options)
    reduction: Construction
    if options.gadgets:
        reduction = through_gadgets(graph, options.gadgets, process)
    elif process == Process.IRREVERSIBLE:
        reduction = IrreversibleCoverReduction(graph, None)
    else:
        reduction = VertexCoverReduction(graph, None)
    reduction = disguised(reduction, random, shuffle)
    certificate = certificates.ThroughReduction(
        to_record(reduction),
        cliques=[names[part].tolist() for part in parts if len(part) <= 3],
        cycles=[names[part].tolist() for part in parts if len(part) > 3],
    )
    return FamilyOutput(reduction.instance, reduction.lift(names[~outside].tolist()), certificate, reduction)


def _in_random_order(parts: list[list[int]], random: RandomState) -> list[list[int]]:
    return [parts[i] for i in random.permutation(len(parts)).tolist()]


def _partition(n: int, candidates: list[list[int]]) -> list[list[int]]:
    """Take each candidate that overlaps none before it, and then each vertex that is left over."""
    used: set[int] = set()
    parts = []
    for part in (*candidates, *([v] for v in range(n))):
        if used.isdisjoint(part):
            used.update(part)
            parts.append(part)
    return parts


def _plant(n: int, edges: Ints, parts: list[list[int]], random: RandomState) -> tuple[Ints, Mask]:
    """Pick a largest independent set in each part, and remove the edges between picks."""
    outside = np.zeros(n, dtype=bool)
    part_of = np.empty(n, dtype=np.int64)
    lots = random.random_sample(len(parts)).tolist()
    for number, part in enumerate(parts):
        start = int(lots[number] * len(part))
        every_other = [part[(start + 2 * i) % len(part)] for i in range(max(1, len(part) // 2))]
        outside[every_other] = True
        part_of[part] = number
    edges = edges[~outside[edges].all(axis=1)]
    # That lowered the picks' degrees, so remove edges inside the cover too until both sides have the same mean.
    degrees = np.bincount(edges.ravel(), minlength=n)
    surplus = round((degrees[~outside].sum() - degrees[outside].mean() * (~outside).sum()) / 2)
    is_inside_cover = ~outside[edges].any(axis=1)
    joins_two_parts = part_of[edges[:, 0]] != part_of[edges[:, 1]]
    removed = random.permutation(np.flatnonzero(is_inside_cover & joins_two_parts))[: max(surplus, 0)]
    return np.delete(edges, removed, axis=0), outside


def _greedy_independent_set(graph: Graph) -> Mask:
    """Take each vertex that has no neighbour taken yet, from the lowest degree up."""
    near = graph.neighbours()
    outside = np.zeros(graph.n, dtype=bool)
    for v in np.argsort(graph.degrees, kind="stable").tolist():
        outside[v] = not outside[near[v]].any()
    return outside


FAMILY = Family(
    "planar-cover",
    planar_cover,
    PlanarCoverOptions,
    summary="A planar graph through the Vertex Cover reduction; certified optimum.",
    size="source vertices",
    sizes=range(4, 3001),
    shortcut="the length of the paths divides the budget less the forced vertices only in a YES",
)
