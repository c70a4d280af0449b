"""fcrit generate and fcrit suite"""

import os
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import click

from fcrit.cli import options
from fcrit.cli.batch import Done, Piece, do_all, for_a_name, is_folder, outputs_in
from fcrit.cli.console import described, known, progress, report
from fcrit.errors import count

if TYPE_CHECKING:
    from fcrit.generators.interface import Family, Setting


class _Families(click.Group):
    """A command for each family, made when asked for, so that `fcrit --help` imports none of them."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        from fcrit.generators import FAMILIES

        return list(FAMILIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        from fcrit.generators.families import named

        return _command(named(cmd_name))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Move the family to the front, since it may also stand among its options."""
        previous = ""
        for place, word in enumerate(args):
            if not word.startswith("-") and not _takes_a_value(previous):
                return super().parse_args(ctx, [word, *args[:place], *args[place + 1 :]])
            previous = word
        return super().parse_args(ctx, args)


def _takes_a_value(word: str) -> bool:
    """Tell whether a word of the command is an option whose value is the next word."""
    from fcrit.generators.families import FAMILIES, named

    if not word.startswith("--"):
        return word in ("-o", "-k")
    switches = {"--no-shuffle", "--json"}
    for family in map(named, FAMILIES):
        switches.update(option.flag for option in family.settings if option.kind is bool)
    return "=" not in word and word not in switches


@click.group(cls=_Families, subcommand_metavar="FAMILY --size N -o OUT")
def generate() -> None:
    """Make a benchmark instance and a file with its certified answer.

    `fcrit generate FAMILY --help` gives a family's options.

    \b
    Example:
      fcrit generate pooled --size 60 --seed 1 -o pooled.dimacs
      fcrit generate pooled --size 40,60 --seeds 3 -o study/
    """


def _command(family: "Family") -> click.Command:
    """Make a family's command, with its own options among the common ones."""
    own_options = list(map(_option, family.settings))
    if not family.has_twins:
        budget = click.option("-k", "--budget", type=options.COUNT, metavar="K", help="A budget for the instance.")
        own_options.append(budget)
    sizes = f"How many {family.size}. It may be repeated, or a list as in 20,40."
    decorate = options.combined(
        options.command(family.name, help=family.summary, short_help=family.summary),
        click.option(
            "--size", "sizes", required=True, multiple=True, metavar="N", callback=options.whole_numbers, help=sizes
        ),
        *own_options,
        options.process,
        options.seed,
        click.option("--seeds", type=options.POSITIVE, default=1, metavar="N", help="Take N seeds, from --seed on."),
        click.option("-o", "--output", required=True, metavar="OUT", help="The instance, or a folder for several."),
        click.option("--no-shuffle", is_flag=True, help="Keep the construction's order, which gives the answer away."),
        click.option("--answer-file", metavar="FILE", help="Where the answer goes.  [default: OUT.answer.json]"),
        options.writing,
        options.as_json,
    )
    return decorate(partial(_generate_all, family.name))


def _option(option: "Setting") -> options.Decorator:
    """Turn a family's option into click's. It is None unless given, so that the family's own default holds."""
    text = option.help
    if option.default not in (None, False):
        text += f"  [default: {option.default}]"
    if option.kind is bool:
        return click.option(option.flag, option.name, default=None, help=text, is_flag=True)
    return click.option(option.flag, option.name, default=None, help=text, type=option.kind, metavar=option.metavar)


def _generate_all(
    family: str, sizes: list[int], seed: int, seeds: int, output: str, as_json: bool, **settings: Any
) -> None:
    """Generate one instance, or one for each size and seed. Their names then hold all that sets them apart."""
    pairs = list(product(dict.fromkeys(sizes), range(seed, seed + seeds)))
    if len(pairs) == 1 and not is_folder(output):
        done = _generate(family, *pairs[0], output, **settings)
        report(done.text, done.facts, as_json, output)
        return
    if settings["answer_file"]:
        raise click.UsageError("in a folder each answer goes beside its instance; leave out --answer-file")
    tags = [
        name.replace("_", "-") + ("" if value is True else f"-{for_a_name(os.path.basename(str(value)))}")
        for name, value in sorted(settings.items())
        if value is not None and value is not False and name not in ("to", "max_edges")
    ]
    suffixes = ["-".join(["", str(size), *tags, f"seed{own_seed}"]) for size, own_seed in pairs]
    paths = outputs_in(output, [(family, suffix) for suffix in suffixes], settings["to"])
    work = zip(pairs, paths, strict=True)
    do_all([Piece(path, path, partial(_generate, family, *pair, path, **settings)) for pair, path in work], as_json)


def _generate(
    family: str,
    size: int,
    seed: int,
    output: str,
    no_shuffle: bool,
    answer_file: str | None,
    to: str | None,
    max_edges: int,
    **own: Any,
) -> Done:
    """Generate an instance, and write it with its answer and any map. `own` holds the family's own options."""
    from fcrit import formats, generators
    from fcrit.formats.files.output import together
    from fcrit.formats.records.answers import write_best_answer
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
        answer_file = answer_file or options.beside(output, ".answer.json")
        if answer_file:
            write_best_answer(answer, instance, answer_file)
        if made.reduction and (map_path := options.beside(output, ".map.json")):
            formats.write_map(made.reduction, map_path)
    facts = {"vertices": instance.n, "edges": instance.m, "budget": instance.budget, "output": output}
    facts |= {key: getattr(answer, key) for key in ("optimum", "answer", "lower_bound", "rests_on")}
    return Done(f"{output}: {described(instance.n, instance.m, instance.budget)}; {known(answer)}", facts)


@options.command()
@click.argument("folder", metavar="DIR")
@click.option("--tier", multiple=True, metavar="NAME", help="easy, medium or hard; may be repeated.  [default: all]")
@click.option("--to", multiple=True, metavar="FORMAT", help="A format to write; may be repeated.  [default: dimacs]")
@options.as_json
def suite(folder: str, tier: tuple[str, ...], to: tuple[str, ...], as_json: bool) -> None:
    """Write the standard benchmark set, with answers, a manifest and a .solu file.

    \b
    Example:
      fcrit suite benchmark --tier easy
    """
    from fcrit import campaigns

    with progress("generating") as update:
        entries = campaigns.write_suite(
            folder, tier, to=to, progress=lambda done, total: update(completed=done, total=total)
        )
    report(f"{folder}: {count(len(entries), 'instance')}, listed in manifest.json", {"instances": entries}, as_json)
