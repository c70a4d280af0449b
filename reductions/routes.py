"""From each source problem to f-Critical Set: which steps to take, and in which order."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from fcrit.arrays import Ints
from fcrit.errors import InputError, TooLargeError, count, option, shown, warn
from fcrit.formula import Formula
from fcrit.graph import AnyGraph, Graph, without_loops
from fcrit.process import Process, process_named
from fcrit.reductions import advice
from fcrit.reductions.framework.construction import Construction, OwnReduction, chained
from fcrit.reductions.framework.interface import AnyReduction, check_source, function_of
from fcrit.reductions.framework.problems import VERTEX_COVER
from fcrit.reductions.framework.rings import SatRings
from fcrit.reductions.framework.step import MAX_STEP_EDGES, Step
from fcrit.reductions.from_clique import CliqueReduction
from fcrit.reductions.from_vertex_cover import VertexCoverReduction
from fcrit.reductions.gadgets import Theorem
from fcrit.reductions.gadgets.reduction import AnyScheme, GadgetReduction, proved_scheme
from fcrit.reductions.irreversible.from_clique import IrreversibleCliqueReduction
from fcrit.reductions.irreversible.from_vertex_cover import IrreversibleCoverReduction
from fcrit.reductions.planar.embedding import adjacency_rotation, best_rotation, planar_rotation
from fcrit.reductions.planar.obstructions import kuratowski_vertices
from fcrit.reductions.planar.planarization import MAX_CROSSINGS, drawn, fewest_crossings
from fcrit.reductions.steps.complement import CliqueAsCover, IndependentSetAsCover
from fcrit.reductions.steps.crossings import Crossings
from fcrit.reductions.steps.even import EvenDegrees
from fcrit.reductions.steps.loops import Loops
from fcrit.reductions.steps.sat import SatAsCover
from fcrit.reductions.steps.split import Split, checked_degree


class _Options(NamedTuple):
    """The keywords that every route through Vertex Cover takes."""

    planarize: bool
    max_degree: int | None
    allow_nonplanar: bool
    asked_process: str | None
    gadgets: AnyScheme | None
    reduction: AnyReduction | None

    @property
    def process(self) -> Process:
        return process_named(self.asked_process or Process.REVERSIBLE)

    @property
    def ends_in_ours(self) -> bool:
        """Whether the route ends in the reduction that the process calls for."""
        return self.gadgets is None and self.reduction is None

    @property
    def shape_the_cover(self) -> bool:
        """Whether any of them makes sense only on a route through Vertex Cover."""
        return self.planarize or self.max_degree is not None or not self.ends_in_ours


def vertex_cover(
    graph: AnyGraph,
    k: int | None = None,
    *,
    drop_loops: bool = False,
    planarize: bool = False,
    max_degree: int | None = None,
    allow_nonplanar: bool = False,
    process: str | None = None,
    gadgets: AnyScheme | None = None,
    reduction: AnyReduction | None = None,
) -> Construction:
    """Reduce the question whether a graph has a vertex cover of at most k vertices.

    For the reversible process this is the paper's Theorem 1. A planar graph gives a planar, bipartite target with
    degrees up to 3 and thresholds up to 2.

    Parameters
    ----------
    graph : Graph, networkx graph or igraph graph
        The source.
    k : int, optional
        The size of the cover. Without it, the target has no budget and the optimum carries over.
    drop_loops : bool, default False
        Ignore self-loops. Otherwise a vertex with a loop is in every cover and in no independent set.
    planarize : bool, default False
        Draw the graph with few crossings and put a gadget at each, so that the target is planar.
    max_degree : int, optional
        Split the vertices of higher degree. For a graph with hubs, this makes the reversible target far smaller.
    allow_nonplanar : bool, default False
        Accept a target that is not planar, without a refusal or a warning.
    process : {"reversible", "irreversible"}, optional
        The target's process. For the paper's reduction, the default is the reversible one.
    gadgets : Scheme or path, optional
        A scheme of gadgets, its file, "small" or "cubic", to end in instead of the paper's reduction.
    reduction : callable or str, optional
        Your own reduction from Vertex Cover, as `own` takes it, likewise.

    Raises
    ------
    InputError
        If the process is reversible, the graph is not planar, and neither `planarize` nor `allow_nonplanar` is set.
    TooLargeError
        If `planarize` would take too many crossings.

    Examples
    --------
    >>> vertex_cover(Graph(4, [(0, 1), (1, 2), (0, 2), (2, 3)]), k=2).size
    Size(vertices=36, edges=36, budget=26)
    """
    options = _Options(planarize, max_degree, allow_nonplanar, process, gadgets, reduction)
    return _through_cover([], _source(graph, drop_loops), k, options)


def independent_set(
    graph: AnyGraph,
    k: int | None = None,
    *,
    drop_loops: bool = False,
    planarize: bool = False,
    max_degree: int | None = None,
    allow_nonplanar: bool = False,
    process: str | None = None,
    gadgets: AnyScheme | None = None,
    reduction: AnyReduction | None = None,
) -> Construction:
    """Reduce the question whether a graph has an independent set of k vertices, by way of Vertex Cover.

    Parameters
    ----------
    graph : Graph, networkx graph or igraph graph
        The source. One that is not planar gets a warning here, not a refusal.
    k : int, optional
        The size of the set. Without it, the target has no budget and the optimum carries over.
    drop_loops, planarize, max_degree, allow_nonplanar, process, gadgets, reduction
        As for `vertex_cover`.

    Raises
    ------
    TooLargeError
        If `planarize` would take too many crossings.

    Examples
    --------
    >>> independent_set(Graph(3, [(0, 1), (1, 2)]), k=2).size
    Size(vertices=16, edges=15, budget=10)
    """
    options = _Options(planarize, max_degree, allow_nonplanar, process, gadgets, reduction)
    return _after(IndependentSetAsCover(_source(graph, drop_loops), k), options)


def clique(
    graph: AnyGraph,
    k: int | None = None,
    *,
    via: str | None = None,
    planarize: bool = False,
    max_degree: int | None = None,
    allow_nonplanar: bool = False,
    process: str | None = None,
    gadgets: AnyScheme | None = None,
    reduction: AnyReduction | None = None,
) -> Construction:
    """Reduce the question whether a graph has a clique of k vertices.

    The direct reduction gives a large target of treewidth O(k²). For the reversible process it is the one by which the
    paper shows W[1]-hardness for treewidth (Theorem 3).

    Parameters
    ----------
    graph : Graph, networkx graph or igraph graph
        The source.
    k : int, optional
        The size of the clique. Only the route through Vertex Cover can do without it.
    via : {"cover"}, optional
        Go through Vertex Cover of the complement. The target is far smaller, but of any treewidth. The options
        other than the process belong to this route.
    planarize, max_degree, allow_nonplanar, process, gadgets, reduction
        As for `vertex_cover`.

    Raises
    ------
    InputError
        If the direct reduction gets no k, or an option of the other route.
    TooLargeError
        If the complement has too many edges, or `planarize` would take too many crossings.

    Examples
    --------
    >>> clique(Graph(3, [(0, 1), (1, 2)]), k=2).size
    Size(vertices=121, edges=774, budget=27)
    """
    source = Graph.of(graph)
    options = _Options(planarize, max_degree, allow_nonplanar, process, gadgets, reduction)
    by_cover = option("via", "cover")
    if via == "cover":
        missing_edges = source.n * (source.n - 1) // 2 - source.m
        if missing_edges > MAX_STEP_EDGES:
            cause = f"the complement has {missing_edges:,} edges, and at most {MAX_STEP_EDGES:,} are held in memory"
            remedy = "so give " + option("k") + " and leave out " + by_cover
            raise TooLargeError(f"{cause}; the direct reduction follows the edges that are there, " + remedy)
        return _after(CliqueAsCover(source, k), options)
    if via is not None:
        raise InputError(f"unknown route {shown(via)}; the one other than the direct reduction is " + by_cover)
    if k is None:
        raise InputError("the direct Clique reduction takes a k; pass " + option("k") + ", or " + by_cover)
    if options.shape_the_cover or allow_nonplanar:
        raise InputError("the direct Clique reduction takes no further steps; for those pass " + by_cover)

    is_irreversible = options.process == Process.IRREVERSIBLE
    direct = IrreversibleCliqueReduction(source, k) if is_irreversible else CliqueReduction(source, k)
    direct.other_routes = partial(advice.through_a_cover, source, options.process)
    return direct


def sat(
    formula: Formula | Iterable[Iterable[int]],
    *,
    via: str | None = None,
    planarize: bool = False,
    max_degree: int | None = None,
    allow_nonplanar: bool = False,
    process: str | None = None,
    gadgets: AnyScheme | None = None,
    reduction: AnyReduction | None = None,
) -> Construction:
    """Reduce the question whether a formula is satisfiable, by way of Vertex Cover or of inequalities.

    Parameters
    ----------
    formula : Formula or iterable of clauses
        The source, in conjunctive normal form. A clause is a list of signed literals.
    via : {"opb"}, optional
        Go through linear inequalities. The target is far smaller, but its degrees and thresholds are not bounded. The
        options other than the process belong to the route through Vertex Cover.
    planarize, max_degree, allow_nonplanar, process, gadgets, reduction
        As for `vertex_cover`.

    Raises
    ------
    InputError
        If the route through inequalities gets an option of the other.
    TooLargeError
        If the formula's graph has too many edges, or `planarize` would take too many crossings.

    Examples
    --------
    >>> reduction = sat([[1, 2], [-1]])
    >>> reduction.extract(reduction.lift([-1, 2]))
    [-1, 2]
    """
    source = formula if isinstance(formula, Formula) else Formula(formula)
    options = _Options(planarize, max_degree, allow_nonplanar, process, gadgets, reduction)
    if via == "opb":
        if options.shape_the_cover:
            raise InputError("the route through inequalities takes no further steps; leave out " + option("via"))
        return SatRings(source, None, options.process)
    if via is not None:
        raise InputError(f"unknown route {shown(via)}; the one other than Vertex Cover is " + option("via", "opb"))
    return _after(SatAsCover(source), options)


def _source(graph: AnyGraph, drop_loops: bool) -> Graph:
    source = Graph.of(graph)
    return without_loops(source) if drop_loops else source


def _after(first: Step, options: _Options) -> Construction:
    """Go on from a first step whose target is a Vertex Cover input."""
    return _through_cover([first], first.target, first.budget, options)


def _through_cover(earlier: list[Step], graph: Graph, k: int | None, options: _Options) -> Construction:
    """Add the steps from Vertex Cover to the earlier ones, and then the last reduction.

    Loops go first, as the later steps know none. Splitting goes last, as it lowers the gadgets' degrees too.
    """
    steps = list(earlier)
    is_papers = options.process == Process.REVERSIBLE and options.ends_in_ours
    theorem = _theorem(options)
    max_degree = _degree_to_split_to(options.max_degree, theorem)
    # A user's reduction has its own say on planarity, and single vertices for gadgets need no embedding.
    needs_embedding = options.ends_in_ours or (
        theorem is not None and theorem.planar and theorem.scheme.has_inner_order
    )

    def take(step: Step) -> tuple[Graph, int | None]:
        steps.append(step)
        return step.target, step.budget

    if graph.loops.size:
        effect = f"keeps {count(len(graph.loops), 'vertex')} in every cover and out of every independent set"
        warn(f"a self-loop {effect}; " + option("drop_loops", True) + " ignores loops")
        graph, k = take(Loops(graph, k))

    degrees_before_gadgets = graph.degrees
    rotation = None
    if options.planarize:
        graph, k = take(_without_crossings(graph, k, is_papers))
        if max_degree is None and is_papers:
            max_degree = advice.best_max_degree(graph.degrees)
    elif needs_embedding and not options.allow_nonplanar:
        rotation = _rotation_or_complaint(graph, (is_papers or theorem is not None) and not earlier, is_papers)

    degrees_before_splitting = graph.degrees
    lowering = _split(graph, k, max_degree, rotation)
    lowered: Graph = lowering[-1].target if lowering else graph
    if theorem and not all(map(theorem.scheme.serves, set(lowered.degrees.tolist()))):
        lowering = _to_hard_degrees(graph, k, theorem, options.max_degree, rotation) or lowering
    for step in lowering:
        graph, k = take(step)
        rotation = None  # The step's graph brings its own.

    last = GadgetReduction(graph, k, theorem, rotation) if theorem else _last_reduction(graph, k, rotation, options)
    reduction = chained([*steps, last])
    if options.asked_process and reduction.process != options.process:
        cause = f"{'the scheme' if theorem else last.name} leads to the {reduction.process} process"
        raise InputError(f"{cause}; leave out " + option("process"))
    if is_papers:
        reduction.other_routes = partial(advice.smaller, degrees_before_gadgets, degrees_before_splitting, max_degree)
    return reduction


def _split(graph: Graph, k: int | None, max_degree: int | None, rotation: Ints | None) -> list[Step]:
    """Return the step that lowers the degrees, if any is too high."""
    if max_degree is None or max_degree >= graph.degrees.max(initial=0):
        return []
    return [Split(graph, k, max_degree, best_rotation(graph) if rotation is None else rotation)]


def _to_hard_degrees(
    graph: Graph, k: int | None, theorem: Theorem, asked_degree: int | None, rotation: Ints | None
) -> list[Step]:
    """Return steps that leave only the degrees from which a scheme's hardness follows, if it does."""
    if theorem.hard_degrees == (1, 2, 3):
        return _split(graph, k, 3, rotation)
    if not theorem.hard_degrees or asked_degree == 3:
        return []
    if not (graph.degrees % 2).any():
        return _split(graph, k, 4, rotation)
    even = EvenDegrees(graph, k, best_rotation(graph) if rotation is None else rotation)
    return [even, *_split(even.target, even.budget, 4, None)]


def _theorem(options: _Options) -> Theorem | None:
    """Return the theorem of the scheme that the options name, if any."""
    if options.gadgets is None:
        return None
    if options.reduction is not None:
        raise InputError(
            "a route has one last reduction; leave out " + option("gadgets") + " or " + option("reduction")
        )
    return proved_scheme(options.gadgets)


def _degree_to_split_to(asked: int | None, theorem: Theorem | None) -> int | None:
    """Return the degree that the user asks for, or that of a scheme's last gadget if that is lower."""
    limits = [] if asked is None else [checked_degree(asked)]
    if theorem and not theorem.scheme.any_degree:
        limits.append(max(*theorem.scheme.vertex, 3))
    return min(limits, default=None)


def _last_reduction(graph: Graph, k: int | None, rotation: Ints | None, options: _Options) -> Construction:
    """Reduce from Vertex Cover to f-Critical Set."""
    if options.reduction is not None:
        function = function_of(options.reduction)
        check_source(function, VERTEX_COVER, "the steps lead only to a reduction from vertex-cover")
        return OwnReduction(function, VERTEX_COVER, graph, k)
    if options.process == Process.IRREVERSIBLE:
        return IrreversibleCoverReduction(graph, k)
    return VertexCoverReduction(graph, k, rotation)


def _rotation_or_complaint(graph: Graph, must_be_planar: bool, is_papers: bool) -> Ints:
    """Return a planar embedding. If there is none, refuse the graph, or warn and return any order."""
    rotation = planar_rotation(graph)
    if rotation is not None:
        return rotation
    if must_be_planar and not is_papers:
        remedy = "pass " + option("planarize", True) + " or " + option("allow_nonplanar", True)
        raise InputError(f"the graph is not planar{_obstruction(graph)}; " + remedy)
    if must_be_planar:
        routes = advice.with_gadgets(graph) + advice.without_planarity(graph.degrees)
        raise InputError(
            f"the graph is not planar{_obstruction(graph)}; the answer carries over by each of these routes:" + routes
        )
    remedies = (
        option("planarize", True) + " makes it so, and " + option("allow_nonplanar", True) + " silences this note"
    )
    warn("the target is not planar; " + remedies)
    return adjacency_rotation(graph)


def _obstruction(graph: Graph) -> str:
    """Say where a graph is not planar, if that is quick to find."""
    vertices = kuratowski_vertices(graph)
    if vertices is None:
        return ""
    names = ", ".join(shown(graph.names[vertex]) for vertex in vertices)
    return f": paths between the vertices {names} form a {'K5' if len(vertices) == 5 else 'K3,3'}"


def _without_crossings(graph: Graph, k: int | None, is_papers: bool) -> Crossings:
    """Draw the graph and put a gadget at each crossing, or refuse it with the routes that remain."""
    drawing = drawn(graph)
    if drawing is not None:
        return Crossings(graph, k, drawing)
    fewest = fewest_crossings(graph)
    cause = f"every drawing has at least {fewest:,}" if fewest > MAX_CROSSINGS else "the drawing found has more"
    remedy = option("allow_nonplanar", True)
    routes = advice.without_planarity(graph.degrees) if is_papers else " " + remedy
    limit = option("planarize", True) + f" takes at most {MAX_CROSSINGS:,} crossings"
    raise TooLargeError(limit + f", and {cause}; in its place:" + routes)
