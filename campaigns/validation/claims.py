"""The cases that matter for each built-in reduction, and what the paper claims of their targets.

The formulas are written out again here on purpose: they must not come from the code that they check.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, product
from typing import Any, NamedTuple

import networkx as nx

from fcrit import reductions
from fcrit.campaigns.validation.checks import (
    Counterexample,
    Question,
    check_reduction,
    check_structure,
    clique_question,
    cover_question,
    critical_set_question,
    independent_set_question,
    require,
    sat_question,
    settled,
)
from fcrit.errors import InputError, InputWarning
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.instance import Instance

Cases = Iterator[tuple[Any, int | None]]


class Claims(NamedTuple):
    cases: Callable[[Graph], Cases]
    """Each source and k to try on a graph."""
    check: Callable[[Any, Any, str, float], None]
    """Takes a source, k, the solver and its time limit."""


def cover_cases(graph: Graph) -> Cases:
    optimum = _smallest_cover(graph)
    return ((graph, k) for k in (None, optimum, optimum - 1) if k != -1)


def _check_cover(graph: Graph, k: int | None, solver: str, time_limit: float) -> None:
    reduction = reductions.vertex_cover(graph, k, allow_nonplanar=True)
    n, m, length = graph.n, graph.m, max(2 * int(graph.degrees.max(initial=0)) - 1, 1)
    budget = None if k is None else n * length - m + k * length
    _check_size(reduction.instance, 2 * n * length - m, n * (2 * length - 1), budget)
    # The graph does not depend on k, so the slow planarity test runs once.
    planar = k is None and nx.is_planar(graph.to_networkx())
    check_structure(reduction.instance, planar=planar, bipartite=True, max_degree=3, thresholds=(1, 2))
    if k is not None:
        return check_reduction(reduction, cover_question(graph, k), solver=solver, time_limit=time_limit)
    size, expected = len(settled(reduction.instance, solver, time_limit) or ()), n * length - m
    expected += _smallest_cover(graph) * length
    require(size == expected, f"the target's optimum is {size}, not {expected}")


def clique_cases(graph: Graph) -> Cases:
    too_large = next(k for k in count(1) if not _solvable(clique_question(graph, k)))
    return ((graph, k) for k in range(1, too_large + 1))


def _check_clique(graph: Graph, k: int, solver: str, time_limit: float) -> None:
    reduction = reductions.clique(graph, k)
    q, pairs = 2 * graph.n, k * (k - 1) // 2
    u, y, x, budget = k * graph.n * q, 4 * pairs * graph.m * q, 5 * pairs + k, k * k * q + k + 1
    edges = (k + 1) * u + 3 * y + budget * x + (k + 1) * (u + y + budget) - k * (graph.n == 1)
    _check_size(reduction.instance, u + y + x + budget + k + 1, edges, budget)
    decomposition = reduction.tree_decomposition()
    try:
        decomposition.check(reduction.instance.graph)
    except InputError as fault:
        raise Counterexample(str(fault)) from None
    require(decomposition.width <= (5 * k * k - k) // 2 + 3, f"the decomposition has width {decomposition.width}")
    check_reduction(reduction, clique_question(graph, k), solver=solver, time_limit=time_limit)


def instance_cases(graph: Graph) -> Cases:
    for thresholds in product(*(range(1, degree + 2) for degree in graph.degrees.tolist())):
        source = Instance(graph, thresholds)
        optimum = len(next(critical_set_question(source).solutions()))
        yield from ((source.with_budget(k), k) for k in (optimum, optimum - 1) if k >= 0)


def _check_uniform(source: Instance, k: int, solver: str, time_limit: float) -> None:
    reduction = reductions.uniform(source)
    c = int(source.thresholds.max(initial=1))
    gadgets, leaves = c * source.n - int(source.thresholds.sum()), 1 + c * (c + k)
    added = gadgets * (leaves + c + k)
    _check_size(reduction.instance, source.n + added, source.m + added, k + gadgets * leaves)
    check_structure(reduction.instance, thresholds=(c,))
    check_reduction(reduction, critical_set_question(source), solver=solver, time_limit=time_limit)


def _check_chain(
    reduce: Callable[..., Any],
    ask: Callable[..., Question],
    route: dict[str, Any],
    source: Any,
    k: int | None,
    solver: str,
    time_limit: float,
) -> None:
    """A chain must land in the class of Theorem 1, and without a k its optimum must be the source's."""
    arguments = (source,) if isinstance(source, Formula) else (source, k)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        reduction = reduce(*arguments, **route, allow_nonplanar=True)
    cover_graph = reduction.links[-1].source
    require(max(cover_graph.degrees, default=0) <= route.get("max_degree", cover_graph.n), "a degree is too high")
    planar = k is None and (route.get("planarize") or nx.is_planar(reduction.links[0].target.to_networkx()))
    if k is None and reduction.solution_noun == "vertex cover" and nx.is_planar(source.to_networkx()):
        planar = True
        require(not reduction.facts().get("crossings"), "a planar source got a crossing gadget")
    check_structure(reduction.instance, planar=planar, bipartite=True, max_degree=3, thresholds=(1, 2))
    if reduction.budget is not None:
        return check_reduction(reduction, ask(*arguments), solver=solver, time_limit=time_limit)
    smallest = settled(reduction.instance, solver, time_limit) or []
    extracted = set(reduction.extract(smallest))
    size, better = len(extracted), len(extracted) + (-1 if ask is cover_question else 1)
    optimal = ask(source, size).is_solution(extracted) and (better < 0 or not _solvable(ask(source, better)))
    require(optimal, f"the target's optimum gives a solution of size {size}, which is not the best")
    require(len(reduction.lift(extracted)) == len(smallest), "the best solution does not lift to the optimum")


def _chain(
    cases: Callable[[Graph], Cases], reduce: Callable[..., Any], ask: Callable[..., Question], **route: Any
) -> Claims:
    return Claims(cases, partial(_check_chain, reduce, ask, route))


def _looped_cases(graph: Graph) -> Cases:
    return cover_cases(Graph(graph.n, [*graph.edges.tolist(), *((v, v) for v in range(0, graph.n, 3))]))


def _largest_cases(ask: Callable[[Graph, int], Question], graph: Graph) -> Cases:
    too_large = next(k for k in count(1) if not _solvable(ask(graph, k)))
    return ((graph, k) for k in (None, too_large - 1, too_large))


def _formula_cases(graph: Graph) -> Cases:
    """Is the graph bipartite? Has it an independent set that holds a neighbour of each vertex but the first few?"""
    edges, near = (graph.edges + 1).tolist(), [[u + 1 for u in others] for others in graph.neighbours()]
    apart = [[-u, -v] for u, v in edges]
    return ((Formula(apart + clauses, graph.n), None) for clauses in (edges, near[graph.n // 2 :]))


def _smallest_cover(graph: Graph) -> int:
    return next(k for k in count() if _solvable(cover_question(graph, k)))


def _solvable(question: Question) -> bool:
    return next(question.solutions(), None) is not None


def _check_size(target: Instance, *formula: int | None) -> None:
    actual = target.n, target.m, target.budget
    require(actual == formula, f"the target's vertices, edges and budget are {actual}; the formulas give {formula}")


CLAIMS = {
    "vertex-cover": Claims(cover_cases, _check_cover),
    "clique": Claims(clique_cases, _check_clique),
    "uniform": Claims(instance_cases, _check_uniform),
    "loops": _chain(_looped_cases, reductions.vertex_cover, cover_question),
    "max-degree": _chain(cover_cases, reductions.vertex_cover, cover_question, max_degree=3),
    "planarize": _chain(cover_cases, reductions.vertex_cover, cover_question, planarize=True),
    "independent-set": _chain(
        partial(_largest_cases, independent_set_question), reductions.independent_set, independent_set_question
    ),
    "clique-via-cover": _chain(
        partial(_largest_cases, clique_question), reductions.clique, clique_question, via="cover", planarize=True
    ),
    "sat": _chain(_formula_cases, reductions.sat, sat_question, planarize=True, max_degree=4),
}
