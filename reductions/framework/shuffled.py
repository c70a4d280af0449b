"""A reduction with its target renumbered at random, so that the order gives nothing away."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fcrit.arrays import Computed, Ints, Mask, random_state, spans
from fcrit.decomposition import TreeDecomposition
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.construction import Construction, chained
from fcrit.reductions.framework.problem import Record
from fcrit.reductions.framework.problems import CRITICAL_SET
from fcrit.reductions.framework.step import SizeMap


def shuffled_edges(edges: Ints, new_positions: Ints, random: "np.random.RandomState") -> Ints:
    """Renumber the edges' ends, and put the edges in random order, each with its lower end first."""
    renumbered = new_positions[edges][random.permutation(len(edges))]
    return np.column_stack([np.minimum(*renumbered.T), np.maximum(*renumbered.T)])


class Shuffled(Construction):
    """The step that renumbers the target of `inner`. The seed stands for the permutation, which keeps a map small."""

    name = "shuffle"
    source_problem = CRITICAL_SET
    claims = Claims(keeps_optimum=True)
    only_renumbers = True

    def __init__(self, inner: Construction, seed: int) -> None:
        super().__init__(inner.instance, inner.budget, SizeMap(offset=0))
        self.set_size(inner.n, inner.m)
        self.process = inner.process
        self.inner = inner
        self.seed = seed

    def record(self) -> Record:
        return {"shuffle": self.seed}

    @cached_property
    def _new_positions(self) -> Ints:
        return random_state(self.seed).permutation(self.n).astype(np.int32)

    @cached_property
    def _old_positions(self) -> Ints:
        old = np.empty(self.n, dtype=np.int32)
        old[self._new_positions] = np.arange(self.n)
        return old

    @cached_property
    def _edges(self) -> Ints:
        return shuffled_edges(self.source.graph.edges, self._new_positions, random_state(self.seed + 1))

    def edge_blocks(self) -> Iterator[Ints]:
        return (self._edges[span] for span in spans(self.m))

    def threshold_blocks(self) -> Iterator[Ints]:
        return (self.source.thresholds[self._old_positions[span]] for span in spans(self.n))

    def tree_decomposition(self) -> TreeDecomposition:
        plain = self.inner.tree_decomposition()

        def bag(index: int) -> list[int]:
            return (self._new_positions[np.array(plain.bags[index], dtype=int) - 1] + 1).tolist()

        return TreeDecomposition(Computed(len(plain.bags), bag), plain.edges)

    def role_at(self, position: int) -> str:
        return self.inner.role_at(int(self._old_positions[position]))

    def lift_packed(self, chosen: Mask) -> Mask:
        return chosen[self._old_positions]

    def extract_packed(self, state: Mask) -> Mask:
        return state[self._new_positions]


def shuffled(reduction: Construction, seed: int) -> Construction:
    """Return the reduction with its target renumbered."""
    return chained([*reduction.links, Shuffled(reduction, seed)])
