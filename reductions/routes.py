"""From each source problem to f-Critical Set: which steps to take, and in which order."""

from functools import partial
from typing import Any, TypedDict, Unpack

from fcrit.errors import InputError, TooLargeError, count, option, shown, warn
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.reductions.framework import advice
from fcrit.reductions.framework.construction import Construction, chained
from fcrit.reductions.framework.step import Link
from fcrit.reductions.from_clique import CliqueReduction
from fcrit.reductions.from_vertex_cover import VertexCoverReduction
from fcrit.reductions.planar.embedding import adjacency_rotation, best_rotation, planar_rotation
from fcrit.reductions.planar.planarization import MAX_CROSSINGS, drawn, fewest_crossings
from fcrit.reductions.steps.complement import CliqueAsCover, IndependentSetAsCover
from fcrit.reductions.steps.crossings import Crossings
from fcrit.reductions.steps.loops import Loops
from fcrit.reductions.steps.sat import SatAsCover
from fcrit.reductions.steps.split import Split, checked_degree

# A step's target is held in memory.
MAX_STEP_EDGES = 50_000_000


class Route(TypedDict, total=False):
    planarize: bool
    max_degree: int | None
    allow_nonplanar: bool


def vertex_cover(graph: Any, k: int | None = None, *, drop_loops: bool = False, **route: Unpack[Route]) -> Any:
    """Reduce "does `graph` have a vertex cover of at most k vertices?". Without k, the optimum carries over.

    A graph that is not planar needs `planarize`, which puts a gadget at each crossing, or `allow_nonplanar`.
    `max_degree` splits the vertices of higher degree. A self-loop forces its vertex in, unless `drop_loops` is set.

    >>> vertex_cover(Graph(4, [(0, 1), (1, 2), (0, 2), (2, 3)]), k=2).size
    Size(vertices=36, edges=36, budget=26)
    """
    return _through_cover([], _source(graph, drop_loops), k, **route)


def independent_set(graph: Any, k: int | None = None, *, drop_loops: bool = False, **route: Unpack[Route]) -> Any:
    """Reduce "does `graph` have an independent set of k vertices?". The options are those of `vertex_cover`.

    A graph that is not planar gets a warning here, not a refusal.

    >>> independent_set(Graph(3, [(0, 1), (1, 2)]), k=2).size
    Size(vertices=16, edges=15, budget=10)
    """
    return _after(IndependentSetAsCover(_source(graph, drop_loops), k), route)


def clique(graph: Any, k: int | None = None, *, via: str | None = None, **route: Unpack[Route]) -> Any:
    """Reduce "does `graph` have a clique of k vertices?", by the paper's reduction or, far smaller, `via="cover"`.

    That route needs no k, and takes the options of `independent_set`.

    >>> clique(Graph(3, [(0, 1), (1, 2)]), k=2).size
    Size(vertices=121, edges=774, budget=27)
    """
    source = Graph.of(graph)
    if via == "cover":
        if (missing := source.n * (source.n - 1) // 2 - source.m) > MAX_STEP_EDGES:
            cause = f"the complement has {missing:,} edges, and at most {MAX_STEP_EDGES:,} are held in memory"
            raise TooLargeError(f"{cause}; another route:{advice.by_the_paper(source, k)}")
        return _after(CliqueAsCover(source, k), route)
    if via is not None:
        raise InputError(f"unknown route {shown(via)}; the one other than the paper's is {option('via', 'cover')}")
    if k is None or any(route.values()):
        needs = f"a k; pass {option('k')}, or" if k is None else "no further steps; for those pass"
        raise InputError(f"the paper's Clique reduction takes {needs} {option('via', 'cover')}")
    reduction = CliqueReduction(source, k)
    reduction.other_routes = partial(advice.through_a_cover, source)
    return reduction


def sat(formula: Any, **route: Unpack[Route]) -> Any:
    """Reduce "is `formula` satisfiable?". It is a Formula, or its clauses. The options are those of `independent_set`.

    >>> reduction = sat([[1, 2], [-1]])
    >>> reduction.extract(reduction.lift([-1, 2]))
    [-1, 2]
    """
    source = formula if isinstance(formula, Formula) else Formula(formula)
    if (edges := source.n + sum(len(clause) * (len(clause) + 1) // 2 for clause in source.clauses)) > MAX_STEP_EDGES:
        cause = f"the formula's graph has {edges:,} edges, and at most {MAX_STEP_EDGES:,} are held in memory"
        raise TooLargeError(f"{cause}; a clause of w literals takes w²/2, so cut long ones with new variables")
    return _after(SatAsCover(source), route)


def _source(graph: Any, drop_loops: bool) -> Graph:
    source = Graph.of(graph)
    return Graph(source.n, source.edges, source.names) if drop_loops and source.loops.size else source


def _after(first: Link, route: Route) -> Construction:
    return _through_cover([first], first.target, first.budget, **route)


def _through_cover(
    first: list[Link],
    graph: Graph,
    k: int | None,
    planarize: bool = False,
    max_degree: int | None = None,
    allow_nonplanar: bool = False,
) -> Construction:
    """Loops go first, as the later steps know none. Splitting goes last, as it lowers the gadgets' degrees too."""
    links, rotation = list(first), None
    max_degree = None if max_degree is None else checked_degree(max_degree)

    def take(step: Link) -> tuple[Graph, int | None]:
        links.append(step)
        return step.target, step.budget

    if graph.loops.size:
        forced = count(len(graph.loops), "vertex")
        warn(
            f"a self-loop keeps {forced} in every cover and out of every independent set; "
            f"{option('drop_loops', True)} ignores loops"
        )
        graph, k = take(Loops(graph, k))
    uncrossed = graph.degrees
    if planarize:
        graph, k = take(_without_crossings(graph, k))
        max_degree = max_degree or advice.best_max_degree(graph.degrees)
    elif not allow_nonplanar and (rotation := planar_rotation(graph)) is None:
        if not first:
            routes = advice.with_gadgets(graph) + advice.without_planarity(uncrossed, option("allow_nonplanar", True))
            raise InputError(f"the graph is not planar; the answer carries over by each of these routes:{routes}")
        warn(
            "the target is not planar; "
            f"{option('planarize', True)} makes it so, and {option('allow_nonplanar', True)} silences this note"
        )
        rotation = adjacency_rotation(graph)
    unsplit = graph.degrees
    if max_degree is not None and max_degree < unsplit.max(initial=0):
        graph, k = take(Split(graph, k, max_degree, best_rotation(graph) if rotation is None else rotation))
        rotation = None
    reduction = chained([*links, VertexCoverReduction(graph, k, rotation, allow_nonplanar=True)])
    reduction.other_routes = partial(advice.smaller, uncrossed, unsplit, max_degree)
    return reduction


def _without_crossings(graph: Graph, k: int | None) -> Crossings:
    if (drawing := drawn(graph)) is not None:
        return Crossings(graph, k, drawing)
    fewest = fewest_crossings(graph)
    cause = f"every drawing has at least {fewest:,}" if fewest > MAX_CROSSINGS else "the drawing found has more"
    raise TooLargeError(
        f"{option('planarize', True)} takes at most {MAX_CROSSINGS:,} crossings, and {cause}; in its place:"
        + advice.without_planarity(graph.degrees, option("allow_nonplanar", True))
    )
