"""`report`: the tables and plots of a comparison."""

import html
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fcrit.campaigns.benchmarking import tables
from fcrit.campaigns.benchmarking.identity import told_apart
from fcrit.campaigns.benchmarking.judging import Knowledge, grouped, judged
from fcrit.campaigns.benchmarking.scores import TIMES, Study
from fcrit.errors import InputError, count, listed, option, printable, shown, warn
from fcrit.formats.files.source import FilePath
from fcrit.formats.records.results import FIRST_VERSION, read_results
from fcrit.formats.records.results import Row as Row
from fcrit.formats.records.tables import CaptionedTable, Cell, as_text, table_format, write_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Report:
    """What `report` returns. Each table is a list of dicts, as `pandas.DataFrame` takes it."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @property
    def runs(self) -> list[Row]:
        """The judged runs that are compared, with those of the virtual best."""
        return self.study.rows

    @cached_property
    def summary(self) -> list[dict[str, Cell]]:
        """Each solver's totals."""
        return _as_dicts(tables.summary_table(self.study))

    @cached_property
    def families(self) -> list[dict[str, Cell]]:
        """Each solver's totals for each family."""
        return _as_dicts(tables.family_table(self.study))

    @cached_property
    def instances(self) -> list[dict[str, Cell]]:
        """Each solver's time on each instance."""
        return _as_dicts(tables.instance_table(self.study, sizes=False))

    @cached_property
    def sets(self) -> list[dict[str, Cell]]:
        """Each solver's best, mean and spread on each instance without a budget."""
        return _as_dicts(tables.set_table(self.study))

    def _repr_html_(self) -> str:
        _, caption, titles, lines = tables.summary_table(self.study)
        rows = "".join(f"<tr>{_html_cells('td', line)}</tr>" for line in lines)
        return f"<table><tr>{_html_cells('th', titles)}</tr>{rows}</table><p>{html.escape(caption)}</p>"

    def write(self, path: FilePath, *, by: str = "instance", sizes: bool = False) -> None:
        """Write the summary, and the tables `by` "instance" or "family", to a .tex, .md or .csv file.

        With `sizes`, each solver's set size stands beside its time.
        """
        _check_choice("by", by, ("instance", "family"))
        write_tables(tables.tables(self.study, table_format(path) == ".csv", sizes, by), path)

    def cactus(self) -> "Figure":
        """Plot how many runs each solver solves within each time."""
        from fcrit.campaigns.benchmarking import plots

        return plots.cactus(self.study)

    def progress(self) -> "Figure":
        """Plot each solver's mean primal gap over time."""
        from fcrit.campaigns.benchmarking import plots

        return plots.progress(self.study)

    def scatter(self, across: str, up: str) -> "Figure":
        """Plot the times of the solver named `up` against those of `across`."""
        from fcrit.campaigns.benchmarking import plots

        for name in {across, up} - self.study.by_solver.keys():
            raise InputError(f"the results have no solver {shown(name)}; they have {listed(self.study.by_solver, 20)}")
        return plots.scatter(self.study, across, up)

    def scaling(self, column: str = "vertices") -> "Figure":
        """Plot time against the "vertices", "edges" or "budget", for each solver and family."""
        from fcrit.campaigns.benchmarking import plots

        _check_choice("column", column, ("vertices", "edges", "budget"))
        return plots.scaling(self.study, column)


def report(results: FilePath | Iterable[FilePath | Row], *, time: str = "process") -> Report:
    """Compare the runs that every solver has made, in results files of `bench` or among its rows.

    Claims are checked against each other's sets, and against the answers that the instances' folders hold today. With
    `time="solving"`, times leave out start-up and reading.
    """
    _check_choice("time", time, tuple(TIMES))
    rows: list[Row] = []
    todays: dict[str, Knowledge] = {}
    for given in [results] if isinstance(results, str | PathLike) else results:
        own = [given] if isinstance(given, Row) else read_results(given)
        rows += own
        if not isinstance(given, Row):
            for folder, runs in grouped(own, lambda row: row.folder).items():
                todays |= _todays_answers(Path(given).parent / folder, runs) if folder else {}
    if not rows:
        raise InputError("the results hold no runs; `fcrit bench` makes some")
    study = Study(_comparable(told_apart(judged(rows, todays))))
    if time == "solving":
        if silent := study.without_solving_times:
            remedy = "have it print `c solving seconds T` and run it again, or use " + option("time", "process")
            raise InputError(f"no solving time is recorded for {listed(silent)}; " + remedy)
        study = Study([row.having(seconds=row.solving_seconds) if row.solved else row for row in study.rows], time)
    return Report(study.with_virtual_best)


def _todays_answers(folder: Path, runs: list[Row]) -> dict[str, Knowledge]:
    """Look up the answers of those instances that are still where they were, and as they were."""
    from fcrit.campaigns.benchmarking.instances import instance_files
    from fcrit.campaigns.benchmarking.knowledge import Answers
    from fcrit.campaigns.collecting.folder import sha256

    files = []
    with suppress(InputError):
        files = instance_files(folder, ())
    answers = Answers(folder, files)
    names = {run.instance for run in runs}
    recorded = {run.sha256 for run in runs}
    hashes = {file: sha256(file.path) for file in files if printable(file.name) in names and file.path.is_file()}
    return answers.by_hash({file: own for file, own in hashes.items() if own in recorded}, runs)


def _comparable(rows: list[Row]) -> list[Row]:
    """Keep the runs whose instance and seed every solver had, and say where they still differ."""
    solvers = len({row.solver for row in rows})
    runs = Counter((row.instance, row.seed) for row in rows)
    shared = [row for row in rows if runs[row.instance, row.seed] == solvers]
    if not shared:
        names = listed(dict.fromkeys(row.solver for row in rows))
        raise InputError(f"no instance was run by all of {names} with one seed; complete the runs with `fcrit bench`")
    if len(shared) < len(rows):
        warn(f"left out {count(len(rows) - len(shared), 'run')} whose instance and seed not every solver had")
    for limit in "time", "memory":
        if len({getattr(row, f"{limit}_limit") for row in shared}) > 1:
            warn(f"the {limit} limits differ, so PAR-2 and the numbers solved do not compare like with like")
    if len(versions := {row.version or FIRST_VERSION for row in shared}) > 1:
        warn(f"the runs were made by different versions of fcrit: {', '.join(sorted(versions))}")
    return shared


def _check_choice(keyword: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(option(keyword) + f" takes {' or '.join(choices)}, not {shown(value)}")


def _as_dicts(table: CaptionedTable) -> list[dict[str, Cell]]:
    return [dict(zip(table.titles, line, strict=True)) for line in table.lines]


def _html_cells(tag: str, cells: Iterable[Cell]) -> str:
    return "".join(f"<{tag}>{html.escape(as_text(cell))}</{tag}>" for cell in cells)
