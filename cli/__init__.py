"""The command line. Commands import the library inside their bodies, so that --help does not wait for numpy."""

import click

from fcrit import __version__
from fcrit.cli import (
    bench,
    collect,
    draw,
    examples,
    files,
    fuzz,
    gadget,
    generate,
    mapping,
    reduce,
    solve,
    sweep,
    validate,
)
from fcrit.cli.console import Program

__all__ = ["main"]


def _show_versions(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from fcrit.solvers.versions import engine_versions

        click.echo("\n".join([f"fcrit, version {__version__}", *engine_versions()]))
        context.exit()


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_versions,
    help="Show the versions of fcrit and its engines, and exit.",
)
def main() -> None:
    """Reductions, solvers and benchmarks for the f-Critical Set problem.

    A file name of - is standard input or output. The exit code is 0 for any answer, 1 when a checked set or claim is
    wrong, 2 for bad input, and 3 when validate, collect or gadget search cannot finish its task.

    \b
    Example:
      fcrit reduce vertex-cover towns.txt -o towns.dimacs
      fcrit solve towns.dimacs -o towns.sol
      fcrit extract towns.dimacs.map.json towns.sol
    """


main.commands = {
    str(command.name): command
    for command in (
        reduce.reduce,
        gadget.gadget,
        solve.solve,
        sweep.sweep,
        solve.reference,
        mapping.verify,
        mapping.extract,
        mapping.lift,
        files.info,
        files.convert,
        files.simulate,
        generate.generate,
        generate.suite,
        collect.collect,
        fuzz.fuzz,
        bench.bench,
        bench.report,
        validate.validate,
        draw.draw,
        examples.examples,
    )
}
# Left to itself, click cuts these lines short.
for _command in main.commands.values():
    _command.short_help = str(_command.help).partition("\n")[0]
