"""Checks that hold for any reduction to f-Critical Set. The source's answer comes from its definition alone."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any

import networkx as nx

from fcrit.errors import FcritError, InputError, SolutionError, listed
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions import Reduction
from fcrit.solvers import solve

_SOLUTIONS_LIFTED = 10


class Counterexample(AssertionError):
    """A reduction failed a check."""


class Undecided(FcritError):
    """The solver did not settle the target in time, so the check neither passed nor failed."""


@dataclass(frozen=True)
class Question:
    """A source problem: is some set of `vertices` a solution? If any is, one must have a size in `sizes`."""

    vertices: Sequence[Hashable]
    sizes: Sequence[int]
    is_solution: Callable[[set[Any]], bool]
    text: str = ""
    """The source as Python, for a counter-example to show."""

    def solutions(self) -> Iterator[set[Any]]:
        candidates = (set(subset) for size in self.sizes for subset in combinations(self.vertices, size))
        return filter(self.is_solution, candidates)


def cover_question(graph: Any, k: int) -> Question:
    """Has `graph` a vertex cover of at most k vertices?"""
    source = Graph.of(graph)
    edges = _named_edges(source)
    return Question(
        source.names,
        [min(k, source.n)],
        lambda chosen: len(chosen) <= k and all(e & chosen for e in edges),
        _asked(source, k),
    )


def clique_question(graph: Any, k: int) -> Question:
    """Has `graph` a clique of k vertices?"""
    source = (simple := Graph.of(graph)).to_networkx()

    def is_clique(chosen: set[Any]) -> bool:
        return len(chosen) >= k and all(source.has_edge(u, v) for u, v in combinations(chosen, 2))

    return Question(list(source), [k], is_clique, _asked(simple, k))


def independent_set_question(graph: Any, k: int) -> Question:
    """Has `graph` an independent set of k vertices?"""
    source = Graph.of(graph)
    edges = _named_edges(source)
    return Question(
        source.names, [k], lambda chosen: len(chosen) >= k and not any(e <= chosen for e in edges), _asked(source, k)
    )


def sat_question(formula: Formula) -> Question:
    """Is `formula` satisfiable? A solution is a set of signed literals, one for each variable."""

    def satisfies(chosen: set[Any]) -> bool:
        return sorted(map(abs, chosen)) == list(formula.names) and all(chosen & set(c) for c in formula.clauses)

    return Question(
        [sign * v for v in range(1, formula.n + 1) for sign in (1, -1)], [formula.n], satisfies, _asked(formula, None)
    )


def critical_set_question(instance: Instance) -> Question:
    """Has `instance` a critical set within its budget?"""
    budget = instance.n if instance.budget is None else min(instance.budget, instance.n)
    return Question(
        instance.names,
        range(budget + 1),
        lambda chosen: len(chosen) <= budget and instance.is_critical(chosen),
        _asked(instance, instance.budget),
    )


def check_reduction(reduction: Reduction, question: Question, *, solver: str = "auto", time_limit: float = 60) -> None:
    """Check the equivalence, `lift`, `extract` and `size`. Raises Counterexample, or Undecided."""
    try:
        _check_reduction(reduction, question, solver, time_limit)
    except Counterexample as fault:
        if question.text:
            fault.add_note(question.text)
        raise


def written_out(source: Graph | Instance | Formula) -> str:
    """Python that makes it again."""
    if isinstance(source, Formula):
        return f"Formula({list(map(list, source.clauses))}, {source.n})"
    if isinstance(source, Instance):
        return f"Instance({written_out(source.graph)}, {source.thresholds.tolist()}, budget={source.budget})"
    names = "" if source.names == range(source.n) else f", names={list(source.names)}"
    return f"Graph({source.n}, {list(map(tuple, source.edges_and_loops().tolist()))}{names})"


def _asked(source: Graph | Instance | Formula, k: int | None) -> str:
    return f"source = {written_out(source)}; k = {k}"


def _check_reduction(reduction: Reduction, question: Question, solver: str, time_limit: float) -> None:
    target = reduction.instance
    if target.budget is None:
        raise InputError("the reduction's instance has no budget, so it asks no question; give the reduction a k")
    actual = target.n, target.m, target.budget
    require(
        tuple(size := getattr(reduction, "size", actual)) == actual, f"the size is {actual}, not {size} as promised"
    )
    known = list(islice(question.solutions(), _SOLUTIONS_LIFTED))
    for solution in known:
        lifted = _mapped(reduction.lift, solution, "lift")
        _mapped(target.check, lifted, f"the lift of {{{listed(solution, 20)}}}: its check")
        _check_extraction(reduction, question, lifted)
    found = settled(target, solver, time_limit)
    sides = "a YES instance and the target a NO" if known else "a NO instance and the target a YES"
    require((found is not None) == bool(known), f"the source is {sides}")
    if found is not None:
        _check_extraction(reduction, question, found)


def check_structure(
    instance: Instance,
    *,
    planar: bool = False,
    bipartite: bool = False,
    max_degree: int | None = None,
    thresholds: Collection[int] | None = None,
) -> None:
    """Check the claims that are named. `thresholds` holds the values allowed. Raises Counterexample."""
    graph = instance.graph.to_networkx()
    require(not planar or nx.is_planar(graph), "the target is not planar")
    require(not bipartite or nx.is_bipartite(graph), "the target is not bipartite")
    degree = max((degree for _, degree in graph.degree), default=0)
    require(max_degree is None or degree <= max_degree, f"the target has a vertex of degree {degree}")
    for threshold in set(instance.thresholds.tolist()):
        require(thresholds is None or threshold in thresholds, f"the target has a vertex of threshold {threshold}")


def settled(target: Instance, solver: str, time_limit: float) -> list[Any] | None:
    """A set within the budget, or a smallest one if there is no budget; None if the solver proves there is none."""
    result = solve(target, solver, time_limit=time_limit, threads=1)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.status == "unknown" or (result.status == "feasible" and target.budget is None):
        raise Undecided(str(result))
    return result.solution


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise Counterexample(fault)


def _named_edges(graph: Graph) -> list[set[Any]]:
    return [{graph.names[u], graph.names[v]} for u, v in graph.edges_and_loops().tolist()]


def _check_extraction(reduction: Reduction, question: Question, solution: Iterable[Hashable]) -> None:
    extracted = set(_mapped(reduction.extract, solution, "extract"))
    solves = extracted <= set(question.vertices) and question.is_solution(extracted)
    require(solves, f"extract gave {{{listed(extracted, 20)}}}, which does not solve the source")


def _mapped(mapping: Callable[[Any], Any], solution: Iterable[Hashable], what: str) -> Any:
    try:
        return mapping(solution)
    except (SolutionError, InputError) as fault:
        raise Counterexample(f"{what} failed: {fault}") from None
