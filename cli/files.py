"""fcrit info, convert and simulate"""

from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.console import described, progress, report
from fcrit.errors import InputError, count, listed

if TYPE_CHECKING:
    from fcrit.graph import Graph
    from fcrit.instance import Instance

_PLANARITY_UP_TO = 100_000


@click.command()
@click.argument("file")
@click.option("--planarity", is_flag=True, help=f"Test planarity even beyond {_PLANARITY_UP_TO:,} vertices.")
@options.as_json
@options.reading
def info(file: str, planarity: bool, as_json: bool, choices: options.Choices) -> None:
    """Describe a graph, an instance or a map.

    \b
    Example:
      fcrit info towns.dimacs --json
    """
    from fcrit import formats
    from fcrit.formats.graphs.parsed import Options
    from fcrit.formats.reading import loaded
    from fcrit.formats.records.maps import is_map

    facts: dict[str, Any]
    if is_map(file):
        reduction = formats.read_map(file)
        facts = {"reduction": reduction.name, "k": reduction.k, "source_vertices": reduction.source.n}
        facts |= (
            reduction.size._asdict() | reduction.facts() | {"process": reduction.process, "digest": reduction.digest}
        )
    else:
        with progress(f"reading {file}"):
            with loaded(file, Options(**choices)) as content:
                instance = content.instance() if content.has_thresholds else None
                content.ignore("weight")
            facts = {"format": content.format, "vertices": content.graph.n, "edges": content.graph.m}
            facts |= {"budget": content.budget} | _structure(content.graph, planarity)
            facts |= _threshold_facts(instance) if instance else {}
    words = {None: "none", True: "yes", False: "no"}
    texts = {key: words[value] if isinstance(value, bool | None) else value for key, value in facts.items()}
    texts |= {"planar": "not tested; pass --planarity"} if facts.get("planar", False) is None else {}
    report("\n".join(f"{key.replace('_', ' '):16}{text}" for key, text in texts.items()), facts, as_json)


@click.command()
@click.argument("source", metavar="IN")
@click.argument("output", metavar="OUT")
@options.threshold
@options.process
@options.budget
@click.option("--minimize", is_flag=True, help="Leave out the file's budget.")
@options.seed
@options.writing
@options.as_json
@options.reading
def convert(
    source: str,
    output: str,
    threshold: str | None,
    process: str | None,
    k: int | None,
    minimize: bool,
    seed: int,
    to: str | None,
    max_edges: int,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Write an instance in another format, or make an instance of any graph.

    \b
    Examples:
      fcrit convert towns.txt majority.graphml --threshold majority
      fcrit convert towns.dimacs towns.cnf.gz -k 120
    """
    from fcrit.formats.graphs.parsed import Options
    from fcrit.formats.reading import loaded
    from fcrit.formats.writing import output_format

    if minimize and k is not None:
        raise click.UsageError("give a budget (-k) or --minimize, not both")
    options.check_output(output, source, options.threshold_file(threshold))
    bare = output_format(output, to) == "gr"
    with progress(f"reading {source}"), loaded(source, Options(**choices)) as content:
        instance = None if bare and not content.has_thresholds else content.instance(threshold, k, seed, process)
    instance = instance.with_budget(None) if instance and minimize else instance
    options.write_instance(instance or content.graph, output, to, max_edges, content.attributes.get("role", False))
    size = content.graph.n, content.graph.m, None if bare or not instance else instance.budget
    facts = dict(zip(("vertices", "edges", "budget"), size, strict=True))
    report(f"{output}: {described(*size)}", facts, as_json, output)


@click.command()
@click.argument("instance")
@click.argument("start", metavar="SET")
@options.threshold
@options.process
@options.numbering
@options.as_json
@options.reading
def simulate(
    instance: str,
    start: str,
    threshold: str | None,
    process: str | None,
    form: options.Choices,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Run the process from a set to its fixed point or 2-cycle.

    SET is a solution file, or vertices with commas between them.

    \b
    Example:
      fcrit simulate path.dimacs 1,2
    """
    from fcrit.simulation import run
    from fcrit.vertices import plain_name

    options.check_output(None, instance, start)
    problem = options.read_instance(instance, choices, threshold=threshold, process=process)
    outcome = run(problem, read_set(start, problem, form))
    critical = problem.is_critical(outcome.states[0])
    lines = [
        f"step {t}: {len(state):,} of {count(problem.n, 'vertex')} at 1" + (f": {listed(state, 20)}" if state else "")
        for t, state in enumerate(outcome.states)
    ]
    last = len(outcome.states) - 1
    ending = f"a 2-cycle from step {last - 1}" if outcome.period == 2 else f"a fixed point from step {last}"
    lines.append(f"{ending}{', all 1' * outcome.converged}; the set is {'' if critical else 'not '}critical")
    states = [list(map(plain_name, state)) for state in outcome.states]
    facts = {"critical": critical, "converged": outcome.converged, "period": outcome.period, "states": states}
    report("\n".join(lines), facts, as_json)


def read_set(argument: str, graph: Any, form: options.Choices) -> list[Any]:
    """The set in a solution file or, where no such file exists, in the argument itself."""
    import os

    from fcrit import formats
    from fcrit.formats.files.source import Source
    from fcrit.formats.graphs.parsed import name_finder
    from fcrit.formats.solutions.sets import read_claim

    if (
        argument != "-"
        and not os.path.exists(argument)
        and ("," in argument or name_finder(graph)(argument) is not None)
    ):
        chosen = read_claim(Source(argument, argument.encode()), graph, form["first"], size_first=False).solution
    else:
        chosen = formats.read_solution(argument, graph, **form)
    if chosen is None:
        raise InputError(f"{argument}: it says that there is no solution, so it holds no set")
    return chosen


def _structure(graph: "Graph", planarity: bool) -> dict[str, Any]:
    from fcrit.reductions.planar.embedding import planar_rotation
    from fcrit.structure import component_count, is_bipartite

    testable = planarity or graph.n <= _PLANARITY_UP_TO or graph.m > 3 * graph.n - 6
    return {
        "min_degree": int(graph.degrees.min(initial=graph.n)),
        "max_degree": int(graph.degrees.max(initial=0)),
        "components": component_count(graph),
        "bipartite": is_bipartite(graph),
        "planar": planar_rotation(graph) is not None if testable else None,
    }


def _threshold_facts(instance: "Instance") -> dict[str, Any]:
    from fcrit.bounds import counting_bound

    highest = int(instance.thresholds.max(initial=0))
    lowest = int(instance.thresholds.min(initial=highest))
    bound = counting_bound(instance)
    return {
        "process": instance.process,
        "min_threshold": lowest,
        "max_threshold": highest,
        "counting_bound": bound,
        "digest": instance.digest,
    }
