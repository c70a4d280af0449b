"""Targets with free vertices, which may be in a critical set or not, and ask for nothing.

In the irreversible process a threshold of 0 makes a vertex free. In the reversible one, a vertex of degree d gets the
threshold d + 1, and edges to d + 1 anchors. An anchor's threshold is above its degree, so it is in every critical set.
The free vertex then turns to 1 if it is outside the set, and stays if it is inside. All share the same anchors.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from fcrit.arrays import Ints, Mask, pairs, runs, spans
from fcrit.process import Process, process_named
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.problem import Record


class Anchored(Construction):
    """The free vertices come first, then the others, and in the reversible process the anchors.

    A subclass is made from a source, k and the process. It describes the target without its anchors, in which each edge
    has exactly one free end.
    """

    def _lay_out(self, process: Process, free: int, others: int, edges: int, most_neighbours: int) -> int:
        """Work out the target's size, from the largest degree of a free vertex. Returns the number of anchors."""
        self.process = process
        self._free = free
        self._first_anchor = free + others
        self._anchors = most_neighbours + 1 if process == Process.REVERSIBLE and free else 0
        self.set_size(self._first_anchor + self._anchors, 2 * edges + free if self._anchors else edges)
        return self._anchors

    def record(self) -> Record:
        return {"process": self.process}

    @classmethod
    def restored(cls, source: Any, k: int | None, record: Record) -> Self:
        return cls(source, k, process_named(record["process"]))  # type: ignore[arg-type]

    def edge_blocks(self) -> Iterator[Ints]:
        yield from self._plain_edge_blocks()
        if self._anchors:
            for vertices, anchors in runs(self._free_degrees() + 1):
                yield pairs(vertices, self._first_anchor + anchors)

    def threshold_blocks(self) -> Iterator[Ints]:
        degrees = self._free_degrees()
        thresholds = [degrees + 1 if self._anchors else np.zeros_like(degrees), self._other_thresholds()]
        if self._anchors:
            # Anchor j is joined to the free vertices of degree j or more.
            thresholds.append(1 + np.cumsum(np.bincount(degrees)[::-1])[::-1])
        return (part[span] for part in thresholds for span in spans(len(part)))

    def role_at(self, position: int) -> str:
        if position < self._first_anchor:
            return self._plain_role(position)
        return f"A[{position - self._first_anchor + 1}]"

    def _with_anchors(self, free: Mask) -> Mask:
        """Return the set of these free vertices and all anchors."""
        return np.r_[free, np.zeros(self._first_anchor - self._free, dtype=bool), np.ones(self._anchors, dtype=bool)]

    @abstractmethod
    def _plain_edge_blocks(self) -> Iterator[Ints]:
        """Yield the edges that do not end at an anchor."""

    @abstractmethod
    def _free_degrees(self) -> Ints:
        """Return how many of those edges each free vertex has."""

    @abstractmethod
    def _other_thresholds(self) -> Ints:
        """Return the thresholds of the vertices that are neither free nor anchors."""

    @abstractmethod
    def _plain_role(self, position: int) -> str:
        """Return the role of a vertex that is no anchor."""
