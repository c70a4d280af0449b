"""A planted set that meets the counting bound, in a regular graph with one threshold for all."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import pairs, whole
from fcrit.generators import certificates
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.sampling import check_edges, regular_edges, switched
from fcrit.instance import Instance
from fcrit.process import Process


@dataclass(frozen=True)
class TightOptions:
    """The options of this family."""

    threshold: int | str = setting(3, str, "C", "Of every vertex.", draws=(2, 3))
    degree: int | None = setting(None, float, "D", "Of every vertex.  [default: twice the threshold]")


def tight(size: int, random: RandomState, shuffle: bool, process: Process, options: TightOptions) -> FamilyOutput:
    """Plant a set S of c·n/(2c - 1) vertices, for the threshold c.

    Each member has exactly c - 1 neighbours outside, and each other vertex exactly c inside.

    The degree defaults to 2c. Both sides are filled up to it, so degrees tell nothing.
    """
    threshold = int(options.threshold) if str(options.threshold).isdecimal() else options.threshold
    degree = options.degree
    c = whole(threshold, "the threshold", least=2)
    d = 2 * c if degree is None else whole(degree, f"with threshold {c} the degree", least=c)
    # n = (2c - 1)·t. An even t gives both sides an even degree sum.
    half_t_for_size = round(size / (4 * c - 2))
    # Each side must also have more vertices than the degree inside it.
    least_half_t = max((d - c) // (2 * c - 2), (d - c + 1) // (2 * c)) + 1
    t = 2 * max(half_t_for_size, least_half_t)
    inside = c * t
    outside = (c - 1) * t
    check_edges((inside + outside) * d // 2)
    slots = np.arange(outside * c)
    edges = [
        switched(pairs(slots % inside, inside + slots // c), random, keep_sides=True),
        regular_edges(inside, d - c + 1, random),
        inside + regular_edges(outside, d - c, random),
    ]
    graph, names = numbered_graph(inside + outside, np.vstack(edges), random, shuffle)
    return FamilyOutput(Instance(graph, c), np.sort(names[:inside]).tolist(), certificates.Counting())


FAMILY = Family(
    "tight",
    tight,
    TightOptions,
    summary="A regular graph whose optimum is the counting bound; certified optimum.",
    size="vertices",
    sizes=range(6, 20_001),
    shortcut="only a NO has a budget below the counting bound",
    processes=(Process.REVERSIBLE,),
)
