"""`bench`: solvers over a folder of instances, resumably, and the summary of how they did."""

import hashlib
import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from fcrit import formats
from fcrit.campaigns.benchmarking.runs import External, Job, perform
from fcrit.campaigns.benchmarking.suite import instance_files
from fcrit.campaigns.executors import unordered
from fcrit.errors import InputError, printable, shown
from fcrit.formats.files.source import FilePath
from fcrit.formats.records import results as results_file
from fcrit.formats.records.results import Row
from fcrit.machine import available_cores
from fcrit.solvers.api import check_name


def bench(
    folder: FilePath,
    solvers: Iterable[str | External],
    results: FilePath,
    *,
    tiers: Collection[str] = (),
    time_limit: float = 30,
    memory_limit: int = 4000,
    threads: int = 1,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Row]:
    """Run each solver on each instance, except where `results` has that run with the same settings. Memory is in MB.

    Returns these runs' rows, old and new. A claim that another solver's verified set refutes is "wrong" among them.
    """
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit must be a number of seconds above 0, not {time_limit}")
    named, files = _by_name(solvers), instance_files(Path(folder), tiers)
    done = {_key(row): row for row in results_file.resume(results)}
    blank = Row("", "", "", False, 0, None, None, None, None, 0, "", time_limit, memory_limit, threads, seed, "", "")
    wanted: dict[Any, tuple[Row, str | External, Path]] = {}
    for path in files:
        sha256, instance = hashlib.sha256(path.read_bytes()).hexdigest(), path.relative_to(folder).as_posix()
        for name, solver in named.items():
            command = "" if isinstance(solver, str) else printable(f"{solver.format}: {solver.command}")
            row = replace(blank, instance=printable(instance), solver=printable(name), command=command, sha256=sha256)
            wanted[_key(row)] = row, solver, path
    missing = [run for key, run in wanted.items() if key not in done]
    finished = unordered(
        perform, (_job(*run) for run in missing), jobs or max(1, available_cores() // threads), scheduler
    )
    for count, row in enumerate(finished, 1):
        results_file.append(row, results)
        done[_key(row)] = row
        if progress:
            progress(count, len(missing))
    return _cross_checked([done[key] for key in wanted])


class Summary(NamedTuple):
    solver: str
    runs: int
    solved: int
    par2: float
    """The mean time, with twice the limit for each run that was not solved."""
    gap: float | None
    """The mean share by which its sets exceed the best known, where it minimised and found one."""
    failed: int
    wrong: int


def summarise(rows: list[Row]) -> list[Summary]:
    best = _best_sizes(rows)
    summaries = []
    for solver in dict.fromkeys(row.solver for row in rows):
        own = [row for row in rows if row.solver == solver]
        gaps = [row.size / best[row.sha256] - 1 for row in own if row.size and row.budget is None]
        par2 = fmean(row.seconds if row.solved else 2 * row.time_limit for row in own)
        failed = sum(row.status in ("memout", "crash", "skipped") for row in own)
        solved, wrong = sum(row.solved for row in own), sum(row.status == "wrong" for row in own)
        summaries.append(Summary(solver, len(own), solved, par2, fmean(gaps) if gaps else None, failed, wrong))
    return sorted(summaries, key=lambda summary: summary.par2)


def _by_name(solvers: Iterable[str | External]) -> dict[str, str | External]:
    named: dict[str, str | External] = {}
    for solver in solvers:
        if isinstance(solver, str):
            check_name(solver)
        name = solver if isinstance(solver, str) else solver.name
        if named.setdefault(name, solver) != solver:
            raise InputError(f"two solvers are named {shown(name)}; give each its own name")
    if not named:
        raise InputError("name at least one solver, with --solver or --external")
    return named


def _key(row: Row) -> tuple[Any, ...]:
    return row.instance, row.sha256, row.solver, row.command, row.time_limit, row.memory_limit, row.threads, row.seed


def _job(row: Row, solver: str | External, path: Path) -> Job:
    answer = path.with_name(path.name + ".answer.json")
    return Job(row, solver, path.read_bytes(), formats.read_answer(answer) if answer.exists() else None)


def _best_sizes(rows: list[Row]) -> dict[str, int]:
    best: dict[str, int] = {}
    for row in rows:
        for size in row.size, row.best_known:
            if size is not None:
                best[row.sha256] = min(size, best.get(row.sha256, size))
    return best


def _cross_checked(rows: list[Row]) -> list[Row]:
    best = _best_sizes(rows)
    note = "it claims that no critical set is smaller than {}, but another solver found one of size {}"
    return [
        replace(row, status="wrong", solved=False, note=note.format(row.lower_bound, best[row.sha256]))
        if row.status != "wrong" and (row.lower_bound or 0) > best.get(row.sha256, math.inf)
        else row
        for row in rows
    ]
