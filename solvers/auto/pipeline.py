"""The default: presolve, split into parts, and give each to the portfolio."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle

import numpy as np

from fcrit.arrays import Ints
from fcrit.encoding.model import LinearModel, linear_model
from fcrit.instance import Instance
from fcrit.solvers.auto.portfolio import Portfolio
from fcrit.solvers.engines.greedy import greedy
from fcrit.solvers.paper import elimination, trees, treewidth
from fcrit.solvers.presolve.covers import with_covers_reduced
from fcrit.solvers.presolve.parts import parts
from fcrit.solvers.presolve.rounds import presolve
from fcrit.solvers.presolve.state import Refuted
from fcrit.solvers.search import IMPOSSIBLE, Search
from fcrit.system.machine import available_memory

# From so many terms on, presolve takes long enough to want a set before it.
_GREEDY_FROM = 300_000


def search(instance: Instance, search: Search) -> None:
    if search.settled:
        return
    if trees.is_forest(instance.graph):
        return treewidth.search(instance, search)
    plan = None

    def patience(variables_left: int) -> float:
        """The portfolio gets as long as the paper's tables would take, so that neither wastes more than half."""
        nonlocal plan
        if 4 * variables_left < instance.n:
            return math.inf
        plan = elimination.best_plan(instance, None, treewidth.MAX_JOIN, treewidth.MAX_ENTRIES)
        return plan.seconds if plan.complete and plan.memory < available_memory() else math.inf

    minimise(linear_model(instance), search, patience)
    if not search.settled and plan is not None:
        treewidth.follow(instance, plan, search)


def minimise(model: LinearModel, search: Search, patience: Callable[[int], float] = lambda _: math.inf) -> None:
    """Settle `search`, or give up after the seconds that `patience` grants once it has proved not to be easy."""
    if model.matrix.nnz >= _GREEDY_FROM and (first := greedy(model, search.seed)) is not None:
        search.found(first)
    try:
        whole = _Whole(model, search)
    except Refuted:
        return search.prove(IMPOSSIBLE)
    for part in whole.parts:
        part.glance()
    whole.report()
    if search.settled:
        return
    hard = [part for part in whole.parts if not part.search.settled]
    deadline = time.monotonic() + patience(sum(len(part.model.cost) for part in hard))
    turns = cycle(hard)

    def over() -> bool:
        return search.settled or time.monotonic() > deadline

    def improve() -> None:
        """Local search serves all open parts, since a set of the whole needs each of them."""
        next((part for _, part in zip(hard, turns, strict=False) if not part.search.settled), hard[0]).improve()

    for stage in Portfolio.open, lambda part: part.finish(improve, over):
        for part in hard:
            if sum(not other.search.settled for other in hard) == 1:
                whole.hand_over_budget(part.search)
            if not over():
                stage(part)


class _Whole:
    """The parts of the presolved model, from small to large. Their reports add up to reports on the whole."""

    def __init__(self, model: LinearModel, search: Search) -> None:
        fixed = presolve(model)
        self._small, self._search = fixed.then(with_covers_reduced(fixed.model)), search
        self._state = np.zeros(len(self._small.model.cost), dtype=bool)
        found = sorted(parts(self._small.model), key=lambda part: len(part[0]))
        self._lower, self._without_set, self._eager = self._small.offset, len(found), False
        self._units: dict[int, int] = {}
        self.parts = [self._tracked(*part) for part in found]

    def report(self) -> None:
        """From now on, each better set is passed on at once."""
        self._eager = True
        if not self._without_set:
            self._search.found(self._small.expand(self._state))
        self._search.prove(self._lower)

    def hand_over_budget(self, last: Search) -> None:
        """The one part still open gets what the others have left."""
        if self._small.model.budget is not None and not last.settled:
            spare = self._small.model.budget + self._small.offset - self._lower
            last.budget = last.lower + spare // self._units[id(last)]

    def _tracked(self, variables: Ints, model: LinearModel) -> Portfolio:
        unit = max(int(np.gcd.reduce(model.cost)), 1)
        size, lower = IMPOSSIBLE, 0

        def changed(part: Search) -> None:
            nonlocal size, lower
            self._lower, lower = self._lower + unit * (part.lower - lower), part.lower
            if part.best is not None and part.size < size:
                self._without_set -= size == IMPOSSIBLE
                self._state[variables], size = part.best, part.size
                if self._eager:
                    self.report()
            self._search.prove(self._lower)

        part = Search(
            model.cost // unit,
            seed=self._search.seed,
            threads=self._search.threads,
            timed=self._search.timed,
            changed=changed,
        )
        self._units[id(part)] = unit
        return Portfolio(replace(model, cost=part.cost), part)
