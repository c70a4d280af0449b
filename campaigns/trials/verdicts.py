"""The status of a finished run, from how it ended and what it printed. No solver is called wrong on a doubt."""

import re
import signal
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from fcrit.answer import CERTIFICATE, Answer, No, lower_bound, settles
from fcrit.bounds import counting_bound
from fcrit.campaigns.trials.external import ANSWER_FORMS
from fcrit.campaigns.trials.output import NAME, OverBudget, Reading
from fcrit.errors import FcritError, SolutionError, byte_size, printable
from fcrit.formats.solutions.claim import Claim
from fcrit.formats.solutions.sets import IncompleteSolution
from fcrit.formats.solutions.successive import undecorated
from fcrit.formats.solutions.transcript import Printed
from fcrit.instance import Instance
from fcrit.system.limits import Ending

# A shell reports a child that a signal ended as 128 plus the signal's number.
_FATAL_SIGNALS = ("SIGILL", "SIGABRT", "SIGBUS", "SIGFPE", "SIGKILL", "SIGSEGV")
_DECLINING = re.compile(rb"(?m)^s UNSUPPORTED\b")
_GIVING_UP = re.compile(rb"(?i)unknown|indet")
_FALSE_CLAIMS = {"infeasible": "false-no", "optimal": "false-optimum"}
STOPPED_AT_BEST = "it was stopped at the known optimum"
FAULTS = (
    "invalid-set",
    "over-budget",
    "false-no",
    "false-optimum",
    "false-bound",
    "false-cost",
    "crash",
    "unreadable",
    "timeout",
    "memout",
)


class Known(NamedTuple):
    """What has been established of an instance before a run."""

    size: int | None = None
    """That of a critical set."""
    lower_bound: int = 0
    """A certified one."""

    @staticmethod
    def of(answer: Answer) -> "Known":
        """Take what has been checked. A citation is compared with the runs afterwards."""
        size = None if answer.solution is None else len(answer.solution)
        return Known(size, answer.lower_bound if answer.rests_on == CERTIFICATE else 0)


@dataclass(frozen=True)
class Verdict:
    """How one run went. The fields that a row of results has too mean the same there."""

    status: str
    solved: bool = False
    solution: list[Any] | None = None
    """The solver's set, if it is critical and within the budget."""
    lower_bound: int | None = None
    note: str = ""
    fault: str = ""
    """What kind of failure this is, if it is the solver's: one of FAULTS, or "start" if it could not be run."""
    signal: str = ""
    """The one that has ended a crash, if any."""
    trace: list[tuple[float, int]] = field(default_factory=list)
    """The time and the size of each set that was smaller than all before it."""
    seconds: float = 0
    cpu_seconds: float | None = None
    solving_seconds: float | None = None
    peak_mb: int = 0
    printed: str = field(default="", repr=False)
    outputs: dict[str, bytes] = field(default_factory=dict, repr=False)
    """If they were asked for, its standard output, standard error and solution file, by an extension for each."""

    @property
    def size(self) -> int | None:
        return None if self.solution is None else len(self.solution)

    @property
    def kind(self) -> str:
        """What two failures share if they are likely to have one cause."""
        return f"{self.fault}-{self.signal}" if self.signal else self.fault


def judged(ending: Ending, printed: Printed, reading: Reading, instance: Instance, known: Known) -> Verdict:
    """Give a finished run its status, its best set, its bound and a note."""
    found = Verdict("unknown", solution=reading.best, trace=reading.trace)
    claim = reading.claim
    if found.solution is None and not _fatal_signal(ending) and _DECLINING.search(printed.log.text()):
        return Verdict("skipped", note=_last_complaint(ending) or "it says that it does not support the instance")
    if reading.wrong_earlier_set and not printed.answer.has_overflowed:
        return replace(found, status="wrong", note=reading.wrong_earlier_set, fault="invalid-set")
    if claim is not None and reading.false_cost is not None:
        note = f"its `o` line gives the cost {reading.false_cost}, but its set has size {len(claim.solution or ())}"
        return replace(
            found, status="wrong", lower_bound=_claimed_bound(claim, instance), note=note, fault="false-cost"
        )
    if ending.limit == "enough" and (claim is None or claim.status != "optimal"):
        if reading.best is None and isinstance(reading.fault, SolutionError):
            return _without_claim(found, ending._replace(limit="", code=0), printed, reading.fault)
        return replace(found, status="unknown" if reading.best is None else "feasible", note=STOPPED_AT_BEST)
    if claim is None:
        assert reading.fault is not None
        return _without_claim(found, ending, printed, reading.fault)
    failed_without_answer = claim.status == "unknown" and ending.code != 0
    if not ending.limit and (_fatal_signal(ending) or failed_without_answer):
        return _crash(found, ending, "it gave no answer")

    verdict = replace(found, status=claim.status, lower_bound=_claimed_bound(claim, instance))
    if contradiction := _contradiction(verdict, instance, known):
        fault = _FALSE_CLAIMS.get(claim.status, "false-bound")
        return replace(verdict, status="wrong", note=contradiction, fault=fault)
    if ending.limit in ("timeout", "memout"):
        return replace(verdict, status=ending.limit, fault=ending.limit)
    if claim.status == "unknown" and verdict.solution is None:
        complaint = _last_complaint(ending) or "it ended with neither a set nor a NO"
        return replace(verdict, note=complaint, fault="" if _GIVING_UP.search(printed.answer.text()) else "unreadable")
    if claim.status == "infeasible" and (verdict.lower_bound or 0) < lower_bound(No(instance.budget), instance.n):
        return replace(verdict, status="unknown", note=f"its NO is only for the budget {claim.budget}")
    if claim.status == "unknown":
        verdict = replace(verdict, status="feasible")
    return replace(verdict, solved=settles(verdict.status, instance.budget))


def _without_claim(found: Verdict, ending: Ending, printed: Printed, fault: FcritError) -> Verdict:
    """Judge a run whose last answer is missing, unreadable, cut off or wrong."""
    doubt = _missing_form(fault)
    if printed.answer.has_overflowed:
        doubt = f"it printed more than the {byte_size(printed.answer.longest_answer)} that are kept of one answer"
    if ending.limit:
        # A set that the limit cut short in printing is no claim.
        return replace(found, status=ending.limit, note=doubt, fault=ending.limit)
    if doubt:
        return replace(found, note=doubt, fault="unreadable")
    is_cut_off = isinstance(fault, IncompleteSolution)
    if isinstance(fault, SolutionError) and not is_cut_off and not _fatal_signal(ending):
        kind = "over-budget" if isinstance(fault, OverBudget) else "invalid-set"
        return replace(found, status="wrong", note=fault.without_options, fault=kind)
    crash = _crash(found, ending, "its model is cut off" if is_cut_off else _without_place(fault.without_options))
    return crash if ending.code else replace(crash, fault="unreadable")


def _missing_form(fault: FcritError) -> str:
    """If the answer could be read once its form is told, say how to tell it."""
    fitting = [f"FORMAT:{word}" for word, recommended in ANSWER_FORMS.items() if recommended in fault.options]
    return f"{fault.cause}; give the solver's format as {' or '.join(fitting)}" if fitting else ""


def _fatal_signal(ending: Ending) -> str:
    """Return the name of the signal that ended the command or the program behind its script, if one did."""
    for name in _FATAL_SIGNALS:
        if ending.code == 128 + getattr(signal, name):
            return name
    if ending.code >= 0:
        return ""
    with suppress(ValueError):
        return signal.Signals(-ending.code).name
    return f"SIG{-ending.code}"


def _crash(found: Verdict, ending: Ending, otherwise: str) -> Verdict:
    """Say how a run has crashed, by its signal or exit code and its last words."""
    complaint = _last_complaint(ending)
    name = _fatal_signal(ending)
    note = f"ended by a signal ({name}) {complaint}" if name else f"exit code {ending.code}: {complaint or otherwise}"
    return replace(found, status="crash", note=note, fault="crash", signal=name)


def _last_complaint(ending: Ending) -> str:
    """Return the last line that the solver wrote to standard error."""
    return undecorated(ending.stderr[-1000:]).decode(errors="replace").strip().rpartition("\n")[2]


def _claimed_bound(claim: Claim, instance: Instance) -> int | None:
    """Return the lower bound that a NO, a claim of optimality or a stated bound amounts to."""
    if claim.status == "infeasible":
        return lower_bound(claim.no(instance.budget), instance.n)
    if claim.status == "optimal":
        return len(claim.solution or ())
    return claim.lower_bound


def _contradiction(verdict: Verdict, instance: Instance, known: Known) -> str:
    """Say how the run's claims contradict what is known, if they do."""
    # All vertices together are critical if any set is. If none is, the counting bound is above n.
    trivial_size = instance.n
    if (verdict.lower_bound or 0) > instance.n:
        trivial_size = max(instance.n, counting_bound(instance))
    smallest = min(size for size in (verdict.size, known.size, trivial_size) if size is not None)
    if verdict.lower_bound is not None and verdict.lower_bound > smallest:
        return f"it claims that no critical set is smaller than {verdict.lower_bound}, but one has size {smallest}"
    if verdict.size is not None and verdict.size < known.lower_bound:
        return f"its set of size {verdict.size} is valid but below the certified bound; please report this"
    return ""


def one_line(text: str, folder: Path) -> str:
    """Shorten a message to a note, without the names of the temporary files in `folder`."""
    plain = re.sub(re.escape(f"{folder}/") + r"\w+[:,] ", "", " ".join(text.split()))
    return printable(_without_place(plain))[:300]


def _without_place(text: str) -> str:
    return re.sub(f"^{NAME}[:,] ", "", text)
