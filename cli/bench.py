"""fcrit bench and fcrit validate"""

from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.console import note, progress, report
from fcrit.errors import count

if TYPE_CHECKING:
    from fcrit.campaigns.benchmarking.comparison import Summary

_spread = options.combined(
    click.option("--jobs", type=options.POSITIVE, metavar="N", help="Local runs at a time.  [default: all cores]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster (the cluster extra)."),
)


@click.command()
@click.argument("folder", metavar="DIR")
@click.argument("more_solvers", metavar="", nargs=-1)
@click.option("--solver", multiple=True, metavar="NAME...", help="Our solvers, by the names that solve takes.")
@click.option(
    "--external",
    nargs=3,
    multiple=True,
    metavar="NAME FORMAT COMMAND",
    help="An outside program. COMMAND may hold {instance}, {solution}, {time_limit}, {threads} and {seed}.",
)
@click.option("-o", "--output", required=True, metavar="RESULTS", help="CSV if it ends in .csv, else JSON Lines.")
@click.option("--tier", "tiers", multiple=True, metavar="NAME", help="Only this tier of a suite; may be repeated.")
@click.option("--time-limit", type=options.SECONDS, default=30, metavar="S", help="For each run.  [default: 30]")
@click.option(
    "--memory-limit", type=options.POSITIVE, default=4000, metavar="MB", help="For each run.  [default: 4000]"
)
@click.option("--threads", type=options.POSITIVE, default=1, metavar="N", help="Cores for each run.  [default: 1]")
@options.seed
@_spread
@click.option("--csv", metavar="FILE", help="Also write these runs as CSV.")
@click.option("--plot", metavar="PICTURE", help="Draw a cactus plot as SVG or PNG (the plot extra).")
@options.as_json
def bench(
    folder: str,
    more_solvers: tuple[str, ...],
    solver: tuple[str, ...],
    external: tuple[tuple[str, str, str], ...],
    output: str,
    csv: str | None,
    plot: str | None,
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
    from fcrit.campaigns.benchmarking.comparison import summarise
    from fcrit.formats.records.results import write_results

    for path in output, csv, plot:
        options.check_output(path)
    if output in (csv, plot):
        raise click.UsageError("--csv and --plot need other names than the results")
    if plot:
        from fcrit.drawing import cactus, canvas

        canvas.picture_format(plot)
    solvers: list[str | campaigns.External] = [*solver, *more_solvers]
    solvers += [campaigns.External(*words) for words in external]
    with progress("running") as update:
        rows = campaigns.bench(
            folder, solvers, output, **settings, progress=lambda done, total: update(completed=done, total=total)
        )
    for row in rows:
        if row.status in ("wrong", "crash", "skipped"):
            note(f"{row.solver} on {row.instance}: {row.status}: {row.note}")
    if csv:
        write_results(rows, csv, as_csv=True)
    if plot:
        canvas.save(cactus.cactus(rows), plot)
    summaries = summarise(rows)
    report(_table(summaries), {"solvers": [summary._asdict() for summary in summaries]}, as_json)
    if any(summary.wrong for summary in summaries):
        raise SystemExit(1)


@click.command()
@click.argument("reduction")
@click.option("--max-vertices", type=options.COUNT, metavar="N", help="Check every graph up to N vertices.")
@click.option("--graphs", metavar="FILE", help="Graphs in graph6 to check too; needed beyond 7 vertices.")
@click.option("--solver", default="auto", metavar="NAME", help="The exact solver for the targets.  [default: auto]")
@click.option("--time-limit", type=options.SECONDS, default=60, metavar="S", help="For each case.  [default: 60]")
@click.option("--save", default="counterexamples", metavar="DIR", help="Where counter-examples go.", show_default=True)
@_spread
@options.as_json
def validate(reduction: str, max_vertices: int | None, graphs: str | None, as_json: bool, **settings: Any) -> None:
    """Check a reduction on all small graphs: equivalence, mappings, sizes and structure.

    REDUCTION is vertex-cover, clique, uniform, loops, max-degree, planarize, independent-set, clique-via-cover or sat.
    The exit code is 1 if there is a counter-example. A case that the solver leaves open is counted as undecided.

    \b
    Examples:
      fcrit validate clique --max-vertices 4
      geng 8 | planarg | fcrit validate vertex-cover --max-vertices 8 --graphs -
    """
    from fcrit import campaigns
    from fcrit.formats.graphs.graph6 import read_all

    given = None if graphs is None else read_all(graphs)
    with progress("checking") as update:
        outcome = campaigns.validate(
            reduction, max_vertices, given, **settings, progress=lambda done, total: update(completed=done, total=total)
        )
    failures = len(outcome.counterexamples)
    lines = [f"{path}: {fault}" for path, fault in outcome.counterexamples]
    lines.append(
        f"{reduction}: {count(outcome.checked, 'case')} checked on {count(outcome.graphs, 'graph')}, "
        f"{count(failures, 'counter-example')}, {outcome.undecided:,} undecided"
    )
    saved = [{"file": str(path), "fault": fault} for path, fault in outcome.counterexamples]
    report("\n".join(lines), vars(outcome) | {"counterexamples": failures, "saved": saved}, as_json)
    if failures:
        raise SystemExit(1)


def _table(summaries: list["Summary"]) -> str:
    from rich.console import Console
    from rich.table import Column, Table

    titles = "solved", "PAR-2 (s)", "gap", "failed", "wrong"
    table = Table("solver", *(Column(title, justify="right") for title in titles), box=None)
    for solver, runs, solved, par2, gap, failed, wrong in summaries:
        table.add_row(
            solver, f"{solved}/{runs}", f"{par2:.2f}", "-" if gap is None else f"{gap:.2%}", str(failed), str(wrong)
        )
    console = Console(markup=False, emoji=False, width=120)
    with console.capture() as captured:
        console.print(table)
    return captured.get().rstrip()
