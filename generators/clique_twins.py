"""Twin sources for the Clique reduction: one is (k-1)-colourable, the other has a k-clique, and few edges differ."""

from itertools import combinations

import numpy as np

from fcrit import reductions
from fcrit.arrays import whole
from fcrit.errors import InputError, option
from fcrit.generators.drafts import Draft, Family, Option, numbered_graph
from fcrit.generators.sampling import check_edges, chosen, disguised, within
from fcrit.process import Process
from fcrit.reductions.framework.records import to_record

Edge = tuple[int, int]


def clique_twins(
    size: int,
    random: np.random.RandomState,
    shuffle: bool,
    process: Process,
    *,
    k: int = 4,
    answer: str = "yes",
    density: float = 0.5,
) -> Draft:
    """Both twins hold the clique on 0..k-1 but for the edge between 0 and k-1, which share a colour.

    The YES twin has that edge and lacks another. `density` is the share of differently coloured pairs that are edges.
    """
    yes = chosen({"yes": True, "no": False}, answer, "answer")
    k = whole(k, "k (twins of equal size need a triangle or more)", least=3)
    if size <= k:
        raise InputError(
            f"twins with k = {k} need a size of at least {k + 1}; raise {option('size')} or lower {option('k')}"
        )
    check_edges(size * size * k * k)
    colours = np.arange(size) % (k - 1)
    planted = set(combinations(range(k), 2)) - {(0, k - 1)}
    allowed = [(u, v) for u, v in combinations(range(size), 2) if colours[u] != colours[v] and (u, v) not in planted]
    spare = max(1, round(within(density, "the density", 0, 1) * (len(allowed) + len(planted))) - len(planted))
    # The planted edges stand in for others at the same vertices, which evens out the degrees.
    share = np.ones(size)
    share[:k] = max(1 - (k - 2) * (1 - density) / max(density * (size - k) * (k - 2) / (k - 1), 1e-9), 0.05)
    lots = random.random_sample(len(allowed)) / share[np.array(allowed)].prod(axis=1)
    others = [allowed[i] for i in np.argsort(lots, kind="stable")[:spare]]
    edges = sorted(planted) + (_swapped(others, 0, k - 1, planted) if yes else others)

    source, names = numbered_graph(size, np.array(edges), random, shuffle)
    reduction = disguised(reductions.clique(source, k, process=process), random, shuffle)
    certificate = {"kind": "reduction", "map": to_record(reduction)}
    if not yes:
        certificate["colours"] = colours[np.argsort(names)].tolist()
    return Draft(reduction.instance, reduction.lift(names[:k].tolist()) if yes else None, certificate, reduction)


def _swapped(others: list[Edge], a: int, b: int, planted: set[Edge]) -> list[Edge]:
    """`others` with ab added: for ac and bd with cd if that is possible, as it keeps every degree, or for one edge."""
    present = planted.union(others)
    for c in (v for u, v in others if u == a):
        for d in (v for u, v in others if u == b):
            if c != d and (closing := (min(c, d), max(c, d))) not in present:
                return [edge for edge in others if edge not in ((a, c), (b, d))] + [(a, b), closing]
    return [*others[1:], (a, b)]


FAMILY = Family(
    "clique",
    clique_twins,
    "Twins through the Clique reduction; certified yes or no.",
    "source vertices",
    (
        Option("k", int, "K", "The clique's size."),
        Option("answer", str, "yes|no", "Which twin."),
        Option("density", float, "SHARE", "Of the differently coloured pairs, those that are edges."),
    ),
    sets_budget=True,
)
