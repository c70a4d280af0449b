"""fcrit gadget table, prove and search"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.commands import Group
from fcrit.cli.console import named, progress, report, with_flags
from fcrit.errors import InputError, SolutionError, count

if TYPE_CHECKING:
    from fcrit.reductions.gadgets import Gadget, Table, Theorem


def _checked_extension(ctx: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path and Path(path).suffix.lower() not in ("", ".json", ".tex"):
        raise click.BadParameter("its name must end in .json or .tex")
    return path


_output = click.option(
    "-o",
    "--output",
    metavar="FILE",
    callback=_checked_extension,
    help="SCHEME.json gets the scheme with its proof, and PROOF.tex a document for pdflatex (the plot extra).",
)


@click.group(cls=Group)
def gadget() -> None:
    """Look at gadgets, prove a scheme of them, or search for one.

    \b
    Example:
      fcrit gadget search --degrees 3 --thresholds 2 -o scheme.json
    """


@gadget.command(short_help="Show a gadget's table, or compare two.")
@click.argument("file")
@click.argument("other", required=False)
@click.option("--ports", multiple=True, metavar="A,B", help="For a graph, the vertex of each port in cyclic order.")
@options.threshold
@options.process
@options.as_json
@options.reading
def table(
    file: str,
    other: str | None,
    ports: tuple[str, ...],
    threshold: str | None,
    process: str | None,
    as_json: bool,
    choices: options.Choices,
) -> None:
    """Show a gadget's table, or say whether two gadgets behave alike.

    FILE is a scheme, one of its gadgets as in SCHEME:V2 or SCHEME:E, or a graph with --ports. Repeat that flag if OTHER
    has other ports.

    \b
    Examples:
      fcrit gadget table cubic
      fcrit gadget table path.dimacs cubic:E --ports 1,3
    """
    from fcrit.reductions.gadgets import Table

    shown: list[tuple[str, Gadget, str]] = []
    for place, name in enumerate([file, other] if other else [file]):
        own_ports = ports[min(place, len(ports) - 1)].split(",") if ports else []
        gadgets, named_process = _gadgets_in(name, [port.strip() for port in own_ports], threshold, choices)
        if other and len(gadgets) > 1:
            raise InputError(f"{name}: name one of its gadgets to compare, as in {name}:V{len(gadgets) - 1}")
        shown += [(title, one, process or named_process or "reversible") for title, one in gadgets.items()]
    tables = [Table(one, rule) for _, one, rule in shown]
    paragraphs = [
        f"{title}: {count(one.graph.n, 'vertex')}, ports at {named(one.ports)}, {rule}\n{costs}"
        for (title, one, rule), costs in zip(shown, tables, strict=True)
    ]
    paragraphs.append(
        "An entry is the fewest of the gadget's vertices in the set, if the ports' own ends and far ends are\n"
        "in it (1) or not (0). A dash, or a missing row, means that no set meets all needs."
    )
    facts: dict[str, Any] = {
        "tables": {title: _entries(costs) for (title, *_), costs in zip(shown, tables, strict=True)}
    }
    if other:
        difference = tables[0].difference(tables[1])
        paragraphs.append(f"They differ: {difference}." if difference else "They behave alike, up to a constant.")
        facts |= {"alike": not difference, "difference": difference}
    report("\n\n".join(paragraphs), facts, as_json)


@gadget.command(short_help="Prove a scheme right for all graphs.")
@click.argument("scheme")
@_output
@options.as_json
def prove(scheme: str, output: str | None, as_json: bool) -> None:
    """Find or check a scheme's proof, and state its theorem.

    The exit code is 1 without a proof. A small source on which the scheme is wrong is then shown, if there is one.

    \b
    Example:
      fcrit gadget prove cubic -o proof.tex
    """
    from fcrit.reductions import gadgets

    options.check_output(output, scheme)
    try:
        with progress("proving"):
            theorem = gadgets.prove(gadgets.read_scheme(scheme))
    except SolutionError as fault:
        source = getattr(fault, "source", None)
        edges = None if source is None else (source.edges + 1).tolist()
        report(str(fault), {"proved": False, "reason": str(fault), "counterexample": edges}, as_json)
        raise SystemExit(1) from None
    _state(theorem, output, as_json)


def _numbers(ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[int] | str | None:
    if texts == ("majority",) and option.name == "thresholds":
        return "majority"
    return options.whole_numbers(ctx, option, texts) if texts else None


_list = partial(click.option, multiple=True, callback=_numbers)


@gadget.command(short_help="Find a proved scheme for a class of planar graphs.")
@_list("--degrees", required=True, metavar="2,3", help="Those that the target may have.")
@_list("--thresholds", required=True, metavar="1,2|majority", help="Likewise.")
@click.option("--bipartite", is_flag=True, help="The target must be bipartite.")
@options.process
@_list("--source-degrees", metavar="2,4", help="Those to serve.  [default: 1,2,3, or 2,4 if parity rules that out]")
@click.option("--seconds", type=options.SECONDS, default=60, metavar="S", help="How long to search.  [default: 60]")
@_output
@options.as_json
def search(output: str | None, process: str | None, as_json: bool, **wanted: Any) -> None:
    """Find a small reduction from planar Vertex Cover to a class of planar graphs, with its proof.

    It holds at most about 500 MB. The exit code is 3 if it finds none, which does not mean that the class is easy.

    \b
    Example:
      fcrit gadget search --degrees 3,4 --thresholds majority -o majority.json
    """
    from fcrit.reductions import gadgets

    options.check_output(output)
    try:
        with progress("searching") as update:

            def show(behaviours: int, vertices: int) -> None:
                update(description=f"searching: {behaviours:,} behaviours of up to {vertices} vertices")

            theorem = gadgets.search(**wanted, process=process or "reversible", progress=show)
    except gadgets.NoScheme as fault:
        report(with_flags(fault), {"proved": False, "reason": fault.reason, "message": with_flags(fault)}, as_json)
        raise SystemExit(3) from None
    _state(theorem, output, as_json)


def _gadgets_in(
    name: str, ports: list[str], rule: str | None, choices: options.Choices
) -> tuple[dict[str, "Gadget"], str | None]:
    """Return the gadgets that an argument stands for, by their titles, and the process that their file names."""
    from fcrit.formats.records.schemes import read_gadget
    from fcrit.reductions.gadgets.files import is_scheme, read_scheme

    path, _, part = (name, "", "") if is_scheme(name) else name.rpartition(":")
    if not is_scheme(path):
        one, process = read_gadget(name, ports, rule, **choices)
        return {name: one}, process
    scheme = read_scheme(path)
    gadgets = scheme.by_name()
    if part and part not in gadgets:
        raise InputError(f"{path}: it has no gadget {part}; choose from {', '.join(gadgets)}")
    return {name: gadgets[part]} if part else gadgets, scheme.process


def _entries(table: "Table") -> dict[str, int]:
    """Return the states that have a set, as each port's own and far bit, with that set's size."""
    import numpy as np

    finite = ((states, cost) for states, cost in np.ndenumerate(table.costs) if cost < np.inf)
    return {" ".join(f"{state:02b}" for state in states): int(cost) for states, cost in finite}


def _state(theorem: "Theorem", output: str | None, as_json: bool) -> None:
    """Write the scheme if that is asked for, and print its theorem."""
    from fcrit import formats
    from fcrit.reductions.gadgets.files import scheme_record

    if output and output.lower().endswith(".tex"):
        from fcrit.drawing.theorems import write_proof

        write_proof(theorem, output)
    elif output:
        formats.write_scheme(theorem.scheme, output)
    sizes = {name: one.graph.n for name, one in theorem.scheme.by_name().items()}
    gadgets = ", ".join(f"{name} of {size}" for name, size in sizes.items())
    facts = vars(theorem) | {"proved": True, "formula": theorem.formula, "vertices": sizes}
    facts |= {"np_complete_on": theorem.hard_class or None, "consequence": theorem.consequence}
    sources = "all sources" if theorem.hard_degrees else "the sources below"
    text = f"proved for {sources}, with the gadgets {gadgets} vertices\n{theorem}"
    report(text, facts | {"scheme": scheme_record(theorem.scheme)}, as_json, output)
