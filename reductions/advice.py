"""What a refusal offers in place of the route that was asked for: each other route, its size and what it gives up."""

import numpy as np

from fcrit.arrays import Ints
from fcrit.errors import Message, Text, count, option
from fcrit.graph import Graph
from fcrit.process import Process
from fcrit.reductions.framework.construction import Size
from fcrit.reductions.from_vertex_cover import path_length, target_size
from fcrit.reductions.planar.planarization import MAX_CROSSINGS, drawn, fewest_crossings
from fcrit.reductions.steps.crossings import GADGET
from fcrit.reductions.steps.split import link_counts

# A refusal may spend a second or two on a first drawing.
_SKETCH_EDGES = 5_000
_SKETCH_WORK = 500_000
_SKETCH_CROSSINGS = 3_000


def cover_size(degrees: Ints, max_degree: int | None = None) -> Size:
    """Return the size of the Vertex Cover reduction's target for a graph with these degrees, after any splitting."""
    highest = int(degrees.max(initial=0))
    links = 0
    if max_degree is not None and max_degree < highest:
        links = int(link_counts(degrees, max_degree).sum())
        highest = max_degree
    n = len(degrees) + 2 * links
    m = int(degrees.sum()) // 2 + 2 * links
    return target_size(n, m, path_length(highest))


def best_max_degree(degrees: Ints) -> int | None:
    """Return the degree to split down to for the smallest target, or None if splitting does not pay."""
    highest = int(degrees.max(initial=0))
    every_low_degree = range(3, min(highest, 64))
    some_high_degrees = np.unique(np.geomspace(64, max(highest, 64), 40).astype(int)).tolist()
    candidates = [None, *every_low_degree, *some_high_degrees]
    return min(candidates, key=lambda max_degree: cover_size(degrees, max_degree).vertices)


def without_planarity(degrees: Ints, instead: Text = "") -> Message:
    """Describe the routes that accept a target that is not planar."""
    flags = option("allow_nonplanar", True) + instead
    return _by_the_paper(flags, degrees, "planarity") + _by_small_gadgets(degrees, instead=instead)


def with_gadgets(graph: Graph) -> Message:
    """Describe the route with a gadget at each crossing, from a quick drawing or a lower bound."""
    sketch = drawn(graph, _SKETCH_WORK, _SKETCH_CROSSINGS) if graph.m <= _SKETCH_EDGES else None
    crossings = max(fewest_crossings(graph), 1) if sketch is None else sketch.crossings
    if crossings > MAX_CROSSINGS:
        excess = f"would need at least {crossings:,} crossings, and takes at most {MAX_CROSSINGS:,}"
        return "\n  (" + option("planarize", True) + f" {excess})"
    degrees = np.r_[graph.degrees, np.tile(list(map(len, GADGET)), crossings)]
    size = _described(cover_size(degrees, best_max_degree(degrees)))
    bound = "at most" if sketch else "at least"
    return "\n  " + option("planarize", True) + f": {bound} {size}; the target is planar"


def smaller(uncrossed: Ints, unsplit: Ints, max_degree: int | None) -> Message:
    """Describe any smaller routes through Vertex Cover, from the degrees before the gadgets and before splitting."""
    routes: Text = ", or take a smaller route:"
    best = best_max_degree(unsplit)
    if cover_size(unsplit, best).vertices < cover_size(unsplit, max_degree).vertices:
        flags = "no " + option("max_degree") if best is None else option("max_degree", best)
        routes += _route(flags, cover_size(unsplit, best), "gives up nothing")
    if len(uncrossed) < len(unsplit):
        return routes + without_planarity(uncrossed, " in place of " + option("planarize", True))
    return routes + _by_small_gadgets(unsplit)


def through_a_cover(graph: Graph, process: Process) -> Message:
    """Describe the routes from Clique through Vertex Cover."""
    degrees = graph.n - 1 - graph.degrees
    flags = option("via", "cover")
    loss = "the treewidth bounded in k"
    if process == Process.IRREVERSIBLE:
        missing_edges = int(degrees.sum()) // 2
        routes = _route(flags, Size(graph.n + missing_edges, 2 * missing_edges, None), f"gives up {loss}")
    else:
        routes = _by_the_paper(flags, degrees, loss) + _by_small_gadgets(degrees, flags + " ")
    return ", or take another route:" + routes


def _by_the_paper(flags: Message, degrees: Ints, loss: str) -> Message:
    """Describe a route that ends in the paper's reduction, and the same with splitting if that pays."""
    routes = _route(flags, cover_size(degrees), f"gives up {loss}")
    if best := best_max_degree(degrees):
        routes += _route(flags + " " + option("max_degree", best), cover_size(degrees, best), "gives that up too")
    return routes


def _by_small_gadgets(degrees: Ints, flags: Text = "", instead: Text = "") -> Message:
    """Describe the route that puts one vertex on each edge."""
    edges = int(degrees.sum()) // 2
    size = Size(int(np.count_nonzero(degrees)) + edges, 2 * edges, None)
    return _route(flags + option("gadgets", "small") + instead, size, "keeps the source's degrees and crossings")


def _route(flags: Message, size: Size, loss: str) -> Message:
    """Describe a route on a line of its own: how to ask for it, its target's size, and what it gives up."""
    return "\n  " + flags + f": {_described(size)}; it {loss}"


def _described(size: Size) -> str:
    return f"{count(size.vertices, 'vertex')} and {count(size.edges, 'edge')}"
