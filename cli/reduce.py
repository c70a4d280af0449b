"""fcrit reduce"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.console import described, note, progress, report
from fcrit.errors import TooLargeError, byte_size, count

if TYPE_CHECKING:
    from fcrit.reductions.framework.construction import Construction

_shared = options.combined(
    click.option("-o", "--output", metavar="OUT", help="The instance to write; the extension gives its format."),
    click.option("--map", "map_path", metavar="FILE", help="Where the map goes.  [default: OUT.map.json]"),
    click.option("--roles", is_flag=True, help="Also write each vertex's role in the paper's notation."),
    click.option("--dry-run", is_flag=True, help="Print the size and write nothing."),
    options.writing,
    options.as_json,
)
_STEPS = ("planarize", "max_degree", "allow_nonplanar")
_steps = options.combined(
    click.option("--planarize", is_flag=True, help="Put a gadget at each crossing, so that the target is planar."),
    click.option("--max-degree", type=int, metavar="D", help="Split vertices of higher degree, to make hubs cheap."),
    click.option("--allow-nonplanar", is_flag=True, help="Accept a target that is not planar."),
    options.process,
)
_drop_loops = click.option("--drop-loops", is_flag=True, help="Ignore self-loops, which force a vertex into the cover.")


class _Reductions(click.Group):
    """Beside the commands below, one for each reduction in the table that asks for it."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from fcrit.reductions.table import with_own_command

        return [*super().list_commands(ctx), *with_own_command()]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        from fcrit.reductions.table import with_own_command

        kind = with_own_command().get(cmd_name)
        return None if kind is None else _command_for(kind)


def _command_for(kind: Any) -> click.Command:
    @click.command(kind.name, help=kind.command_help)
    @click.argument("graph")
    @click.option("-k", type=options.COUNT, metavar="K", help="The size that the source asks about.")
    @_shared
    @options.reading
    def command(graph: str, k: int | None, choices: options.Choices, **settings: Any) -> None:
        _deliver(partial(kind, options.read_graph(graph, choices), k), graph, **settings)

    return command


@click.group(cls=_Reductions)
def reduce() -> None:
    """Turn a source problem into an f-Critical Set instance and a map back.

    \b
    Example:
      fcrit reduce vertex-cover towns.txt -k 5 -o towns.dimacs
    """


@reduce.command("vertex-cover")
@click.argument("graph")
@click.option("-k", type=options.COUNT, metavar="K", help="The cover's budget. Without it, the optimum carries over.")
@_steps
@_drop_loops
@_shared
@options.reading
def vertex_cover(graph: str, k: int | None, drop_loops: bool, choices: options.Choices, **settings: Any) -> None:
    """Vertex Cover, to a planar, bipartite, subcubic instance.

    A graph that is not planar needs --planarize or --allow-nonplanar.

    \b
    Examples:
      fcrit reduce vertex-cover towns.txt -k 5 -o towns.dimacs
      fcrit reduce vertex-cover karate.gml --planarize -o karate.dimacs
    """
    from fcrit import reductions

    source = options.read_graph(graph, choices)
    _deliver(partial(reductions.vertex_cover, source, k, drop_loops=drop_loops, **_route(settings)), graph, **settings)


@reduce.command("independent-set")
@click.argument("graph")
@click.option("-k", type=options.COUNT, metavar="K", help="The set's size. Without it, the optimum carries over.")
@_steps
@_drop_loops
@_shared
@options.reading
def independent_set(graph: str, k: int | None, drop_loops: bool, choices: options.Choices, **settings: Any) -> None:
    """Independent Set, through Vertex Cover.

    \b
    Example:
      fcrit reduce independent-set towns.txt -k 3 -o towns.dimacs
    """
    from fcrit import reductions

    source = options.read_graph(graph, choices)
    route = _route(settings)
    _deliver(partial(reductions.independent_set, source, k, drop_loops=drop_loops, **route), graph, **settings)


@reduce.command()
@click.argument("graph")
@click.option("-k", type=options.POSITIVE, metavar="K", help="The size of the clique; optional with --via cover.")
@click.option("--via", type=click.Choice(["cover"]), help="Go through Vertex Cover: far smaller, of any treewidth.")
@_steps
@_shared
@options.reading
def clique(graph: str, k: int | None, via: str | None, choices: options.Choices, **settings: Any) -> None:
    """Clique, to a large instance of treewidth O(k²), or to a small one --via cover.

    Try --dry-run first. Without --via, an OUT that ends in .td gets the proof's tree decomposition.

    \b
    Examples:
      fcrit reduce clique towns.txt -k 3 -o triangle.dimacs
      fcrit reduce clique brock200_2.clq --via cover -o brock.dimacs
    """
    from fcrit import reductions

    route = _route(settings, takes_steps=via is not None)
    _deliver(partial(reductions.clique, options.read_graph(graph, choices), k, via=via, **route), graph, **settings)


@reduce.command()
@click.argument("formula")
@_steps
@_shared
@click.option("--allow-truncated", is_flag=True, help="Read a file that has fewer clauses than it declares.")
@options.encoding
def sat(formula: str, allow_truncated: bool, encoding: str | None, **settings: Any) -> None:
    """SAT, from a DIMACS CNF file, through Vertex Cover.

    \b
    Example:
      fcrit reduce sat formula.cnf --planarize -o formula.dimacs
    """
    from fcrit import formats, reductions

    source = formats.read_formula(formula, allow_truncated=allow_truncated, encoding=encoding)
    _deliver(partial(reductions.sat, source, **_route(settings)), formula, **settings)


@reduce.command()
@click.argument("instance")
@options.budget
@options.process
@_shared
@options.reading
def uniform(instance: str, k: int | None, process: str | None, choices: options.Choices, **output: Any) -> None:
    """f-Critical Set with a budget, to an instance whose thresholds are all equal.

    \b
    Example:
      fcrit reduce uniform path.dimacs -k 2 -o uniform.dimacs
    """
    from fcrit import reductions

    _deliver(
        partial(reductions.uniform, options.read_instance(instance, choices, k, process=process)), instance, **output
    )


def _route(settings: dict[str, Any], takes_steps: bool = True) -> dict[str, Any]:
    """Take the options of the route out of `settings`."""
    route = {key: settings.pop(key) for key in _STEPS}
    route["process"] = settings.pop("process") or "reversible"
    if takes_steps and settings["dry_run"]:
        route["allow_nonplanar"] = True  # The size does not depend on planarity, so a dry run skips the test.
    return route


def _deliver(
    build: Callable[[], "Construction"],
    source: str,
    output: str | None,
    map_path: str | None,
    roles: bool,
    dry_run: bool,
    to: str | None,
    max_edges: int,
    as_json: bool,
) -> None:
    from fcrit.formats import write_map, writing
    from fcrit.formats.files.output import together

    if output is None and not dry_run:
        raise click.UsageError("name the output with -o, or pass --dry-run")
    output = "-" if output is None else output
    format = writing.output_format(output, to)
    map_path = map_path or options.beside(output, ".map.json")
    for path in () if dry_run else (output, map_path):
        options.check_output(path, source)
    with progress("reducing"):
        reduction = build()
    facts = reduction.size._asdict() | reduction.facts()
    size = described(*reduction.size)
    size += f", {count(facts['crossings'], 'crossing')}" if "crossings" in facts else ""
    size += f", split to degree {facts['max_degree']}" if "max_degree" in facts else ""
    if dry_run:
        estimate = writing.approximate_bytes(reduction, format)
        report(f"{size}; about {byte_size(estimate)} as {format}", facts | {"bytes": estimate}, as_json)
        try:
            writing.check_size(reduction, format, max_edges)
        except TooLargeError as refusal:
            note(refusal)
        return

    with together():
        options.write_instance(reduction, output, to, max_edges, roles)
        if map_path:
            write_map(reduction, map_path)
    mapped = f"map: {map_path}" if map_path else "no map was written; --map names one"
    report(f"{output}: {size}; {mapped}", facts | {"output": output, "map": map_path}, as_json, output)
