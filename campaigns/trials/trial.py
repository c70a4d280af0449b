"""`trial`: one run of one solver on one instance, under limits, with a verdict. Every campaign is a loop around it."""

import math
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from fcrit import formats
from fcrit.campaigns.executors import Outcome, Task, unordered
from fcrit.campaigns.trials import external
from fcrit.campaigns.trials.external import External
from fcrit.campaigns.trials.output import is_small_enough, read_output
from fcrit.campaigns.trials.verdicts import Known, Verdict, judged, one_line
from fcrit.errors import FcritError, InputError, WriteError, option, shown, without_notes
from fcrit.formats.solutions.transcript import Printed
from fcrit.instance import Instance, renamed
from fcrit.solvers import compiling
from fcrit.solvers.table import solver_named
from fcrit.system.limits import Ending, Limits, Program, run_limited
from fcrit.system.remote import sender

AnySolver = str | External
"""The name of one of our solvers, or an outside program."""

_SOLVING_SECONDS = re.compile(rb'(?m)(?:^c solving seconds|"solving_seconds":) +(\d+(?:\.\d+)?(?:e-\d+)?)')
_MAX_ATTEMPTS = 5
_MOST_BYTES_SHOWN = 20_000
# With less room than this, a solver's output may have been lost through no fault of its own.
_LEAST_FREE_BYTES = 16_000
_NO_ROOM = "the folder for temporary files is full; make room or set TMPDIR to another, and run the command again"


def trial(
    solver: AnySolver,
    instance: Instance,
    limits: Limits,
    known: Known | None = None,
    seed: int = 0,
    scratch: str | None = None,
    keep_output: bool = False,
    stop_at: int | None = None,
) -> Verdict:
    """Run a solver and judge its answer by what is `known`. Whatever the solver does becomes the verdict's status.

    The solver sees the instance on the vertices 1..n, under a neutral name in a new folder inside `scratch`. Raises
    WriteError if that folder is full, since no verdict would be fair. A set of `stop_at` vertices ends the run.
    """
    numbered = renamed(instance, range(1, instance.n + 1))
    with scratch_folder(scratch) as folder:
        try:
            path = folder / external.input_name(solver, "instance")
            with without_notes():
                formats.write(numbered, path, external.input_format(solver))
        except WriteError:
            raise
        except FcritError as fault:
            return Verdict("skipped", note=one_line(fault.without_options, folder))

        if solver in compiling.COMPILING_SOLVERS:
            compiling.wait_until_compiled()
        input_bytes = path.stat().st_size
        form = external.answer_form(solver)
        command = "" if isinstance(solver, str) else solver.command
        answer_file = folder / "solution" if "{solution}" in command else None
        program = _program(solver, path, folder / "solution", limits, seed)
        listener = Printed(instance.n, input_bytes, form.size_first, answer_file)
        if stop_at is not None:
            listener.is_enough = partial(is_small_enough, numbered, form, stop_at)
        try:
            ending, printed = _undisturbed_run(program, limits._replace(keeps_time="{time_limit}" in command), listener)
        except OSError as fault:
            place = sender.get().worker and f" on the worker {sender.get().worker}"
            return Verdict(
                "crash", fault="start", note=f"cannot run {shown(program.words[0])}{place}: {fault.strerror}"
            )

        reading = read_output(printed, numbered, form)
        verdict = judged(ending, printed, reading, numbered, known or Known())
        if not verdict.solved:
            _check_room(folder.parent)
        if keep_output:
            answer = b"" if printed.file is None else printed.answer.text()
            verdict = replace(verdict, outputs={"out": printed.log.text(), "err": ending.stderr, "sol": answer})
        return _with_measurements(replace(verdict, note=one_line(verdict.note, folder)), ending, printed)


def check_solver(solver: object) -> None:
    """Refuse what is neither the name of one of our solvers nor an outside program."""
    if isinstance(solver, str):
        solver_named(solver)
    elif not isinstance(solver, External):
        raise InputError(
            f"a solver is the name of one of fcrit's, or campaigns.External(name, format, command), not a "
            f"{type(solver).__name__}; each run is a process of its own, so put a function into a script"
        )


def check_can_run(time_limit: float, scheduler: str | None) -> None:
    """Refuse a time limit, or a system, under which no trial can be made."""
    if sys.platform == "win32" and not scheduler:
        cause = "this needs POSIX signals to stop a solver fairly, and Windows has none"
        raise InputError(f"{cause}; run it under WSL, or on a cluster with " + option("scheduler"))
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit must be a number of seconds above 0, not {time_limit}")


def spread_with_scratch(
    work: Callable[[Task], Outcome], tasks: Callable[[str | None], Iterable[Task]], jobs: int, scheduler: str | None
) -> Generator[Outcome, None, None]:
    """Spread tasks that make trials. `tasks` is given their scratch folder, or None if they run on a cluster."""
    # It is removed from here, since a worker that is killed cannot tidy up.
    with _temporary_folder(None) as scratch:
        yield from unordered(work, tasks(None if scheduler else scratch), jobs, scheduler, is_our_code=True)


@contextmanager
def scratch_folder(parent: str | None) -> Iterator[Path]:
    """Make a temporary folder. If a file cannot be written inside, say what to do."""
    with _temporary_folder(parent) as folder:
        try:
            yield Path(folder)
        except WriteError:
            raise WriteError(_NO_ROOM) from None


def _temporary_folder(parent: str | None) -> "tempfile.TemporaryDirectory[str]":
    try:
        return tempfile.TemporaryDirectory(prefix="fcrit-", dir=parent, ignore_cleanup_errors=True)
    except OSError:
        raise WriteError(_NO_ROOM) from None


def _check_room(folder: Path) -> None:
    if folder.is_dir() and shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
        raise WriteError(_NO_ROOM)


def _undisturbed_run(program: Program, limits: Limits, listener: Printed) -> tuple[Ending, Printed]:
    """Run the program, and again if the campaign was suspended meanwhile, which leaves its time unknown."""
    for _ in range(_MAX_ATTEMPTS):
        ending, printed = run_limited(program, limits, listener)
        if not ending.was_suspended:
            printed.close()
            return ending, printed
        if listener.file is not None:
            listener.file.unlink(missing_ok=True)
    raise FcritError(f"a run was suspended {_MAX_ATTEMPTS} times in a row, so it has no time; run the command again")


def _program(solver: AnySolver, instance: Path, solution: Path, limits: Limits, seed: int) -> Program:
    if isinstance(solver, External):
        words = external.filled_command(solver, instance, solution, limits, seed)
        return Program(words, stdin=instance if external.reads_standard_input(solver) else None)
    # Its own limit is only a backstop: the run ends by SIGTERM, like any other solver's.
    settings = [instance, solver, limits.seconds + 1, limits.cores, seed]
    return Program([sys.executable, "-P", "-m", "fcrit.campaigns.trials.solver_program", *map(str, settings)])


def _with_measurements(verdict: Verdict, ending: Ending, printed: Printed) -> Verdict:
    """Add what the run has used, and the end of what it has printed."""
    seconds = round(ending.seconds, 3)
    # The solver's own account of its time is in our JSON, or in a line `c solving seconds T`.
    said = _SOLVING_SECONDS.findall(printed.log.text())
    answer_file = b"" if printed.file is None else printed.answer.text()[-_MOST_BYTES_SHOWN:]
    return replace(
        verdict,
        seconds=seconds,
        cpu_seconds=round(ending.cpu_seconds, 3),
        solving_seconds=round(min(float(said[-1]), seconds), 4) if said else None,
        peak_mb=ending.peak_mb,
        printed=(ending.stdout + answer_file + ending.stderr).decode(errors="replace"),
    )
