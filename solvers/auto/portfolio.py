"""What to try on one connected, presolved model, from the cheap methods to the expensive ones.

1. Quick methods apply to special parts: a cover with few odd cycles, and a part of low treewidth.
2. Local search and one engine each get a short try, which needs no new process.
3. Local search and the engines take turns on the cores, by the shares of `tuning`, and share their sets and bounds.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fcrit.encoding.model import LinearModel
from fcrit.solvers.auto import tuning
from fcrit.solvers.auto.race import Engine, TurnTaker, dropped_on_failure, race
from fcrit.solvers.auto.traits import Traits
from fcrit.solvers.engines import (
    blocks,
    buckets,
    cpsat,
    cutting_planes,
    maxsat,
    mip,
    near_bipartite,
    partition,
    relaxation,
)
from fcrit.solvers.engines.greedy import greedy
from fcrit.solvers.search import Search

if TYPE_CHECKING:
    from fcrit.solvers.engines.large_search import LargeSearch
    from fcrit.solvers.engines.small_cover import ColouringSearch, CoverSearch
    from fcrit.solvers.engines.walker import Walker


class Portfolio:
    """The methods for one model, in three stages. Each stage reports to `search`, and may leave it open."""

    def __init__(self, model: LinearModel, search: Search) -> None:
        self.model = model
        self.search = search
        self.traits = Traits(model, search)
        self._has_solved_relaxation = False
        self._failed: set[str] = set()

    def try_quick_methods(self) -> None:
        """Settle a model that is nearly bipartite, narrow or without costs, if that is quick. Else find a first set."""
        may_be_near_bipartite = len(self.model.cost) >= near_bipartite.MIN_VERTICES and not self.traits.is_for_colouring
        if may_be_near_bipartite and self.traits.edges is not None:
            with dropped_on_failure("matching"):
                near_bipartite.run(self.traits.edges, self.search)
            if self.search.settled:
                return
        if order := self.traits.narrow_order(*tuning.QUICK_TABLES):
            with dropped_on_failure("bucket elimination"):
                buckets.run(self.model, self.search, order.variables)
        elif self.traits.is_sat_problem:
            with dropped_on_failure("CaDiCaL"):
                maxsat.run(self.model, self.search, briefly=True)
        elif (first := greedy(self.model, self.search.seed)) is not None:
            self.search.found(first)

    def try_short_runs(self) -> None:
        """Spend a fixed, small effort on the methods that are often enough for this kind of part."""
        search = self.search
        if self.traits.is_large:
            self._open_large_search()
            return
        if self.traits.is_for_colouring:
            self._open_colouring()
            return
        shares = self.traits.shares
        terms = self.model.matrix.nnz
        if terms <= tuning.SHORT_ENGINE_UP_TO_TERMS and not search.settled:
            self._try_short_engine()
        if self.traits.smallness == 1:
            self._run_cover_search()
        if search.budget is not None or self.traits.kind in tuning.WITH_SHORT_LOCAL_SEARCH:
            for _ in range(tuning.SHORT_LOCAL_SEARCH_TURNS):
                self.run_local_search()
        for _ in range(round(self.traits.smallness * tuning.SHORT_COVER_SEARCH_TURNS)):
            self._run_cover_search()
        if not search.settled and shares.relaxation and terms <= tuning.SHORT_RELAXATION_UP_TO_TERMS:
            with dropped_on_failure("the relaxation"):
                self._has_solved_relaxation = relaxation.run(
                    self.traits.with_cliques, search, tuning.SHORT_RELAXATION_SECONDS
                )

    def run_local_search(self) -> None:
        """Give local search one more turn."""
        if not self.search.settled and "local search" not in self._failed:
            with dropped_on_failure("local search", self._failed):
                method = self._large_search if self.traits.is_large else self._walker
                method.advance()

    def race(self, run_local_search: Callable[[], None], should_stop: Callable[[], bool]) -> None:
        """Let the exact engines and local search take turns until the search is settled or `should_stop`."""
        if self.search.settled or should_stop():
            return
        shares = self.traits.shares
        local_share = shares.local_search + self.traits.largeness * tuning.LARGE_LOCAL_SEARCH
        in_turns = [TurnTaker(run_local_search, local_share)]
        is_small_cover = self.traits.edges is not None and len(self.model.cost) <= tuning.COVER_SEARCH_UP_TO
        if shares.cover_search and (is_small_cover or self.traits.is_for_colouring):
            in_turns.append(TurnTaker(self._run_cover_search, shares.cover_search, is_exact=True))
        race(self._engines(shares), in_turns, self.search, should_stop)

    def _open_large_search(self) -> None:
        """Get a bound and, unless an exact engine is about to start, a good set."""
        with dropped_on_failure("local search", self._failed):
            self._large_search.advance(1)
            while self.traits.seconds_without_engines and not (self.search.settled or self._large_search.rounds):
                self._large_search.advance(1)

    def _open_colouring(self) -> None:
        """Get a good set, which the colouring search needs. Then learn whether a partition into cliques is near it."""
        self._run_cover_search()
        for _ in range(tuning.SHORT_LOCAL_SEARCH_TURNS):
            self.run_local_search()
            self._run_cover_search()
        if not self.search.settled and self.traits.edges is not None:
            self.search.prove(len(self.model.cost) - len(partition.clique_partition(self.traits.edges)))
        for turn in range(tuning.SHORT_COVER_SEARCH_TURNS):
            # Near the bound, a better set is the likelier end, so local search gets two turns in three.
            if self.traits.is_nearly_bounded and turn % 3 != 0:
                self.run_local_search()
            else:
                self._run_cover_search()

    def _try_short_engine(self) -> None:
        """Run CP-SAT or SCIP briefly in this process, which spares the start of another."""
        search = self.search
        on_one_core = Search(search.cost, search.budget, search.seed, changed=search.adopt)
        model = replace(self.traits.with_cliques, budget=search.budget)
        if self.traits.kind in tuning.WITH_SHORT_SCIP:
            with dropped_on_failure("SCIP"):
                mip.run(model, on_one_core, seconds=tuning.SHORT_SCIP_SECONDS)
        elif self.traits.kind in tuning.WITH_SHORT_CPSAT:
            with dropped_on_failure("CP-SAT"):
                cpsat.run(model, on_one_core, parameters=f"max_deterministic_time: {tuning.SHORT_CPSAT_EFFORT}")

    def _run_cover_search(self) -> None:
        if not self.search.settled and "the cover search" not in self._failed:
            with dropped_on_failure("the cover search", self._failed):
                self._cover_search.advance()

    def _engines(self, shares: tuning.Shares) -> list[Engine]:
        """Choose the engines for the race, with the most promising first."""
        if shares.cadical:
            return [Engine("CaDiCaL", maxsat.run, self.model, shares.cadical)]
        tight = self.traits.with_cliques
        engines = [
            Engine("CP-SAT", partial(cpsat.run, minimise=self.search.budget is None), tight, shares.cpsat),
            Engine("SCIP", mip.run, tight, shares.scip, restarts=not self.traits.is_large),
        ]
        if not self._has_solved_relaxation:
            engines.append(Engine("the relaxation", relaxation.run, tight, shares.relaxation, restarts=False))
        if self.model.matrix.nnz <= tuning.PROVER_UP_TO_TERMS:
            engines.append(Engine("cutting planes", cutting_planes.run, self.model, shares.cutting_planes))
        if shares.rc2 and self.traits.fits_in_clauses:
            # A restart would lose the unsatisfiable cores found so far.
            engines.append(Engine("RC2", maxsat.run, self.model, shares.rc2, restarts=False))
        if order := self.traits.narrow_order(*tuning.RACING_TABLES):
            eliminate = partial(buckets.run, order=order.variables)
            engines.append(Engine("bucket elimination", eliminate, self.model, shares.bucket_elimination, False))
        engines = [
            engine._replace(delay=self.traits.seconds_without_engines) for engine in engines if engine.time_share
        ]
        engines.sort(key=lambda engine: -engine.time_share)
        if self.traits.is_large and not self.traits.is_huge:
            # The blocks take long to start on a very large part, which matters unless there is a core to spare.
            delay = 0 if self.search.threads > 1 else self.traits.delay_beyond(tuning.BLOCKS_AT_ONCE)
            engines.append(Engine("the blocks", blocks.run, tight, tuning.LARGE_BLOCKS, restarts=False, delay=delay))
        return engines

    @cached_property
    def _cover_search(self) -> "CoverSearch | ColouringSearch":
        from fcrit.solvers.engines.bits import adjacency_matrix
        from fcrit.solvers.engines.small_cover import ColouringSearch, CoverSearch

        assert self.traits.edges is not None
        kind = ColouringSearch if self.traits.is_for_colouring else CoverSearch
        return kind(adjacency_matrix(len(self.model.cost), self.traits.edges), self.search)

    @cached_property
    def _walker(self) -> "Walker":
        from fcrit.solvers.engines.walker import Walker

        return Walker(self.model, self.search)

    @cached_property
    def _large_search(self) -> "LargeSearch":
        from fcrit.solvers.engines.large_search import LargeSearch

        threads = self.search.threads if self.traits.is_huge else 1
        return LargeSearch(self.traits.with_cliques, self.search, threads)
