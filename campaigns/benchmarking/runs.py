"""One solver on one instance, under limits."""

import re
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from fcrit import formats
from fcrit.answer import Answer
from fcrit.campaigns.benchmarking import external
from fcrit.campaigns.benchmarking.external import AnswerForm, External
from fcrit.campaigns.benchmarking.verdicts import Output, judged, one_line
from fcrit.errors import FcritError, shown
from fcrit.formats.records.results import Row
from fcrit.generators import check_answer
from fcrit.instance import Instance, renamed
from fcrit.system.limits import Limits, run_limited

_SOLVING_SECONDS = re.compile(rb'(?m)(?:^c solving seconds|"solving_seconds":) +(\d+(?:\.\d+)?(?:e-\d+)?)')


@dataclass(frozen=True)
class BenchTask:
    """All that one run needs, so that it can be made on a machine that shares no disk with ours."""

    row: Row
    """The settings, with the outcome still blank."""
    solver: str | External
    content: bytes
    answer: Answer | None
    scratch: str | None
    """The folder for temporary files, if the task runs on this machine."""


def perform(task: BenchTask) -> Row:
    """Make the run and return its row. Whatever goes wrong becomes the row's status."""
    row = task.row
    # The solver sees a copy under a neutral name, with no answer or map beside it.
    with tempfile.TemporaryDirectory(prefix="fcrit-", dir=task.scratch) as temporary:
        folder = Path(temporary)
        try:
            instance = _numbered_instance(task, folder)
            known = task.answer.solution if task.answer else None
            row = replace(row, budget=instance.budget, best_known=None if known is None else len(known))
            command, output = _prepared(task, instance, folder)
        except FcritError as fault:
            return replace(row, status="skipped", note=one_line(fault.without_options, folder))

        keeps_time = isinstance(task.solver, External) and "{time_limit}" in task.solver.command
        limits = Limits(row.time_limit, row.memory_limit, row.threads, keeps_time)
        try:
            ending = run_limited(command, output.stdout, output.stderr, limits)
        except OSError as fault:
            return replace(row, status="crash", note=f"cannot run {shown(command[0])}: {fault.strerror}")
        row = replace(
            row,
            seconds=round(ending.seconds, 3),
            cpu_seconds=round(ending.cpu_seconds, 3),
            solving_seconds=_solving_seconds(output.stdout, round(ending.seconds, 3)),
            peak_mb=ending.peak_mb,
        )
        return judged(row, ending, output, instance, task.answer)


def _numbered_instance(task: BenchTask, folder: Path) -> Instance:
    """Read the instance and number it 1..n, since a solver answers in those numbers whatever the names."""
    given = folder / "given"
    given.write_bytes(task.content)
    instance = formats.read(given)
    if task.answer:
        check_answer(instance, task.answer)
    return renamed(instance, range(1, instance.n + 1))


def _prepared(task: BenchTask, instance: Instance, folder: Path) -> tuple[list[str], Output]:
    """Write the solver's input. Returns its command, and where its output will be."""
    row = task.row
    solver = task.solver
    format = "dimacs" if isinstance(solver, str) else external.input_format(solver)
    path = folder / f"instance.{format.partition('-')[0]}"
    formats.write(instance, path, format)
    output = Output(folder / "stdout", folder / "stderr", folder / "stdout", AnswerForm(), format != "cnf")
    if isinstance(solver, str):
        # Its own limit is only a backstop: the run ends by SIGTERM, like any other solver's.
        settings = ["--time-limit", row.time_limit + 1, "--threads", row.threads, "--seed", row.seed]
        words = [sys.executable, "-P", "-m", "fcrit", "solve", path, "--solver", solver, "--json", *settings]
        return list(map(str, words)), output

    output = output._replace(form=external.answer_form(solver))
    if "{solution}" in solver.command:
        output = output._replace(answer=folder / "solution")
    values = vars(row) | {"instance": path, "solution": output.answer, "time_limit": f"{row.time_limit:g}"}
    return external.filled_command(solver, values), output


def _solving_seconds(stdout: Path, seconds: float) -> float | None:
    """Find the solver's own account of its time: in our JSON, or in a line `c solving seconds T`."""
    said = _SOLVING_SECONDS.findall(stdout.read_bytes())
    return round(min(float(said[-1]), seconds), 4) if said else None
