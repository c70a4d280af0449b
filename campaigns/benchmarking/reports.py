"""`report`: results files as a summary and a table of instances, ready for a paper."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median_high

from fcrit.campaigns.benchmarking.scores import best_sizes, cross_checked, penalised, run_key, summarise
from fcrit.errors import InputError, count, listed, option, shown, warn
from fcrit.formats.files.source import FilePath
from fcrit.formats.records.results import Row, read_results
from fcrit.formats.records.tables import CaptionedTable, Cell

VIRTUAL_BEST = "virtual best"
TIMES = {"process": "seconds for the whole process", "solving": "solving seconds, without start-up and reading"}


def comparable_rows(paths: Iterable[FilePath], time: str = "process") -> list[Row]:
    """The runs that every solver made, with the time asked for in `seconds`. Of a repeated run, the last counts."""
    rows = cross_checked(list({run_key(row): row for path in paths for row in read_results(path)}.values()))
    if not rows:
        raise InputError("the results hold no runs; `fcrit bench` makes some")
    rows = _told_apart(rows)
    solvers = {row.solver for row in rows}
    entrants = defaultdict(set)
    for row in rows:
        entrants[row.instance, row.seed].add(row.solver)
    shared = [row for row in rows if entrants[row.instance, row.seed] == solvers]
    if not shared:
        raise InputError("no instance was run by all these solvers with one seed; complete the runs with `fcrit bench`")
    if len(shared) < len(rows):
        warn(f"left out {count(len(rows) - len(shared), 'run')} whose instance and seed not every solver had")
    if len({row.time_limit for row in shared}) > 1:
        warn("the time limits differ, so PAR-2 and the numbers solved do not compare like with like")
    if time == "process":
        return shared
    if silent := {row.solver: None for row in shared if row.solved and row.solving_seconds is None}:
        remedy = (
            f"have it print `c solving seconds T` and pass {option('rerun', 'all')} to bench, "
            f"or use {option('time', 'process')}"
        )
        raise InputError(f"no solving time is recorded for {listed(silent)}; {remedy}")
    return [replace(row, seconds=row.solving_seconds or 0) if row.solved else row for row in shared]


def _told_apart(rows: list[Row]) -> list[Row]:
    """One name with different settings is several solvers, and one with different bytes several instances."""
    settings = defaultdict[str, list[tuple[float, int, int, str]]](list)
    versions = defaultdict(set)
    for row in rows:
        versions[row.instance].add(row.sha256)
        if (own := (row.time_limit, row.threads, row.memory_limit, row.command)) not in settings[row.solver]:
            settings[row.solver].append(own)

    def solver(row: Row) -> str:
        known = settings[row.solver]
        own = (row.time_limit, row.threads, row.memory_limit, row.command)
        commands = list(dict.fromkeys(other[3] for other in known))
        words = f"{own[0]:g} s", count(own[1], "thread"), f"{own[2]} MB", f"command {commands.index(own[3]) + 1}"
        differing = [word for i, word in enumerate(words) if len({other[i] for other in known}) > 1]
        name = f"{row.solver} ({', '.join(differing)})" if differing else row.solver
        return f"{name} (solver)" if name == VIRTUAL_BEST else name

    def instance(row: Row) -> str:
        return row.instance if len(versions[row.instance]) == 1 else f"{row.instance} ({row.sha256[:6]})"

    return [replace(row, solver=solver(row), instance=instance(row)) for row in rows]


def virtual_best(rows: list[Row]) -> list[Row]:
    """For each instance and seed, the quickest solver's time and the smallest set."""
    rivals = defaultdict(list)
    for row in rows:
        rivals[row.instance, row.seed].append(row)
    best = []
    for runs in rivals.values():
        winner = min(runs, key=penalised)
        size = min((run.size for run in runs if run.size is not None), default=None)
        best.append(
            replace(winner, solver=VIRTUAL_BEST, size=size, status=winner.status if winner.solved else "unknown")
        )
    return best


def check_solver(rows: list[Row], name: str) -> None:
    if name not in (known := dict.fromkeys(row.solver for row in rows)):
        raise InputError(f"the results have no solver {shown(name)}; they have {listed(known, 20)}")


def conditions(rows: Sequence[Row]) -> str:
    """Say in a sentence what time limit and threads the runs had."""
    limits = " or ".join(f"{limit:g} s" for limit in sorted({row.time_limit for row in rows}))
    threads = " or ".join(count(threads, "thread") for threads in sorted({row.threads for row in rows}))
    return f"Each run had a time limit of {limits} and {threads}."


def tables(rows: list[Row], time: str, as_one: bool, sizes: bool = False) -> list[CaptionedTable]:
    """Return the summary and the table of instances, with each solver's set size beside its time if `sizes`.

    `as_one` is for CSV, which has no captions: the summary stands under the solvers' columns.
    """
    summary = _summary_table(rows, time)
    instances = _instance_table(rows, time, sizes)
    if not as_one:
        return [summary, instances]
    by_solver = {line[0]: line for line in summary.lines}
    totals = []
    for column, title in enumerate(summary.titles[1:], 1):
        cells: list[Cell] = [f"all: {title}", None, None]
        for solver in dict.fromkeys(row.solver for row in rows):
            cells.append(by_solver[solver][column])
            if sizes:
                cells.append(None)
        totals.append(cells)
    return [CaptionedTable("", [*instances.titles, "time"], [[*line, time] for line in instances.lines + totals])]


def _summary_table(rows: list[Row], time: str) -> CaptionedTable:
    """The virtual best comes last, if it is among the rows."""
    lines: list[list[Cell]] = []
    for line in sorted(summarise(rows), key=lambda summary: summary.solver == VIRTUAL_BEST):
        gap = None if line.gap is None else 100 * line.gap
        lines.append([line.solver, line.solved, line.runs, line.par2, gap, line.failed, line.wrong])
    caption = f"{conditions(rows)} Times are {TIMES[time]}. PAR-2 counts an unsolved run as twice the limit."
    return CaptionedTable(caption, ["solver", "solved", "runs", "PAR-2 (s)", "gap (%)", "failed", "wrong"], lines)


def _instance_table(rows: list[Row], time: str, sizes: bool) -> CaptionedTable:
    runs: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        runs[row.instance][row.solver].append(row)
    solvers = list(dict.fromkeys(row.solver for row in rows))
    best = best_sizes(rows)
    lines: list[list[Cell]] = []
    for name, by_solver in sorted(runs.items()):
        first = by_solver[solvers[0]][0]
        cells: list[Cell] = [name, first.budget, best.get(first.sha256)]
        for solver in solvers:
            run = _typical(by_solver[solver])
            cells.append(float(run.seconds) if run.solved else run.status)
            if sizes:
                cells.append(run.size)
        lines.append(cells)
    titles = ["instance", "budget", "best set"]
    for solver in solvers:
        titles += [solver, f"{solver}: size"] if sizes else [solver]
    seeds = " Of several seeds, the median run is shown." if len({row.seed for row in rows}) > 1 else ""
    caption = f"{conditions(rows)} Times are {TIMES[time]}; an unsolved run shows how it ended.{seeds}"
    return CaptionedTable(caption, titles, lines)


def _typical(runs: list[Row]) -> Row:
    """Return a wrong run if there is one, and otherwise the run with the median time."""
    for run in runs:
        if run.status == "wrong":
            return run
    return runs[median_high((penalised(run), i) for i, run in enumerate(runs))[1]]
