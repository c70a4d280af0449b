"""f-Critical Set → the same problem with one threshold c = m(f) for all (the first half of the paper's Theorem 7).

The source keeps its positions. Then each vertex v gets c - f(v) copies of this gadget, numbered in this order:

    P   a leaf on v, which is in every critical set
    W   the vertex w, joined to v, which is in none within the budget
    M   c + k - 1 middle vertices joined to w
    Q   c leaves on w, then c on each middle vertex

The budget is k plus the added leaves. The paper counts the source's own leaves too, which turns some NOs into YESes.
"""

from collections.abc import Iterator
from functools import cached_property
from types import MappingProxyType
from typing import Self

import numpy as np

from fcrit.arrays import Ints, Mask, pairs, spans, whole
from fcrit.errors import InputError, option, shown
from fcrit.instance import Instance
from fcrit.process import Process, never_settling
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.construction import Construction, constant_runs
from fcrit.reductions.framework.problem import Record
from fcrit.reductions.framework.problems import CRITICAL_SET


def uniform(instance: Instance, k: int | None = None) -> "UniformReduction":
    """Reduce an instance to one whose thresholds are all equal.

    This is the first half of the paper's proof that the problem is FPT for treewidth plus the largest threshold.

    Parameters
    ----------
    instance : Instance
        An instance of the reversible process, with thresholds of at least 1.
    k : int, optional
        The budget, in place of the instance's own. The target is equivalent for this budget alone.

    Raises
    ------
    InputError
        If there is no budget, a threshold is 0, or the process is irreversible.

    Examples
    --------
    >>> from fcrit import Graph
    >>> uniform(Instance(Graph(2, [(0, 1)]), [1, 2]), k=1).size
    Size(vertices=12, edges=11, budget=8)
    """
    if not isinstance(instance, Instance):
        raise InputError(f"the uniform reduction takes an Instance, not {type(instance).__name__}")
    return UniformReduction(instance if k is None else instance.with_budget(whole(k, "k")))


def _claimed_size(source: Instance, k: int) -> tuple[int, int, int]:
    c = int(source.thresholds.max(initial=1))
    gadgets = c * source.n - int(source.thresholds.sum())
    leaves = 1 + c * (c + k)
    added = gadgets * (leaves + c + k)
    return source.n + added, source.m + added, k + gadgets * leaves


class UniformReduction(Construction):
    """The paper's reduction to one threshold for all vertices. `uniform` returns it."""

    name = "uniform"
    claims = Claims(thresholds=lambda source: {int(source.thresholds.max(initial=1))}, size=_claimed_size)
    source_problem = CRITICAL_SET
    role_meanings = MappingProxyType(
        {"V": "source", "P": "leaf on the source", "W": "gadget's root", "M": "middle", "Q": "leaf"}
    )
    source: Instance
    k: int

    def __init__(self, source: Instance) -> None:
        if source.budget is None:
            raise InputError("the uniform reduction needs a budget, as its gadgets depend on it; pass " + option("k"))
        if source.process != Process.REVERSIBLE:
            raise InputError("the uniform reduction holds only for the reversible process, and this instance is not")
        if restless := source.named(never_settling(source.process, source.thresholds)):
            raise InputError(
                f"vertex {shown(restless[0])} has threshold 0, so no critical set exists; "
                "the uniform reduction needs thresholds of at least 1"
            )
        k = source.budget
        c = int(source.thresholds.max(initial=1))
        leaves_in_q = c * (c + k)
        self._c = c
        self._gadgets = int((c - source.thresholds).sum())
        self._first_q = c + k + 1
        self._length = self._first_q + leaves_in_q
        super().__init__(source, k, size_map=None, budget=k + self._gadgets * (1 + leaves_in_q))
        added = self._gadgets * self._length
        self.set_size(source.n + added, source.m + added)

    @classmethod
    def restored(cls, source: Instance, k: int | None, record: Record) -> Self:
        return cls(source if source.budget == k else source.with_budget(k))

    def threshold_blocks(self) -> Iterator[Ints]:
        return constant_runs((self.n, self._c))

    def edge_blocks(self) -> Iterator[Ints]:
        yield from self.source.edge_blocks()
        # The added part is a forest: each added vertex has one edge to an earlier vertex.
        for added in spans(self.n - self.source.n):
            gadget, place = np.divmod(added, self._length)
            w = self.source.n + gadget * self._length + 1
            # The middle vertices and the first c leaves hang on w, and each further c leaves on one middle vertex.
            parents_inside = w + np.maximum(place - self._first_q, 0) // self._c
            parents = np.where(place < 2, self._owner(gadget), parents_inside)
            yield pairs(parents, self.source.n + added)

    @cached_property
    def _gadget_ends(self) -> Ints:
        return np.cumsum(self._c - self.source.thresholds)

    def _owner(self, gadget: Ints | int) -> Ints:
        return np.asarray(np.searchsorted(self._gadget_ends, gadget, side="right"))

    def role_at(self, position: int) -> str:
        if position < self.source.n:
            return f"V[{self.source.names[position]}]"
        gadget, place = divmod(position - self.source.n, self._length)
        v = int(self._owner(gadget))
        earlier_gadgets = self._gadget_ends[v - 1] if v else 0
        copy = f"{self.source.names[v]},{gadget - earlier_gadgets + 1}"
        if place == 0:
            return f"P[{copy}]"
        if place == 1:
            return f"W[{copy}]"
        if place < self._first_q:
            return f"M[{copy},{place - 1}]"
        return f"Q[{copy},{place - self._first_q + 1}]"

    def lift_packed(self, chosen: Mask) -> Mask:
        state = np.r_[chosen, np.ones(self.n - self.source.n, dtype=bool)]
        if self._gadgets:
            state[self.source.n :].reshape(self._gadgets, -1)[:, 1 : self._first_q] = False
        return state

    def extract_packed(self, state: Mask) -> Mask:
        return state[: self.source.n]
