"""Checking a collection."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fcrit import formats
from fcrit.answer import CERTIFICATE
from fcrit.campaigns.collecting.folder import (
    CHECKSUMS,
    INSTANCES,
    MANIFEST,
    SOLU,
    Entry,
    answer_file_of,
    measures,
    read_manifest,
    sha256,
    solu_line,
)
from fcrit.errors import InputError, SolutionError, count, listed, warn
from fcrit.formats.files.source import FilePath, opened
from fcrit.formats.outcomes.verifying import is_export
from fcrit.generators import Generated, check_answer
from fcrit.generators.families import family_of

_ANSWERS_CLAIMS = ("optimum", "answer", "lower_bound", "command")
_CHECKSUM_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")
_PLACES = ("name", "file", "files", "answer_file")


class CheckedCollection(NamedTuple):
    """What the check of a collection has covered."""

    answers: int
    checksums: int
    unchecked: list[str]
    """The manifest's keys that cannot be checked from the files."""
    on_trust: int = 0
    """How many answers rest on a citation or on a user's reduction."""


def verify_collection(folder: FilePath, progress: Callable[[int, int], None] | None = None) -> int:
    """Check every checksum and every answer of a collection or a suite, without a solver.

    Returns the number of answers that are certified, and raises SolutionError if anything is wrong or missing. Of the
    folder `instances` alone, only the checksums can be checked.
    """
    checked = checked_collection(Path(folder), progress)
    if checked.on_trust:
        warn(f"{folder}: {count(checked.on_trust, 'answer')} could only be taken on trust")
    return checked.answers - checked.on_trust


def checked_collection(folder: Path, progress: Callable[[int, int], None] | None = None) -> CheckedCollection:
    """Do the work of `verify_collection`."""
    if not (folder / MANIFEST).exists():
        for candidate in folder, folder / INSTANCES:
            if (candidate / CHECKSUMS).exists():
                return CheckedCollection(0, len(_check_sums(candidate)), [])
        raise InputError(f"{folder}: it has no {MANIFEST}; give a folder that `collect` or `suite` has written")
    manifest = read_manifest(folder)
    entries = manifest["instances"]
    summed: set[str] = set()
    # The first two versions of the suite have no checksums.
    if manifest["format_version"] > 1 or (folder / INSTANCES).exists():
        summed = {f"{INSTANCES}/{name}" for name in _check_sums(folder / INSTANCES)}
    published = [file for entry in entries for file in entry.get("files", {}).values()]
    if unmatched := summed.symmetric_difference(published):
        raise SolutionError(f"{folder}: the manifest and {CHECKSUMS} disagree about {listed(sorted(unmatched))}")
    if not entries or len({entry["name"] for entry in entries}) < len(entries):
        raise SolutionError(f"{folder}: the manifest lists {'an instance twice' if entries else 'no instance'}")
    unchecked = manifest.keys() - {"fcrit", "format_version", "instances"}
    on_trust = 0
    for done, entry in enumerate(entries, 1):
        try:
            unchecked |= _check_member(folder, entry)
            on_trust += formats.read_answer(folder / answer_file_of(entry)).rests_on != CERTIFICATE
        except (SolutionError, InputError) as fault:
            raise SolutionError(f"{entry['name']}: " + fault.message) from None
        if progress:
            progress(done, len(entries))
    if "suite_version" in manifest and (folder / SOLU).is_file():
        _check_solu(folder / SOLU, entries)
    return CheckedCollection(len(entries), len(summed), sorted(unchecked), on_trust)


def _check_sums(folder: Path) -> set[str]:
    """Insist that a folder holds exactly the files that its checksums list. Returns their names."""
    if not (folder / CHECKSUMS).is_file():
        raise SolutionError(f"{folder / CHECKSUMS} is missing")
    sums = []
    with opened(folder / CHECKSUMS) as source:
        source.decode()
        for line, text in source.lines():
            if parts := _CHECKSUM_LINE.fullmatch(text):
                sums.append((parts[2], parts[1]))
            elif text:
                raise SolutionError(f"{source.name}, line {line}: this is no checksum with a file's name")
    names = {name for name, _ in sums}
    present = {path.name for path in folder.iterdir() if not path.name.startswith(".")} - {CHECKSUMS}
    if missing := sorted(names - present):
        raise SolutionError(f"{folder}: it lacks {listed(missing)}")
    if unlisted := sorted(present - names):
        raise SolutionError(f"{folder}: {CHECKSUMS} does not list {listed(unlisted)}")
    if not names:
        raise SolutionError(f"{folder}: {CHECKSUMS} lists no file")
    if changed := sorted(name for name, stated in sums if sha256(folder / name) != stated):
        raise SolutionError(f"{folder}: the checksum does not fit {listed(changed)}")
    return present


def _check_member(folder: Path, entry: Entry) -> set[str]:
    """Check an instance's files, and what the manifest says of them. Returns the keys that could not be checked."""
    for file in entry["file"], answer_file_of(entry), *entry.get("files", {}).values():
        if not Path(file).name.startswith(f"{entry['name']}."):
            raise SolutionError(f"the manifest gives it the file {file}, which has another name")
    instance = formats.read(folder / entry["file"])
    answer_path = folder / answer_file_of(entry)
    answer = formats.read_answer(answer_path)
    check_answer(instance, answer, folder=answer_path.parent)
    map_path = answer_path.with_name(answer_path.name.replace(".answer.json", ".map.json"))
    reduction = formats.read_map(map_path) if map_path.is_file() else None
    if reduction is not None and reduction.digest != instance.digest:
        raise SolutionError(f"{map_path} is the map of another instance")

    facts = measures(Generated(instance, answer, reduction), with_treewidth="treewidth_bound" in entry)
    facts |= {key: getattr(answer, key) for key in _ANSWERS_CLAIMS}
    facts |= {"upper_bound": None if answer.solution is None else len(answer.solution), "family": family_of(answer)}
    for key, value in facts.items():
        if entry.get(key, value) != value:
            raise SolutionError(f"the manifest gives its {key} as {entry[key]}, but that is {value}")
    if entry.get("proved_optimum", facts["upper_bound"]) != facts["upper_bound"]:
        raise SolutionError(f"the manifest's proved_optimum is not the size of its best set, {facts['upper_bound']}")
    for format, file in entry.get("files", {}).items():
        if file != entry["file"] and not is_export(folder / file, instance, format):
            raise SolutionError(f"{file} is not what fcrit writes for {entry['file']}")
    # The command agrees with the answer file's, but is not run.
    return entry.keys() - (facts.keys() - {"command"}) - set(_PLACES)


def _check_solu(path: Path, entries: list[Entry]) -> None:
    """Insist that the suite's list of optima says what its manifest does."""
    with suppress(KeyError):
        if path.read_text(errors="replace").split() == "".join(map(solu_line, entries)).split():
            return
    raise SolutionError(f"{path} does not say what the manifest does")
