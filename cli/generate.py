"""fcrit generate and fcrit suite"""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.console import described, progress, report
from fcrit.errors import count

if TYPE_CHECKING:
    from fcrit.generators.drafts import Family, Option

_FLAGS = "--no-shuffle", "--unplanted", "--json"


class _Families(click.Group):
    """A command for each family, made when asked for, so that `fcrit --help` imports none of them."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from fcrit.generators import FAMILIES

        return list(FAMILIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        from fcrit.generators.families import named

        return _command(named(cmd_name))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """The family may also stand among its options."""
        for i, (before, word) in enumerate(zip(["", *args], args, strict=False)):
            is_value = (before.startswith("--") and "=" not in before and before not in _FLAGS) or before in (
                "-o",
                "-k",
            )
            if not word.startswith("-") and not is_value:
                return super().parse_args(ctx, [word, *args[:i], *args[i + 1 :]])
        return super().parse_args(ctx, args)


@click.group(cls=_Families, subcommand_metavar="FAMILY --size N -o OUT")
def generate() -> None:
    """Make a benchmark instance and a file with its certified answer.

    `fcrit generate FAMILY --help` gives a family's options.

    \b
    Example:
      fcrit generate pooled --size 60 --seed 1 -o pooled.dimacs
    """


def _command(family: "Family") -> click.Command:
    budget = click.option("-k", "budget", type=options.COUNT, metavar="K", help="A budget for the instance.")
    decorate = options.combined(
        click.command(family.name, help=family.summary, short_help=family.summary),
        click.option("--size", type=int, required=True, metavar="N", help=f"How many {family.size}."),
        *(_option(option, family.defaults[option.name]) for option in family.options),
        *([] if family.sets_budget else [budget]),
        options.process,
        options.seed,
        click.option("-o", "--output", required=True, metavar="OUT", help="The instance; its extension is its format."),
        click.option("--no-shuffle", is_flag=True, help="Keep the construction's order, which gives the answer away."),
        click.option("--answer-file", metavar="FILE", help="Where the answer goes.  [default: OUT.answer.json]"),
        options.writing,
        options.as_json,
    )
    return decorate(partial(_generate, family.name))


def _option(option: "Option", default: object) -> Any:
    text = option.help + ("" if default in (None, False) else f"  [default: {default}]")
    form: Any = {"is_flag": True} if option.kind is bool else {"type": option.kind, "metavar": option.metavar}
    return click.option(option.flag, option.name, default=None, help=text, **form)


def _generate(
    family: str,
    size: int,
    seed: int,
    output: str,
    no_shuffle: bool,
    answer_file: str | None,
    to: str | None,
    max_edges: int,
    as_json: bool,
    **own: Any,
) -> None:
    from fcrit import formats, generators
    from fcrit.formats.files.output import together
    from fcrit.formats.writing import output_format

    output_format(output, to)
    options.check_output(output)
    given = {name: value for name, value in own.items() if value is not None}
    with progress("generating"):
        made = generators.generate(family, size, seed, shuffle=not no_shuffle, **given)
    instance = made.instance
    answer = made.answer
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
@click.option("--suite-version", type=int, metavar="V", help="An earlier version, as it was.  [default: the newest]")
def suite(folder: str, tier: tuple[str, ...], suite_version: int | None) -> None:
    """Write the standard benchmark set, with answers, a manifest and a .solu file.

    \b
    Example:
      fcrit suite benchmark --tier easy
    """
    from fcrit import campaigns

    with progress("generating") as update:
        entries = campaigns.write_suite(
            folder, tier, version=suite_version, progress=lambda done, total: update(completed=done, total=total)
        )
    click.echo(f"{folder}: {count(len(entries), 'instance')}, listed in manifest.json")
