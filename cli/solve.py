"""fcrit solve and fcrit reference"""

import json
import os
import time
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.commands import Command
from fcrit.cli.console import as_flag, named, note, progress, report
from fcrit.cli.mapping import show_outcome
from fcrit.errors import Option

if TYPE_CHECKING:
    from fcrit.instance import Instance
    from fcrit.solvers import Result

_LISTED_UP_TO = 50


class _WithSolverTable(Command):
    """A command whose help has the table of solvers, which is loaded only when the help is shown."""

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
@options.threshold
@options.process
@click.option("--all", "list_all", is_flag=True, help="List every smallest set, or every set within the budget.")
@click.option("--limit", type=options.POSITIVE, metavar="N", help="The most sets for --all.  [default: 10000]")
@click.option("--proof", metavar="P.pbp", help="Write a checked proof of a NO or an optimum, and its model P.opb.")
@click.option("--certificate", metavar="OUT.answer.json", help="Write the set and a certified bound as an answer.")
@click.option("--solver", default="auto", metavar="NAME", help="One of the solvers listed below.  [default: auto]")
@options.time_limit
@options.seed
@options.threads
@click.option("--td", metavar="FILE", help="A PACE tree decomposition for the solver treewidth.")
@click.option("-o", "--output", metavar="SOLUTION", help="Write the set, as JSON if the name ends in .json.")
@click.option(
    "--to",
    type=click.Choice(["fcs", "ds"]),
    default="fcs",
    help="The form of the set: ours, or that of PACE 2025's Dominating Set.  [default: fcs]",
)
@options.as_json
@options.reading
def solve(
    instance: str,
    k: int | None,
    minimize: bool,
    threshold: str | None,
    process: str | None,
    list_all: bool,
    limit: int | None,
    proof: str | None,
    certificate: str | None,
    solver: str,
    time_limit: float | None,
    seed: int,
    threads: int | None,
    td: str | None,
    output: str | None,
    to: str,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Decide an instance's budget or, if it has none, find a smallest critical set.

    INSTANCE may be any graph file if --threshold gives it thresholds. At the time limit, on Ctrl-C or on SIGTERM you
    get the best set and bound so far.

    \b
    Example:
      fcrit solve towns.dimacs --time-limit 60 -o towns.sol
      fcrit solve towns.txt --threshold majority --all
    """
    started = time.monotonic()
    if list_all and (proof or certificate or td or solver != "auto" or to != "fcs"):
        others = "--proof, --certificate, --solver, --td and --to"
        raise click.UsageError(f"--all has a search of its own; leave out {others}")
    if limit is not None and not list_all:
        raise click.UsageError("--limit is for a list of sets; pass --all too")

    from fcrit.system.pool import start_worker_for

    start_worker_for(solver, None if proof or certificate else instance)
    from fcrit import formats, solvers
    from fcrit.formats.files.replacing import check_way
    from fcrit.solvers.proving.proof_file import model_path
    from fcrit.solvers.result import gap_between, percent
    from fcrit.solvers.table import solver_named

    solver_named(solver)
    inputs = (instance, td, options.threshold_file(threshold))
    outputs = [output] if proof is None else [output, proof, str(model_path(proof))]
    options.check_outputs([*outputs, certificate], *inputs)
    for path, kind in (output, "solution"), (proof, "proof"), (certificate, "answer"):
        check_way(path, kind)
    problem = options.read_instance(instance, choices, threshold=threshold, process=process, seed=seed)
    decomposition = None if td is None else formats.read_decomposition(td, problem.graph)
    if time_limit is not None:
        time_limit = max(time_limit - (time.monotonic() - started), 0)
    if list_all:
        _list_sets(problem, k, minimize, limit, time_limit, output, as_json)
        return

    with progress("solving") as update:

        def show_proof(stage: str, amount: float) -> None:
            done = f"about {amount:.1%} of the search" if stage == "proving" else f"line {amount:,}"
            update(description=f"{stage}: {done}")

        def show_bounds(lower: int, best: int) -> None:
            gap = gap_between(lower, best)
            and_gap = "" if gap is None else f", optimality gap {percent(gap)}"
            update(description=f"solving: best {best:,}, lower bound {lower:,}{and_gap}")

        result = solvers.solve(
            problem,
            solver,
            k=k,
            minimize=minimize,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            decomposition=decomposition,
            progress=show_bounds,
            proof=proof,
            proof_progress=show_proof,
            certificate=certificate,
        )
    if to == "ds" and output is None and not as_json:
        # The challenge reads the set from standard output.
        output = "-"
    _deliver(result, problem, proof, certificate, output, to, as_json)


def _deliver(
    result: "Result",
    problem: "Instance",
    proof: str | None,
    certificate: str | None,
    output: str | None,
    to: str,
    as_json: bool,
) -> None:
    """Write the solution file, if one is asked for, and print the result."""
    from fcrit.solvers.proving.proof_file import model_path
    from fcrit.vertices import plain_name

    text = str(result)
    authority = f"the solver {result.solver}"
    if proof is not None and result.proved and result.size != 0:
        authority = f"the checked proof {os.path.basename(proof)}"
        text += f"\nproof: {proof}, of the model {model_path(proof)}"
    if result.certified_bound is not None:
        text += f"\ncertificate: {certificate} proves the lower bound {result.certified_bound}"
        if result.lower_bound > result.certified_bound:
            text += f"; {result.lower_bound} rests on {authority}"

    if output is not None:
        _write_result(result, problem, output, to, authority)
    elif result.solution and len(result.solution) <= _LISTED_UP_TO:
        text += "\nset: " + named(result.solution)
    elif result.solution:
        text += "\n-o FILE or --json gives the set"

    keys = ["status", "size", "lower_bound", "gap", "budget", "solver", "seconds", "solving_seconds", "reason"]
    if proof is not None:
        keys.append("proved")
    if certificate is not None:
        keys.append("certified_bound")
    facts = {key: getattr(result, key) for key in keys}
    if as_json:
        facts["digest"] = problem.digest
        facts["solution"] = None if result.solution is None else list(map(plain_name, result.solution))
    report(text, facts, as_json, "-" if certificate == "-" else output)


def _write_result(result: "Result", problem: "Instance", output: str, to: str, authority: str) -> None:
    """Write the set or the verdict, unless the file has a better one."""
    from fcrit.answer import No
    from fcrit.formats.files.replacing import keep_a_copy
    from fcrit.formats.solutions.claim import Claim
    from fcrit.formats.solutions.earlier import earlier_result, stays
    from fcrit.formats.solutions.writing import write_no, write_solution, write_unknown

    budget = problem.n if result.budget is None else result.budget
    earlier = earlier_result(output, problem, problem.with_budget(None).check)
    if to == "ds":
        keep_a_copy(output)
    elif stays(output, earlier, Claim(result.status, result.solution, budget)):
        return
    if result.solution is not None:
        optimal_by = authority if result.status == "optimal" else None
        write_solution(result.solution, problem, output, to, optimal_by=optimal_by)
    elif result.status == "infeasible":
        write_no(No(budget, authority), problem, output)
    else:
        write_unknown(result.budget, problem, output)


def _list_sets(
    problem: "Instance",
    k: int | None,
    minimize: bool,
    limit: int | None,
    time_limit: float | None,
    output: str | None,
    as_json: bool,
) -> None:
    """Print the sets as they are found, unless they go to a file or into JSON, and then say if they are all."""
    from fcrit.formats.files.output import created
    from fcrit.formats.files.replacing import keep_a_copy
    from fcrit.solvers.enumeration import DEFAULT_LIMIT, all_solutions
    from fcrit.vertices import plain_name

    def as_line(solution: list[Any]) -> str:
        return f"set: {named(solution)}".rstrip()

    def print_at_once(solution: list[Any]) -> None:
        report(as_line(solution), {}, as_json=False)

    sets = all_solutions(
        problem,
        k=k,
        minimize=minimize,
        limit=limit or DEFAULT_LIMIT,
        time_limit=time_limit,
        found=print_at_once if output is None and not as_json else None,
    )
    solutions = [list(map(plain_name, solution)) for solution in sets.solutions]
    smallest = min(solutions, key=len, default=None)
    is_minimum = minimize or (k is None and problem.budget is None)
    if smallest is not None:
        status = "optimal" if is_minimum else "feasible"
    else:
        status = "infeasible" if sets.complete else "unknown"
    facts = {
        "status": status,
        "size": None if smallest is None else len(smallest),
        "budget": None if is_minimum else sets.budget,
        "complete": sets.complete,
        "count": len(solutions),
        "reason": sets.reason,
        "digest": problem.digest,
        "solution": smallest,
        "solutions": solutions,
    }
    if output is not None:
        keep_a_copy(output)
        with created(output) as out:
            if output.lower().endswith(".json"):
                out.text(json.dumps(facts) + "\n")
            else:
                out.lines(f"{line}\n" for line in [*map(as_line, sets.solutions), sets])
    report(str(sets), facts, as_json, output)


@options.command()
@click.argument("problem", type=click.Choice(["vertex-cover", "clique"]))
@click.argument("graph")
@options.time_limit
@options.threads
@click.option("-o", "--output", metavar="OUT", help="Write the set here in place of standard output.")
@options.as_json
@options.reading
def reference(
    problem: str,
    graph: str,
    time_limit: float | None,
    threads: int | None,
    output: str | None,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Solve a source problem exactly: a minimum vertex cover or a maximum clique.

    At the time limit, on Ctrl-C or on SIGTERM you get the best so far, with a note that it is not proved.

    \b
    Example:
      fcrit reference vertex-cover towns.txt -o towns.cover
    """
    from fcrit import solvers
    from fcrit.formats.files.replacing import check_way
    from fcrit.formats.outcomes.mapping import delivered
    from fcrit.reductions.table import problem_named

    options.check_output(output, graph)
    check_way(output, "solution")
    source = options.read_graph(graph, choices)
    with progress("solving"):
        answer = solvers.reference(problem, source, time_limit=time_limit, threads=threads)
    if not answer.optimal:
        beyond = "larger" if problem == "clique" else "smaller"
        note(f"not proved optimal ({answer.reason}); none is {beyond} than {answer.bound:,}")
    outcome = delivered(answer.solution, source, problem_named(problem), output)
    outcome.facts.update(optimal=answer.optimal, bound=answer.bound)
    show_outcome(outcome, source, problem_named(problem), output, as_json)
