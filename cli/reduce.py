"""fcrit reduce"""

import inspect
import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from fcrit.cli import options
from fcrit.cli.batch import Done, for_each, is_folder
from fcrit.cli.commands import Group
from fcrit.cli.console import described, known, progress
from fcrit.errors import InputError, TooLargeError, byte_size, count, warn

if TYPE_CHECKING:
    from fcrit.answer import Answer
    from fcrit.generators.citations import Citation
    from fcrit.reductions.framework.construction import Construction
    from fcrit.reductions.framework.listing import ListedSource


class _Delivery(NamedTuple):
    """The options that say what to write, and where."""

    output: str | None
    map_path: str | None
    roles: bool
    dry_run: bool
    to: str | None
    max_edges: int
    as_json: bool
    optimum: int | None
    solu: str | None


_delivery = options.combined(
    click.option("-o", "--output", metavar="OUT", help="The instance to write, or a folder for several."),
    click.option("--map", "map_path", metavar="FILE", help="Where the map goes.  [default: OUT.map.json]"),
    click.option("--roles", is_flag=True, help="Also write each vertex's role in the paper's notation."),
    click.option("--dry-run", is_flag=True, help="Print the size and write nothing."),
    click.option("--optimum", type=int, metavar="N", help="The source's published optimum, for OUT.answer.json."),
    click.option("--solu", metavar="FILE", help="The same for many inputs, in lines such as `=opt= NAME 129`."),
    options.writing,
    options.as_json,
    options.gathered("delivery", _Delivery._fields, _Delivery),
)
# The flag for each keyword that a source's function may have.
_KEYWORDS = {
    "planarize": click.option("--planarize", is_flag=True, help="Put a gadget at each crossing, for a planar target."),
    "max_degree": click.option("--max-degree", type=int, metavar="D", help="Split vertices of higher degree."),
    "allow_nonplanar": click.option("--allow-nonplanar", is_flag=True, help="Accept a target that is not planar."),
    "drop_loops": click.option("--drop-loops", is_flag=True, help="Ignore self-loops, which force a vertex in."),
    "gadgets": options.gadgets,
    "reduction": click.option(
        "--reduction", metavar="FILE.py:NAME", help="End in your own reduction from Vertex Cover."
    ),
    "process": options.process,
}
# By the extension of a problem's files: what the help calls one, and the options for reading it.
_INPUTS = {
    ".gr": ("GRAPH", options.reading),
    ".dimacs": ("INSTANCE", options.reading),
    ".cnf": ("FORMULA", options.reading_text),
    ".hgr": ("FILE.hgr", options.reading_sets),
}


def _inputs(metavar: str) -> options.Decorator:
    return click.argument("inputs", metavar=f"{metavar}...", nargs=-1, required=True)


class _Reductions(Group):
    """A command for each source in the table, and one for a user's FILE.py:NAME."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from fcrit.reductions.table import SOURCES

        return [listed.name for listed in SOURCES]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from fcrit.reductions.table import SOURCES

        if ":" in cmd_name:
            return _own_command(cmd_name)
        names = self.list_commands(ctx)
        if cmd_name in names:
            return _listed_command(SOURCES[names.index(cmd_name)])
        if cmd_name.endswith(".py"):
            raise click.UsageError(f"name the reduction in that file, as in {cmd_name}:NAME", ctx)
        if os.path.exists(cmd_name) or "." in cmd_name:
            example = f"`fcrit reduce vertex-cover {cmd_name}`"
            raise click.UsageError(f"name the problem first, as in {example}; there are {', '.join(names)}", ctx)
        return None


def _listed_command(listed: "ListedSource") -> click.Command:
    """Make the command for a source from the table."""
    problem = listed.problem
    metavar, reading = _INPUTS.get(problem.extension, (f"FILE{problem.extension}", options.reading_text))
    flags = [flag for keyword, flag in _KEYWORDS.items() if keyword in inspect.signature(listed.reduce).parameters]
    if listed.via:
        flags.insert(0, click.option("--via", type=click.Choice(listed.via[:1]), help=listed.via[1]))
    if problem.goal is not None:
        names = ["-k", "--budget", "k"] if metavar == "INSTANCE" else ["-k"]
        k_type = int if problem.lowest_k < 0 else options.COUNT
        flags.insert(0, click.option(*names, type=k_type, metavar="K", help=listed.meaning_of_k))

    @options.command(listed.name, help=listed.summary, short_help=listed.summary.partition("\n")[0])
    @options.combined(_inputs(metavar), *flags, _delivery, reading)
    def command(
        inputs: Sequence[str], choices: options.Choices, delivery: _Delivery, k: int | None = None, **flagged: Any
    ) -> None:
        """Reduce each input."""
        keywords = {keyword: value for keyword, value in flagged.items() if value is not None}
        # The size does not depend on planarity, so a dry run skips that test.
        if delivery.dry_run and "allow_nonplanar" in keywords and (not listed.needs_k or "via" in keywords):
            keywords["allow_nonplanar"] = True

        def reduce(source: Any, k: int | None = k) -> "Construction":
            if keywords.get("drop_loops") and source.loops.size and (delivery.solu or delivery.optimum is not None):
                cause = "a cited value may or may not count the graph's self-loops, which --drop-loops ignores"
                raise InputError(f"{cause}; leave that flag out, or remove the loops and cite the value without them")
            return listed.reduce(*problem.reduction_arguments(source, k), **keywords)

        _deliver(problem, reduce, inputs, choices | {"process": flagged["process"]}, delivery)

    return command


def _own_command(reduction: str) -> click.Command:
    """Make the command for a user's reduction."""

    @options.command(reduction)
    @_inputs("INPUT")
    @click.option("--source", metavar="PROBLEM", help="What it reduces from: a problem's name, or FILE.py:NAME.")
    @click.option("-k", type=int, metavar="K", help="The limit that the input asks about.")
    @options.combined(_KEYWORDS["planarize"], _KEYWORDS["max_degree"], _delivery, options.reading)
    def command(
        inputs: Sequence[str], source: str | None, choices: options.Choices, delivery: _Delivery, **keywords: Any
    ) -> None:
        """Apply a reduction of your own. Give the same FILE.py:NAME to extract and lift, as --reduction."""
        from fcrit.reductions.framework.interface import function_of
        from fcrit.reductions.users import own, problem_of

        function = function_of(reduction)
        problem = problem_of(function, source)
        _deliver(problem, partial(own, function, problem=problem, **keywords), inputs, choices, delivery)

    return command


@click.group(cls=_Reductions, subcommand_metavar="PROBLEM|FILE.py:NAME INPUT... -o OUT")
def reduce() -> None:
    """Turn a source problem into an f-Critical Set instance and a map back.

    Several inputs go to a folder. A reduction of your own is named as FILE.py:NAME.

    \b
    Examples:
      fcrit reduce vertex-cover towns.txt -k 5 -o towns.dimacs
      fcrit reduce sat a.cnf b.cnf --via opb -o instances/
      fcrit reduce own_reduction.py:reduce towns.txt --source vertex-cover -k 4 -o own.dimacs
    """


def _deliver(
    problem: Any,
    reduce: Callable[..., "Construction"],
    inputs: Sequence[str],
    choices: options.Choices,
    delivery: _Delivery,
) -> None:
    """Read each input, reduce it, and write its target and its map."""
    from fcrit.formats import read_source
    from fcrit.generators.citations import carried_answer

    if delivery.output is None and not delivery.dry_run:
        raise click.UsageError("name the output with -o, or pass --dry-run")
    is_batch = len(inputs) > 1 or is_folder(delivery.output)
    if is_batch and delivery.map_path:
        raise click.UsageError("in a folder each map goes beside its instance; leave out --map")
    citation_of = _citations(problem, delivery, inputs)

    def build(path: str) -> tuple["Construction", "Answer | None"]:
        """Reduce an input, and carry over what is cited of it."""
        cited = citation_of(path)
        with progress(f"reading {path}"):
            source = read_source(path, problem, **choices)
        with progress("reducing"):
            reduction = reduce(source)
            return reduction, carried_answer(reduction, cited, lambda k: reduce(source, k=k)) if cited else None

    output = None if is_batch and delivery.dry_run else delivery.output
    for_each(partial(_reduce_one, build, delivery, is_batch), inputs, output, delivery.to, delivery.as_json)


def _citations(problem: Any, delivery: _Delivery, inputs: Sequence[str]) -> Callable[[str], "Citation | None"]:
    """Return the function that tells what --optimum or --solu says of an input."""
    from fcrit.formats.records.solu import citations
    from fcrit.generators.citations import Citation

    if delivery.optimum is not None and (delivery.solu or len(inputs) > 1):
        raise click.UsageError("--optimum is for one input; list the optima of several in a file, and give only --solu")
    if delivery.optimum is not None and problem.goal is None:
        raise click.UsageError(f"{problem.name} has no optimum; in a file for --solu, `=inf= NAME` cites a NO")
    if (delivery.optimum is not None or delivery.solu) and _is_stream(delivery.output):
        raise click.UsageError("the answer file goes beside the instance; name a file with -o")
    cited = citations([delivery.solu], inputs) if delivery.solu else {}
    if delivery.optimum is not None:
        cited = {inputs[0]: Citation(f"optimum {delivery.optimum}", delivery.optimum, delivery.optimum)}

    def citation_of(path: str) -> Citation | None:
        if delivery.solu and path not in cited:
            warn(f"{delivery.solu} has no value for this input, so it gets no answer file")
        return cited.get(path)

    return citation_of


def _is_stream(output: str | None) -> bool:
    return output is not None and not is_folder(output) and not options.beside(output, "")


def _reduce_one(
    build: Callable[[str], tuple["Construction", "Answer | None"]],
    delivery: _Delivery,
    is_batch: bool,
    source: str,
    output: str | None,
) -> Done:
    """Check the outputs' names, build the reduction, and write its target and its map."""
    from fcrit.formats import write_map, writing
    from fcrit.formats.files.output import together
    from fcrit.formats.records.answers import drop_stale_answer, write_best_answer

    output = "-" if output is None else output
    format = writing.output_format(output, delivery.to)
    map_path = delivery.map_path or options.beside(output, ".map.json")
    if not delivery.dry_run:
        options.check_output(output, source)
        options.check_output(map_path, source)
        if is_batch and os.path.isfile(output) and not os.path.isfile(str(map_path)):
            raise InputError(f"{output}: it has no map, so it is no earlier output; remove it, or change the folder")

    reduction, answer = build(source)
    facts = reduction.size._asdict() | reduction.facts()
    size = described(*reduction.size)
    if "crossings" in facts:
        size += f", {count(facts['crossings'], 'crossing')}"
    if "max_degree" in facts:
        size += f", split to degree {facts['max_degree']}"
    if answer:
        size += f"; {known(answer)}"
        facts |= {key: getattr(answer, key) for key in ("optimum", "answer", "lower_bound", "upper_bound", "rests_on")}

    if delivery.dry_run:
        estimate = writing.approximate_bytes(reduction, format)
        try:
            writing.check_size(reduction, format, delivery.max_edges)
        except TooLargeError as refusal:
            warn(refusal.message)
        return Done(f"{size}; about {byte_size(estimate)} as {format}", facts | {"bytes": estimate})

    with together():
        options.write_instance(reduction, output, delivery.to, delivery.max_edges, delivery.roles)
        if map_path:
            write_map(reduction, map_path)
        if answer:
            write_best_answer(answer, reduction, f"{output}.answer.json")
    drop_stale_answer(reduction, f"{output}.answer.json")
    mapped = f"map: {map_path}" if map_path else "no map was written; --map names one"
    return Done(f"{output}: {size}; {mapped}", facts | {"output": output, "map": map_path})
