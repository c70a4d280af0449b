"""A collection on disk: `instances/`, which can be published alone, `answers/`, the manifest and the README."""

import hashlib
import os
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from fcrit import __version__, formats
from fcrit.decomposition import greedy_elimination
from fcrit.errors import InputError, count, option, warn, without_notes
from fcrit.formats.files.output import created, explained
from fcrit.formats.files.replacing import allow_update, kind_of
from fcrit.formats.records.documents import document, write_document
from fcrit.formats.writing import output_format
from fcrit.generators import Generated
from fcrit.generators.certificates import Proof
from fcrit.graph import Graph

Entry = dict[str, Any]
"""An instance's part of the manifest. Its paths are relative to the collection's folder."""

MANIFEST = "manifest.json"
INSTANCES = "instances"
ANSWERS = "answers"
CHECKSUMS = "SHA256SUMS"
SOLU = "suite.solu"
JOURNAL = f"{ANSWERS}/journal.jsonl"

_HOW_TO_CHECK = """
## The problem

An instance is a graph whose vertices have thresholds. A set of vertices is critical if starting exactly those in state
1 puts all in state 1 after one step, and keeps them so. In a step, a vertex changes its state if at least its threshold
of neighbours have the other one; in the irreversible process, no vertex leaves state 1. An instance with a budget asks
whether a critical set of at most that size exists, and one without asks for a smallest. The problem is that of Marcilon
and Silva (arXiv:2511.11546).

## The files

- `instances/` holds the instances and their checksums. In a `.dimacs` file, `n V T` gives vertex V the threshold T, and
  `e U V` is an edge. The lines `c fcrit budget K` and `c fcrit process irreversible` complete the question.
- `answers/` holds each instance's answer, with the evidence for it.
- `manifest.json` gives each instance's family, sizes, range of degrees and thresholds, and a bound on its treewidth.

## How to check

```sh
(cd instances && sha256sum --check SHA256SUMS)    # the files are whole
fcrit verify .                                    # that, and every answer
fcrit verify instances/NAME.dimacs SOLUTION       # a solver's set
fcrit bench . --external mine dimacs "./solver {instance}" -o results.csv
```
"""


def checked_formats(wanted: Collection[str], earlier: Iterable[Entry] = ()) -> list[str]:
    """Return the main names of the earlier and the wanted formats, or else DIMACS. Refuse one that is of no use."""
    present = [format for entry in earlier for format in entry.get("files", ())]
    names = [output_format("", name) for name in [*present, *([wanted] if isinstance(wanted, str) else wanted)]]
    for name in names:
        if name in ("gr", "td", "ds"):
            raise InputError(f"the format {name} cannot hold these instances; choose another " + option("write.format"))
    return list(dict.fromkeys(names)) or ["dimacs"]


def write_member(folder: Path, name: str, made: Generated, to: list[str], proof: bytes | None = None) -> Entry:
    """Write an instance in each format that can hold it, with its answer and any map or proof."""
    instance = made.instance
    for part in INSTANCES, ANSWERS:
        with explained(folder / part):
            (folder / part).mkdir(parents=True, exist_ok=True)
    files = {own: f"{INSTANCES}/{name}.{_extension(own)}" for own in to if own != "cnf" or instance.budget is not None}
    # The other formats are checked against this file, so it is written even if it is not asked for.
    dimacs = files.get("dimacs", f"{ANSWERS}/{name}.dimacs")
    with without_notes():
        for own, file in (files | {"dimacs": dimacs}).items():
            formats.write(instance, folder / file, own)

    answer = made.answer
    if proof is not None:
        answer = replace(answer, certificate=Proof(f"{name}.pbp.gz").record())
        with created(folder / ANSWERS / f"{name}.pbp.gz", is_packed=True) as out:
            out.raw(proof)
    answer_file = f"{ANSWERS}/{name}.dimacs.answer.json"
    formats.write_answer(answer, folder / answer_file)
    if made.reduction:
        formats.write_map(made.reduction, folder / ANSWERS / f"{name}.dimacs.map.json")
    return {"name": name, "file": dimacs, "files": files, "answer_file": answer_file} | measures(made)


def _extension(format: str) -> str:
    """Return an extension that keeps a format apart from its variant, as classic.opb from opb."""
    return ".".join(reversed(format.split("-")))


def finish(folder: Path, header: dict[str, Any], entries: list[Entry], introduction: str, earlier: list[Entry]) -> None:
    """Write the checksums, the manifest and the README, and remove the files of `earlier` entries that are not kept."""
    published = sorted(file for entry in entries for file in entry["files"].values())
    if earlier:
        allow_update(folder / MANIFEST)
    if any("files" in entry for entry in earlier):
        allow_update(folder / INSTANCES / CHECKSUMS)
    with created(folder / INSTANCES / CHECKSUMS) as out:
        out.lines(f"{sha256(folder / file)}  {Path(file).name}\n" for file in published)
    _write_readme(folder / "README.md", introduction)
    content = header | {"version": __version__, "instances": entries}
    write_document("manifest", content, folder / MANIFEST)
    _remove_outdated(folder, _files_of(earlier) - _files_of(entries))
    # One time for all, so that none tells when it was found.
    now = time.time()
    for path in *(folder / file for file in published), folder / INSTANCES / CHECKSUMS, folder / INSTANCES:
        with suppress(OSError):
            os.utime(path, (now, now))


def _write_readme(path: Path, introduction: str) -> None:
    """Write the README, unless the user has written or changed the one that is there."""
    if path.exists():
        title, _, rest = path.read_text(errors="replace").partition("\n")
        if title != introduction.partition("\n")[0] or not rest.endswith(_HOW_TO_CHECK):
            warn(f"{path}: left it as it is, since it has words of yours; remove it to get fcrit's")
            return
    allow_update(path)
    with created(path) as out:
        out.text(introduction + _HOW_TO_CHECK)


def _remove_outdated(folder: Path, files: set[str]) -> None:
    """Remove those of these files that lie inside the folder and are ours, and say so."""
    paths = [folder / file for file in sorted(files) if (folder / file).resolve().is_relative_to(folder.resolve())]
    outdated = [path for path in paths if kind_of(path)]
    for path in outdated:
        path.unlink()
    if outdated:
        warn(f"{folder}: removed {count(len(outdated), 'file')} that the manifest no longer lists")


def _files_of(entries: Iterable[Entry]) -> set[str]:
    """Return every file that these entries may have."""
    files = set()
    for entry in entries:
        answer_file = answer_file_of(entry)
        beside = [
            answer_file.replace(".answer.json", ".map.json"),
            answer_file.replace(".dimacs.answer.json", ".pbp.gz"),
        ]
        files |= {entry["file"], *entry.get("files", {}).values(), answer_file, *beside}
    return files


def answer_file_of(entry: Entry) -> str:
    """Return where an entry's answer is. The first two versions of the suite have it beside the instance."""
    return entry.get("answer_file", f"{entry['file']}.answer.json")


def sha256(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_manifest(folder: Path) -> dict[str, Any]:
    """Return a folder's manifest, or one without instances if it has none."""
    if not (folder / MANIFEST).exists():
        return {"instances": []}
    with document("manifest", folder / MANIFEST) as content:
        for entry in content["instances"]:
            text_keys = ["name", "file", *{"tier", "answer_file"}.intersection(entry)]
            entry.update({key: str(entry[key]) for key in text_keys})
            if "files" in entry:
                entry["files"] = {str(own): str(file) for own, file in dict(entry["files"]).items()}
        return content


def solu_line(entry: dict[str, Any]) -> str:
    """Return an instance's line for the .solu file, in which MIPLIB lists optima."""
    if entry["answer"] == "no":
        return f"=inf=  {entry['name']}\n"
    is_optimal = entry["optimum"] is not None or "proved_optimum" in entry
    return f"{'=opt= ' if is_optimal else '=best='} {entry['name']} {entry['upper_bound']}\n"


# Eliminating a vertex takes about the square of its degree.
_MAX_WORK = 20_000_000


def measures(made: Generated, with_treewidth: bool = True) -> dict[str, Any]:
    """Return the sizes, the range of the degrees and of the thresholds, and a bound on the treewidth."""
    instance = made.instance
    degrees = instance.graph.degrees
    if not with_treewidth:
        width = None
    elif made.reduction and made.reduction.name == "clique":
        width = made.reduction.unshuffled.tree_decomposition().width
    else:
        width = treewidth_bound(instance.graph)
    return {
        "vertices": instance.n,
        "edges": instance.m,
        "budget": instance.budget,
        "process": instance.process,
        "degrees": [int(degrees.min(initial=instance.n)), int(degrees.max(initial=0))],
        "thresholds": [int(min(instance.thresholds, default=0)), int(instance.thresholds.max(initial=0))],
        "treewidth_bound": width,
        "digest": instance.digest,
    }


def treewidth_bound(graph: Graph) -> int:
    """Eliminate vertices of least degree. If that takes too long, all that are left go into one bag."""
    left = graph.n
    width = work = 0
    # Released manifests are checked against this, so the order among equals must stay.
    for _, degree in greedy_elimination(list(map(set, graph.neighbours())), latest_first=True):
        left -= 1
        width = max(width, degree)
        work += degree * degree
        if work >= _MAX_WORK or left <= width + 1:
            break
    return max(width, left - 1)
