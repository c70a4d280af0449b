"""Xu and Li's Model RB with f = degree, where the critical set number equals the vertex cover number."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import pairs, whole
from fcrit.errors import InputError, option
from fcrit.generators import certificates
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.sampling import check_edges, within
from fcrit.instance import Instance
from fcrit.process import Process

# Where random instances of tightness 1/4 turn from satisfiable to unsatisfiable.
_PHASE_TRANSITION = 0.8 / math.log(4 / 3)


@dataclass(frozen=True)
class ModelRbOptions:
    """The options of this family."""

    clique_size: int | None = setting(None, int, "D", "Vertices in each clique.  [default: size^0.8]")
    density: float = setting(1.0, float, "SCALE", "Of the number of constraints; 1 is the phase transition.")


def model_rb(size: int, random: RandomState, shuffle: bool, process: Process, options: ModelRbOptions) -> FamilyOutput:
    """Make `size` cliques of D = size^0.8 vertices, with one planted vertex each that no edge joins to another.

    `density` scales the number of constraints, with 1 at the phase transition.
    """
    clique_size = options.clique_size
    if size < 2 or (size < 4 and clique_size is None):
        raise InputError("model-rb needs at least 4 cliques, or at least 2 with " + option("clique_size"))
    d = round(size**0.8) if clique_size is None else whole(clique_size, "the clique size", least=3)
    constraints = round(within(options.density, "the density", 0, 100) * _PHASE_TRANSITION * size * math.log(size))
    check_edges(d * d * (size / 2 + constraints / 4))
    planted = random.randint(d, size=size, dtype=np.int64)
    firsts = d * np.arange(size)[:, None]
    lower_ends, upper_ends = np.triu_indices(d, 1)
    edges = [pairs(firsts + lower_ends, firsts + upper_ends)]
    for _ in range(constraints):
        # A constraint joins a quarter of the pairs between two cliques, but never their two planted vertices.
        a, step = random.randint([0, 1], size, dtype=np.int64)
        b = (a + step) % size
        combinations = random.permutation(d * d - 1)[: round(d * d / 4)]
        combinations[combinations >= planted[a] * d + planted[b]] += 1
        edges.append(pairs(a * d + combinations // d, b * d + combinations % d))
    graph, names = numbered_graph(size * d, np.vstack(edges), random, shuffle)
    cliques = names.reshape(size, d)
    cover = np.sort(cliques[np.arange(d) != planted[:, None]])
    certificate = certificates.Cover(cliques.tolist(), cycles=[])
    return FamilyOutput(Instance(graph, "degree", process=process), cover.tolist(), certificate)


FAMILY = Family(
    "model-rb",
    model_rb,
    ModelRbOptions,
    summary="Xu and Li's Model RB with f = degree; certified optimum.",
    size="cliques",
    sizes=range(4, 61),
    shortcut="the vertices less the budget divide the vertices only in a YES",
)
