"""Running the passes of `left_right`: their arrays, the sorting between them, and whether to compile them."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fcrit.arrays import Ints
from fcrit.compiled import Value, callable_when_compiled, run_on_arrays
from fcrit.reductions.planar import left_right
from fcrit.reductions.planar.left_right import NONE, Rings, Sides, Tree

# Plain Python tests so many edges in the time that loading the compiled code takes. Both give the same result.
_EDGES_BEFORE_COMPILING = 60_000
_edges_tested = 0


class PlanarityTest:
    """The test of a simple graph on the vertices 0..n-1. Its embedding depends on the order of the edges.

    Given sorted edges, it visits them as networkx does, and so finds the same embedding.
    """

    def __init__(self, n: int, edges: Ints) -> None:
        global _edges_tested
        _edges_tested += len(edges)
        self._is_compiled = _edges_tested > _EDGES_BEFORE_COMPILING
        self._n = n
        self._arcs = edges.size
        self.is_planar = n < 3 or len(edges) <= 3 * n - 6
        if self.is_planar and len(edges):
            self._orient(edges)
            self.is_planar = self._assign_sides()

    def rotation(self) -> Ints:
        """Return each vertex's neighbours in cyclic order, all joined. The graph must be planar."""
        rotation = np.zeros(self._arcs, dtype=np.int32)
        if self._arcs:
            side = self._sides.side
            self._run(left_right.resolve_sides, self._sides.reference, side, _unset(self._arcs))
            ordered, starts = self._directed_edges(self._tree.nesting * side)
            rings = Rings(_unset(self._arcs), _unset(self._arcs), _unset(self._n), _unset(self._n), _unset(self._n))
            self._run(left_right.embed, self._tree, side, rings, self._roots, ordered, starts, starts.copy(), rotation)
        return rotation.astype(np.int64)

    def _orient(self, edges: Ints) -> None:
        """Lay out the arcs, and make the first pass."""
        n = self._n
        tails = edges.ravel()
        heads = edges[:, ::-1].ravel()
        first_seen = np.full(n, self._arcs)
        np.minimum.at(first_seen, tails, np.arange(self._arcs))
        # A vertex's neighbours that were listed before it come first, in that order, and then the others by number.
        ranks = np.where(first_seen[heads] < first_seen[tails], first_seen[heads], self._arcs + heads)
        order = np.argsort(tails.astype(np.int64) * (self._arcs + n) + ranks)
        place = _unset(self._arcs)
        place[order] = np.arange(self._arcs)

        self._tails = tails[order]
        self._tree = Tree(
            head=heads[order].astype(np.int32),
            twin=place[order ^ 1],
            height=_unset(n),
            parent_arc=_unset(n),
            lowpoint=_unset(self._arcs),
            nesting=_unset(self._arcs),
        )
        starts = self._starts(self._tails)
        by_appearance = np.argsort(first_seen).astype(np.int32)
        self._run(left_right.orient, self._tree, by_appearance, starts.copy(), starts[1:], _unset(self._arcs))
        self._roots = np.flatnonzero(self._tree.height == 0).astype(np.int32)

    def _assign_sides(self) -> bool:
        """Make the second pass, which decides planarity."""
        self._sides = Sides(
            reference=_unset(self._arcs),
            side=np.ones(self._arcs + 1, dtype=np.int32),
            lowpoint_arc=_unset(self._arcs),
            stack_bottom=_unset(self._arcs),
            pairs=np.empty((self._arcs // 2 + 1, 4), dtype=np.int32),
        )
        ordered, starts = self._directed_edges(self._tree.nesting)
        return self._run(left_right.assign_sides, self._tree, self._sides, self._roots, ordered, starts, starts.copy())

    def _directed_edges(self, ranks: Ints) -> tuple[Ints, Ints]:
        """Sort the directed edges by vertex and rank. Returns them, and where each vertex's begin."""
        arcs = np.flatnonzero(self._tree.nesting != NONE)
        tails = self._tails[arcs]
        order = np.argsort((tails.astype(np.int64) << 32) + ranks[arcs], kind="stable")
        return arcs[order].astype(np.int32), self._starts(tails)

    def _starts(self, tails: Ints) -> Ints:
        """Return where each vertex's arcs begin once they are sorted by tail, and where the last ones end."""
        starts = np.zeros(self._n + 1, dtype=np.int32)
        np.cumsum(np.bincount(tails, minlength=self._n), out=starts[1:])
        return starts

    def _run(self, function: Callable[..., Value], *arguments: object) -> Value:
        """Run one pass, compiled or as plain Python."""
        if self._is_compiled:
            _register_helpers()
        return run_on_arrays(function, *arguments, compiling=self._is_compiled)


def _unset(length: int) -> Ints:
    """Return an array of NONE, with the spare place at its end."""
    return np.full(length + 1, NONE, dtype=np.int32)


@cache
def _register_helpers() -> None:
    for helper in left_right.HELPERS:
        callable_when_compiled(helper)
