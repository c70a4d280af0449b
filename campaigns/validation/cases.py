"""The cases to try on one graph. A case is a source with one k."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, product
from typing import Any, NamedTuple

from fcrit.campaigns.validation.questions import (
    Question,
    clique_question,
    cover_question,
    critical_set_question,
    has_solution,
    independent_set_question,
)
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process


class Case(NamedTuple):
    """A source, and the k to reduce it with; None asks for the optimum."""

    source: Any
    k: int | None
    is_on_boundary: bool = True
    """Whether it is one of the two values of k between which the answer changes. A quick run tries only those."""


Cases = Callable[[Graph], Iterator[Case]]


def cover_cases(graph: Graph) -> Iterator[Case]:
    """Yield every k from 0 to n + 1."""
    optimum = smallest_cover(graph)
    return (Case(graph, k, k in (optimum - 1, optimum)) for k in range(graph.n + 2))


def looped_cover_cases(graph: Graph) -> Iterator[Case]:
    """Yield the cases of the graph with a self-loop at every third vertex."""
    loops = [(v, v) for v in range(0, graph.n, 3)]
    return cover_cases(Graph(graph.n, [*graph.edges.tolist(), *loops], graph.names))


def clique_cases(graph: Graph) -> Iterator[Case]:
    """Yield every k from 1 to n + 1."""
    return _size_cases(graph, clique_question, least=1)


def clique_cases_from_zero(graph: Graph) -> Iterator[Case]:
    """Yield every k from 0 to n + 1."""
    return _size_cases(graph, clique_question, least=0)


def independent_set_cases(graph: Graph) -> Iterator[Case]:
    """Yield every k from 0 to n + 1."""
    return _size_cases(graph, independent_set_question, least=0)


def instance_cases(graph: Graph, process: Process = Process.REVERSIBLE) -> Iterator[Case]:
    """Yield every choice of thresholds up to d + 1 that has a critical set, with every budget from 0 to n + 1."""
    lowest = 0 if process == Process.IRREVERSIBLE else 1
    for thresholds in product(*(range(lowest, degree + 2) for degree in graph.degrees.tolist())):
        source = Instance(graph, thresholds, process=process)
        optimum = len(next(critical_set_question(source).solutions()))
        for k in range(graph.n + 2):
            yield Case(source.with_budget(k), k, k in (optimum - 1, optimum))


def formula_cases(graph: Graph) -> Iterator[Case]:
    """Yield two formulas whose true variables are an independent set of the graph.

    In the first, the set must also touch every edge, so the graph must be bipartite. In the second, it must hold a
    neighbour of each vertex in the graph's second half.
    """
    edges = (graph.edges + 1).tolist()
    independence = [[-u, -v] for u, v in edges]
    neighbourhoods = [[u + 1 for u in neighbours] for neighbours in graph.neighbours()]
    yield Case(Formula(independence + edges, graph.n), None)
    yield Case(Formula(independence + neighbourhoods[graph.n // 2 :], graph.n), None)


def with_optimum(cases: Cases, graph: Graph) -> Iterator[Case]:
    """Yield a case without a k, and then the given cases."""
    given = list(cases(graph))
    yield Case(given[0].source, None)
    yield from given


def smallest_cover(graph: Graph) -> int:
    """Return the size of a smallest vertex cover, by trying all sets."""
    return next(k for k in count() if has_solution(replace(cover_question(graph, k), sizes=[k])))


def _size_cases(graph: Graph, ask: Callable[[Graph, int], Question], least: int) -> Iterator[Case]:
    """Yield every k from `least` to n + 1, for a problem that asks for a large set."""
    too_large = next(k for k in count(1) if not has_solution(ask(graph, k)))
    return (Case(graph, k, k in (too_large - 1, too_large)) for k in range(least, graph.n + 2))
