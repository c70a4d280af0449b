"""Exact answers for the source problems, to compare with what comes back through a reduction."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import FcritError, InputError, shown
from fcrit.graph import AnyGraph, Graph, without_loops
from fcrit.solvers import compiling, running
from fcrit.solvers.api import chosen_threads, deadline_after
from fcrit.solvers.auto import tuning
from fcrit.solvers.search import IMPOSSIBLE, Search

if TYPE_CHECKING:
    import igraph

_GREEDY_STARTS = 20
# Up to this mean degree, igraph's listing of maximal cliques is the quickest.
_SPARSE_DEGREE = 24
# Below this density the complement is large, and the portfolio has nothing to add to the colouring search.
_PORTFOLIO_FROM_DENSITY = 0.4


@dataclass(frozen=True)
class Reference:
    """The best cover or clique that `reference` has found, as its `solution`.

    No cover is smaller than the `bound`, or no clique larger. `reason` tells what cut the search short, if anything.
    """

    solution: list[Any] = field(repr=False)
    bound: int
    reason: str = ""

    @property
    def optimal(self) -> bool:
        """Whether the solution meets the bound."""
        return len(self.solution) == self.bound


def reference(
    problem: str, graph: AnyGraph, *, time_limit: float | None = None, threads: int | None = None
) -> Reference:
    """Solve a source problem directly, to compare with what comes back through a reduction.

    Parameters
    ----------
    problem : {"vertex-cover", "clique"}
        Whether to find a smallest vertex cover or a largest clique.
    graph : Graph, networkx graph or igraph graph
        The graph.
    time_limit : float, optional
        The seconds after which to stop with the best so far. Ctrl-C has the same effect.
    threads : int, optional
        How many cores the search may use. The default is all.

    Returns
    -------
    Reference
        The best solution, and a bound.

    Raises
    ------
    InputError
        If the problem is unknown.

    Examples
    --------
    >>> reference("clique", Graph(4, [(0, 1), (1, 2), (0, 2), (2, 3)])).solution
    [0, 1, 2]
    """
    searches = {"vertex-cover": _cover, "clique": _outside_a_clique}
    if problem not in searches:
        raise InputError(f"unknown problem {shown(problem)}; choose from {', '.join(searches)}")
    deadline = deadline_after(time_limit)
    source = Graph.of(graph)
    search = Search(np.ones(source.n, dtype=np.int64), threads=chosen_threads(threads), deadline=deadline)
    search.found(np.ones(source.n, dtype=bool))
    job = running.SearchJob(searches[problem], Graph(source.n, source.edges_and_loops()))
    outcome = running.run_until(deadline, job, search) if source.n else running.Outcome("", 0.0)
    if outcome.cut_short == running.TIMED_OUT:
        compiling.compile_in_background()
    outcome.handle_failure(has_result=search.size < source.n)
    assert search.best is not None
    reason = "" if search.settled else outcome.cut_short
    if problem == "clique":
        return Reference(source.named(~search.best), source.n - search.lower, reason)
    return Reference(source.named(search.best), search.lower, reason)


def minimum_vertex_cover(graph: AnyGraph) -> list[Any]:
    """Find a smallest set of vertices that touches every edge. A vertex with a self-loop is in every cover."""
    return _proved(reference("vertex-cover", graph))


def maximum_clique(graph: AnyGraph) -> list[Any]:
    """Find a largest set of pairwise adjacent vertices."""
    return _proved(reference("clique", graph))


def _proved(answer: Reference) -> list[Any]:
    """Return the solution of a search without a time limit, or pass on the Ctrl-C that ended it."""
    if answer.reason == running.INTERRUPTED:
        raise KeyboardInterrupt
    if not answer.optimal:
        raise FcritError(f"the search ended without a proof: {answer.reason}")
    return answer.solution


def _cover(graph: Graph, search: Search) -> None:
    """Search for a smallest vertex cover with the default solver's methods."""
    from scipy import sparse

    from fcrit.encoding.model import LinearModel
    from fcrit.solvers.auto.pipeline import minimise

    ends = graph.edges_and_loops().ravel()
    rows = np.arange(len(ends)) // 2
    matrix = sparse.csr_array((np.ones_like(rows), (rows, ends)), shape=(len(ends) // 2, graph.n))
    minimise(LinearModel(matrix, np.ones(len(ends) // 2, dtype=np.int64), search.cost), search)


def _outside_a_clique(graph: Graph, search: Search) -> None:
    """Search for a largest clique. A search minimises, so its set is the vertices left out."""
    if _is_dense(graph.n, graph.m):
        _outside_a_dense_clique(graph, search)
        return
    searchable = without_loops(graph).to_igraph()
    cores = np.array(searchable.coreness())
    search.prove(graph.n - 1 - cores.max())
    search.found(~graph.mask(_greedy_clique(searchable, cores)))
    # Each vertex of a larger clique has that many neighbours in it.
    kept = np.flatnonzero(cores >= graph.n - search.size)
    core = searchable.induced_subgraph(kept.tolist())

    def add_to_whole(own: Search) -> None:
        if own.best is not None:
            search.found(~graph.mask(kept[~own.best].tolist()))
        search.prove(min(graph.n - len(kept) + own.lower, search.size))

    if _is_dense(len(kept), core.ecount()):
        own = replace(search, cost=search.cost[kept], changed=add_to_whole, best=None, size=IMPOSSIBLE, lower=0)
        _outside_a_dense_clique(Graph(len(kept), core.get_edgelist()), own)
        return
    while not search.settled and (larger := core.maximal_cliques(min=graph.n - search.size + 1, max_results=1)):
        search.found(~graph.mask(kept[list(larger[0])].tolist()))
    search.prove(search.size)


def _is_dense(vertices: int, edges: int) -> bool:
    return vertices <= tuning.COLOURING_UP_TO and edges > _SPARSE_DEGREE * vertices / 2


def _outside_a_dense_clique(graph: Graph, search: Search) -> None:
    """Search for a smallest cover of the complement."""
    from fcrit.solvers.engines.bits import adjacency_matrix
    from fcrit.solvers.engines.small_cover import ColouringSearch

    apart = ~adjacency_matrix(graph.n, graph.edges) & ~np.eye(graph.n, dtype=bool)
    if graph.m >= _PORTFOLIO_FROM_DENSITY * graph.n**2 / 2:
        _cover(Graph(graph.n, np.argwhere(np.triu(apart))), search)
        return
    turns = ColouringSearch(apart, search)
    while not search.settled:
        turns.advance()


def _greedy_clique(graph: "igraph.Graph", cores: Ints) -> list[int]:
    """Grow cliques from the vertices of the innermost cores, and return the largest."""
    best: list[int] = []
    for first in np.argsort(-cores, kind="stable")[:_GREEDY_STARTS].tolist():
        clique = [first]
        candidates = set(graph.neighbors(first))
        while candidates:
            clique.append(max(candidates, key=cores.__getitem__))
            candidates.intersection_update(graph.neighbors(clique[-1]))
        best = max(best, clique, key=len)
    return best
