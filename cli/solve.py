"""fcrit solve and fcrit reference"""

import time

import click

from fcrit.cli import options
from fcrit.cli.console import named, note, progress, report
from fcrit.cli.flags import as_flag
from fcrit.cli.mapping import deliver_set
from fcrit.errors import Option

_LISTED_UP_TO = 50
_time_limit = click.option(
    "--time-limit", type=options.SECONDS, metavar="S", help="Stop with the best so far after S seconds."
)


class _WithSolverTable(click.Command):
    """A command whose help ends with the table of solvers, which is loaded only when the help is shown."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from fcrit.solvers.table import SOLVERS

        entries = []
        for solver in SOLVERS:
            text = solver.summary
            if len(solver.processes) == 1:
                text += f" Only for the {solver.processes[0]} process."
            if solver.options:
                text += f" Heeds {', '.join(as_flag(Option(keyword)) for keyword in solver.options)}."
            entries.append((solver.name, text))
        with formatter.section("Solvers"):
            formatter.write_dl(entries)


@click.command(cls=_WithSolverTable)
@click.argument("instance")
@options.budget
@click.option("--minimize", is_flag=True, help="Find a smallest set even if the file has a budget.")
@click.option("--solver", default="auto", metavar="NAME", help="One of the solvers listed below.  [default: auto]")
@_time_limit
@options.seed
@click.option("--threads", type=options.POSITIVE, metavar="N", help="The cores to use.  [default: all cores]")
@click.option("--td", metavar="FILE", help="A PACE tree decomposition for the solver treewidth.")
@click.option("-o", "--output", metavar="SOLUTION", help="Write the set, as JSON if the name ends in .json.")
@options.as_json
@options.reading
def solve(
    instance: str,
    k: int | None,
    minimize: bool,
    solver: str,
    time_limit: float | None,
    seed: int,
    threads: int | None,
    td: str | None,
    output: str | None,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Decide an instance's budget or, if it has none, find a smallest critical set.

    At the time limit, on Ctrl-C or on SIGTERM you get the best set and bound so far.

    \b
    Example:
      fcrit solve towns.dimacs --time-limit 60 -o towns.sol
    """
    started = time.monotonic()
    from fcrit import formats, solvers
    from fcrit.formats.solutions.writing import write_verdict
    from fcrit.solvers.table import solver_named
    from fcrit.vertices import plain_name

    solver_named(solver)
    options.check_output(output, instance, td)
    problem = options.read_instance(instance, choices)
    decomposition = None if td is None else formats.read_decomposition(td, problem.graph)
    with progress("solving") as update:
        result = solvers.solve(
            problem,
            solver,
            k=k,
            minimize=minimize,
            time_limit=None if time_limit is None else max(time_limit - (time.monotonic() - started), 0),
            seed=seed,
            threads=threads,
            decomposition=decomposition,
            progress=lambda lower, best: update(description=f"solving: best {best:,}, lower bound {lower:,}"),
        )
    text = str(result)
    if output is not None and result.solution is None:
        write_verdict(result.status == "infeasible", result.budget, problem, output)
    elif output is not None and result.solution is not None:
        formats.write_solution(result.solution, problem, output)
    elif result.solution:
        short = len(result.solution) <= _LISTED_UP_TO
        text += "\nset: " + named(result.solution) if short else "\n-o FILE or --json gives the set"
    facts = {key: getattr(result, key) for key in ("status", "size", "lower_bound", "budget", "solver", "seconds")}
    facts["solving_seconds"] = result.solving_seconds
    solution = result.solution and list(map(plain_name, result.solution))
    report(text, facts | {"reason": result.reason, "digest": problem.digest, "solution": solution}, as_json, output)


@click.command()
@click.argument("problem", type=click.Choice(["vertex-cover", "clique"]))
@click.argument("graph")
@_time_limit
@click.option("-o", "--output", metavar="OUT", help="Write the set here in place of standard output.")
@options.as_json
@options.reading
def reference(
    problem: str, graph: str, time_limit: float | None, output: str | None, as_json: bool, choices: options.Choices
) -> None:
    """Solve a source problem exactly: a minimum vertex cover or a maximum clique.

    At the time limit, on Ctrl-C or on SIGTERM you get the best so far, with a note that it is not proved.

    \b
    Example:
      fcrit reference vertex-cover towns.txt -o towns.cover
    """
    from fcrit import solvers
    from fcrit.reductions.framework.problems import CLIQUE, VERTEX_COVER

    options.check_output(output, graph)
    source = options.read_graph(graph, choices)
    with progress("solving"):
        answer = solvers.reference(problem, source, time_limit=time_limit)
    if not answer.optimal:
        beyond = "larger" if problem == "clique" else "smaller"
        note(f"not proved optimal ({answer.reason}); none is {beyond} than {answer.bound:,}")
    facts = {"optimal": answer.optimal, "bound": answer.bound}
    deliver_set(answer.solution, source, CLIQUE if problem == "clique" else VERTEX_COVER, output, as_json, facts)
