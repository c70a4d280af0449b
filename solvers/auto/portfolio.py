"""What to try on one connected, presolved model, from the cheap to the dear."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from fcrit.encoding.model import LinearModel
from fcrit.solvers.auto.race import Engine, race
from fcrit.solvers.engines import buckets
from fcrit.solvers.engines.encoding import encoded_size
from fcrit.solvers.engines.greedy import greedy
from fcrit.solvers.presolve.disjoint import disjoint_rows
from fcrit.solvers.presolve.rows import Rows
from fcrit.solvers.presolve.two_literal import with_cliques
from fcrit.solvers.search import Search

# Tables: the most variables in one, and entries in all, at first sight and in the race.
_NARROW, _WIDE = (20, 30_000_000), (28, 20_000_000_000)
_SMALL, _LARGE = 3_000, 200_000
_MAX_NODES = 2_000_000
_OPENING_TURNS = 6
_CORES = "optimize_with_core: true linearization_level: 0"


class Portfolio:
    def __init__(self, model: LinearModel, search: Search) -> None:
        self.model, self.search, self._terms = model, search, model.matrix.nnz
        self._relaxed = False

    def glance(self) -> None:
        """Settle a model that is narrow or has no costs, if that is quick. Else find a first set."""
        model, search = self.model, self.search
        if order := buckets.narrow_order(model, *_NARROW):
            buckets.run(model, search, order.variables)
        elif self._is_formula:
            from fcrit.solvers.engines import maxsat

            maxsat.run(model, search, briefly=True)
        elif (first := greedy(model, search.seed)) is not None:
            search.found(first)

    def open(self) -> None:
        """A fixed, short effort by each method that is often enough."""
        search = self.search
        if self._terms <= _SMALL and not search.settled:
            from fcrit.solvers.engines import cpsat

            one_core = Search(search.cost, search.budget, search.seed, changed=search.adopt)
            parameters = f"max_deterministic_time: 0.05 {_CORES * self._is_cover_like}"
            cpsat.run(replace(self._lifted, budget=search.budget), one_core, parameters=parameters)
        for _ in range(_OPENING_TURNS):
            self.improve()
        if not search.settled and self.model.cost.all():
            search.prove(sum(disjoint_rows(Rows(self._lifted))[1]))
        if not search.settled and not self._is_cover_like and not self._is_formula and self._terms <= _LARGE:
            from fcrit.solvers.engines import relaxation

            self._relaxed = relaxation.run(self._lifted, search, seconds=1)

    def improve(self) -> None:
        if not self.search.settled:
            self._walker.advance()

    def finish(self, improve: Callable[[], None], over: Callable[[], bool]) -> None:
        if not self.search.settled and not over():
            # Local search can settle a budget, or meet the cliques' bound. Otherwise it only lowers the ceiling.
            may_settle = self.search.budget is not None or self._is_cover_like
            race(self._engines(), improve, 0.7 if may_settle else 0.2, self.search, over)

    def _engines(self) -> list[Engine]:
        model, lifted, minimise = self.model, self._lifted, self.search.budget is None
        if self._is_formula:
            return [Engine("maxsat", model, 4)]
        if self._is_cover_like:
            engines = [Engine("cpsat", lifted, 1, {"parameters": _CORES}), Engine("mip", lifted, 0.15)]
        else:
            engines = [
                Engine("cpsat", lifted, 1, {"minimise": minimise}),
                Engine("mip", lifted, 0.45 if minimise else 0.8),
            ]
            engines += [Engine("relaxation", lifted, 0.5, restarts=False)] * (not self._relaxed)
        if self._cliques >= 0.5 and self._is_encodable:
            engines.insert(1, Engine("maxsat", model, 0.6, restarts=False))
        if order := buckets.narrow_order(model, *_WIDE):
            engines.append(Engine("buckets", model, 2, {"order": order.variables}, restarts=False))
        return engines

    @cached_property
    def _walker(self) -> Any:
        from fcrit.solvers.engines.local_search import Walker

        return Walker(self.model, self.search)

    @cached_property
    def _lifted(self) -> LinearModel:
        return with_cliques(self.model)

    @cached_property
    def _is_encodable(self) -> bool:
        return encoded_size(Rows(self.model)) <= _MAX_NODES

    @cached_property
    def _is_formula(self) -> bool:
        """Whether any solution will do, and nearly all rows are such as a SAT solver reasons well on."""
        rows = Rows(self.model)
        return (
            not self.model.cost.any() and float(np.mean(rows.is_clause | rows.is_clique)) > 0.9 and self._is_encodable
        )

    @cached_property
    def _cliques(self) -> float:
        """Their share of the rows."""
        return float(Rows(self._lifted).is_clique.mean())

    @property
    def _is_cover_like(self) -> bool:
        """Core-guided search is then by far the best, and the relaxation of little use."""
        return bool(self.model.cost.any()) and self._cliques >= 0.9
