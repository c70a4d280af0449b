"""Engines that take turns on the cores at hand, and share their sets and bounds through one search.

Each exact engine has a process of its own, since that is the one way to pause and stop any library. Our own compiled
methods take their turns in this process. `Schedule` says whose turn it is.
"""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, Protocol

from fcrit.encoding.model import LinearModel
from fcrit.errors import TooLargeError, as_own_error, option, warn, with_notes
from fcrit.solvers.auto import tuning
from fcrit.solvers.running import RunningSearch, SearchJob
from fcrit.solvers.search import IMPOSSIBLE, Search
from fcrit.system.machine import available_memory


class Method(Hashable, Protocol):
    """Anything that takes turns."""

    @property
    def time_share(self) -> float:
        """Its weight when processor time is divided, which may change during the race."""


class Schedule:
    """The time that each method has had. The one with the largest share starts, and the others follow by theirs."""

    def __init__(self, methods: Sequence[Method]) -> None:
        # Each method's seconds so far, divided by its share at the time.
        self._charged = {method: tuning.ENTRY_SECONDS / method.time_share for method in methods}
        self._leader = max(methods, key=lambda method: method.time_share)
        self._charged[self._leader] = 0
        self._leaders_seconds = 0.0

    def place_in_line(self, method: Method) -> float:
        """Return a number that is lowest for the method whose turn it is."""
        is_opening = method is self._leader and self._leaders_seconds < tuning.OPENING_TURN_SECONDS
        return -1 if is_opening else self._charged[method]

    def charge(self, method: Method, seconds: float) -> None:
        """Count a turn that a method has had."""
        if method is self._leader:
            self._leaders_seconds += seconds
        self._charged[method] += seconds / method.time_share


# What an engine's process is taken to need.
_BYTES_PER_ENGINE = 150_000_000
_BYTES_PER_TERM = 500


class Engine(NamedTuple):
    """A method in the race, with the model that it is to work on."""

    name: str
    run: Callable[[LinearModel, Search], object]
    model: LinearModel
    time_share: float
    """This engine's weight when processor time is divided."""
    restarts: bool = True
    """Whether a better set from elsewhere is worth starting again for."""
    delay: float = 0
    """The seconds for which it stays out of the race."""


class TurnTaker(NamedTuple):
    """A method that runs in this process, a short turn at a time."""

    advance: Callable[[], None]
    time_share: float
    is_exact: bool = False


class _Runner:
    """An engine during the race: its process, and the time that it has had."""

    def __init__(self, engine: Engine, search: Search, threads: int) -> None:
        self.engine = engine
        self.seconds = 0.0
        self.fate = ""
        """Why the engine has left the race; empty while it is in."""
        self._shared = search
        self._threads = threads
        self._running: RunningSearch | None = None
        self._own = Search(engine.model.cost)
        self._seconds_at_start = 0.0
        self._cutoff = 0
        """The highest cost that the current run still looks for."""
        self._raised_to = 0
        self._raised_at = 0.0

    @property
    def time_share(self) -> float:
        """The engine's share, which is larger while it is the one whose bound is rising."""
        leads = 0 < self._raised_to == self._shared.lower
        is_rising = leads and self.seconds - self._raised_at < tuning.STALLED_AFTER * self.seconds
        return self.engine.time_share * (tuning.RISING_FACTOR if is_rising else 1)

    def update(self, has_turn: bool) -> None:
        """Start, resume or pause the engine, and take in its reports."""
        if has_turn and (self._running is None or self._should_restart()):
            self._start()
        if self._running is None:
            return
        self._running.worker.tree.pause(not has_turn)
        self._running.collect()
        if (failure := self._running.failure) is not None:
            self.fate = f"failed ({failure.cause})"
            warn_of_dropped(self.engine.name, failure)
        elif self._running.finished:
            self.fate = "ended without an answer"

    def stop(self) -> None:
        """End the engine's current run, if it has one."""
        if self._running is not None:
            self._running.close()
            self._running = None

    def _should_restart(self) -> bool:
        is_overtaken = self._shared.size <= min(self._cutoff, self._own.size - 1)
        # Each run lasts longer than all before it, so that a stream of better sets cannot starve the engine.
        has_had_its_time = self.seconds > 2 * self._seconds_at_start + 1
        return self.engine.restarts and is_overtaken and has_had_its_time

    def _start(self) -> None:
        """Start the engine afresh, to look only for sets better than the best so far."""
        self.stop()
        shared = self._shared
        model = self.engine.model
        highest_useful_cost = shared.size - 1 if shared.budget is None else shared.budget
        self._cutoff = min(int(model.cost.sum()), highest_useful_cost)
        self._seconds_at_start = self.seconds
        self._own = Search(model.cost, shared.budget, shared.seed, self._threads, changed=self._share)
        job = SearchJob(self.engine.run, replace(model, budget=self._cutoff))
        self._running = RunningSearch(job, self._own, pausable=True)

    def _share(self, own: Search) -> None:
        """Pass on what the engine has found. Its bounds hold only for the sets up to its cutoff."""
        before = self._shared.lower
        if own.best is not None:
            self._shared.found(own.best)
        if own.lower <= self._cutoff:
            self._shared.prove(own.lower)
        elif self._cutoff < own.cost.sum():
            self._shared.prove(self._cutoff + 1)
        else:
            # The cutoff excluded nothing, so the model has no solution at all.
            self._shared.prove(IMPOSSIBLE)
        if self._shared.lower > before:
            self._raised_to = self._shared.lower
            self._raised_at = self.seconds


def warn_of_dropped(engine: str, fault: Exception) -> None:
    """Tell the user that an engine has failed, and that the search goes on."""
    failure = as_own_error(fault)
    warn(with_notes(f"the search goes on without {engine}: {failure.without_options}", failure))


@contextmanager
def dropped_on_failure(engine: str, failed: set[str] | None = None) -> Iterator[None]:
    """Let the other methods go on if the one inside fails, and add its name to `failed`."""
    try:
        yield
    except Exception as fault:
        if failed is not None:
            failed.add(engine)
        warn_of_dropped(engine, fault)


def race(engines: list[Engine], in_turns: list[TurnTaker], search: Search, should_stop: Callable[[], bool]) -> None:
    """Run the engines and the methods of this process in turns, until `search` is settled or `should_stop`.

    The first engine gets any spare threads, and runs whatever the memory. The others run if they fit.
    """
    terms = max((engine.model.matrix.nnz for engine in engines), default=0)
    fitting = max(1, available_memory() // (_BYTES_PER_ENGINE + _BYTES_PER_TERM * terms))
    entering = engines[:fitting]
    spare_threads = max(1, search.threads - len(entering))
    runners = [_Runner(engine, search, spare_threads if engine is engines[0] else 1) for engine in entering]
    fates = [f"{engine.name} did not fit the free memory" for engine in engines[fitting:]]
    schedule = Schedule([*runners, *in_turns])
    started = time.monotonic()
    try:
        while not search.settled and not should_stop():
            if not runners and not search.timed and not any(method.is_exact for method in in_turns):
                remedy = "try " + option("solver", "local-search")
                raise TooLargeError(f"no exact engine is left: {', '.join(fates)}; " + remedy)

            own_method = min(in_turns, key=schedule.place_in_line)
            entered = [runner for runner in runners if time.monotonic() >= started + runner.engine.delay]
            waiting: list[_Runner | TurnTaker] = [*entered, own_method]
            in_turn = sorted(waiting, key=schedule.place_in_line)[: search.threads]
            for runner in runners:
                runner.update(has_turn=runner in in_turn)
            if search.settled:
                return

            began = time.monotonic()
            if own_method in in_turn:
                own_method.advance()
            else:
                time.sleep(tuning.TURN_SECONDS)
            seconds = time.monotonic() - began
            for method in in_turn:
                schedule.charge(method, seconds)
                if isinstance(method, _Runner):
                    method.seconds += seconds

            for runner in [runner for runner in runners if runner.fate]:
                runner.stop()
                runners.remove(runner)
                fates.append(f"{runner.engine.name} {runner.fate}")
    finally:
        for runner in runners:
            runner.stop()
