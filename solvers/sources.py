"""Exact answers for the source problems, to compare with what comes back through a reduction."""

from typing import Any

import numpy as np

from fcrit.graph import Graph
from fcrit.machine import available_cores
from fcrit.solvers.search import Search


def minimum_vertex_cover(graph: Any) -> list[Any]:
    """A smallest vertex cover, by CP-SAT with a row for each clique. A vertex with a self-loop is in every cover."""
    from scipy import sparse

    from fcrit.model import LinearModel
    from fcrit.solvers import auto
    from fcrit.solvers.presolve.rounds import presolve

    source = Graph.of(graph)
    ends = np.r_[source.edges.ravel(), np.repeat(source.loops, 2)]
    rows = np.arange(len(ends)) // 2
    matrix = sparse.csr_array((np.ones_like(rows), (rows, ends)), shape=(len(ends) // 2, source.n))
    model = LinearModel(matrix, np.ones(len(ends) // 2, dtype=np.int64), np.ones(source.n, dtype=np.int64))
    search = Search(model.cost, threads=available_cores())
    auto.solve_parts(presolve(model), search)
    assert search.settled and search.best is not None
    return source.named(search.best)


def maximum_clique(graph: Any) -> list[Any]:
    """A largest clique, by igraph's copy of Cliquer."""
    source = Graph.of(graph)
    searchable = source.to_igraph()
    best: tuple[int, ...] = ()
    while len(best) < source.n and (larger := searchable.cliques(len(best) + 1, len(best) + 1, max_results=1)):
        best = larger[0]
    return [source.names[v] for v in sorted(best)]
