"""fcrit generate and fcrit suite"""

from typing import Any

import click

from fcrit.cli import options
from fcrit.cli.console import described, progress, report
from fcrit.errors import count


@click.command()
@click.argument("family")
@click.option("--size", type=int, required=True, metavar="N", help="See the list above.")
@options.seed
@click.option("-o", "--output", required=True, metavar="OUT", help="The instance; the extension gives its format.")
@click.option("-k", type=options.COUNT, metavar="K", help="A budget; for clique, the clique's size (default 4).")
@click.option("--no-shuffle", is_flag=True, help="Keep the construction's order, which gives the answer away.")
@click.option("--answer-file", metavar="FILE", help="Where the answer goes.  [default: OUT.answer.json]")
@click.option("--source", metavar="KIND", help="planar-cover: triangulation (default), grid or cubic.")
@click.option("--unplanted", is_flag=True, default=None, help="planar-cover: plant no cover; the answer is bounds.")
@click.option("--answer", metavar="yes|no", help="clique: which twin (default yes).")
@click.option("--density", type=float, help="clique: share of edges (0.5). model-rb: scale of constraints (1).")
@click.option("--clique-size", type=int, metavar="D", help="model-rb: vertices a clique (default size^0.8).")
@click.option(
    "--model", metavar="KIND", help="random: regular (default), gnp, geometric, preferential, tree, treewidth."
)
@click.option("--degree", type=float, help="tight: the degree (twice the threshold). random: the mean degree (6).")
@click.option("--width", type=int, help="random, with the model treewidth: its bound (default 3).")
@click.option("--threshold", metavar="RULE", help="tight: a number (3). random: a number or rule (majority).")
@options.writing
@options.as_json
def generate(
    family: str,
    size: int,
    seed: int,
    output: str,
    k: int | None,
    no_shuffle: bool,
    answer_file: str | None,
    to: str | None,
    max_edges: int,
    as_json: bool,
    **own: Any,
) -> None:
    """Make a benchmark instance and a file with its certified answer.

    \b
    FAMILY        --size counts     answer
    planar-cover  source vertices   certified optimum
    clique        source vertices   certified yes or no
    model-rb      cliques           certified optimum
    tight         vertices          certified optimum
    random        vertices          bounds

    \b
    Example:
      fcrit generate model-rb --size 30 --seed 1 -o rb.dimacs
    """
    from fcrit import formats, generators
    from fcrit.formats.files.output import together
    from fcrit.formats.writing import output_format

    output_format(output, to)
    options.check_output(output)
    own["k" if family == "clique" else "budget"] = k
    given = {name: value for name, value in own.items() if value is not None}
    with progress("generating"):
        made = generators.generate(family, size, seed, shuffle=not no_shuffle, **given)
    instance, answer = made.instance, made.answer
    with together():
        options.write_instance(instance, output, to, max_edges)
        if answer_file := answer_file or options.beside(output, ".answer.json"):
            formats.write_answer(answer, answer_file)
        if made.reduction and (map_path := options.beside(output, ".map.json")):
            formats.write_map(made.reduction, map_path)
    known = f"lower bound {answer.lower_bound:,}" if answer.optimum is None else f"optimum {answer.optimum:,}"
    known += f", answer {answer.answer}" if answer.answer else ""
    facts = {"vertices": instance.n, "edges": instance.m, "budget": instance.budget}
    facts |= {key: getattr(answer, key) for key in ("optimum", "answer", "lower_bound")}
    report(f"{output}: {described(instance.n, instance.m, instance.budget)}; {known}", facts, as_json, output)


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--tier", multiple=True, metavar="NAME", help="easy, medium or hard; may be repeated.  [default: all]")
def suite(folder: str, tier: tuple[str, ...]) -> None:
    """Write the standard benchmark set, with answers, a manifest and a .solu file.

    \b
    Example:
      fcrit suite benchmark --tier easy
    """
    from fcrit import campaigns

    with progress("generating") as update:
        entries = campaigns.write_suite(folder, tier, progress=lambda done, total: update(completed=done, total=total))
    click.echo(f"{folder}: {count(len(entries), 'instance')}, listed in manifest.json")
