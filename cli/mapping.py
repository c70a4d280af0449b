"""fcrit verify, extract and lift"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.console import progress, report, with_flags
from fcrit.errors import SolutionError, count, printable

if TYPE_CHECKING:
    from fcrit.formats import Outcome

_result = options.combined(
    click.option("-o", "--output", metavar="OUT", help="Write the set here in place of standard output."),
    options.own_code,
    options.numbering,
    options.as_json,
)


@options.command()
@click.argument("instance", metavar="INSTANCE|DIR")
@click.argument("solution", required=False)
@options.budget
@options.instance_and_set
def verify(
    instance: str,
    solution: str | None,
    k: int | None,
    threshold: str | None,
    process: str | None,
    form: options.Choices,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Check that a set is critical and within the budget, or check a proof or an answer file.

    SOLUTION is a list of vertices, the output of a SAT, MaxSAT, OPB or MIP solver, a proof P.pbp, or the answer
    file of a generated instance, whose certificate is checked too. It may also be vertices with commas between them.
    For the folder of a collection, all checksums and answers are checked. The exit code is 1 if anything is wrong.

    \b
    Example:
      fcrit verify towns.dimacs towns.sol
    """
    from fcrit import formats

    if os.path.isdir(instance) != (solution is None):
        raise click.UsageError("give an instance and a solution, or only the folder of a collection")
    options.check_output(None, instance, solution)
    try:
        if solution is None:
            text, facts = _collection_verdict(instance)
        else:
            question: options.Choices = {"thresholds": threshold, "budget": k, "process": process}
            with _checking() as show:
                outcome = formats.verify(instance, solution, progress=show, **question | form | choices)
            text, facts = outcome.text, outcome.facts
    except SolutionError as fault:
        report(f"wrong: {with_flags(fault)}", {"valid": False, "reason": with_flags(fault)}, as_json)
        raise SystemExit(1) from None
    report(text, facts, as_json)


@options.command()
@click.argument("map_path", metavar="MAP")
@click.argument("solution")
@_result
def extract(
    map_path: str, solution: str, output: str | None, own_code: options.Choices, form: options.Choices, as_json: bool
) -> None:
    """Turn a solution of a reduced instance into the source's cover, clique, set or assignment.

    SOLUTION may come from any solver, as that solver prints it. If it is a proof P.pbp, the proof is checked, and you
    are told what it says of the source.

    \b
    Example:
      fcrit extract towns.dimacs.map.json towns.sol -o towns.cover
    """
    from fcrit import formats

    options.check_output(output, map_path, solution)
    reduction = formats.read_map(map_path, **own_code)
    with _checking() as show:
        outcome = formats.extract(reduction, solution, output, progress=show, **form)
    show_outcome(outcome, reduction.source, reduction.source_problem, output, as_json)


@options.command()
@click.argument("map_path", metavar="MAP")
@click.argument("source_solution")
@click.option("--complement", is_flag=True, help="The file lists the other vertices: an independent set for a cover.")
@_result
def lift(
    map_path: str,
    source_solution: str,
    complement: bool,
    output: str | None,
    own_code: options.Choices,
    form: options.Choices,
    as_json: bool,
) -> None:
    """Turn the source's cover, clique, set or assignment into a solution of the reduced instance.

    \b
    Example:
      fcrit lift towns.dimacs.map.json towns.cover -o lifted.sol
    """
    from fcrit import formats

    options.check_output(output, map_path, source_solution)
    reduction = formats.read_map(map_path, **own_code)
    with progress("checking"):
        outcome = formats.lift(reduction, source_solution, output, complement=complement, **form)
    show_outcome(outcome, reduction, reduction.target_problem, output, as_json)


def show_outcome(outcome: "Outcome", source: Any, problem: Any, output: str | None, as_json: bool) -> None:
    """Report an outcome. A solution that has gone to no file goes to standard output."""
    from fcrit.formats.sources import solution_files

    if outcome.status == "feasible" and output is None and not as_json:
        output = "-"
        solution_files(source, problem).write(outcome.solution, output)
    report(outcome.text, outcome.facts, as_json, output)


@contextmanager
def _checking() -> Iterator[Callable[[int], None]]:
    with progress("checking") as update:
        yield lambda line: update(description=f"checking: line {line:,}")


def _collection_verdict(folder: str) -> tuple[str, dict[str, Any]]:
    """Check a collection, and return the text and the facts to report."""
    from fcrit.campaigns.collecting.checking import checked_collection

    with progress("checking") as update:
        checked = checked_collection(Path(folder), lambda done, total: update(completed=done, total=total))
    counts = f"{count(checked.answers, 'answer')} and {count(checked.checksums, 'checksum')}"
    text = f"valid: {counts}"
    if checked.on_trust:
        trusted = f"{count(checked.on_trust, 'answer')} taken on trust, by a citation or a user's reduction"
        text = f"consistent: {counts}, with {trusted}"
    if checked.unchecked:
        text += f"\nnot checked in the manifest: {', '.join(map(printable, checked.unchecked))}"
    return text, {"valid": None if checked.on_trust else True, **checked._asdict()}
