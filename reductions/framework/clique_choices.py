"""What the two reductions from Clique share. Both choose k vertices and an edge for each pair of them.

The choices of vertices are numbered from 0 to k - 1, and a couple is a pair r < s of those numbers. An arc is one
direction of a source edge. Each couple has four hubs, a(r,s), b(r,s), a(s,r) and b(s,r), which check that its arc
joins the vertices chosen for r and for s.
"""

from functools import cached_property
from itertools import combinations

import numpy as np

from fcrit.arrays import Ints, edge_keys
from fcrit.graph import Graph
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.problems import CLIQUE


class CliqueChoices(Construction):
    """A reduction whose target's solutions choose a clique's vertices and arcs."""

    source_problem = CLIQUE
    source: Graph
    k: int
    _first_hub: int
    """The position of a(0,1), from which the couples' hubs follow in order."""

    @cached_property
    def _couples(self) -> list[tuple[int, int]]:
        return list(combinations(range(self.k), 2))

    @cached_property
    def _arcs(self) -> Ints:
        """The source's sorted edges, each followed by its reverse."""
        edges = self.source.sorted_edges()
        return np.hstack([edges, edges[:, ::-1]]).reshape(-1, 2)

    def _arcs_among(self, members: Ints) -> Ints:
        """Return the number of each couple's arc, for a clique of k vertices in ascending order."""
        edges = members[np.array(self._couples, dtype=int).reshape(-1, 2)]
        return np.searchsorted(edge_keys(self._arcs), edge_keys(edges))

    def _a(self, r: int, s: int) -> int:
        """Return the position of the hub a(r,s). That of b(r,s) is the next."""
        low, high = sorted((r, s))
        earlier_couples = low * (2 * self.k - low - 1) // 2 + high - low - 1
        first_of_couple = self._first_hub + 4 * earlier_couples
        return first_of_couple if r < s else first_of_couple + 2

    def _hub_role(self, position: int) -> str:
        """Return the role of a hub a or b."""
        couple, which = divmod(position - self._first_hub, 4)
        r, s = sorted(self._couples[couple], reverse=which >= 2)
        letter = "b" if which % 2 else "a"
        return f"{letter}^{r + 1},{s + 1}"
