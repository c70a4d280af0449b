"""A command's work on one input, or on many with a folder for their outputs."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click

from fcrit.cli import options
from fcrit.cli.console import note, progress, report, with_flags
from fcrit.errors import FcritError, InputError, Text, count, notes_to, with_notes


class Done(NamedTuple):
    """What has become of one input, in words and for JSON."""

    text: str
    facts: dict[str, Any]


Job = Callable[[str, str | None], Done]
"""Takes an input, and its output if there is to be one."""


def is_folder(output: str | None) -> bool:
    """Tell whether an output names a folder, which need not exist yet."""
    return output is not None and (output.endswith(("/", os.sep)) or os.path.isdir(output))


class Piece(NamedTuple):
    """One of many pieces of work. `name` is its input, or whatever else tells it from the others."""

    name: str
    output: str | None
    work: Callable[[], Done]


def for_each(job: Job, inputs: Sequence[str], output: str | None, to: str | None, as_json: bool) -> None:
    """Do the job for one input, or for each of many, and report it."""
    if len(inputs) == 1 and not is_folder(output):
        done = job(inputs[0], output)
        report(done.text, done.facts, as_json, output)
        return
    outputs = [None] * len(inputs) if output is None else outputs_in(output, [(path, "") for path in inputs], to)
    do_all([Piece(path, own, partial(job, path, own)) for path, own in zip(inputs, outputs, strict=True)], as_json)


def do_all(pieces: Sequence[Piece], as_json: bool) -> None:
    """Do each piece and report it. A bad one is reported too, and the others are still done."""
    results = []
    failures = []
    with progress(count(len(pieces), "file"), total=len(pieces), alone=True) as update:
        for name, output, work in pieces:
            try:
                with notes_to(partial(_note_about, name)):
                    done = work()
            except (FcritError, OSError, MemoryError) as fault:
                message = _naming(name, with_flags(fault) or "out of memory")
                click.echo(f"error: {with_notes(message, fault)}", err=True)
                failures.append({"input": name, "error": message})
            else:
                results.append({"input": name} | done.facts)
                if not as_json:
                    report(done.text if output else f"{name}: {done.text}", {}, as_json=False)
            update(advance=1)
    summary = f"{len(results):,} of {count(len(pieces), 'file')} done"
    report(summary, {"done": results, "failed": failures}, as_json)
    if failures:
        raise SystemExit(2)


def for_a_name(value: object) -> str:
    """Spell an option's value as a part of a file's name."""
    return re.sub(r"[^\w.]+", "-", str(value)).strip("-.")


def outputs_in(folder: str, inputs: Sequence[tuple[str, str]], to: str | None) -> list[str]:
    """Name an output for each input and suffix, and make the folder. Names that clash are refused first."""
    from fcrit.formats.files.output import explained
    from fcrit.formats.files.source import stem_of
    from fcrit.formats.writing import output_format

    paths = [path for path, _ in inputs]
    if folder == "-" or (not is_folder(folder) and (Path(folder).suffix or os.path.exists(folder))):
        raise InputError(f"{folder}: several inputs need a folder; end its name in /, and give a format with --to")
    if "-" in paths:
        raise InputError("standard input has no name for its output in a folder; give it alone, with a file's name")
    extension = output_format("-", to).partition("-")[0]
    outputs = [os.path.join(folder, f"{stem_of(path)}{suffix}.{extension}") for path, suffix in inputs]
    real_inputs = set(map(os.path.realpath, paths))
    # Some file systems do not tell letter cases apart.
    owners: dict[str, int] = {}
    for place, output in enumerate(outputs):
        if (first := owners.setdefault(output.casefold(), place)) != place:
            raise InputError(f"{paths[first]} and {paths[place]} would both become {output}; rename one")
        for written in output, f"{output}.map.json", f"{output}.answer.json":
            if os.path.realpath(written) in real_inputs:
                raise InputError(f"{written}: this is also an input, and would be lost; choose another folder")
    with explained(folder):
        os.makedirs(folder, exist_ok=True)
    for output in outputs:
        options.check_output(output)
    return outputs


def _note_about(path: str, message: Text) -> None:
    note(_naming(path, with_flags(message)))


def _naming(path: str, message: str) -> str:
    return message if message.startswith((f"{path}:", f"{path},")) else f"{path}: {message}"
