"""fcrit bench and fcrit report"""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import console, options
from fcrit.errors import count

if TYPE_CHECKING:
    from fcrit.campaigns.benchmarking.scores import Study
    from fcrit.formats.records.results import Row

_title = click.option("--title", metavar="TEXT", help="In place of each plot's own.")


@options.command()
@click.argument("folder", metavar="DIR")
@click.argument("more_solvers", metavar="", nargs=-1)
@click.option("--solver", multiple=True, metavar="NAME...", help="Our solvers, by the names that solve takes.")
@click.option(
    "--external",
    nargs=3,
    multiple=True,
    metavar="NAME FORMAT COMMAND",
    help="An outside program. COMMAND may hold {instance}, {solution}, {time_limit}, {threads} and {seed}. "
    "Without {instance}, that comes on standard input, and without {solution} the answer goes to standard output. "
    "FORMAT may end in the form of its answer: :size-first, :no-size-first, :zero-based or :one-based.",
)
@click.option("-o", "--output", required=True, metavar="RESULTS", help="CSV if it ends in .csv, else JSON Lines.")
@click.option("--tier", "tiers", multiple=True, metavar="NAME", help="Only this tier of a suite; may be repeated.")
@click.option("--time-limit", type=options.SECONDS, default=30, metavar="S", help="For each run.  [default: 30]")
@click.option(
    "--memory-limit", type=options.POSITIVE, default=4000, metavar="MB", help="For each run.  [default: 4000]"
)
@click.option("--threads", type=options.POSITIVE, default=1, metavar="N", help="Cores for each run.  [default: 1]")
@options.seed
@click.option("--seeds", type=options.POSITIVE, default=1, metavar="N", help="Run with N seeds, from --seed on.")
@click.option("--stop-at-best", is_flag=True, help="End a run once it has a set of the known optimum's size.")
@click.option("--rerun", type=click.Choice(["failed", "all"]), help="Repeat runs that RESULTS has already.")
@click.option("--keep", metavar="DIR", help="Save each run's output here, with up to 1,000 sets and few comments.")
@options.spread
@click.option("--csv", metavar="FILE", help="Also write these runs as CSV.")
@click.option("--plot", metavar="PICTURE", help="Draw a cactus plot (the plot extra).")
@_title
@options.as_json
def bench(
    folder: str,
    more_solvers: tuple[str, ...],
    solver: tuple[str, ...],
    external: tuple[tuple[str, str, str], ...],
    output: str,
    csv: str | None,
    plot: str | None,
    title: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Compare solvers on a folder of instances. Run it again to resume.

    Every set is verified. The exit code is 1 if a set or a claim is wrong.

    \b
    Examples:
      fcrit bench benchmark --solver auto cpsat -o results.csv --plot cactus.svg
      fcrit bench benchmark --external rc2 wcnf "rc2.py -vv {instance}" -o results.csv
    """
    from fcrit import campaigns
    from fcrit.campaigns.benchmarking.identity import asked_for, told_apart
    from fcrit.campaigns.benchmarking.scores import Study
    from fcrit.campaigns.trials.verdicts import STOPPED_AT_BEST
    from fcrit.formats.records.results import write_results

    options.check_outputs([output, csv, plot])
    if plot:
        from fcrit.campaigns.benchmarking import plots
        from fcrit.drawing import canvas

        canvas.picture_format(plot)
    solvers: list[str | campaigns.External] = [*solver, *more_solvers]
    solvers += [campaigns.External(*words) for words in external]
    old: set[object] = set()

    def reused(rows: list["Row"]) -> None:
        old.update(map(asked_for, rows))
        _note_reuse(rows)

    with console.resumable(output), console.progress("running") as update:
        settings["progress"] = lambda done, total: update(completed=done, total=total)
        rows = campaigns.bench(folder, solvers, output, **settings, reused=reused)
    for row in rows:
        if row.note not in ("", STOPPED_AT_BEST):
            when = " (an earlier run)" if asked_for(row) in old else ""
            console.note(f"{row.solver} on {row.instance}: {row.status}{when}: {row.note}")
    if csv:
        write_results(rows, csv, as_csv=True)
    study = Study(told_apart(rows))
    if plot:
        canvas.save(plots.cactus(study), plot, title)
    _summarise(study, as_json, more={"reused": len(old)})


@options.command()
@click.argument("results", nargs=-1, required=True)
@click.option("-o", "--output", metavar="TABLE", help="A name that ends in .tex, .md or .csv.")
@click.option("--plot", metavar="PICTURE", help="Draw a cactus plot (the plot extra).")
@click.option("--progress", metavar="PICTURE", help="Draw the gap to the best known set over time.")
@click.option(
    "--by", type=click.Choice(["instance", "family"]), default="instance", help="The tables after the summary."
)
@click.option("--scatter", nargs=3, metavar="A B PICTURE", help="Draw one solver's times against another's.")
@click.option(
    "--scaling",
    type=(click.Choice(["vertices", "edges", "budget"]), str),
    metavar="COLUMN PICTURE",
    help="Draw time against vertices, edges or budget, for each solver and family.",
)
@_title
@click.option(
    "--time",
    type=click.Choice(["process", "solving"]),
    default="process",
    help="With start-up and reading (the default), or without.",
)
@click.option("--sizes", is_flag=True, help="Show each solver's set size beside its time.")
@options.as_json
def report(
    results: tuple[str, ...],
    output: str | None,
    plot: str | None,
    progress: str | None,
    by: str,
    scatter: tuple[str, str, str] | None,
    scaling: tuple[str, str] | None,
    title: str | None,
    time: str,
    sizes: bool,
    as_json: bool,
) -> None:
    """Turn results of bench into tables and plots, with the virtual best.

    TABLE gets a summary and a line for each instance. The exit code is 1 if a set or a claim is wrong.

    \b
    Example:
      fcrit report results.csv -o table.tex --plot cactus.pdf --scatter auto mip scatter.pdf
    """
    from fcrit import campaigns
    from fcrit.formats.files.output import together

    across, up, scatter_path = scatter or ("", "", "")
    column, scaling_path = scaling or ("", "")
    options.check_outputs([path for path in (output, plot, progress, scatter_path, scaling_path) if path], *results)
    made = campaigns.report(results, time=time)
    pictures = [(plot, made.cactus), (progress, made.progress)]
    pictures += [(scatter_path, partial(made.scatter, across, up)), (scaling_path, partial(made.scaling, column))]
    with together():
        if output:
            made.write(output, by=by, sizes=sizes)
        for path, figure in pictures:
            if path:
                from fcrit.drawing import canvas

                canvas.save(figure(), path, title)
    more = {"families": made.families, "instances": made.instances, "sets": made.sets} if as_json else {}
    _summarise(made.study, as_json, output, more, by == "family")


def _note_reuse(rows: list["Row"]) -> None:
    """Tell the user how many runs were not made again, and how to repeat them."""
    from fcrit.campaigns.benchmarking.scores import went_badly

    reuse = f"reused {count(len(rows), 'run')} from the results file"
    if failed := sum(map(went_badly, rows)):
        console.note(f"{reuse}, {failed:,} of them failed or wrong; --rerun failed repeats those")
    else:
        console.note(f"{reuse}; --rerun all repeats them")


def _on_screen(study: "Study", whole: "Study") -> str:
    """Lay out each solver's totals, with the columns that the `whole` study has."""
    from fcrit.campaigns.benchmarking.tables import summary_table
    from fcrit.formats.records.tables import as_text

    table = summary_table(study, whole)
    lines = []
    for summary, line in zip(study.summaries, table.lines, strict=True):
        cells = {title: as_text(cell) or "-" for title, cell in zip(table.titles, line, strict=True)}
        cells["solved"] += f"/{cells.pop('runs')}"
        if "at best" in cells:
            cells["at best"] += f"/{summary.minimizing_runs}"
        lines.append(cells)
    lines.insert(0, {title: title for title in lines[0]})
    for title in lines[0]:
        width = max(len(cells[title]) for cells in lines)
        for cells in lines:
            cells[title] = cells[title].ljust(width) if title == "solver" else cells[title].rjust(width)
    return "\n".join(" " + "  ".join(cells.values()) for cells in lines)


def _summarise(
    study: "Study",
    as_json: bool,
    output: str | None = None,
    more: options.Choices | None = None,
    by_family: bool = False,
) -> None:
    """Print each solver's totals, and exit with 1 if any run was wrong."""
    facts: dict[str, Any] = {"solvers": [summary._asdict() for summary in study.summaries], "time": study.time}
    facts |= {"heuristics": study.heuristics, "remarks": study.remarks}
    lines = [_on_screen(study, study)]
    if by_family:
        lines += [f"\n{family}:\n{_on_screen(own, study)}" for family, own in study.families.items()]
    lines += study.remarks
    if study.time == "process" and (ranking := study.ranking_by_solving_time()):
        facts["ranking_by_solving_time"] = ranking
        hint = "" if study.without_solving_times else " `fcrit report` shows that with --time solving."
        lines.append(f"Without start-up the ranking differs: {', '.join(ranking)}.{hint}")
    console.report("\n".join(lines), facts | (more or {}), as_json, output)
    if any(summary.wrong for summary in study.summaries):
        raise SystemExit(1)
