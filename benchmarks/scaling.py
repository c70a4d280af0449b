"""What should grow linearly, at two sizes a factor of ten apart."""

import tempfile
from collections.abc import Callable
from functools import partial

import networkx as nx
from measuring import FCRIT, heading, process, row, seconds

from fcrit import Graph, Instance, counting_bound, generators, solvers


def hubs(n: int, k: int, yes: bool) -> Instance:
    """Two hubs that each need (k - 1)/2 neighbours in the set, so k is enough only if they share one.

    The others have threshold 1 and are candidates, alone or in pairs, so no early rejection applies. The last vertex
    can be in no small set; it only keeps the counting bound from settling a NO.
    """
    last = n - 1
    edges = [(v % 2, v) for v in range(2, last)] + [(v, v + 2) for v in range(4, last - 2) if v % 8 in (4, 5)]
    graph = Graph(n, edges + [(last, v) for v in (0, 1, *range(10, 20))] + [(1, 2)] * yes)
    instance = Instance(graph, [*(graph.degrees[:2] + 1 - (k - 1) // 2).tolist(), *[1] * (n - 3), 2], k)
    assert counting_bound(instance) <= k
    return instance


def solving(name: str, solver: str, make: Callable[[int], Instance]) -> None:
    """Print a solver's times on two sizes that are a factor of ten apart."""
    times = []
    results = []
    for n in 10**4, 10**5:
        instance = make(n)
        times.append(seconds(lambda: results.append(solvers.solve(instance, solver)), 3))  # noqa: B023
    row(f"`{solver}`", name, results[-1].status, *times, times[1] / times[0])


def generating(family: str, *sizes: int) -> None:
    """Print the time and memory of generating each size."""
    with tempfile.TemporaryDirectory() as folder:
        for size in sizes:
            cost = process(*FCRIT, "generate", family, "--size", size, "-o", f"{folder}/x.dimacs", repeats=2)
            row(
                f"`{family}`",
                size,
                f"{generators.generate(family, size).instance.n:,}",
                cost.seconds,
                round(cost.megabytes),
            )


if __name__ == "__main__":
    heading("solver", "instance", "status", "10⁴ (s)", "10⁵ (s)", "ratio")
    for k in 3, 5:
        for yes in True, False:
            solving(f"hubs, k = {k}", "fpt", partial(hubs, k=k, yes=yes))
    solving("path, f = 2", "treewidth", lambda n: Instance(nx.path_graph(n), 2))
    solving("random tree, majority", "treewidth", lambda n: generators.generate("random", n, model="tree").instance)
    solving("grid 3 wide, f = 2", "treewidth", lambda n: Instance(nx.grid_2d_graph(n // 3, 3), 2))

    heading("`local-search` on 10⁵ vertices", "seconds", "size", "counting bound")
    for family in "random", "tight":
        result = solvers.solve(generators.generate(family, 10**5).instance, "local-search", time_limit=5)
        row(f"`{family}`", result.seconds, f"{result.size:,}", f"{result.lower_bound:,}")

    heading("`generate`", "--size", "vertices", "seconds", "peak MB")
    generating("tight", 10**5, 10**6)
    generating("planar-cover", 3_500, 30_000)
