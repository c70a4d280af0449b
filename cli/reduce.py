"""fcrit reduce"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from fcrit.cli import options
from fcrit.cli.console import described, note, progress, report
from fcrit.errors import TooLargeError, byte_size, count

if TYPE_CHECKING:
    from fcrit.reductions.framework.construction import Construction


class _Delivery(NamedTuple):
    """The options that say what to write, and where."""

    output: str | None
    map_path: str | None
    roles: bool
    dry_run: bool
    to: str | None
    max_edges: int
    as_json: bool


class _Route(NamedTuple):
    """The options that choose the steps of a reduction. They are keywords of the library's functions too."""

    planarize: bool
    max_degree: int | None
    allow_nonplanar: bool
    process: str | None

    def keywords(self, skip_planarity: bool) -> options.Choices:
        """Return the library's keywords. The size does not depend on planarity, so a dry run skips that test."""
        allow_nonplanar = self.allow_nonplanar or skip_planarity
        return self._replace(allow_nonplanar=allow_nonplanar, process=self.process or "reversible")._asdict()


_delivery = options.combined(
    click.option("-o", "--output", metavar="OUT", help="The instance to write; the extension gives its format."),
    click.option("--map", "map_path", metavar="FILE", help="Where the map goes.  [default: OUT.map.json]"),
    click.option("--roles", is_flag=True, help="Also write each vertex's role in the paper's notation."),
    click.option("--dry-run", is_flag=True, help="Print the size and write nothing."),
    options.writing,
    options.as_json,
    options.gathered("delivery", _Delivery._fields, _Delivery),
)
_route = options.combined(
    click.option("--planarize", is_flag=True, help="Put a gadget at each crossing, so that the target is planar."),
    click.option("--max-degree", type=int, metavar="D", help="Split vertices of higher degree, to make hubs cheap."),
    click.option("--allow-nonplanar", is_flag=True, help="Accept a target that is not planar."),
    options.process,
    options.gathered("route", _Route._fields, _Route),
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
    """Make the command for a reduction from the table, which takes a graph and k."""

    @click.command(kind.name, help=kind.command_help)
    @click.argument("graph")
    @click.option("-k", type=options.COUNT, metavar="K", help="The size that the source asks about.")
    @_delivery
    @options.reading
    def command(graph: str, k: int | None, choices: options.Choices, delivery: _Delivery) -> None:
        _deliver(partial(kind, options.read_graph(graph, choices), k), graph, delivery)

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
@_route
@_drop_loops
@_delivery
@options.reading
def vertex_cover(
    graph: str, k: int | None, drop_loops: bool, choices: options.Choices, route: _Route, delivery: _Delivery
) -> None:
    """Vertex Cover, to a planar, bipartite, subcubic instance.

    A graph that is not planar needs --planarize or --allow-nonplanar.

    \b
    Examples:
      fcrit reduce vertex-cover towns.txt -k 5 -o towns.dimacs
      fcrit reduce vertex-cover karate.gml --planarize -o karate.dimacs
    """
    from fcrit import reductions

    source = options.read_graph(graph, choices)
    keywords = route.keywords(skip_planarity=delivery.dry_run)
    _deliver(partial(reductions.vertex_cover, source, k, drop_loops=drop_loops, **keywords), graph, delivery)


@reduce.command("independent-set")
@click.argument("graph")
@click.option("-k", type=options.COUNT, metavar="K", help="The set's size. Without it, the optimum carries over.")
@_route
@_drop_loops
@_delivery
@options.reading
def independent_set(
    graph: str, k: int | None, drop_loops: bool, choices: options.Choices, route: _Route, delivery: _Delivery
) -> None:
    """Independent Set, through Vertex Cover.

    \b
    Example:
      fcrit reduce independent-set towns.txt -k 3 -o towns.dimacs
    """
    from fcrit import reductions

    source = options.read_graph(graph, choices)
    keywords = route.keywords(skip_planarity=delivery.dry_run)
    _deliver(partial(reductions.independent_set, source, k, drop_loops=drop_loops, **keywords), graph, delivery)


@reduce.command()
@click.argument("graph")
@click.option("-k", type=options.POSITIVE, metavar="K", help="The size of the clique; optional with --via cover.")
@click.option("--via", type=click.Choice(["cover"]), help="Go through Vertex Cover: far smaller, of any treewidth.")
@_route
@_delivery
@options.reading
def clique(
    graph: str, k: int | None, via: str | None, choices: options.Choices, route: _Route, delivery: _Delivery
) -> None:
    """Clique, to a large instance of treewidth O(k²), or to a small one --via cover.

    Try --dry-run first. Without --via, an OUT that ends in .td gets the proof's tree decomposition.

    \b
    Examples:
      fcrit reduce clique towns.txt -k 3 -o triangle.dimacs
      fcrit reduce clique brock200_2.clq --via cover -o brock.dimacs
    """
    from fcrit import reductions

    source = options.read_graph(graph, choices)
    keywords = route.keywords(skip_planarity=delivery.dry_run and via is not None)
    _deliver(partial(reductions.clique, source, k, via=via, **keywords), graph, delivery)


@reduce.command()
@click.argument("formula")
@_route
@_delivery
@click.option("--allow-truncated", is_flag=True, help="Read a file that has fewer clauses than it declares.")
@options.encoding
def sat(formula: str, allow_truncated: bool, encoding: str | None, route: _Route, delivery: _Delivery) -> None:
    """SAT, from a DIMACS CNF file, through Vertex Cover.

    \b
    Example:
      fcrit reduce sat formula.cnf --planarize -o formula.dimacs
    """
    from fcrit import formats, reductions

    source = formats.read_formula(formula, allow_truncated=allow_truncated, encoding=encoding)
    keywords = route.keywords(skip_planarity=delivery.dry_run)
    _deliver(partial(reductions.sat, source, **keywords), formula, delivery)


@reduce.command()
@click.argument("instance")
@options.budget
@options.process
@_delivery
@options.reading
def uniform(instance: str, k: int | None, process: str | None, choices: options.Choices, delivery: _Delivery) -> None:
    """f-Critical Set with a budget, to an instance whose thresholds are all equal.

    \b
    Example:
      fcrit reduce uniform path.dimacs -k 2 -o uniform.dimacs
    """
    from fcrit import reductions

    source = options.read_instance(instance, choices, k, process=process)
    _deliver(partial(reductions.uniform, source), instance, delivery)


def _deliver(build: Callable[[], "Construction"], source: str, delivery: _Delivery) -> None:
    """Check the outputs' names, build the reduction, and write its target and its map."""
    from fcrit.formats import write_map, writing
    from fcrit.formats.files.output import together

    if delivery.output is None and not delivery.dry_run:
        raise click.UsageError("name the output with -o, or pass --dry-run")
    output = "-" if delivery.output is None else delivery.output
    format = writing.output_format(output, delivery.to)
    map_path = delivery.map_path or options.beside(output, ".map.json")
    if not delivery.dry_run:
        options.check_output(output, source)
        options.check_output(map_path, source)

    with progress("reducing"):
        reduction = build()
    facts = reduction.size._asdict() | reduction.facts()
    size = described(*reduction.size)
    if "crossings" in facts:
        size += f", {count(facts['crossings'], 'crossing')}"
    if "max_degree" in facts:
        size += f", split to degree {facts['max_degree']}"

    if delivery.dry_run:
        estimate = writing.approximate_bytes(reduction, format)
        report(f"{size}; about {byte_size(estimate)} as {format}", facts | {"bytes": estimate}, delivery.as_json)
        try:
            writing.check_size(reduction, format, delivery.max_edges)
        except TooLargeError as refusal:
            note(refusal)
        return

    with together():
        options.write_instance(reduction, output, delivery.to, delivery.max_edges, delivery.roles)
        if map_path:
            write_map(reduction, map_path)
    mapped = f"map: {map_path}" if map_path else "no map was written; --map names one"
    report(f"{output}: {size}; {mapped}", facts | {"output": output, "map": map_path}, delivery.as_json, output)
