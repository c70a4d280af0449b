"""Classic random graphs with a threshold rule. Their answers are bounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import Ints, Mask, whole
from fcrit.errors import InputError, option
from fcrit.generators import certificates
from fcrit.generators.interface import Family, FamilyOutput, numbered_graph, setting
from fcrit.generators.sampling import check_edges, child_seed, chosen, regular_edges, within
from fcrit.instance import Instance
from fcrit.process import Process, never_settling
from fcrit.thresholds import threshold_array


@dataclass(frozen=True)
class RandomOptions:
    """The options of this family."""

    model: str = setting(
        "regular", str, "KIND", "regular, gnp, geometric, preferential, tree or treewidth.", draws=("regular", "gnp")
    )
    degree: float | None = setting(None, float, "D", "The mean degree.  [default: 6]")
    width: int | None = setting(None, int, "W", "The bound of the model treewidth.  [default: 3]")
    threshold: str | int = setting("majority", str, "RULE", "A number, or a rule as for convert.")


def random_instance(
    size: int, random: RandomState, shuffle: bool, process: Process, options: RandomOptions
) -> FamilyOutput:
    """Draw a graph. `degree` (default 6) is the mean degree, and `width` (default 3) bounds the model "treewidth"."""
    model, degree, width = options.model, options.degree, options.width
    make, own_option = chosen(_MODELS, model, "model")
    for name, value in ("degree", degree), ("width", width):
        if value is not None and name != own_option:
            raise InputError(f"the model {model} takes no " + option(name))
    if own_option == "degree":
        if degree is None:
            degree = min(6, size - 1)
        amount = within(degree, f"on {size} vertices the degree", 0, size - 1)
    else:
        amount = whole(3 if width is None else width, "the width", least=1)
    check_edges(size * amount / 2)
    graph, _ = numbered_graph(size, make(size, amount, random), random, shuffle)
    instance = Instance(graph, threshold_array(graph, options.threshold, child_seed(random)), process=process)
    if never_settling(process, instance.thresholds).any():
        return FamilyOutput(instance, None, certificates.Counting())
    return FamilyOutput(instance, instance.named(_greedy_set(instance)), certificates.Counting())


def _greedy_set(instance: Instance) -> Mask:
    """Start from all vertices, and drop each that the rows can spare, the lowest degrees first."""
    from fcrit.encoding.model import linear_model

    model = linear_model(instance)
    # The matrix is symmetric, so each row is also a column.
    slack = (model.matrix.sum(axis=1) - model.need).tolist()
    columns = model.rows()
    chosen = np.ones(instance.n, dtype=bool)
    for v in np.argsort(instance.graph.degrees, kind="stable").tolist():
        terms = list(zip(*columns[v], strict=True))
        if all(slack[row] >= coefficient for row, coefficient in terms):
            chosen[v] = False
            for row, coefficient in terms:
                slack[row] -= coefficient
    return chosen


def _regular(n: int, degree: float, random: RandomState) -> Ints:
    if n * whole(degree, "the degree of a regular graph") % 2:
        raise InputError(
            f"no graph on {n} vertices is {degree:g}-regular; make "
            + option("size")
            + " or "
            + option("degree")
            + " even"
        )
    return regular_edges(n, int(degree), random)


def _gnp(n: int, degree: float, random: RandomState) -> Ints:
    return _from_networkx("fast_gnp_random_graph", random, n, degree / max(n - 1, 1))


def _geometric(n: int, degree: float, random: RandomState) -> Ints:
    return _from_networkx("random_geometric_graph", random, n, math.sqrt(degree / (math.pi * n)))


def _preferential(n: int, degree: float, random: RandomState) -> Ints:
    if degree < 2:
        raise InputError("preferential attachment needs a size of at least 3 and a degree of at least 2")
    return _from_networkx("barabasi_albert_graph", random, n, round(degree / 2))


def _tree(n: int, _: float, random: RandomState) -> Ints:
    return _from_networkx("random_labeled_tree", random, n)


def _partial_k_tree(n: int, width: float, random: RandomState) -> Ints:
    """Join each vertex to a clique of a random k-tree, by one edge for sure and by each other with probability 3/4."""
    cliques: list[list[int]] = [[0]]
    edges = []
    for v in range(1, n):
        bag = cliques[-1] if v <= width else cliques[random.randint(int(width), v, dtype=np.int64)]
        base = [bag[i] for i in random.permutation(len(bag))[: int(width)]]
        edges += [(u, v) for u in base if u == base[0] or random.random_sample() < 0.75]
        cliques.append([*base, v])
    return np.array(edges, dtype=np.int64).reshape(-1, 2)


def _from_networkx(generator: str, random: RandomState, *arguments: float) -> Ints:
    """Return the sorted edges from networkx's generator of this name."""
    import networkx as nx

    graph = getattr(nx, generator)(*arguments, seed=child_seed(random))
    return np.array(sorted(map(sorted, graph.edges)), dtype=np.int64).reshape(-1, 2)


# For each model, its function and the option that it takes.
_MODELS: dict[str, tuple[Callable[[int, float, RandomState], Ints], str | None]] = {
    "regular": (_regular, "degree"),
    "gnp": (_gnp, "degree"),
    "geometric": (_geometric, "degree"),
    "preferential": (_preferential, "degree"),
    "tree": (_tree, None),
    "treewidth": (_partial_k_tree, "width"),
}


FAMILY = Family(
    "random",
    random_instance,
    RandomOptions,
    summary="A classic random graph with a threshold rule; bounds.",
    size="vertices",
    sizes=range(8, 401),
    shortcut="graphs of one size have nearly one optimum, so the lower budgets are the NOs",
)
