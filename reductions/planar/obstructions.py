"""Where a graph fails to be planar, and a few edges without which it is planar.

An overpass in a mesh makes a small region around it non-planar. So all tests here are made on regions: the edges that a
breadth-first search from some vertex meets first.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints
from fcrit.graph import Graph
from fcrit.reductions.planar.planarity_test import PlanarityTest

Edge = tuple[int, int]

# Effort is counted in edges tested, so that results repeat. Setting up a test costs as much as so many edges.
_WORK_PER_TEST = 500
_WORK_FOR_A_REFUSAL = 6_000_000
_WORK_PER_EDGE = 400
_FIRST_REGION = 400
# An edge is judged on a region with so many times the edges of the smallest one that is not planar.
_SURROUNDINGS = 12


class _OutOfWork(Exception):
    """The search has used up its effort."""


class _Region(NamedTuple):
    """Vertices in the order of a search, and the edges among them, so that each prefix of the edges is a region too."""

    vertices: list[int]
    edges: Ints
    """Pairs of places in `vertices`, sorted by the second, which is the later."""

    def edge(self, index: int) -> Edge:
        """Return an edge in the graph's own numbers."""
        return self.vertices[self.edges[index, 0]], self.vertices[self.edges[index, 1]]


def kuratowski_vertices(graph: Graph) -> list[int] | None:
    """Return the 5 or 6 branch vertices of a subdivided K5 or K3,3 in the graph; None if none is found quickly."""
    if graph.m > _WORK_FOR_A_REFUSAL // 4:
        return None
    finder = _Finder(graph, _WORK_FOR_A_REFUSAL)
    with suppress(_OutOfWork):
        for size in _region_sizes(graph):
            for region in finder.non_planar_regions(size):
                smallest = finder.narrowed(region)
                degrees = Counter(end for index in finder.kuratowski_edges(smallest) for end in smallest.edge(index))
                return sorted(vertex for vertex, degree in degrees.items() if degree > 2)
    return None


def overpasses(graph: Graph, most: int) -> list[Edge] | None:
    """Return edges without which a connected graph is planar and still connected; None if `most` are not enough."""
    finder = _Finder(graph, _WORK_PER_EDGE * graph.m + _WORK_FOR_A_REFUSAL)
    removed: list[Edge] = []
    with suppress(_OutOfWork):
        for size in _region_sizes(graph):
            for region in finder.non_planar_regions(size):
                if len(removed) == most:
                    return None
                removed.append(finder.remove_culprit(finder.narrowed(region)))
            if finder.is_planar(finder.region(0, graph.m).edges):
                return removed
    return None


def _region_sizes(graph: Graph) -> list[int]:
    """List growing numbers of edges, of which the last takes in the whole graph."""
    sizes = [_FIRST_REGION]
    while sizes[-1] < graph.m:
        sizes.append(8 * sizes[-1])
    return sizes


class _Finder:
    """A graph from which edges are being removed, and the effort that is left."""

    def __init__(self, graph: Graph, work: int) -> None:
        self._neighbours = graph.neighbours()
        self._work = work

    def region(self, centre: int, size: int) -> _Region:
        """Search from a vertex until at least `size` edges are met, or there are no more."""
        place = {centre: 0}
        vertices = [centre]
        ends: list[int] = []
        for vertex in vertices:
            for newcomer in self._neighbours[vertex]:
                if newcomer in place:
                    continue
                for other in self._neighbours[newcomer]:
                    if other in place:
                        ends += (place[other], len(vertices))
                place[newcomer] = len(vertices)
                vertices.append(newcomer)
            if len(ends) >= 2 * size:
                break
        self._spend(2 * len(ends))
        return _Region(vertices, np.array(ends, dtype=np.int32).reshape(-1, 2))

    def is_planar(self, edges: Ints) -> bool:
        """Test some of a region's edges."""
        self._spend(len(edges) + _WORK_PER_TEST)
        return len(edges) < 9 or PlanarityTest(int(edges.max()) + 1, edges).is_planar

    def non_planar_regions(self, size: int) -> Iterator[_Region]:
        """Cover the graph with overlapping regions. One that is not planar is yielded again until it is."""
        is_covered = [False] * len(self._neighbours)
        for centre in range(len(is_covered)):
            if is_covered[centre]:
                continue
            region = self.region(centre, size)
            while not self.is_planar(region.edges):
                yield region
                region = self.region(centre, size)
            is_whole_component = len(region.edges) < size
            inner_half = region.vertices[: len(region.vertices) // 2 + 1]
            for vertex in region.vertices if is_whole_component else inner_half:
                is_covered[vertex] = True

    def narrowed(self, region: _Region) -> _Region:
        """Move the centre to where a non-planar region first fails, for as long as that gives a smaller one."""
        while True:
            length = self._planar_length(region.edges) + 1
            region = _Region(region.vertices, region.edges[:length])
            recentred = self.region(region.edge(length - 1)[1], length)
            shorter = recentred.edges[: length * 3 // 4]
            if self.is_planar(shorter):
                return region
            region = _Region(recentred.vertices, shorter)

    def kuratowski_edges(self, region: _Region) -> list[int]:
        """Drop edges, many at a time and then fewer, until each one left is needed for the region to be non-planar."""
        kept = np.arange(len(region.edges))
        step = len(kept)
        while step > 1:
            step = (step + 3) // 4
            start = 0
            while start < len(kept):
                rest = np.delete(kept, slice(start, start + step))
                if self.is_planar(region.edges[rest]):
                    start += step
                else:
                    kept = rest
        return kept.tolist()

    def remove_culprit(self, region: _Region) -> Edge:
        """Remove the edge of a Kuratowski subgraph without which most of its surroundings are planar."""
        suspects = [frozenset(region.edge(index)) for index in self.kuratowski_edges(region)]
        wider = self.region(region.vertices[0], _SURROUNDINGS * len(region.edges))
        culprit = 0
        best_length = -1
        for index in range(len(region.edges)):
            if frozenset(wider.edge(index)) not in suspects:
                continue
            others = np.delete(wider.edges, index, axis=0)
            if best_length < len(others) and self.is_planar(others[: best_length + 1]):
                culprit = index
                best_length = self._planar_length(others)
        one_end, other_end = wider.edge(culprit)
        self._neighbours[one_end].remove(other_end)
        self._neighbours[other_end].remove(one_end)
        return one_end, other_end

    def _planar_length(self, edges: Ints) -> int:
        """Find by bisection how many of the first edges are planar together."""
        return bisect_left(range(1, len(edges) + 1), True, key=lambda length: not self.is_planar(edges[:length]))

    def _spend(self, work: int) -> None:
        self._work -= work
        if self._work < 0:
            raise _OutOfWork
