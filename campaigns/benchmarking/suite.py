"""The standard benchmark set on disk: instances, answers, maps, a manifest and a .solu file."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from fcrit import __version__, formats, generators
from fcrit.campaigns.benchmarking.recipes import RECIPES, SUITE_VERSION, TIERS, Recipe
from fcrit.errors import InputError, shown
from fcrit.formats.files.output import created, explained, together
from fcrit.formats.files.source import FilePath, extension_of
from fcrit.formats.records.documents import document, write_document

_MANIFEST = "manifest.json"


def write_suite(
    folder: FilePath, tiers: Collection[str] = (), *, progress: Callable[[int, int], None] | None = None
) -> list[dict[str, Any]]:
    """Write the given tiers, or all, and return the manifest's entries. Tiers already in the folder stay listed."""
    folder, recipes = Path(folder), [recipe for recipe in RECIPES if recipe.tier in _checked(tiers)]
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    entries = {entry["name"]: entry for entry in _manifest(folder) if (folder / entry["file"]).exists()}
    with together():
        for done, recipe in enumerate(recipes, 1):
            entries[recipe.name] = _write_instance(recipe, folder)
            if progress:
                progress(done, len(recipes))
        listed = [entries[recipe.name] for recipe in RECIPES if recipe.name in entries]
        content = {"suite_version": SUITE_VERSION, "version": __version__, "instances": listed}
        write_document("manifest", content, folder / _MANIFEST)
        with created(folder / "suite.solu") as out:
            out.lines(map(_solu_line, listed))
    return listed


def instance_files(folder: Path, tiers: Collection[str]) -> list[Path]:
    """Every .dimacs and .graphml file below `folder`, or those that its manifest lists in the given tiers."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder; `fcrit suite DIR` writes one")
    if tiers:
        files = [folder / entry["file"] for entry in _manifest(folder) if entry["tier"] in _checked(tiers)]
    else:
        files = sorted(path for path in folder.rglob("*") if extension_of(path) in (".dimacs", ".graphml"))
    if not files:
        wanted = "no manifest that lists instances of that tier" if tiers else "no .dimacs or .graphml instance"
        raise InputError(f"{folder}: it holds {wanted}; `fcrit suite DIR` writes some")
    return files


def _checked(tiers: Collection[str]) -> Collection[str]:
    tiers = [tiers] if isinstance(tiers, str) else tiers
    for tier in set(tiers) - set(TIERS):
        raise InputError(f"unknown tier {shown(tier)}; choose from {', '.join(TIERS)}")
    return tiers or TIERS


def _manifest(folder: Path) -> list[dict[str, Any]]:
    if not (folder / _MANIFEST).exists():
        return []
    with document("manifest", folder / _MANIFEST) as content:
        return [entry | {key: str(entry[key]) for key in ("name", "file", "tier")} for entry in content["instances"]]


def _write_instance(recipe: Recipe, folder: Path) -> dict[str, Any]:
    made = generators.generate(recipe.family, recipe.size, recipe.seed, **recipe.options)
    instance, answer, file = made.instance, made.answer, f"{recipe.name}.dimacs"
    formats.write(instance, folder / file)
    formats.write_answer(answer, folder / f"{file}.answer.json")
    if made.reduction:
        formats.write_map(made.reduction, folder / f"{file}.map.json")
    entry = {"name": recipe.name, "tier": recipe.tier, "family": recipe.family, "file": file}
    sizes = {"vertices": instance.n, "edges": instance.m, "budget": instance.budget}
    known = {key: getattr(answer, key) for key in ("digest", "optimum", "answer", "lower_bound", "command")}
    return entry | sizes | known | {"upper_bound": None if answer.solution is None else len(answer.solution)}


def _solu_line(entry: dict[str, Any]) -> str:
    if entry["answer"] == "no":
        return f"=inf=  {entry['name']}\n"
    return f"{'=best=' if entry['optimum'] is None else '=opt= '} {entry['name']} {entry['upper_bound']}\n"
