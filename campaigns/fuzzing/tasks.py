"""What a worker does for `fuzz`: try a solver on some instances, or shrink one failure."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fcrit.campaigns.fuzzing.samples import Solved, sample
from fcrit.campaigns.fuzzing.shrinking import shrunk
from fcrit.campaigns.trials import external
from fcrit.campaigns.trials.trial import AnySolver, trial
from fcrit.campaigns.trials.verdicts import Known, Verdict
from fcrit.process import Process
from fcrit.system.limits import Limits

FEW_VERTICES = 6
"""On a larger instance, a solver that runs out of time or memory may just be slow."""
_SECONDS_FOR_SHRINKING = 20
_TRIES_TO_REPEAT = 3
# A busy machine must not make a solver look as if it hung.
_PATIENCE = 3
_LEAST_PATIENT_SECONDS = 2


class Subject(NamedTuple):
    """The solver under test, and how it is run."""

    solver: AnySolver
    limits: Limits
    process: Process
    seed: int
    scratch: str | None = None
    anytime: bool = False

    def verdict(self, case: Solved, seconds: float | None = None) -> Verdict:
        """Make a run. A heuristic may run until it is stopped, and need not settle a budget."""
        known = Known(None if case.best is None else len(case.best))
        limits = self.limits._replace(seconds=seconds or self.limits.seconds)
        verdict = trial(self.solver, case.instance, limits, known, self.seed, self.scratch)
        if self.anytime and verdict.fault == "timeout":
            if verdict.solution is not None:
                return replace(verdict, status="feasible", fault="")
            if case.instance.budget is not None or case.best is None:
                return replace(verdict, status="unknown", fault="")
        return verdict


class Finding(NamedTuple):
    """A run that has failed."""

    case: Solved
    verdict: Verdict
    repeats: bool = True


@dataclass
class Tally:
    """What some runs have come to."""

    runs: int = 0
    passed: int = 0
    """The runs with a right answer, on an instance that has a vertex."""
    gave_up: int = 0
    """The runs that said UNKNOWN, or declined their instance."""
    too_slow: int = 0
    seconds_lost: float = 0
    """The time that the runs which were too slow have taken."""
    smallest_too_slow: float = math.inf
    """The vertices of the smallest instance on which a run was too slow."""
    findings: list[Finding] = field(default_factory=list)
    last: Verdict | None = None


@dataclass(frozen=True)
class Batch:
    """The task of trying the samples with these numbers."""

    subject: Subject
    numbers: range
    seconds: float
    """After which no further run is begun."""
    too_large: float
    """Samples with so many vertices are left out."""
    known_hang: bool

    def perform(self) -> Tally:
        """Make the runs. After a run that was too slow, the rest of the batch stays below its size."""
        tally = Tally()
        deadline = time.monotonic() + self.seconds
        too_large = self.too_large
        subject = self.subject
        for number in self.numbers:
            case = sample(subject.seed, number, subject.process, external.input_format(subject.solver))
            if case.instance.n < too_large and not judge(subject, case, tally, self.known_hang):
                too_large = case.instance.n
            if time.monotonic() > deadline:
                break
        return tally


def judge(subject: Subject, case: Solved, tally: Tally, known_hang: bool = False) -> bool:
    """Run the solver on a case and count the outcome. Returns whether it kept within its limits."""
    verdict = subject.verdict(case)
    is_small = case.instance.n <= FEW_VERTICES
    if verdict.fault == "timeout" and is_small and not known_hang:
        verdict = subject.verdict(case, _patient_limit(subject))
    tally.runs += 1
    tally.last = verdict
    is_slow = verdict.fault in ("timeout", "memout")
    if is_slow:
        tally.seconds_lost += verdict.seconds
    if is_slow and (not is_small or known_hang):
        tally.too_slow += 1
        tally.smallest_too_slow = min(tally.smallest_too_slow, max(case.instance.n, FEW_VERTICES + 1))
    elif verdict.fault:
        tally.findings.append(Finding(case, verdict))
    elif verdict.status in ("unknown", "skipped"):
        tally.gave_up += 1
    elif case.instance.n:
        tally.passed += 1
    return not is_slow


def _patient_limit(subject: Subject) -> float:
    return max(_PATIENCE * subject.limits.seconds, _LEAST_PATIENT_SECONDS)


@dataclass(frozen=True)
class Replay:
    """The task of trying an instance that an earlier run has saved."""

    subject: Subject
    case: Solved

    def perform(self) -> Tally:
        tally = Tally()
        judge(self.subject, self.case, tally)
        return tally


@dataclass(frozen=True)
class Shrink:
    """The task of shrinking a failure."""

    subject: Subject
    finding: Finding

    def perform(self) -> Finding:
        """Return the smallest failure of the same kind, or the one given if that does not happen again."""
        kind = self.finding.verdict.kind
        smallest = self.finding

        def still_fails(case: Solved) -> bool:
            nonlocal smallest
            verdict = self.subject.verdict(case)
            if verdict.kind == kind:
                smallest = Finding(case, verdict)
            return verdict.kind == kind

        if kind != "timeout" and not any(still_fails(self.finding.case) for _ in range(_TRIES_TO_REPEAT)):
            return self.finding._replace(repeats=False)
        shrunk(self.finding.case, still_fails, time.monotonic() + _SECONDS_FOR_SHRINKING)
        if kind == "timeout":
            limit = _patient_limit(self.subject)
            hangs = smallest is self.finding or self.subject.verdict(smallest.case, limit).kind == kind
            return smallest if hangs else self.finding
        return smallest._replace(repeats=self.subject.verdict(smallest.case).kind == kind)


FuzzTask = Batch | Replay | Shrink


def perform(task: FuzzTask) -> tuple[FuzzTask, Tally | Finding]:
    """Do a task, and return it with its outcome."""
    return task, task.perform()
