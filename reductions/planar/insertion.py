"""Few crossings for a 2-connected graph.

Each vertex goes into the face that is nearest to its neighbours, and its edges along shortest paths through the faces.
Then edges and vertices are taken out and inserted again in the same way, which never adds a crossing.
"""

import heapq
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from fcrit.reductions.planar.half_edges import HalfEdges


class _Reached(NamedTuple):
    """The faces that a search from a vertex has reached."""

    entered: dict[int, int]
    """For each face, the half-edge of it by which the search came in."""
    distances: dict[int, int]
    """For each face, how many edges lie between the vertex and it."""
    last_face: int


class Insertion:
    """A drawing that is grown and improved.

    `work` counts the faces visited. Effort is limited by that and not by the clock, so that results repeat.
    """

    def __init__(
        self, near: list[list[int]], random: "np.random.RandomState", drawing: HalfEdges | None = None
    ) -> None:
        """Start from a `drawing` that has all vertices, or else from one edge."""
        self._near = near
        self._random = random
        self.work = 0
        self._order = _tightest_first(near, random.permutation(len(near)).tolist())
        self.drawing = drawing or HalfEdges(len(near), next(self._order), next(self._order))

    def grow(self, most_crossings: int) -> bool:
        """Draw the whole graph, unless that takes more crossings."""
        for v in self._order:
            self._place(v, [u for u in self._near[v] if u in self.drawing.first], radius=0)
            if self.drawing.crossings > most_crossings:
                return False
        return True

    def improve(self, work: int) -> None:
        """Go over the crossed edges and their ends until two rounds in a row gain nothing."""
        drawing = self.drawing
        idle = 0
        while idle < 2 and self.work < work:
            before = drawing.crossings
            for move in self._move_edges, self._move_vertex:
                for v in self._random.permutation(drawing.n).tolist():
                    if self.work < work and self._crossed_edges(v):
                        move(v)
            idle = idle + 1 if drawing.crossings == before else 0

    def _crossed_edges(self, v: int) -> list[int]:
        """List the half-edges at a vertex that lead to a crossing."""
        drawing = self.drawing
        return [half for half in drawing.around(v) if drawing.point[half ^ 1] >= drawing.n]

    def _face_length(self, half: int) -> int:
        return sum(1 for _ in self.drawing.boundary(half))

    def _move_edges(self, v: int) -> None:
        """Take out each crossed edge from v to a higher vertex, and insert it again from one of its ends."""
        drawing = self.drawing
        for u in [drawing.far_end(half) for half in self._crossed_edges(v)]:
            if u < v:
                continue
            drawing.erase(next(half for half in drawing.around(v) if drawing.far_end(half) == u))
            if self._random.randint(2):
                self.insert(u, v)
            else:
                self.insert(v, u)

    def _move_vertex(self, v: int) -> None:
        """Take out a vertex with its edges, and put it into one of the best faces."""
        drawing = self.drawing
        before = drawing.crossings
        while v in drawing.first:
            drawing.erase(drawing.stretches(drawing.first[v])[-1] ^ 1)
        self._place(v, self._near[v], radius=before - drawing.crossings, roomy=False)

    def _place(self, v: int, others: list[int], radius: int, roomy: bool = True) -> None:
        """Put v in the best face within `radius` crossings of all `others`, or as near as one is found."""
        while True:
            searches = [self._search(u, (), radius) for u in others]
            totals = searches[0].distances
            for _, distances, _ in searches[1:]:
                totals = {face: total + distances[face] for face, total in totals.items() if face in distances}
            if totals:
                break
            radius = 4 * radius + 1
        fewest = min(totals.values())
        places = [face for face, total in totals.items() if total == fewest]
        if roomy:
            # The largest face is most likely the one where the rest of the graph has to go.
            place = max(places, key=lambda face: self._face_length(searches[0].entered[face]))
        else:
            place = places[self._random.randint(len(places))]
        self._draw(searches[0], place, v)
        for i in self._random.permutation(len(others) - 1):
            self.insert(others[i + 1], v)

    def insert(self, start: int, end: int) -> None:
        """Draw an edge with as few crossings as the drawing allows."""
        goals = {self.drawing.face[half] for half in self.drawing.around(end)}
        reached = self._search(start, goals, radius=len(self.drawing.face))
        self._draw(reached, reached.last_face, end)

    def _draw(self, reached: _Reached, face: int, end: int) -> None:
        """Draw an edge along the way by which a search has reached a face, and on to the vertex `end`."""
        crossed = []
        while reached.distances[face]:
            crossed.append(reached.entered[face] ^ 1)
            face = self.drawing.face[crossed[-1]]
        self.drawing.draw(reached.entered[face], crossed[::-1], end)

    def _search(self, start: int, goals: Container[int], radius: int) -> _Reached:
        """Search the faces breadth first from a vertex, until a goal or the radius is reached."""
        face_of = self.drawing.face
        after = self.drawing.after
        corners = self.drawing.around(start)
        entered = {face_of[corners[i]]: corners[i] for i in self._random.permutation(len(corners))}
        distances = dict.fromkeys(entered, 0)
        queue = list(entered)
        for face in queue:
            distance = distances[face] + 1
            if face in goals or distance > radius:
                break
            # This is `boundary` written out, since most of the time is spent here.
            first = entered[face]
            half = first
            while True:
                beyond = face_of[half ^ 1]
                if beyond not in entered:
                    entered[beyond] = half ^ 1
                    distances[beyond] = distance
                    queue.append(beyond)
                half = after[half ^ 1]
                if half == first:
                    break
        # Setting out costs about as much as 25 faces.
        self.work += len(queue) + 25
        return _Reached(entered, distances, face)


def _tightest_first(near: list[list[int]], lots: list[int]) -> Iterator[int]:
    """Yield next the vertex that has the most neighbours among the earlier ones, and of those has waited longest."""
    earlier = [0] * len(near)
    done = set()
    heap = [(0, 0, 0, lots[0])]
    while heap:
        *_, v = heapq.heappop(heap)
        if v not in done:
            yield v
            done.add(v)
            for u in near[v]:
                earlier[u] += 1
                heapq.heappush(heap, (-earlier[u], len(done), lots[u], u))
