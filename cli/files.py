"""fcrit info, convert and simulate"""

from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.batch import Done, Piece, do_all, for_a_name, for_each, is_folder, outputs_in
from fcrit.cli.console import described, progress, report
from fcrit.errors import InputError, count, listed

if TYPE_CHECKING:
    from fcrit.graph import Graph
    from fcrit.instance import Instance

_PLANARITY_UP_TO = 100_000


@options.command()
@click.argument("file")
@click.option("--planarity", is_flag=True, help=f"Test planarity even beyond {_PLANARITY_UP_TO:,} vertices.")
@options.own_code
@options.as_json
@options.reading
def info(file: str, planarity: bool, own_code: options.Choices, as_json: bool, choices: options.Choices) -> None:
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
        reduction = formats.read_map(file, **own_code)
        source_vertices = getattr(reduction.source, "n", None)
        facts = {"reduction": reduction.name, "k": reduction.k, "source_vertices": source_vertices}
        facts |= reduction.size._asdict() | reduction.facts()
        facts |= {"process": reduction.process, "digest": reduction.digest}
    else:
        with progress(f"reading {file}"):
            with loaded(file, Options(**choices)) as content:
                instance = content.instance() if content.has_thresholds else None
                content.ignore("weight")
            facts = {"format": content.format, "vertices": content.graph.n, "edges": content.graph.m}
            facts |= {"budget": content.budget} | _structure(content.graph, planarity)
            if instance:
                facts |= _threshold_facts(instance)
    lines = [f"{key.replace('_', ' '):16}{_in_words(key, value)}" for key, value in facts.items()]
    report("\n".join(lines), facts, as_json)


@options.command()
@click.argument("files", metavar="IN... [OUT]", nargs=-1, required=True)
@click.option("-o", "--output", metavar="OUT", help="The file to write, or a folder for several.")
@click.option("--threshold", "thresholds", multiple=True, metavar="RULE", help=f"{options.RULES} May be repeated.")
@options.process
@options.budget
@click.option("--minimize", is_flag=True, help="Leave out the file's budget.")
@options.seed
@options.writing
@options.as_json
@options.reading
def convert(
    files: tuple[str, ...],
    output: str | None,
    thresholds: tuple[str, ...],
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
      fcrit convert a.gr b.gr -o models/ --threshold 2 --to opb
      fcrit convert a.gr b.gr -o study/ --threshold 2 --threshold majority
    """
    from fcrit.formats.graphs.parsed import Options
    from fcrit.formats.reading import loaded
    from fcrit.formats.records.answers import drop_stale_answer
    from fcrit.formats.writing import output_format

    if minimize and k is not None:
        raise click.UsageError("give a budget (-k) or --minimize, not both")
    inputs = list(files)
    if output is None:
        # With more than two names, a last one that is a file is more likely an input than an output.
        if len(inputs) < 2 or (len(inputs) > 2 and not is_folder(inputs[-1])):
            raise click.UsageError("name the output with -o; for several inputs it is a folder, as in -o converted/")
        output = inputs.pop()

    def job(threshold: str | None, source: str, path: str | None) -> Done:
        """Convert one file."""
        assert path is not None
        options.check_output(path, source, options.threshold_file(threshold))
        bare = output_format(path, to) == "gr"
        with progress(f"reading {source}"), loaded(source, Options(**choices)) as content:
            instance = None if bare and not content.has_thresholds else content.instance(threshold, k, seed, process)
        if instance and minimize:
            instance = instance.with_budget(None)
        options.write_instance(instance or content.graph, path, to, max_edges, content.attributes.get("role", False))
        if instance:
            drop_stale_answer(instance, f"{path}.answer.json")
        graph = content.graph
        budget = instance.budget if instance and not bare else None
        facts = {"vertices": graph.n, "edges": graph.m, "budget": budget, "output": path}
        return Done(f"{path}: {described(graph.n, graph.m, budget)}", facts)

    if len(thresholds) > 1 and len(inputs) == 1 and not is_folder(output):
        raise InputError(f"{output} takes one threshold; for an instance with each, name a folder, as in -o converted/")
    if len(thresholds) < 2:
        for_each(partial(job, thresholds[0] if thresholds else None), inputs, output, to, as_json)
        return
    pairs = list(product(inputs, dict.fromkeys(thresholds)))
    paths = outputs_in(output, [(source, f".threshold-{for_a_name(rule)}") for source, rule in pairs], to)
    work = zip(pairs, paths, strict=True)
    do_all([Piece(source, path, partial(job, rule, source, path)) for (source, rule), path in work], as_json)


@options.command()
@click.argument("instance")
@click.argument("start", metavar="SET")
@options.instance_and_set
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
    chosen = read_set(start, problem, form)
    with progress("simulating"):
        outcome = run(problem, chosen)
    critical = problem.is_critical(chosen)
    lines = []
    for step, (ones, first) in enumerate(outcome.glimpses(21)):
        line = f"step {step}: {ones:,} of {count(problem.n, 'vertex')} at 1"
        lines.append(f"{line}: {listed(first, 20)}" if ones else line)
    last = len(outcome.changes)
    ending = f"a 2-cycle from step {last - 1}" if outcome.period == 2 else f"a fixed point from step {last}"
    if outcome.converged:
        ending += ", all 1"
    verdict = "critical" if critical else "not critical"
    lines.append(f"{ending}; the set is {verdict}")
    states = [list(map(plain_name, state)) for state in outcome.states] if as_json else None
    facts = {"critical": critical, "converged": outcome.converged, "period": outcome.period, "states": states}
    report("\n".join(lines), facts, as_json)


def read_set(argument: str, graph: Any, form: options.Choices) -> list[Any]:
    """Read the set from a solution file or, where no such file exists, from the argument itself."""
    from fcrit import formats
    from fcrit.formats.solutions.sets import read_claim, typed_set

    if typed := typed_set(argument, graph):
        chosen = read_claim(typed, graph, form["first"], size_first=False).solution
    else:
        chosen = formats.read_solution(argument, graph, **form)
    if chosen is None:
        raise InputError(f"{argument}: it says that there is no solution, so it holds no set")
    return chosen


def _in_words(key: str, value: object) -> object:
    """Return a fact as `info` shows it to a reader."""
    if value is None:
        return "not tested; pass --planarity" if key == "planar" else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value


def _structure(graph: "Graph", planarity: bool) -> dict[str, Any]:
    """Work out what `info` tells of a graph. Planarity is None if it was not tested."""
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
    """Work out what `info` tells of an instance beyond its graph."""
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
