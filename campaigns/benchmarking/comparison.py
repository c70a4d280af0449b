"""`bench`: solvers over a folder of instances, resumably."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from fcrit import __version__
from fcrit.arrays import whole
from fcrit.campaigns.benchmarking.identity import asked_for
from fcrit.campaigns.benchmarking.instances import InstanceFile, instance_files
from fcrit.campaigns.benchmarking.judging import Knowledge, grouped, judged
from fcrit.campaigns.benchmarking.knowledge import Answers, declared_family
from fcrit.campaigns.benchmarking.runs import BenchTask, perform
from fcrit.campaigns.benchmarking.scores import went_badly
from fcrit.campaigns.collecting.folder import sha256
from fcrit.campaigns.trials import builds
from fcrit.campaigns.trials.external import External
from fcrit.campaigns.trials.trial import AnySolver, check_can_run, check_solver, spread_with_scratch
from fcrit.campaigns.trials.verdicts import STOPPED_AT_BEST
from fcrit.errors import InputError, count, listed, option, printable, shown, warn
from fcrit.formats.files.output import created, explained, locked
from fcrit.formats.files.replacing import allow_update
from fcrit.formats.files.source import FilePath
from fcrit.formats.records.results import FIRST_VERSION, ResultsLog, Row
from fcrit.system.machine import available_cores


class _Plan(NamedTuple):
    """A run that is asked for. Its row has the settings, and no outcome yet."""

    row: Row
    solver: AnySolver
    file: InstanceFile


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
    seeds: int = 1,
    stop_at_best: bool = False,
    rerun: str | None = None,
    keep: FilePath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    reused: Callable[[list[Row]], None] | None = None,
) -> list[Row]:
    """Run each solver on each instance of a folder, under limits, and return a judged row for each run.

    Parameters
    ----------
    folder : path
        Holds the .dimacs and .graphml instances, at any depth, or a collection.
    solvers : iterable of str or External
        The names of our solvers, and outside programs.
    results : path
        The file that the rows are added to. The runs that it has are not repeated, unless their solver has changed.
    tiers : collection of str, optional
        Use only these tiers of a suite.
    time_limit, memory_limit, threads
        The seconds, MB and cores for each run.
    seed, seeds : int
        The first seed, and how many to run.
    stop_at_best : bool, default False
        End a run once it has a set of the known optimum's size.
    rerun : {"failed", "all"}, optional
        Repeat the earlier runs that crashed, were skipped, wrong or out of memory, or else all.
    keep : path, optional
        A folder in which to save the output of each run that is made.
    jobs, scheduler : optional
        How many runs to make at a time, or the address of a Dask scheduler to run on.
    progress, reused : callable, optional
        Called with the number of runs done and their total, and with the earlier rows that are kept.
    """
    check_can_run(time_limit, scheduler)
    if rerun not in (None, "failed", "all"):
        raise InputError(option("rerun") + f" takes failed or all, not {shown(rerun)}")
    named = _by_name(solvers)
    files = instance_files(Path(folder), tiers)
    hashes = {file: sha256(file.path) for file in files}
    place = printable(os.path.relpath(folder, Path(results).parent))
    settings: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit, "threads": threads}
    settings |= {"stop_at_best": stop_at_best, "folder": place}
    plans = _plans(settings, named, hashes, range(seed, seed + whole(seeds, "the number of seeds", least=1)))
    if keep is not None:
        with explained(keep):
            Path(keep).mkdir(parents=True, exist_ok=True)
    with locked(results):
        log = ResultsLog(results)
        known = Answers(Path(folder), files).by_hash(hashes, log.earlier)
        rows = judged(log.earlier, known)
        kept = _reusable([row for row in rows if asked_for(row) in plans], plans, rerun)
        if reused and kept:
            reused(list(kept.values()))
        _warn_of_other_versions(kept.values(), results)
        missing = [plan for key, plan in plans.items() if key not in kept]
        if missing:
            log.rewrite(rows)
        made: dict[object, Row] = {}
        tasks = partial(_tasks, missing, known, keep is not None)
        jobs = jobs or max(1, available_cores() // threads)
        try:
            with closing(spread_with_scratch(perform, tasks, jobs, scheduler)) as finished:
                for row, outputs in finished:
                    if keep is not None:
                        _keep(row, outputs, Path(keep))
                    made[asked_for(row)] = row
                    log.append(judged([row], known)[0])
                    if progress:
                        progress(len(made), len(missing))
        finally:
            # New runs replace those that they repeat, and may refute others.
            others = [row for row in rows if asked_for(row) not in made]
            rows = judged([*others, *(made[key] for key in plans if key in made)], known)
            if missing or list(map(_verdict, rows)) != list(map(_verdict, log.earlier)):
                log.rewrite(rows)
    if edited := {file for _, files in _rebuilt(list(made.values()), plans) for file in files}:
        warn(f"{listed(sorted(edited))} changed during the campaign; run it again to repeat the earlier build's runs")
    # A joined file may hold a run in several builds.
    outdated = {id(row) for row, _ in _rebuilt([row for row in rows if asked_for(row) in kept], plans)}
    current: dict[object, Row] = {asked_for(row): row for row in sorted(rows, key=lambda row: id(row) not in outdated)}
    return [current[key] for key in plans]


def _verdict(row: Row) -> tuple[object, ...]:
    return row.status, row.note, row.best_known, row.expected, row.rests_on


def _reusable(earlier: list[Row], plans: dict[object, _Plan], rerun: str | None) -> dict[object, Row]:
    """Return the earlier runs that need not be made again, and say so if a solver has changed."""
    rebuilt = _rebuilt(earlier, plans)
    outdated = {id(row) for row, _ in rebuilt}
    kept: dict[object, Row] = {}
    for row in earlier:
        was_stopped_too_soon = row.own_note == STOPPED_AT_BEST and row.size != Knowledge.in_row(row).optimum
        is_to_repeat = rerun == "all" or (rerun == "failed" and went_badly(row)) or was_stopped_too_soon
        if not is_to_repeat and id(row) not in outdated:
            kept[asked_for(row)] = row
    if replaced := [files for row, files in rebuilt if asked_for(row) not in kept]:
        changed = listed(sorted({file for files in replaced for file in files}))
        warn(f"{changed} changed, so new runs replace {count(len(replaced), 'earlier run')}")
    return kept


def _rebuilt(rows: list[Row], plans: dict[object, _Plan]) -> list[tuple[Row, list[str]]]:
    """List the runs whose solver's files are no longer as they were, each with those files."""
    found = []
    for runs in grouped(rows, lambda row: (row.solver, row.command)).values():
        recorded = {text: builds.from_text(text) for text in {run.build for run in runs}}
        outputs = builds.outputs_among(recorded.values())
        now = builds.build_of(plans[asked_for(runs[0])].solver)
        now = {file: hash for file, hash in now.items() if file not in outputs}
        found += [(run, files) for run in runs if (files := builds.changed_files(recorded[run.build], now))]
    return found


def _warn_of_other_versions(kept: Iterable[Row], results: FilePath) -> None:
    """Say so if reused runs are from another release, whose solvers and verdicts may differ."""
    versions = [row.version or FIRST_VERSION for row in kept if row.version != __version__]
    if versions:
        made_by = f"fcrit {' and '.join(sorted(set(versions)))}"
        remedy = option("rerun", "all") + " repeats them"
        warn(f"{results}: {made_by} made {count(len(versions), 'run')} that version {__version__} reuses; " + remedy)


def _plans(
    settings: dict[str, Any], named: dict[str, AnySolver], hashes: dict[InstanceFile, str], seeds: range
) -> dict[object, _Plan]:
    """List the runs that are asked for."""
    outcome: dict[str, Any] = {"status": "", "solved": False, "seconds": 0, "peak_mb": 0, "note": ""}
    blank: dict[str, Any] = settings | outcome | dict.fromkeys(("size", "lower_bound", "budget", "best_known"))
    build_of = {name: builds.as_text(builds.build_of(solver)) for name, solver in named.items()}
    plans: dict[object, _Plan] = {}
    for file, (name, solver), seed in product(hashes, named.items(), seeds):
        command = "" if isinstance(solver, str) else printable(f"{solver.format}: {solver.command}")
        names = printable(file.name), printable(name)
        row = Row(*names, command=command, build=build_of[name], sha256=hashes[file], seed=seed, **blank)
        plans[asked_for(row)] = _Plan(row, solver, file)
    return plans


def _by_name(solvers: Iterable[str | External]) -> dict[str, str | External]:
    """Check the solvers, and return them by their names."""
    named: dict[str, str | External] = {}
    for solver in solvers if isinstance(solvers, Iterable) and not isinstance(solvers, str) else [solvers]:
        check_solver(solver)
        name = solver if isinstance(solver, str) else solver.name
        if named.setdefault(name, solver) != solver:
            raise InputError(f"two solvers are named {shown(name)}; give each its own name")
    if not named:
        raise InputError("name at least one solver, with " + option("solvers"))
    return named


def _tasks(
    plans: list[_Plan], known: dict[str, Knowledge], keep_output: bool, scratch: str | None
) -> Iterator[BenchTask]:
    """Pack each run with its instance's bytes."""
    for file, own in grouped(plans, lambda plan: plan.file).items():
        family = printable(declared_family(file))
        content = file.path.read_bytes()
        for row, solver, _ in own:
            stop_at = known[row.sha256].optimum if row.stop_at_best else None
            yield BenchTask(row.having(family=family), solver, content, stop_at, scratch, keep_output)


def _keep(row: Row, outputs: dict[str, bytes], folder: Path) -> None:
    """Save a run's standard output, and its other outputs unless they are empty."""
    name = ".".join([quote(row.instance, safe=""), quote(row.solver, safe=""), f"seed{row.seed}"])
    for extension, content in outputs.items():
        path = folder / f"{name}.{extension}"
        if content or extension == "out" or path.exists():
            allow_update(path)
            with created(path) as out:
                out.raw(content)
