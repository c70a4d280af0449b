"""Twin sources for the Clique reduction: one is (k-1)-colourable, the other has a k-clique, and few edges differ."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from fcrit import reductions
from fcrit.arrays import whole
from fcrit.errors import InputError, option
from fcrit.generators import certificates
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.sampling import check_edges, chosen, disguised, within
from fcrit.process import Process
from fcrit.reductions.records import to_record

Edge = tuple[int, int]


@dataclass(frozen=True)
class CliqueOptions:
    """The options of this family."""

    k: int = setting(4, int, "K", "The clique's size.", draws=(3,))
    answer: str = setting("yes", str, "yes|no", "Which twin.", draws=("yes", "no"))
    density: float = setting(0.5, float, "SHARE", "Of the differently coloured pairs, those that are edges.")


def clique_twins(
    size: int, random: RandomState, shuffle: bool, process: Process, options: CliqueOptions
) -> FamilyOutput:
    """Make one of the twins.

    Both hold the clique on 0..k-1 but for the edge between 0 and k-1, which share a colour.

    The YES twin has that edge and lacks another. `density` is the share of differently coloured pairs that are edges.
    """
    yes = chosen({"yes": True, "no": False}, options.answer, "answer")
    density = options.density
    k = whole(options.k, "k (twins of equal size need a triangle or more)", least=3)
    if size <= k:
        raise InputError(
            f"twins with k = {k} need a size of at least {k + 1}; raise " + option("size") + " or lower " + option("k")
        )
    check_edges(size * size * k * k)
    colours = np.arange(size) % (k - 1)
    planted = set(combinations(range(k), 2)) - {(0, k - 1)}
    allowed = [(u, v) for u, v in combinations(range(size), 2) if colours[u] != colours[v] and (u, v) not in planted]
    edge_count = round(within(density, "the density", 0, 1) * (len(allowed) + len(planted)))
    other_count = max(1, edge_count - len(planted))
    weights = _vertex_weights(size, k, density)
    lots = random.random_sample(len(allowed)) / weights[np.array(allowed)].prod(axis=1)
    others = [allowed[i] for i in np.argsort(lots, kind="stable")[:other_count]]
    if yes:
        others = _swapped(others, 0, k - 1, planted)

    source, names = numbered_graph(size, np.array(sorted(planted) + others), random, shuffle)
    reduction = disguised(reductions.clique(source, k, process=process), random, shuffle)
    if yes:
        certificate = certificates.ThroughReduction(to_record(reduction))
        return FamilyOutput(reduction.instance, reduction.lift(names[:k].tolist()), certificate, reduction)
    certificate = certificates.ThroughReduction(to_record(reduction), colours=colours[np.argsort(names)].tolist())
    return FamilyOutput(reduction.instance, None, certificate, reduction)


def _vertex_weights(size: int, k: int, density: float) -> NDArray[np.float64]:
    """Weigh each vertex's chance of a random edge. The planted ones get fewer, which evens out the degrees."""
    planted_surplus = (k - 2) * (1 - density)
    expected_others = density * (size - k) * (k - 2) / (k - 1)
    weights = np.ones(size)
    weights[:k] = max(1 - planted_surplus / max(expected_others, 1e-9), 0.05)
    return weights


def _swapped(others: list[Edge], a: int, b: int, planted: set[Edge]) -> list[Edge]:
    """Return the edges `others` with the edge ab added, and as many edges in all as before.

    If possible, two edges ac and bd are replaced by ab and cd, which keeps every degree. Otherwise ab replaces the
    first edge.
    """
    present = planted.union(others)
    for c in (v for u, v in others if u == a):
        for d in (v for u, v in others if u == b):
            closing = (min(c, d), max(c, d))
            if c != d and closing not in present:
                kept = [edge for edge in others if edge not in ((a, c), (b, d))]
                return [*kept, (a, b), closing]
    return [*others[1:], (a, b)]


FAMILY = Family(
    "clique",
    clique_twins,
    CliqueOptions,
    summary="Twins through the Clique reduction; certified yes or no.",
    size="source vertices",
    sizes=range(4, 21),
    shortcut="the source can be read off the instance, and only a YES has a triangle in it",
    has_twins=True,
)
