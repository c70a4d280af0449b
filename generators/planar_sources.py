"""Random planar graphs. Each comes as its edges and its odd faces, with a face's vertices in cyclic order."""

from collections import defaultdict
from math import isqrt

import numpy as np
from numpy.random import RandomState

from fcrit.arrays import Ints
from fcrit.errors import InputError
from fcrit.graph import Graph

Source = tuple[Ints, list[list[int]]]


def triangulation(n: int, random: RandomState) -> Source:
    """Make a triangulation of n random points on a sphere."""
    triangles = _sphere(n, random)
    return _sides(triangles), triangles.tolist()


def grid(n: int, random: RandomState) -> Source:
    """Take the first n vertices of a square grid with a random diagonal in each cell."""
    side = isqrt(n - 1) + 1
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    # For each choice of diagonal, the corners of the cell's two triangles, counted from its first corner.
    halves = np.array([[0, 1, side + 1, 0, side, side + 1], [0, 1, side, 1, side, side + 1]])
    triangles = (corner + halves[random.randint(2, size=len(corner), dtype=np.int64)]).reshape(-1, 3)
    edges = _sides(triangles)
    return edges[(edges < n).all(axis=1)], triangles[(triangles < n).all(axis=1)].tolist()


def cubic(n: int, random: RandomState) -> Source:
    """Make the dual of a random triangulation."""
    if n % 2:
        raise InputError(f"a cubic graph has an even number of vertices, not {n}")
    triangles = _sphere(n // 2 + 2, random).tolist()
    beside: dict[tuple[int, int], list[int]] = defaultdict(list)
    around: dict[int, set[int]] = defaultdict(set)
    for number, (a, b, c) in enumerate(triangles):
        for corner, side in (a, (b, c)), (b, (a, c)), (c, (a, b)):
            beside[side].append(number)
            around[corner].add(number)
    edges = np.array(list(beside.values()))
    near = Graph(n, edges).neighbours()
    return edges, [_in_cyclic_order(face, near) for face in around.values() if len(face) % 2]


def _in_cyclic_order(face: set[int], near: list[list[int]]) -> list[int]:
    """Walk once around a face, from its lowest vertex."""
    cycle = [min(face)]
    while len(cycle) < len(face):
        cycle.append(next(v for v in near[cycle[-1]] if v in face and v not in cycle))
    return cycle


def _sphere(n: int, random: RandomState) -> Ints:
    """Return the Delaunay triangles of random points on a sphere, in an order that does not depend on Qhull's."""
    from scipy.spatial import ConvexHull

    points = random.standard_normal((n, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return np.unique(np.sort(ConvexHull(points).simplices, axis=1), axis=0).astype(np.int64)


def _sides(triangles: Ints) -> Ints:
    """Return the triangles' sides, each once and in order."""
    return Graph(triangles.max() + 1, triangles[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2)).sorted_edges()
