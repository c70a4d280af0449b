"""Engines that take turns on the cores at hand, and share their sets and bounds through one search.

Each exact engine has a process of its own, since that is the one way to pause and stop any library.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from fcrit.encoding.model import LinearModel
from fcrit.errors import TooLargeError, option
from fcrit.solvers import worker
from fcrit.solvers.search import IMPOSSIBLE, Search
from fcrit.solvers.serving import Job
from fcrit.system.machine import available_memory

# In seconds. Each engine gets its trial, start-up included, before the shares count.
_TURN, _TRIAL = 0.05, 0.8
# What an engine's process is taken to need.
_BYTES, _BYTES_PER_TERM = 150_000_000, 500


class Engine(NamedTuple):
    module: str
    """It has `run(model, search, **options)`."""
    model: LinearModel
    share: float
    """Of the time, beside the others' shares."""
    options: dict[str, Any] | None = None
    restarts: bool = True
    """Whether a better set from elsewhere is worth starting again for."""


class _Entrant:
    def __init__(self, engine: Engine, search: Search, threads: int) -> None:
        self.engine, self.spent, self._search, self._threads = engine, 0.0, search, threads
        self.fate = "ended without an answer"
        self._run: worker.Run | None = None
        self._spent_at_start, self._ceiling, self._own = 0.0, 0, search

    def take_turn(self, mine: bool) -> bool:
        """False once the engine has finished, or run out of memory."""
        if mine and (self._run is None or self._is_outdated()):
            self._start()
        if self._run is not None:
            self._run.pause(not mine)
            try:
                self._run.collect()
            except TooLargeError:
                self.fate = "ran out of memory"
                return False
            except worker.Died:
                self.fate = "was killed, perhaps for lack of memory"
                return False
        return self._run is None or not self._run.finished

    def stop(self) -> None:
        if self._run is not None:
            self._run.close()
            self._run = None

    def _is_outdated(self) -> bool:
        """Each run lasts longer than all before it, so that a stream of better sets cannot starve the engine."""
        overtaken = self._search.size <= min(self._ceiling, self._own.size - 1)
        return self.engine.restarts and overtaken and self.spent > 2 * self._spent_at_start + 1

    def _start(self) -> None:
        self.stop()
        search, model = self._search, self.engine.model
        total_cost = int(model.cost.sum())
        ceiling = min(total_cost, search.size - 1 if search.budget is None else search.budget)

        def share(own: Search) -> None:
            if own.best is not None:
                search.found(own.best)
            if own.lower <= ceiling:
                search.prove(own.lower)
            elif ceiling < total_cost:
                search.prove(ceiling + 1)
            else:
                # The ceiling excluded nothing, so the model has no solution at all.
                search.prove(IMPOSSIBLE)

        self._spent_at_start, self._ceiling, self._own = self.spent, ceiling, Search(model.cost, changed=share)
        state = {"cost": model.cost, "budget": search.budget, "seed": search.seed, "threads": self._threads}
        job = Job(f"engines.{self.engine.module}.run", replace(model, budget=ceiling), state, self.engine.options)
        self._run = worker.Run(job, self._own, pausable=True)


def race(
    engines: list[Engine], improve: Callable[[], None], its_share: float, search: Search, over: Callable[[], bool]
) -> None:
    """Until `search` is settled or `over`. `improve` is a turn of local search, taken in this process.

    The first engine gets any spare threads, and runs whatever the memory; the others run if they fit.
    """
    fitting = max(1, available_memory() // (_BYTES + _BYTES_PER_TERM * engines[0].model.matrix.nnz))
    spare = max(1, search.threads - len(engines[:fitting]))
    entrants = [_Entrant(engine, search, 1 if i else spare) for i, engine in enumerate(engines[:fitting])]
    improving = 0.0
    fates = [f"{engine.module} did not fit the free memory" for engine in engines[fitting:]]
    try:
        while not search.settled and not over():
            if not entrants and not search.timed:
                raise TooLargeError(
                    f"no exact engine is left: {', '.join(fates)}; try {option('solver', 'local-search')}"
                )
            claims = [(max(entrant.spent - _TRIAL, 0) / entrant.engine.share, i) for i, entrant in enumerate(entrants)]
            turns = {i for _, i in sorted([*claims, (improving / its_share, len(entrants))])[: search.threads]}
            done = [entrant for i, entrant in enumerate(entrants) if not entrant.take_turn(i in turns)]
            began = time.monotonic()
            if len(entrants) in turns:
                improve()
                improving += time.monotonic() - began
            else:
                time.sleep(_TURN)
            for i in turns - {len(entrants)}:
                entrants[i].spent += time.monotonic() - began
            for entrant in done:
                entrant.stop()
                entrants.remove(entrant)
                fates.append(f"{entrant.engine.module} {entrant.fate}")
    finally:
        for entrant in entrants:
            entrant.stop()
