"""`fuzz`: a solver on many small instances whose answers are known."""

import math
import time
from collections import Counter, deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from fcrit.arrays import whole
from fcrit.campaigns.fuzzing import failures
from fcrit.campaigns.fuzzing.failures import Failure
from fcrit.campaigns.fuzzing.shrinking import complexity
from fcrit.campaigns.fuzzing.tasks import (
    Batch,
    Finding,
    FuzzTask,
    Replay,
    Shrink,
    Subject,
    Tally,
    perform,
)
from fcrit.campaigns.trials import external
from fcrit.campaigns.trials.external import External
from fcrit.campaigns.trials.trial import check_can_run, check_solver, spread_with_scratch
from fcrit.errors import InputError, option, shown
from fcrit.formats.files.output import locked
from fcrit.formats.files.replacing import guarding_files
from fcrit.formats.files.source import FilePath
from fcrit.process import Process, process_named
from fcrit.system.limits import Limits
from fcrit.system.machine import available_cores

_BATCH = 20
# Shrinking can get stuck, so it starts from several failures of each kind.
_SHRUNK_PER_KIND = 3
_SHARE_FOR_SLOW_RUNS = 0.05
_MEGABYTES = 4000
_EXPECTED_OUTPUT = """it should print one of these, for the vertices 1 to n:
  s OPTIMUM FOUND     (or `s SATISFIABLE`, for a set that may not be smallest)
  v 1 -2 3 0          (each vertex, with a minus if it is not in the set)
or, if no critical set fits the budget:
  s UNSATISFIABLE"""


@dataclass
class Fuzzing:
    """What `fuzz` has tried and found.

    Attributes
    ----------
    runs : int
        On how many instances the solver was run, without those for shrinking.
    failures : list of Failure
        The smallest of each kind.
    too_slow : int
        The runs that reached a limit, and do not count as failures.
    mended : int
        The saved failures of earlier runs that the solver now gets right.
    interrupted : bool
        Whether Ctrl-C ended the search.
    unanswered : int
        The saved failures on which the solver now gives up or is too slow, so that they are not known to be mended.
    """

    runs: int = 0
    failures: list[Failure] = field(default_factory=list)
    too_slow: int = 0
    mended: int = 0
    interrupted: bool = False
    unanswered: int = 0


def fuzz(
    solver: str | External,
    folder: FilePath,
    *,
    format: str = "dimacs",
    seconds: float = 60,
    time_limit: float = 2,
    seed: int = 0,
    process: str | None = None,
    anytime: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Fuzzing:
    """Look for instances on which a solver fails, and shrink each to a few vertices.

    Parameters
    ----------
    solver : str or External
        A command, as `External` takes it.
    folder : path
        Gets a folder for each failure. Those that it has already are tried first.
    format : str, default "dimacs"
        The format that the command reads, as `External` takes it.
    seconds : float, default 60
        How long to search. Shrinking may take up to about a minute more.
    time_limit : float, default 2
        The seconds for each run. Running out of them is a failure only on an instance of up to 6 vertices.
    seed : int, default 0
        The same seed gives the same instances in the same order.
    process : {"reversible", "irreversible"}, optional
        The instances' process. The default is the reversible one, unless the format has only the other.
    anytime : bool, default False
        The solver is a heuristic that runs until it is stopped. That is no failure if it leaves a valid set, or if the
        instance has a budget or no critical set.
    jobs : int, optional
        How many runs to make at a time. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead.
    progress : callable, optional
        Called now and then with the numbers of runs and of failures.

    Returns
    -------
    Fuzzing
        The counts and the failures. After Ctrl-C it holds those found so far.

    Raises
    ------
    InputError
        If the command cannot be started, or fails on every instance.
    """
    check_can_run(time_limit, scheduler)
    if not seconds >= 0:
        raise InputError(option("seconds") + f" must be at least 0, not {seconds}")
    command = External("the solver", format, solver) if isinstance(solver, str) else solver
    check_solver(command)
    limits = Limits(time_limit, _MEGABYTES, cores=1)
    subject = Subject(command, limits, _process_for(command, process), whole(seed, "the seed"), anytime=anytime)
    if Path(folder).exists() and not Path(folder).is_dir():
        raise InputError(f"{folder}: this is a file; name a folder for the failures")
    with locked(folder), guarding_files():
        campaign = _Campaign(subject, Path(folder), seconds)
        try:
            with closing(spread_with_scratch(perform, campaign.tasks, jobs or available_cores(), scheduler)) as done:
                for task, outcome in done:
                    campaign.take(task, outcome)
                    if progress:
                        progress(campaign.total.runs, len(campaign.smallest))
        except KeyboardInterrupt:
            return campaign.summary(interrupted=True)
        campaign.insist_on_a_pass()
        return campaign.summary(interrupted=False)


def _process_for(solver: External, process: str | None) -> Process:
    """Return the process to test, or refuse a format that cannot hold its instances."""
    format = external.input_format(solver)
    if format in ("gr", "td"):
        raise InputError(f"a .{format} file holds no thresholds; choose another with " + option("fuzz.format"))
    if format == "ds" and process == Process.REVERSIBLE:
        raise InputError("the format ds holds only the irreversible process; leave out " + option("process"))
    return process_named(process or (Process.IRREVERSIBLE if format == "ds" else Process.REVERSIBLE))


class _Campaign:
    """Hands out the tasks, and keeps what comes back. Batches are taken in their order, so that a seed repeats."""

    def __init__(self, subject: Subject, folder: Path, seconds: float) -> None:
        self.total = Tally()
        self.smallest: dict[str, tuple[Finding, Failure]] = {}
        self._subject = subject
        self._folder = folder
        self._seconds = seconds
        self._started = time.monotonic()
        earlier = failures.saved_cases(folder)
        self._saved = {path: case for path, case in earlier if case.instance.process == subject.process}
        self._mended = 0
        self._unanswered = 0
        self._replays_left = len(self._saved)
        self._urgent: deque[FuzzTask] = deque()
        self._next_to_send = 0
        self._next_to_take = 0
        self._arrived: dict[int, Tally] = {}
        self._shrunk: Counter[str] = Counter()

    def tasks(self, scratch: str | None) -> Self:
        """Return the tasks. Once time is up they run dry, but a failure that arrives later still adds one."""
        self._subject = self._subject._replace(scratch=scratch)
        self._urgent.extend(Replay(self._subject, case) for case in self._saved.values())
        return self

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> FuzzTask:
        """Return a saved failure or one to shrink, and otherwise the next batch."""
        if self._urgent:
            return self._urgent.popleft()
        elapsed = time.monotonic() - self._started
        if elapsed >= self._seconds and self._next_to_send:
            raise StopIteration
        numbers = range(self._next_to_send * _BATCH, (self._next_to_send + 1) * _BATCH)
        self._next_to_send += 1
        may_be_slow = self.total.seconds_lost <= _SHARE_FOR_SLOW_RUNS * elapsed
        too_large = math.inf if may_be_slow else self.total.smallest_too_slow
        # The first batch is always finished, since it tells whether the command works at all.
        seconds = max(self._seconds - elapsed, 0 if numbers.start else self._subject.limits.seconds)
        return Batch(self._subject, numbers, seconds, too_large, known_hang="timeout" in self.smallest)

    def take(self, task: FuzzTask, outcome: Tally | Finding) -> None:
        """Take in the outcome of a task."""
        if isinstance(outcome, Finding):
            self._keep(outcome)
            return
        if outcome.last is not None and outcome.last.fault == "start":
            raise InputError(f"{outcome.last.note}; check the command, in which {{instance}} stands for the file")
        if isinstance(task, Batch):
            self._arrived[task.numbers.start // _BATCH] = outcome
        else:
            self._take_replay(outcome)
        while not self._replays_left and self._next_to_take in self._arrived:
            self._take_batch(self._arrived.pop(self._next_to_take))
            self._next_to_take += 1

    def insist_on_a_pass(self) -> None:
        """Refuse a command that has got nothing right. It has not understood its task, and has no bug to shrink."""
        last = self.total.last
        if not self.total.passed and last is not None:
            finding = self.total.findings[-1] if self.total.findings else None
            what = failures.in_words(finding, self._subject) if finding else f"gives no answer: {last.note}"
            printed = shown((finding.verdict if finding else last).printed.strip())
            cause = f"the solver has got none of {self.total.runs} instances right; on the last it {what}"
            raise InputError(f"{cause}\nit printed {printed}, and {_EXPECTED_OUTPUT}")

    def summary(self, interrupted: bool) -> Fuzzing:
        found = [failure for _, (_, failure) in sorted(self.smallest.items())]
        return Fuzzing(self.total.runs, found, self.total.too_slow, self._mended, interrupted, self._unanswered)

    def _take_replay(self, tally: Tally) -> None:
        """Count a saved failure as mended, as unanswered, or as this run's failure of its kind."""
        self._replays_left -= 1
        self.total.runs += tally.runs
        self.total.passed += tally.passed
        if tally.gave_up or tally.too_slow:
            self._unanswered += 1
        elif not tally.findings:
            self._mended += 1
        self.total.findings += tally.findings

    def _take_batch(self, tally: Tally) -> None:
        """Add a batch's counts. Once the solver has got anything right, its failures are saved and shrunk."""
        total = self.total
        total.runs += tally.runs
        total.passed += tally.passed
        total.too_slow += tally.too_slow
        total.seconds_lost += tally.seconds_lost
        total.smallest_too_slow = min(total.smallest_too_slow, tally.smallest_too_slow)
        total.findings += tally.findings
        total.last = tally.last or total.last
        if not total.passed:
            if self._next_to_take >= 1:
                self.insist_on_a_pass()
            return
        for finding in total.findings:
            self._follow_up(finding)
        total.findings.clear()

    def _follow_up(self, finding: Finding) -> None:
        """Save a failure at once, so that Ctrl-C does not lose it, and have it shrunk."""
        kind = finding.verdict.kind
        if self._shrunk[kind] < _SHRUNK_PER_KIND:
            is_saved = any(case.instance == finding.case.instance for case in self._saved.values())
            self._shrunk[kind] += _SHRUNK_PER_KIND if is_saved or kind == "timeout" else 1
            self._keep(finding)
            self._urgent.append(Shrink(self._subject, finding))

    def _keep(self, finding: Finding) -> None:
        """Save a failure in place of a larger one of its kind."""
        kind = finding.verdict.kind
        before, failure_before = self.smallest.get(kind, (None, None))
        is_news = before is not None and before.case.instance == finding.case.instance
        if before is None or is_news or _rank(finding) < _rank(before):
            folder = failures.folder_for(finding, self._folder)
            self.smallest[kind] = finding, failures.saved(finding, self._subject, folder)
            if failure_before is not None and failure_before.instance.parent not in (folder, *self._saved):
                failures.remove(failure_before.instance.parent, self._subject)


def _rank(finding: Finding) -> tuple[object, ...]:
    """Put failures that repeat first, and the simplest of those. The digest breaks ties the same way each time."""
    return not finding.repeats, complexity(finding.case.instance), finding.case.instance.digest
