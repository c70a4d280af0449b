"""Grids, triangulations, trees and ladders of any size, numbered at random, as edge lists."""

from pathlib import Path

import numpy as np


def grid(side: int) -> np.ndarray:
    """Return the edges of a square grid."""
    cells = np.arange(side * side).reshape(side, side)
    across = np.column_stack([cells[:, :-1].ravel(), cells[:, 1:].ravel()])
    down = np.column_stack([cells[:-1].ravel(), cells[1:].ravel()])
    return np.vstack([across, down])


def grid_with_chords(side: int, chords: int, step: tuple[int, int]) -> np.ndarray:
    """Add edges that each go `step` rows and columns from a random cell."""
    rows, columns = np.random.RandomState(0).randint(2, side - 4, (2, chords))
    starts = rows * side + columns
    return np.vstack([grid(side), np.column_stack([starts, starts + step[0] * side + step[1]])])


def triangulation(n: int, chords: int = 0) -> np.ndarray:
    """Return a Delaunay triangulation of random points. A chord joins the far corners of two triangles on one edge."""
    from scipy.spatial import Delaunay

    random = np.random.RandomState(0)
    mesh = Delaunay(random.random_sample((n, 2)))
    edges = [mesh.simplices[:, ends] for ends in ([0, 1], [1, 2], [0, 2])]
    for triangle in random.choice(np.flatnonzero(mesh.neighbors[:, 0] >= 0), chords, replace=False):
        far_corner = np.setdiff1d(mesh.simplices[mesh.neighbors[triangle, 0]], mesh.simplices[triangle])[0]
        edges.append(np.array([[mesh.simplices[triangle, 0], far_corner]]))
    return np.unique(np.sort(np.vstack(edges), axis=1), axis=0)


def ladder(n: int) -> np.ndarray:
    """Return two paths with a rung at each step."""
    vertices = np.arange(n)
    return np.vstack([vertices.reshape(-1, 2), np.column_stack([vertices[:-2], vertices[2:]])])


def tree(n: int) -> np.ndarray:
    """Return a random tree with degrees up to 4."""
    places = np.random.RandomState(0).permutation(3 * (n // 2))[: n - 1]
    return np.column_stack([np.minimum(np.sort(places) // 3, np.arange(n - 1)), np.arange(1, n)])


def write(edges: np.ndarray, path: Path) -> Path:
    """Write the graph in DIMACS, numbered at random."""
    n = int(edges.max()) + 1
    renamed = np.random.RandomState(1).permutation(n)[edges] + 1
    np.savetxt(path, renamed, fmt="e %d %d", header=f"p edge {n} {len(edges)}", comments="")
    return path
