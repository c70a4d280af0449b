"""One solver on one instance, and the judgement of what it claims."""

import re
import shlex
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from fcrit import formats
from fcrit.answer import Answer
from fcrit.bounds import counting_bound
from fcrit.errors import FcritError, InputError, SolutionError, printable, shown
from fcrit.formats.files.source import opened
from fcrit.formats.records.results import Row
from fcrit.formats.solutions.claim import Claim
from fcrit.formats.solutions.sets import read_claim
from fcrit.formats.writing import output_format
from fcrit.generators import check_answer
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.system.limits import Ending, Limits, run_limited

_PLACEHOLDER = re.compile(r"\{(instance|solution|time_limit|threads|seed)\}")
_SOLVING = re.compile(rb'(?m)(?:^c solving seconds|"solving_seconds":) +(\d+(?:\.\d+)?(?:e-\d+)?)')


@dataclass(frozen=True)
class External:
    """An outside program that reads `format`. `command` is split like a shell's, but no shell runs it.

    It may hold {instance}, {solution}, {time_limit}, {threads} and {seed}. The answer is read from the file {solution}
    if the command names it, and otherwise from standard output.
    """

    name: str
    format: str
    command: str

    def __post_init__(self) -> None:
        output_format("", self.format)
        try:
            shlex.split(self.command)
        except ValueError as fault:
            raise InputError(f"the command of {shown(self.name)} cannot be split into words: {fault}") from None
        if "{instance}" not in self.command:
            raise InputError(f"the command of {shown(self.name)} needs {{instance}} where the file's name goes")


@dataclass(frozen=True)
class Job:
    row: Row
    """The settings, with the outcome still blank."""
    solver: str | External
    content: bytes
    answer: Answer | None
    scratch: str | None
    """The folder for temporary files, if the job runs on this machine."""


def perform(job: Job) -> Row:
    """Whatever goes wrong is the row's status."""
    row = job.row
    # The solver sees a copy under a neutral name, with no answer or map beside it.
    with tempfile.TemporaryDirectory(prefix="fcrit-", dir=job.scratch) as temporary:
        folder = Path(temporary)
        try:
            (given := folder / "given").write_bytes(job.content)
            instance = formats.read(given)
            if job.answer:
                check_answer(instance, job.answer)
            known = job.answer.solution if job.answer else None
            row = replace(row, budget=instance.budget, best_known=None if known is None else len(known))
            # Numbered 1..n, since a solver that reads DIMACS answers in those numbers whatever the names.
            graph = Graph(instance.n, instance.graph.edges, range(1, instance.n + 1))
            instance = Instance(graph, instance.thresholds, instance.budget)
            command, answer_path = _command(job, instance, folder)
        except FcritError as fault:
            return replace(row, status="skipped", note=_one_line(fault, folder))
        try:
            ending = run_limited(
                command, folder / "stdout", folder / "stderr", Limits(row.time_limit, row.memory_limit, row.threads)
            )
        except OSError as fault:
            return replace(row, status="crash", note=f"cannot run {shown(command[0])}: {fault.strerror}")
        row = replace(row, seconds=round(ending.seconds, 3), peak_mb=ending.peak_mb)
        row = replace(row, solving_seconds=_solving_seconds(folder / "stdout", row.seconds))
        return _judged(row, ending, instance, job.answer, answer_path)


def _command(job: Job, instance: Instance, folder: Path) -> tuple[list[str], Path]:
    row, solver = job.row, job.solver
    format = "dimacs" if isinstance(solver, str) else output_format("", solver.format)
    formats.write(instance, path := folder / f"instance.{format.partition('-')[0]}", format)
    if isinstance(solver, str):
        # Its own limit is only a backstop: the run ends by SIGTERM, like any other solver's.
        settings = ["--time-limit", row.time_limit + 1, "--threads", row.threads, "--seed", row.seed]
        words = [sys.executable, "-P", "-m", "fcrit", "solve", path, "--solver", solver, "--json", *settings]
        return list(map(str, words)), folder / "stdout"
    values = vars(row) | {"instance": path, "solution": folder / "solution", "time_limit": f"{row.time_limit:g}"}
    command = [_PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in shlex.split(solver.command)]
    return command, folder / ("solution" if "{solution}" in solver.command else "stdout")


def _solving_seconds(stdout: Path, seconds: float) -> float | None:
    """Our JSON has them, and an outside solver may print `c solving seconds T`."""
    said = _SOLVING.findall(stdout.read_bytes())
    return round(min(float(said[-1]), seconds), 4) if said else None


def _judged(row: Row, ending: Ending, instance: Instance, answer: Answer | None, path: Path) -> Row:
    try:
        with opened(path) as source:
            source.decode()
            claim = read_claim(source, instance, check=instance.check)
    except SolutionError as fault:
        # A set that the limit cut short in printing is no claim.
        return replace(row, status=ending.limit or "wrong", note=_one_line(fault, path.parent))
    except InputError as fault:
        complaint = (path.parent / "stderr").read_bytes()[-1000:].decode(errors="replace").strip().rpartition("\n")[2]
        note = "" if ending.limit else _one_line(f"exit code {ending.code}: {complaint or fault}", path.parent)
        return replace(row, status=ending.limit or "crash", note=note)
    size = None if claim.solution is None else len(claim.solution)
    row = replace(row, size=size, lower_bound=_claimed_bound(claim, instance))
    if contradiction := _contradiction(row, instance, answer):
        return replace(row, status="wrong", note=contradiction)
    proved = claim.status in ("optimal", "infeasible") or (size is not None and instance.budget is not None)
    return replace(row, status=ending.limit or claim.status, solved=proved and not ending.limit)


def _claimed_bound(claim: Claim, instance: Instance) -> int | None:
    if claim.status == "infeasible":
        return 1 + (instance.n if instance.budget is None else min(instance.budget, instance.n))
    return len(claim.solution or ()) if claim.status == "optimal" else claim.lower_bound


def _contradiction(row: Row, instance: Instance, answer: Answer | None) -> str:
    # All vertices together are critical unless a threshold is 0, and then the counting bound is above n.
    sizes = [size for size in (row.size, row.best_known, max(instance.n, counting_bound(instance))) if size is not None]
    if row.lower_bound is not None and row.lower_bound > min(sizes):
        return f"it claims that no critical set is smaller than {row.lower_bound}, but one has size {min(sizes)}"
    if answer and row.size is not None and row.size < answer.lower_bound:
        return f"its set of size {row.size} is valid but below the certified bound; please report this"
    return ""


def _one_line(text: object, folder: Path) -> str:
    """Without the temporary file's name, and without remedies that need a flag, which `bench` does not have."""
    plain = re.sub(re.escape(f"{folder}/") + r"\w+[:,] ", "", " ".join(str(text).split()))
    return printable(
        re.sub(r"[;,] (or )?(pass|choose one with|raise it with|name its encoding with) -[^;]*", "", plain)
    )[:300]
