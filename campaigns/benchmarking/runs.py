"""One run of `bench`: a trial on the bytes of an instance's file, as a row of what was seen."""

from dataclasses import dataclass
from datetime import UTC, datetime

from fcrit import __version__, formats
from fcrit.campaigns.benchmarking.knowledge import family_by_thresholds
from fcrit.campaigns.trials import builds
from fcrit.campaigns.trials.traces import trace_text
from fcrit.campaigns.trials.trial import AnySolver, scratch_folder, trial
from fcrit.campaigns.trials.verdicts import one_line
from fcrit.errors import FcritError, InputWarning, Text, notes_to, warn
from fcrit.formats.files.output import explained
from fcrit.formats.records.results import Row
from fcrit.system.limits import Limits

_FROM_THE_TRIAL = "status solved size lower_bound note seconds cpu_seconds solving_seconds peak_mb"


@dataclass(frozen=True)
class BenchTask:
    """All that one run needs, so that it can be made on a machine that shares no disk with ours."""

    row: Row
    """The settings, with the outcome still blank."""
    solver: AnySolver
    content: bytes
    stop_at: int | None
    """The size of a set at which to end the run."""
    scratch: str | None
    """The folder for temporary files, if the task runs on this machine."""
    keep_output: bool = False


def perform(task: BenchTask) -> tuple[Row, dict[str, bytes]]:
    """Make the run, and return its row and any outputs. Whatever goes wrong becomes the row's status."""
    row = task.row.having(version=__version__, started=datetime.now(UTC).isoformat(timespec="milliseconds"))
    notes: list[Text] = []
    with scratch_folder(task.scratch) as folder:
        given = folder / "given"
        with explained(given):
            given.write_bytes(task.content)
        try:
            with notes_to(notes.append):
                instance = formats.read(given)
        except FcritError as fault:
            note = one_line(fault.without_options, folder)
            return row.having(status="skipped", note=note, own_status="skipped", own_note=note), {}
    for remark in notes:
        warn(f"{row.instance}: {one_line(InputWarning(remark).without_options, folder)}")

    family = row.family or family_by_thresholds(instance)
    row = row.having(budget=instance.budget, vertices=instance.n, edges=instance.m, family=family)
    limits = Limits(row.time_limit, row.memory_limit, row.threads)
    stop_at = task.stop_at if instance.budget is None else None
    before = builds.build_of(task.solver)
    seen = trial(task.solver, instance, limits, None, row.seed, task.scratch, task.keep_output, stop_at)
    # Another machine has its own copies of the system's programs.
    if task.scratch is not None:
        row.build = builds.as_text(builds.as_run(before, builds.build_of(task.solver)))
    if seen.trace:
        row.best_seconds = seen.trace[-1][0]
        row.trace = trace_text(seen.trace)
    outcome = {column: getattr(seen, column) for column in _FROM_THE_TRIAL.split()}
    return row.having(**outcome, own_status=seen.status, own_note=seen.note), seen.outputs
