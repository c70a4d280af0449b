"""What runs say of each other, and of their solvers."""

import math
from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from fcrit.formats.records.results import Row

FAILED = ("memout", "crash", "skipped")

RunKey = tuple[object, ...]
"""What makes two rows the same run."""


class Summary(NamedTuple):
    """One solver's totals over all its runs."""

    solver: str
    runs: int
    solved: int
    par2: float
    """The mean time, with twice the limit for each run that was not solved."""
    gap: float | None
    """The mean share by which its sets exceed the best known, where it minimised and found one."""
    failed: int
    wrong: int


def run_key(row: Row) -> RunKey:
    """Return a run's instance, solver and settings."""
    return row.instance, row.sha256, row.solver, row.command, row.time_limit, row.memory_limit, row.threads, row.seed


def went_badly(row: Row) -> bool:
    """Tell whether a run has failed or was wrong, and so may be worth repeating."""
    return row.status in FAILED or row.status == "wrong"


def penalised(row: Row) -> float:
    """Return a run's time as PAR-2 counts it, which is twice the limit if it is unsolved."""
    return row.seconds if row.solved else 2 * row.time_limit


def solvers_of(rows: Iterable[Row]) -> list[str]:
    """List the solvers in the order of their first runs."""
    return list(dict.fromkeys(row.solver for row in rows))


def summarise(rows: list[Row]) -> list[Summary]:
    """Total the runs of each solver, with the lowest PAR-2 first."""
    best = best_sizes(rows)
    summaries = []
    for solver in solvers_of(rows):
        own = [row for row in rows if row.solver == solver]
        gaps = [row.size / best[row.sha256] - 1 for row in own if row.size and row.budget is None]
        failed = sum(row.status in FAILED for row in own)
        solved = sum(row.solved for row in own)
        wrong = sum(row.status == "wrong" for row in own)
        par2 = fmean(map(penalised, own))
        summaries.append(Summary(solver, len(own), solved, par2, fmean(gaps) if gaps else None, failed, wrong))
    return sorted(summaries, key=lambda summary: summary.par2)


def best_sizes(rows: list[Row]) -> dict[str, int]:
    """Return the size of the smallest known set of each instance, by the hash of its file."""
    best: dict[str, int] = {}
    for row in rows:
        for size in row.size, row.best_known:
            if size is not None:
                best[row.sha256] = min(size, best.get(row.sha256, size))
    return best


def cross_checked(rows: list[Row]) -> list[Row]:
    """Mark as wrong each run whose lower bound is above a set that is known."""
    best = best_sizes(rows)
    checked = []
    for row in rows:
        size = best.get(row.sha256, math.inf)
        if row.status != "wrong" and (row.lower_bound or 0) > size:
            claim = f"it claims that no critical set is smaller than {row.lower_bound}"
            row = replace(
                row, status="wrong", solved=False, note=f"{claim}, but another solver found one of size {size}"
            )
        checked.append(row)
    return checked
