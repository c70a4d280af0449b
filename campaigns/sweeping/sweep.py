"""`sweep`: the optimum of every graph of a stream, written to a table as it goes."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from fcrit.arrays import whole
from fcrit.campaigns.executors import unordered
from fcrit.campaigns.sweeping.batches import FULL_BATCH, Batch, solve_batch, weight
from fcrit.errors import InputError, TooLargeError, option, shown, warn
from fcrit.formats.files.output import locked
from fcrit.formats.files.source import FilePath
from fcrit.formats.graphs import graph6
from fcrit.formats.many_graphs import graphs_or_lines
from fcrit.formats.records.sweeps import SweepQuestion, SweepRow, SweepTable
from fcrit.graph import AnyGraph, Graph
from fcrit.process import process_named
from fcrit.solvers.search import check_time_limit
from fcrit.system.machine import available_cores
from fcrit.thresholds import threshold_array

EXAMPLES_KEPT = 5
# A graph's graph6 grows with the square of this, and reaches 2 MB here.
_MAX_VERTICES = 5_000
# A sweep that ends sooner than this is not worth starting workers for.
_SECONDS_BEFORE_WORKERS = 0.3
# Rows that wait for a slow batch before them are held in memory, so only this many batches are handed out past it.
_BATCHES_AHEAD = 64


@dataclass
class Sweep:
    """The summary of a sweep's table.

    Attributes
    ----------
    graphs : int
        The number of rows.
    resumed : int
        How many of them were there from an earlier run.
    distribution : dict
        For each optimum, the number of graphs that have it.
    examples : dict
        For each optimum, the first five such graphs, in graph6.
    infeasible : int
        The graphs that have no critical set at all.
    undecided : int
        The graphs whose optimum was not found within the time limit.
    uncounted : int
        The graphs whose optimum was found, but whose smallest sets were too many to count.
    orders : dict
        For each number of vertices, the summary of just those graphs.
    """

    graphs: int = 0
    resumed: int = 0
    distribution: dict[int, int] = field(default_factory=dict)
    examples: dict[int, list[str]] = field(default_factory=dict, repr=False)
    infeasible: int = 0
    undecided: int = 0
    uncounted: int = 0
    orders: dict[int, "Sweep"] = field(default_factory=dict, repr=False)


def sweep(
    graphs: FilePath | Iterable[AnyGraph],
    threshold: int | str,
    output: FilePath,
    *,
    count: bool = False,
    process: str = "reversible",
    format: str | None = None,
    time_limit: float | None = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Sweep:
    """Find the size of a smallest critical set of each of many graphs, and write a table of them.

    The graphs are taken as they are needed, so there may be any number. If the table exists, the sweep goes on after
    its last row, once its rows have been compared with the graphs. At the end, it tries again each graph that an
    earlier run left undecided or uncounted.

    Parameters
    ----------
    graphs : path or iterable of graphs
        A file that `formats.read_graphs` reads, "-" for standard input, or the graphs themselves.
    threshold : int or str
        One number for all vertices, or a rule such as "majority".
    output : path
        The CSV file. It gets a row for each graph, in their order.
    count : bool, default False
        Count the smallest critical sets too.
    process : {"reversible", "irreversible"}, default "reversible"
        Whether a vertex can leave state 1.
    format : str, optional
        The format of the file of graphs. By default it is recognised by the content.
    time_limit : float or None, default 60
        The seconds for each graph that the search over bit sets does not settle.
    jobs : int, optional
        How many local processes to use. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead.
    progress : callable, optional
        Called now and then with the number of graphs done.

    Returns
    -------
    Sweep
        The distribution of the optimum, with examples.

    Raises
    ------
    InputError
        If a graph is damaged, after the rows before it have been written, if a file holds no graph, or if the table is
        from another sweep.
    """
    question = SweepQuestion(_rule(threshold), process_named(process), count)
    if time_limit is not None:
        check_time_limit(time_limit)
    jobs = available_cores() if jobs is None else whole(jobs, "the number of jobs", least=1)
    lines = _as_graph6(graphs_or_lines(graphs, format) if isinstance(graphs, str | os.PathLike) else graphs)
    solve_all = partial(_in_order, partial(solve_batch, question, time_limit), jobs=jobs, scheduler=scheduler)
    with locked(output):
        table = SweepTable(output, question)
        summary, open_rows = _resumed(table, lines)
        faults: list[InputError] = []
        for rows in solve_all(_batches(lines, faults)):
            table.append(rows)
            for row in rows:
                _add(summary, row)
            if progress:
                progress(summary.graphs)
        if faults:
            raise faults[0]
        if not summary.graphs and isinstance(graphs, str | os.PathLike):
            name = "standard input" if graphs == "-" else graphs
            raise InputError(f"{name}: it holds no graph; check the command or the file that should list them")
        if not summary.graphs:
            warn("the input holds no graph, so the table is empty")
        table.append([])
        if open_rows:
            summary = _retried(table, open_rows, solve_all, summary.resumed)
    summary.orders = dict(sorted(summary.orders.items()))
    for part in summary, *summary.orders.values():
        part.distribution = dict(sorted(part.distribution.items()))
    return summary


def _resumed(table: SweepTable, lines: Iterator[str]) -> tuple[Sweep, dict[str, SweepRow]]:
    """Take the graphs that the table has already. Returns their summary, and the rows left open, by graph."""
    summary = Sweep()
    open_rows = {}
    for line, row in enumerate(table.earlier_rows(), 2):
        if next(lines, None) != row.graph6:
            raise table.mismatch(line, f"its graph is not graph {line - 1:,} of the input")
        _add(summary, row)
        if row.status in ("undecided", "uncounted"):
            open_rows[row.graph6] = row
    summary.resumed = summary.graphs
    return summary, open_rows


def _retried(
    table: SweepTable,
    open_rows: dict[str, SweepRow],
    solve_all: Callable[[Iterator[Batch]], Iterator[list[SweepRow]]],
    resumed: int,
) -> Sweep:
    """Give the graphs that an earlier run left open another try, and return the summary of the whole table."""
    try:
        for rows in solve_all(_batches(iter(list(open_rows)), [])):
            for row in rows:
                open_rows[row.graph6] = _better(open_rows[row.graph6], row)
    finally:
        table.replace_rows(open_rows)
    summary = Sweep(resumed=resumed)
    for row in table.earlier_rows():
        _add(summary, row)
    return summary


def _better(earlier: SweepRow, again: SweepRow) -> SweepRow:
    """Combine two tries at one graph, so that a shorter time limit loses nothing."""
    if again.status != "undecided":
        return again
    if earlier.status != "undecided":
        return earlier
    lower = max(earlier.lower_bound or 0, again.lower_bound or 0)
    sizes = [row.upper_bound for row in (earlier, again) if row.upper_bound is not None]
    return again._replace(lower_bound=lower, upper_bound=min(sizes, default=None))


def _rule(threshold: int | str) -> str:
    """Check the rule, and return it as the table spells it."""
    rule = str(threshold).strip().lower()
    if not isinstance(threshold, str | int) or rule.startswith(("attr:", "file:")):
        raise InputError(option("threshold") + f" must suit every graph, as majority or 2 does, not {shown(threshold)}")
    threshold_array(Graph(1), rule)
    return rule


def _as_graph6(graphs: Iterable[AnyGraph | str]) -> Iterator[str]:
    """Yield each graph in graph6. A line that is in that form already is not parsed."""
    for number, given in enumerate(graphs, 1):
        if isinstance(given, str) and given and graph6.is_short_graph6(given):
            yield given
            continue
        graph = Graph.of(given)
        if graph.n > _MAX_VERTICES:
            raise TooLargeError(
                f"graph {number:,} has {graph.n:,} vertices, "
                f"and a sweep takes at most {_MAX_VERTICES:,}; solve it alone"
            )
        yield graph6.encoded(graph)


def _batches(lines: Iterator[str], faults: list[InputError]) -> Iterator[Batch]:
    """Group the graphs. A fault in the input goes to `faults`, so that the graphs before it are still solved."""
    batch = Batch(0, [])
    total = 0
    try:
        for text in lines:
            batch.graphs.append(text)
            total += weight(text)
            if total >= FULL_BATCH:
                yield batch
                batch = Batch(batch.number + 1, [])
                total = 0
    except InputError as fault:
        faults.append(fault)
    if batch.graphs:
        yield batch


def _in_order(
    work: Callable[[Batch], tuple[int, list[SweepRow]]], batches: Iterator[Batch], jobs: int, scheduler: str | None
) -> Iterator[list[SweepRow]]:
    """Yield the rows of each batch, in the input's order."""
    wanted = 0
    started = time.monotonic()
    upcoming = next(batches, None)
    while upcoming and not scheduler:
        is_quick = len(upcoming.graphs) > 1 and time.monotonic() - started < _SECONDS_BEFORE_WORKERS
        if jobs > 1 and not is_quick:
            break
        yield work(upcoming)[1]
        wanted += 1
        upcoming = next(batches, None)

    def not_too_far_ahead() -> Iterator[Batch]:
        """Yield batches until so many wait for an earlier one that it is time to let that finish."""
        nonlocal upcoming
        while upcoming and upcoming.number < wanted + max(_BATCHES_AHEAD, 4 * jobs):
            batch = upcoming
            upcoming = next(batches, None)
            yield batch

    finished = {}
    while upcoming:
        for number, rows in unordered(work, not_too_far_ahead(), jobs, scheduler):
            finished[number] = rows
            while wanted in finished:
                yield finished.pop(wanted)
                wanted += 1


def _add(summary: Sweep, row: SweepRow) -> None:
    """Count a row in the summary, and in that of its order."""
    if row.vertices not in summary.orders:
        summary.orders[row.vertices] = Sweep()
    _count(summary, row)
    _count(summary.orders[row.vertices], row)


def _count(summary: Sweep, row: SweepRow) -> None:
    summary.graphs += 1
    if row.status != "optimal":
        setattr(summary, row.status, getattr(summary, row.status) + 1)
    if row.optimum is not None:
        summary.distribution[row.optimum] = summary.distribution.get(row.optimum, 0) + 1
        if summary.distribution[row.optimum] <= EXAMPLES_KEPT:
            summary.examples.setdefault(row.optimum, []).append(row.graph6)
