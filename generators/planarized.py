"""A source with a certified cover, through the crossover gadgets and the paper's reduction: the class of Theorem 1."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.random import RandomState

from fcrit.errors import InputError, TooLargeError, option
from fcrit.generators import certificates
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.own_families import LastReduction, through_users
from fcrit.generators.sampling import disguised, through_gadgets, within
from fcrit.process import Process
from fcrit.reductions import VertexCoverReduction
from fcrit.reductions.framework.construction import chained
from fcrit.reductions.irreversible.from_vertex_cover import IrreversibleCoverReduction
from fcrit.reductions.planar.embedding import best_rotation
from fcrit.reductions.planar.planarization import MAX_CROSSINGS, drawn
from fcrit.reductions.records import to_record
from fcrit.reductions.steps.crossings import Crossings
from fcrit.reductions.steps.split import Split

# A gadget has degree 5, so splitting further would not pay.
_MAX_DEGREE = 5
_MAX_SIZE = 2_000
_WORK = 100_000


@dataclass(frozen=True)
class PlanarizedOptions(LastReduction):
    """The options of this family."""

    degree: float = setting(8.0, float, "D", "The source's mean degree.")


def planarized(
    size: int, random: RandomState, shuffle: bool, process: Process, options: PlanarizedOptions
) -> FamilyOutput:
    """Reduce a source of disjoint triangles and random edges between them.

    One vertex of each triangle is planted: no edge joins two of these, so all other vertices form a smallest cover.
    """
    if not 4 <= size <= _MAX_SIZE:
        raise InputError(f"planarized takes from 4 to {_MAX_SIZE:,} source vertices, not {size:,}")
    cliques = [list(range(first, min(first + 3, size))) for first in range(0, size, 3)]
    edges = [edge for clique in cliques for edge in combinations(clique, 2)]
    extra = max(round(size * within(options.degree, "the degree", 2) / 2) - len(edges), 0)
    apart = np.array([(u, v) for u, v in combinations(range(size), 2) if u // 3 != v // 3])
    planted_ends = (apart % 3 == 0).sum(axis=1)
    # A third of the vertices are planted, so they get a third of the ends, and degrees tell nothing.
    with_a_planted_end = 2 * extra // 3
    edges += random.permutation(apart[planted_ends == 1])[:with_a_planted_end].tolist()
    edges += random.permutation(apart[planted_ends == 0])[: extra - with_a_planted_end].tolist()
    source, names = numbered_graph(size, np.array(edges), random, shuffle)
    cover = names[np.arange(size) % 3 > 0].tolist()
    if options.reduction:
        return through_users(source, cover, random, shuffle, process, options)

    # No library may choose an embedding, since a seed's bytes would then hang on its release.
    drawing = drawn(source, _WORK, by_insertion_alone=True)
    if drawing is None:
        raise TooLargeError(
            f"the source has more than {MAX_CROSSINGS:,} crossings; lower " + option("size") + " or " + option("degree")
        )
    uncrossed = Crossings(source, None, drawing)
    if options.gadgets:
        chain = chained([uncrossed, *through_gadgets(uncrossed.target, options.gadgets, process).links])
    elif process == Process.IRREVERSIBLE:
        chain = chained([uncrossed, IrreversibleCoverReduction(uncrossed.target, None)])
    else:
        split = Split(uncrossed.target, None, _MAX_DEGREE, best_rotation(uncrossed.target))
        chain = chained([uncrossed, split, VertexCoverReduction(split.target, None)])
    reduction = disguised(chain, random, shuffle)
    parts = [names[clique].tolist() for clique in cliques]
    certificate = certificates.ThroughReduction(to_record(reduction), cliques=parts, cycles=[])
    return FamilyOutput(reduction.instance, reduction.lift(cover), certificate, reduction)


FAMILY = Family(
    "planarized",
    planarized,
    PlanarizedOptions,
    summary="Planar, bipartite and subcubic, through crossover gadgets; certified optimum.",
    size="source vertices",
    sizes=range(4, 61),
    shortcut="the length of the paths divides the budget less the forced vertices only in a YES",
)
