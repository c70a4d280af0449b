"""fcrit draw"""

import click

from fcrit.cli import options
from fcrit.cli.console import progress
from fcrit.cli.files import read_set


@click.command()
@click.argument("file")
@click.option("-o", "--output", required=True, metavar="PICTURE", help="A name that ends in .svg or .png.")
@click.option("--solution", metavar="SET", help="Mark this set: a solution file, or vertices with commas between.")
@click.option("--steps", is_flag=True, help="Show the process from that set, step by step.")
@options.numbering
@options.reading
def draw(
    file: str, output: str, solution: str | None, steps: bool, form: options.Choices, choices: options.Choices
) -> None:
    """Draw an instance, a graph, the process or, from its map file, a reduction.

    Needs the plot extra.

    \b
    Examples:
      fcrit draw towns.dimacs.map.json --solution towns.sol -o reduction.svg
      fcrit draw path.dimacs --solution 1,2 --steps -o process.png
    """
    from fcrit import drawing, formats
    from fcrit.drawing.canvas import picture_format
    from fcrit.formats.graphs.parsed import Options
    from fcrit.formats.reading import loaded
    from fcrit.formats.records.maps import is_map

    picture_format(output)
    options.check_output(output, file, solution)
    subject: object
    if is_map(file):
        subject = formats.read_map(file)
    else:
        with loaded(file, Options(**choices)) as content:
            subject = content.instance() if content.has_thresholds else content.graph
    with progress("drawing"):
        drawing.draw(subject, output, None if solution is None else read_set(solution, subject, form), steps=steps)
    click.echo(f"wrote {output}")
