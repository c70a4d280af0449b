"""Clique → the irreversible problem, on graphs of treewidth O(k²).

Betzler, Bredereck, Niedermeier and Uhlmann (2012) first showed this problem W[1]-hard for treewidth, by another
construction. Here the source's vertices are 0..n-1, and the target's are numbered in this order:

    switches   4n vertices of threshold 1 each: a cycle of 2n, in turn on (N) and off (F), then a tip (T) on each of its
               edges. First come the k groups with a switch for each source vertex, then for each r < s the group with a
               switch for each direction of each source edge.
    G          a guard for each group, joined to one off vertex of each switch, which lets at most one switch be on
    a, b       for each r < s the hubs a(r,s), b(r,s), a(s,r) and b(s,r), of threshold n

A guard's threshold is the number of its switches less 1, and at least 0. The switch of vertex i in group r joins its
first i on vertices to a(r,s), and the others to b(r,s), for every s ≠ r. That of the edge (i, j) in group (r, s) joins
its first i to b(r,s) and the others to a(r,s), and its first j to b(s,r) and the others to a(s,r).

Each of a switch's 2n tips must be in the set or next to it, and one vertex serves at most two tips. So a switch costs
at least n, and exactly n only if the set takes all its on vertices or all its off vertices. The budget leaves nothing
to spare. Hence every switch is on or off, and no guard or hub is in the set.

A guard is content only if at most one switch of its group is on. The hubs a(r, s) and b(r, s) need 2n neighbours in the
set between them, and a switch that is on gives them n. So group r and the group of the pair each have a switch on, say
for the vertex i and for an edge whose end on r's side is i′. Then a(r, s) has n + i − i′ neighbours in the set, and
b(r, s) has n − i + i′. Both need n, so i = i′. The same holds for (s, r). The k chosen vertices are therefore pairwise
adjacent.

Conversely, given a clique, turn on the switches of its vertices and edges and turn off all others. Every threshold is
then met.

Without the 2k(k − 1) hubs, the target falls into its groups, and each has treewidth at most 3. So the target's
treewidth is at most 2k(k − 1) + 3, which depends on k alone.
"""

from collections.abc import Hashable, Iterator
from itertools import permutations
from types import MappingProxyType

import numpy as np

from fcrit.arrays import Computed, Ints, Mask, pairs, spans, whole
from fcrit.decomposition import TreeDecomposition
from fcrit.graph import Graph
from fcrit.process import Process
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.clique_choices import CliqueChoices
from fcrit.reductions.framework.construction import constant_runs


def _claimed_size(graph: Graph, k: int) -> tuple[int, int, int]:
    n = graph.n
    couples = k * (k - 1) // 2
    switches = k * n + 2 * graph.m * couples
    edges = (6 * n + 1) * switches + n * n * k * (k - 1) + 4 * n * graph.m * couples
    return 4 * n * switches + 5 * couples + k, edges - switches if n == 1 else edges, n * switches


class IrreversibleCliqueReduction(CliqueChoices):
    """The reduction that `clique` returns for the irreversible process."""

    name = "irreversible-clique"
    process = Process.IRREVERSIBLE
    claims = Claims(size=_claimed_size, treewidth_at_most=lambda graph, k: 2 * k * (k - 1) + 3)
    role_meanings = MappingProxyType({"N": "on", "F": "off", "T": "tip", "G": "guard", "a": "hub", "b": "hub"})

    def __init__(self, source: Graph, k: int) -> None:
        k = whole(k, "k", least=1)
        n = source.n
        self._couple_count = k * (k - 1) // 2
        self._vertex_switches = k * n
        self._switches = self._vertex_switches + 2 * source.m * self._couple_count
        self._first_guard = 4 * n * self._switches
        self._first_hub = self._first_guard + k + self._couple_count
        super().__init__(source, k, size_map=None, budget=n * self._switches)

        edges = (6 * n + 1) * self._switches + n * n * k * (k - 1) + 4 * n * source.m * self._couple_count
        if n == 1:
            edges -= self._switches  # A cycle of two vertices is one edge.
        self.set_size(self._first_hub + 4 * self._couple_count, edges)

    def threshold_blocks(self) -> Iterator[Ints]:
        n = self.source.n
        # A graph without vertices has no clique. Its guards have no neighbours, so a threshold of 1 makes a NO.
        vertex_guard = n - 1 if n else 1
        return constant_runs(
            (self._first_guard, 1),
            (self.k, vertex_guard),
            (self._couple_count, max(2 * self.source.m - 1, 0)),
            (4 * self._couple_count, n),
        )

    def edge_blocks(self) -> Iterator[Ints]:
        n = self.source.n
        places = np.arange(n)
        for switches in spans(self._switches, 6 * n):
            yield self._switch_edges(switches)
        for r, s in permutations(range(self.k), 2):
            for i in spans(n, n):
                meets_b = places >= i[:, None]
                yield pairs(self._on_vertices(r * n + i), self._a(r, s) + meets_b)
        for couple, (r, s) in enumerate(self._couples):
            for arcs in spans(len(self._arcs), n):
                on_vertices = self._on_vertices(self._vertex_switches + couple * len(self._arcs) + arcs)
                for end, a in enumerate([self._a(r, s), self._a(s, r)]):
                    meets_b = places < self._arcs[arcs, end, None]
                    yield pairs(on_vertices, a + meets_b)

    def tree_decomposition(self) -> TreeDecomposition:
        # Bag 0 holds the hubs, and bag v + 1 belongs to the vertex at position v.
        n = self.source.n
        hubs = tuple(self.names[self._first_hub :])

        def bag(index: int) -> tuple[Hashable, ...]:
            """Add to the hubs a guard, or a cycle's edge with either its tip or the cycle's first vertex and guard."""
            position = index - 1
            if index == 0:
                return hubs
            if position >= self._first_guard:
                return (position + 1, *hubs)
            switch, place = divmod(position, 4 * n)
            first = 4 * n * switch
            cycle_edge = {first + place % (2 * n), first + (place + 1) % (2 * n)}
            others = {position} if place >= 2 * n else {first, self._guard(switch)}
            return (*sorted(member + 1 for member in cycle_edge | others), *hubs)

        def edge_to_parent(position: int) -> tuple[int, int]:
            """Return the tree edge from a vertex's parent bag to its own. The bag of the hubs is the root.

            A guard's bag is a child of the root. The bags of a switch's cycle form a path below its guard's bag. A
            tip's bag is a child of the bag of the cycle's edge that the tip stands on.
            """
            if position >= self._first_guard:
                return 0, position + 1
            switch, place = divmod(position, 4 * n)
            if place == 0:
                parent = self._guard(switch)
            elif place < 2 * n:
                parent = position - 1
            else:
                parent = position - 2 * n
            return parent + 1, position + 1

        return TreeDecomposition(Computed(self._first_hub + 1, bag), Computed(self._first_hub, edge_to_parent))

    def _switch_edges(self, switches: Ints) -> Ints:
        """Return the cycles of these switches, their tips' triangles and their edges to the guards."""
        n = self.source.n
        cycles = 4 * n * switches[:, None] + np.arange(2 * n)
        following = np.roll(cycles, -1, axis=1)
        tips = cycles + 2 * n
        around = np.sort(pairs(cycles, following) if n > 1 else cycles, axis=1)
        guards = np.array([self._guard(switch) for switch in switches.tolist()])
        return np.vstack([around, pairs(cycles, tips), pairs(following, tips), pairs(cycles[:, 1], guards)])

    def _on_vertices(self, switches: Ints) -> Ints:
        """Return the positions of the on vertices, with a row for each switch."""
        n = self.source.n
        return 4 * n * switches[:, None] + 2 * np.arange(n)

    def _group_and_member(self, switch: int) -> tuple[int, int]:
        """Return a switch's group, and the source vertex or the arc that it stands for."""
        if switch < self._vertex_switches:
            return divmod(switch, self.source.n)
        couple, arc = divmod(switch - self._vertex_switches, 2 * self.source.m)
        return self.k + couple, arc

    def _guard(self, switch: int) -> int:
        return self._first_guard + self._group_and_member(switch)[0]

    def _group_name(self, group: int) -> str:
        choices = (group,) if group < self.k else self._couples[group - self.k]
        return ",".join(str(r + 1) for r in choices)

    def role_at(self, position: int) -> str:
        if position >= self._first_hub:
            return self._hub_role(position)
        if position >= self._first_guard:
            return f"G^{self._group_name(position - self._first_guard)}"
        n = self.source.n
        switch, place = divmod(position, 4 * n)
        group, member = self._group_and_member(switch)
        vertices = [member] if group < self.k else self._arcs[member]
        owner = ",".join(str(self.source.names[v]) for v in vertices)
        if place >= 2 * n:
            letter = "T"
            number = place - 2 * n
        else:
            letter = "F" if place % 2 else "N"
            number = place // 2
        return f"{letter}^{self._group_name(group)}[{owner},{number + 1}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        n = self.source.n
        members = np.flatnonzero(chosen)[: self.k]
        arcs = self._arcs_among(members)
        is_on = np.zeros(self._switches, dtype=bool)
        is_on[np.arange(self.k) * n + members] = True
        is_on[self._vertex_switches + np.arange(len(arcs)) * len(self._arcs) + arcs] = True

        state = np.zeros(self.n, dtype=bool)
        switches = state[: self._first_guard].reshape(self._switches, 4 * n)
        switches[is_on, 0 : 2 * n : 2] = True
        switches[~is_on, 1 : 2 * n : 2] = True
        return state

    def extract_packed(self, state: Mask) -> Mask:
        n = self.source.n
        is_on = state[: 4 * n * self._vertex_switches : 4 * n].reshape(self.k, n)
        clique = np.logical_or.reduce(is_on)
        if not clique.any():
            clique[0] = True  # For k = 1 all switches may be off, and any vertex is a clique.
        return clique
