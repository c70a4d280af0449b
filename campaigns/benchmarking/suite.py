"""The standard benchmark set on disk: instances, answers, maps, a manifest and a .solu file."""

import json
from collections.abc import Callable, Collection
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from fcrit import __version__, formats, generators
from fcrit.campaigns.benchmarking.recipes import RECIPES, SUITE_VERSION, TIERS, Recipe
from fcrit.errors import InputError, shown
from fcrit.formats.files.output import created, explained, together
from fcrit.formats.files.source import FilePath, extension_of
from fcrit.formats.records.documents import document, write_document

_MANIFEST = "manifest.json"
# These have no short certificate for an answer file. Each rests on a checked proof, which takes minutes to find again.
_PROVED_OPTIMA = {"random-regular16-64": 37, "random-regular6-100": 65, "random-gnp-150": 79}


def write_suite(
    folder: FilePath,
    tiers: Collection[str] = (),
    *,
    version: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[dict[str, Any]]:
    """Write the standard benchmark instances, with their answers, maps and a manifest.

    Parameters
    ----------
    folder : path
        Where to write. Instances that are there already stay listed.
    tiers : collection of str, optional
        Some of "easy", "medium" and "hard". The default is all.
    version : int, optional
        The version of the suite. The default is the newest.
    progress : callable, optional
        Called with the number of instances done and their total.

    Returns
    -------
    list of dict
        The manifest's entries.

    Raises
    ------
    InputError
        If a tier or the version is unknown, or the folder cannot be written.
    """
    folder = Path(folder)
    version = SUITE_VERSION if version is None else version
    tiers = _checked(tiers)
    if version not in RECIPES:
        raise InputError(f"there is no version {shown(version)} of the suite; choose from 1 to {SUITE_VERSION}")
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    earlier_version, earlier = _manifest(folder)
    entries = {entry["name"]: entry for entry in earlier if (folder / entry["file"]).exists()}
    # Those of another version are written again, since their tiers and best sets may differ.
    stale = entries.keys() if earlier_version != version else ()
    recipes = [recipe for recipe in RECIPES[version] if recipe.tier in tiers or recipe.name in stale]
    with together():
        for done, recipe in enumerate(recipes, 1):
            entries[recipe.name] = _write_instance(recipe, folder, version)
            if progress:
                progress(done, len(recipes))
        listed = [entries[recipe.name] for recipe in RECIPES[version] if recipe.name in entries]
        content = {"suite_version": version, "version": __version__, "instances": listed}
        write_document("manifest", content, folder / _MANIFEST)
        with created(folder / "suite.solu") as out:
            out.lines(map(_solu_line, listed))
    return listed


def instance_files(folder: Path, tiers: Collection[str]) -> list[Path]:
    """List every .dimacs and .graphml file below `folder`, or those that its manifest has in the given tiers."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; `fcrit suite DIR` writes one")
    if tiers:
        _, entries = _manifest(folder)
        files = [folder / entry["file"] for entry in entries if entry["tier"] in _checked(tiers)]
    else:
        files = sorted(path for path in folder.rglob("*") if extension_of(path) in (".dimacs", ".graphml"))
    if not files:
        wanted = "no manifest that lists instances of that tier" if tiers else "no .dimacs or .graphml instance"
        raise InputError(f"{folder}: it holds {wanted}; `fcrit suite DIR` writes some")
    return files


def _checked(tiers: Collection[str]) -> Collection[str]:
    """Refuse an unknown tier, and return the tiers. None at all means all."""
    tiers = [tiers] if isinstance(tiers, str) else tiers
    for tier in tiers:
        if tier not in TIERS:
            raise InputError(f"unknown tier {shown(tier)}; choose from {', '.join(TIERS)}")
    return tiers or TIERS


def _manifest(folder: Path) -> tuple[int | None, list[dict[str, Any]]]:
    """Return the version and the entries of the suite in a folder, if it has one."""
    if not (folder / _MANIFEST).exists():
        return None, []
    with document("manifest", folder / _MANIFEST) as content:
        version = content["suite_version"]
        text_keys = ("name", "file", "tier")
        entries = [entry | {key: str(entry[key]) for key in text_keys} for entry in content["instances"]]
    return version, entries


def _with_best_set(made: generators.Generated, name: str) -> generators.Generated:
    """Put the best known set into an instance's answer, if the package stores one."""
    stored = json.loads(resources.files(__package__).joinpath("best_sets.json").read_text())
    if name not in stored:
        return made
    # A set is stored as bits in hexadecimal, over the source's vertices where there is a source.
    graph = made.reduction.source if made.reduction else made.instance
    packed = np.frombuffer(bytes.fromhex(stored[name]), np.uint8)
    chosen = graph.named(np.unpackbits(packed, count=graph.n) == 1)
    solution = made.reduction.lift(chosen) if made.reduction else chosen
    optimum = len(solution) if len(solution) == made.answer.lower_bound else None
    answer = replace(made.answer, solution=solution, optimum=optimum)
    generators.check_answer(made.instance, answer)
    return replace(made, answer=answer)


def _write_instance(recipe: Recipe, folder: Path, version: int) -> dict[str, Any]:
    """Write an instance with its answer and map, and return its entry for the manifest."""
    made = generators.generate(recipe.family, recipe.size, recipe.seed, **recipe.options)
    if version > 1:
        made = _with_best_set(made, recipe.name)
    instance = made.instance
    answer = made.answer
    file = f"{recipe.name}.dimacs"
    formats.write(instance, folder / file)
    formats.write_answer(answer, folder / f"{file}.answer.json")
    if made.reduction:
        formats.write_map(made.reduction, folder / f"{file}.map.json")
    entry = {"name": recipe.name, "tier": recipe.tier, "family": recipe.family, "file": file}
    sizes = {"vertices": instance.n, "edges": instance.m, "budget": instance.budget}
    known = {key: getattr(answer, key) for key in ("digest", "optimum", "answer", "lower_bound", "command")}
    known["upper_bound"] = None if answer.solution is None else len(answer.solution)
    if version > 1 and recipe.name in _PROVED_OPTIMA:
        optimum = _PROVED_OPTIMA[recipe.name]
        known["proved_optimum"] = optimum
        known["proof_command"] = f"fcrit solve {file} -k {optimum - 1} --solver local-search --proof {recipe.name}.pbp"
    return entry | sizes | known


def _solu_line(entry: dict[str, Any]) -> str:
    """Return an instance's line for the .solu file, in which MIPLIB lists optima."""
    if entry["answer"] == "no":
        return f"=inf=  {entry['name']}\n"
    is_optimal = entry["optimum"] is not None or "proved_optimum" in entry
    return f"{'=opt= ' if is_optimal else '=best='} {entry['name']} {entry['upper_bound']}\n"
