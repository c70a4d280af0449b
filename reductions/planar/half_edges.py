"""A connected graph drawn in the plane, with a vertex of degree 4 at each crossing.

Each stretch of an edge between two points is a pair of half-edges h and h ^ 1, one at each end. A half-edge also stands
for the corner just before it, and belongs to that corner's face.
"""

from collections.abc import Iterator, Sequence
from itertools import count


class HalfEdges:
    """A drawing that edges can be added to and erased from. Points below `n` are vertices, and the others crossings."""

    def __init__(self, n: int, u: int, v: int) -> None:
        """At first only the edge between u and v is drawn."""
        self.n = n
        self.crossings = 0
        self.point = [u, v]
        """For each half-edge, the point that it starts at."""
        self.face = [0, 0]
        """For each half-edge, the label of its face."""
        self.after = [0, 1]
        """For each half-edge, the next one around its point. `before` goes the other way."""
        self.before = [0, 1]
        self.first = {u: 0, v: 1}
        """One half-edge at each point that has any."""
        self._spare: list[int] = []
        self._labels = count(n)

    @classmethod
    def of_embedding(cls, orders: list[list[int]]) -> "HalfEdges":
        """Draw a connected planar graph, given each vertex's neighbours in cyclic order."""
        drawing = cls(len(orders), 0, 0)
        drawing.first.clear()
        drawing._spare.append(0)
        other_halves: dict[tuple[int, int], int] = {}
        for vertex, order in enumerate(orders):
            for neighbour in order:
                if neighbour < vertex:
                    half = other_halves.pop((neighbour, vertex))
                else:
                    half = drawing._new_pair()
                    other_halves[vertex, neighbour] = half ^ 1
                drawing._link(half, vertex, drawing.first.get(vertex))
        drawing.face[:] = [-1] * len(drawing.point)
        for half, face in enumerate(drawing.face):
            if face < 0:
                drawing._label(half, next(drawing._labels))
        return drawing

    def around(self, point: int) -> list[int]:
        """List the half-edges at a point, in cyclic order."""
        if point not in self.first:
            return []
        halves = [self.first[point]]
        while self.after[halves[-1]] != halves[0]:
            halves.append(self.after[halves[-1]])
        return halves

    def stretches(self, half: int) -> list[int]:
        """List the half-edges by which an edge leaves its start and then each of its crossings."""
        halves = [half]
        while self.point[halves[-1] ^ 1] >= self.n:
            halves.append(self.after[self.after[halves[-1] ^ 1]])
        return halves

    def boundary(self, start: int) -> Iterator[int]:
        """Yield the half-edges of a face, once around from `start`."""
        half = start
        while True:
            yield half
            half = self.after[half ^ 1]
            if half == start:
                return

    def far_end(self, half: int) -> int:
        """Return the vertex at the other end of an edge, beyond all its crossings."""
        return self.point[self.stretches(half)[-1] ^ 1]

    def draw(self, corner: int, crossed: Sequence[int], end: int) -> None:
        """Draw an edge from a corner, out of the face of each half-edge in `crossed`, to the vertex `end`."""
        for half in crossed:
            self._connect(corner, self._subdivide(half))
            corner = half ^ 1
        if end in self.first:
            end_corner = next(half for half in self.around(end) if self.face[half] == self.face[corner])
            self._connect(corner, end_corner)
        else:
            half = self._new_pair()
            self._link(half, self.point[corner], corner)
            self._link(half ^ 1, end, None)
            self.face[half] = self.face[half ^ 1] = self.face[corner]

    def erase(self, half: int) -> None:
        """Take out the edge that starts with `half`. All but its far end must stay connected."""
        halves = self.stretches(half)
        crossings = [self.point[half] for half in halves[1:]]
        for half in halves:
            if self.face[half] != self.face[half ^ 1]:
                smaller = self._smaller_side(half)
                self._label(smaller, self.face[smaller ^ 1])
            self._drop(half)
        for crossing in crossings:
            kept, dropped = self.around(crossing)
            self._unlink(kept)
            self._link(kept, self.point[dropped ^ 1], dropped ^ 1)
            self._drop(dropped)
        self.crossings -= len(crossings)

    def _subdivide(self, half: int) -> int:
        """Put a crossing on a stretch. Returns its corner in the face of `half`."""
        crossing = next(self._labels)
        onward = self._new_pair()
        self._link(onward ^ 1, self.point[half ^ 1], half ^ 1)
        self._unlink(half ^ 1)
        self._link(half ^ 1, crossing, None)
        self._link(onward, crossing, half ^ 1)
        self.face[onward] = self.face[half]
        self.face[onward ^ 1] = self.face[half ^ 1]
        self.crossings += 1
        return onward

    def _connect(self, corner: int, other: int) -> None:
        """Join two corners of one face by a new stretch, which cuts the face in two."""
        half = self._new_pair()
        self._link(half, self.point[corner], corner)
        self._link(half ^ 1, self.point[other], other)
        self.face[half] = self.face[half ^ 1] = self.face[corner]
        self._label(self._smaller_side(half), next(self._labels))

    def _smaller_side(self, half: int) -> int:
        """Return the half of a stretch with the smaller face. Both are walked in step, so a huge one costs nothing."""
        left = self.after[half ^ 1]
        right = self.after[half]
        while left != half and right != half ^ 1:
            left = self.after[left ^ 1]
            right = self.after[right ^ 1]
        return half if left == half else half ^ 1

    def _label(self, start: int, face: int) -> None:
        for half in self.boundary(start):
            self.face[half] = face

    def _new_pair(self) -> int:
        """Return the first of two unused half-edges."""
        if self._spare:
            return self._spare.pop()
        for column in self.point, self.face, self.after, self.before:
            column += (-1, -1)
        return len(self.point) - 2

    def _drop(self, half: int) -> None:
        self._unlink(half)
        self._unlink(half ^ 1)
        self._spare.append(half)

    def _link(self, half: int, point: int, corner: int | None) -> None:
        """Attach a half-edge to a point, just before `corner`, or as the point's first."""
        self.point[half] = point
        if corner is None:
            self.first[point] = self.after[half] = self.before[half] = half
        else:
            self.before[half] = self.before[corner]
            self.after[half] = corner
            self.after[self.before[corner]] = half
            self.before[corner] = half

    def _unlink(self, half: int) -> None:
        """Detach a half-edge from its point."""
        before = self.before[half]
        after = self.after[half]
        self.after[before] = after
        self.before[after] = before
        if after == half:
            del self.first[self.point[half]]
        elif self.first[self.point[half]] == half:
            self.first[self.point[half]] = after
