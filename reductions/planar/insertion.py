"""Few crossings for a 2-connected graph.

Each vertex goes into the face that is nearest to its neighbours, and its edges along shortest paths through the faces.
Then edges and vertices are taken out and inserted again in the same way, which never adds a crossing.
"""

import heapq
from collections.abc import Container, Iterator

import numpy as np

from fcrit.reductions.planar.half_edges import HalfEdges


class Insertion:
    """`work` counts the faces visited. Effort is limited by that and not by the clock, so that results repeat."""

    def __init__(self, near: list[list[int]], random: np.random.RandomState, drawing: HalfEdges | None = None) -> None:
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
                    if self.work < work and any(drawing.point[half ^ 1] >= drawing.n for half in drawing.around(v)):
                        move(v)
            idle = idle + 1 if drawing.crossings == before else 0

    def _move_edges(self, v: int) -> None:
        drawing = self.drawing
        for u in [drawing.far_end(half) for half in drawing.around(v) if drawing.point[half ^ 1] >= drawing.n]:
            if u > v:
                drawing.erase(next(half for half in drawing.around(v) if drawing.far_end(half) == u))
                self.insert(*((u, v) if self._random.randint(2) else (v, u)))

    def _move_vertex(self, v: int) -> None:
        drawing = self.drawing
        before = self.drawing.crossings
        while v in drawing.first:
            drawing.erase(drawing.stretches(drawing.first[v])[-1] ^ 1)
        self._place(v, self._near[v], radius=before - drawing.crossings, roomy=False)

    def _place(self, v: int, others: list[int], radius: int, roomy: bool = True) -> None:
        """Put v in the best face within `radius` crossings of all `others`, or as near as one is found."""
        while True:
            searches = [self._search(u, (), radius) for u in others]
            entered = searches[0][0]
            tables = [distances for _, distances, _ in searches]
            totals = tables[0]
            for table in tables[1:]:
                totals = {face: total + table[face] for face, total in totals.items() if face in table}
            if totals:
                break
            radius = 4 * radius + 1
        fewest = min(totals.values())
        places = [face for face, total in totals.items() if total == fewest]
        if roomy:
            # The largest face is most likely the one where the rest of the graph has to go.
            place = max(places, key=lambda face: sum(1 for _ in self.drawing.boundary(entered[face])))
        else:
            place = places[self._random.randint(len(places))]
        self._draw(entered, tables[0], place, v)
        for i in self._random.permutation(len(others) - 1):
            self.insert(others[i + 1], v)

    def insert(self, start: int, end: int) -> None:
        """Draw an edge with as few crossings as the drawing allows."""
        goals = {self.drawing.face[half] for half in self.drawing.around(end)}
        self._draw(*self._search(start, goals, len(self.drawing.face)), end)

    def _draw(self, entered: dict[int, int], distances: dict[int, int], face: int, end: int) -> None:
        crossed = []
        while distances[face]:
            crossed.append(entered[face] ^ 1)
            face = self.drawing.face[crossed[-1]]
        self.drawing.draw(entered[face], crossed[::-1], end)

    def _search(self, start: int, goals: Container[int], radius: int) -> tuple[dict[int, int], dict[int, int], int]:
        """Breadth first from a vertex to a goal: a half-edge of each face reached, its distance, and the last face."""
        face_of = self.drawing.face
        after = self.drawing.after
        corners = self.drawing.around(start)
        entered = {face_of[corners[i]]: corners[i] for i in self._random.permutation(len(corners))}
        distances = dict.fromkeys(entered, 0)
        queue = list(entered)
        for face in queue:
            if face in goals or (distance := distances[face] + 1) > radius:
                break
            half = first = entered[face]
            while True:
                if (beyond := face_of[half ^ 1]) not in entered:
                    entered[beyond] = half ^ 1
                    distances[beyond] = distance
                    queue.append(beyond)
                if (half := after[half ^ 1]) == first:
                    break
        # Setting out costs about as much as 25 faces.
        self.work += len(queue) + 25
        return entered, distances, face


def _tightest_first(near: list[list[int]], lots: list[int]) -> Iterator[int]:
    """Each next vertex has the most neighbours among the earlier ones, and of those has waited longest."""
    earlier = [0] * len(near)
    done = set()
    heap = [(0, 0, 0, lots[0])]
    while heap:
        if (v := heapq.heappop(heap)[-1]) not in done:
            yield v
            done.add(v)
            for u in near[v]:
                earlier[u] += 1
                heapq.heappush(heap, (-earlier[u], len(done), lots[u], u))
