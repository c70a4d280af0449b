import hashlib
import json
from functools import cache
from pathlib import Path

import oracle
import pytest

from fcrit import InputError, campaigns, formats, generators, solvers
from fcrit.campaigns.benchmarking.recipes import RECIPES, SUITE_VERSION

PINNED = {1: "e5374099c20c", 2: "82650187850c"}


def test_the_easy_tier_is_solved_as_its_files_say(fcrit):
    fcrit("suite", "set", "--tier", "easy")
    entries = json.loads(Path("set/manifest.json").read_text())["instances"]
    solu = {
        name: (mark, *value) for mark, name, *value in map(str.split, Path("set/suite.solu").read_text().splitlines())
    }
    assert len(entries) == len(solu) == len(list(Path("set").glob("*.dimacs"))) > 10
    for entry in entries:
        instance = formats.read(f"set/{entry['file']}")
        assert (instance.n, instance.m, instance.digest) == (entry["vertices"], entry["edges"], entry["digest"])
        generators.check_answer(instance, formats.read_answer(f"set/{entry['file']}.answer.json"))
        match solu[entry["name"]], solvers.solve(instance):
            case ("=inf=",), result:
                assert result.status == "infeasible"
            case ("=opt=", optimum), result:
                assert result.size == int(optimum)
            case (mark, best), result:
                assert mark == "=best=" and entry["lower_bound"] <= result.size == int(best)


def test_each_version_is_pinned_and_version_2_keeps_the_instances_of_version_1(fcrit, monkeypatch):
    # Both versions make many of the same calls.
    monkeypatch.setattr(generators, "generate", cache(generators.generate))
    for version, folder, flags in (1, "old", ["--suite-version", 1]), (2, "new", []):
        # Tiers that are written one after the other add up.
        fcrit("suite", folder, "--tier", "hard", *flags)
        entries = campaigns.write_suite(folder, ["easy", "medium"], version=version)
        assert [entry["name"] for entry in entries] == [recipe.name for recipe in RECIPES[version]]
        facts = [[entry[key] for key in ("name", "tier", "digest", "budget", "optimum", "answer")] for entry in entries]
        assert hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:12] == PINNED[version]

    everything = b"".join(path.name.encode() + path.read_bytes() for path in sorted(Path("old").iterdir()))
    assert hashlib.sha256(everything).hexdigest()[:12] == "817ab9c51128"
    assert json.loads(Path("new/manifest.json").read_text())["suite_version"] == SUITE_VERSION
    for recipe in RECIPES[1]:
        assert Path(f"new/{recipe.name}.dimacs").read_bytes() == Path(f"old/{recipe.name}.dimacs").read_bytes()

    old_sizes = {name: int(size) for name, size in best_lines("old")}
    assert len(best_lines("new")) > 10
    for name, size in best_lines("new"):
        solution = formats.read_answer(f"new/{name}.dimacs.answer.json").solution
        assert oracle.is_critical(formats.read(f"new/{name}.dimacs"), solution)
        assert len(solution) == int(size) <= old_sizes[name]
    assert "=opt=  random-regular16-64 37" in Path("new/suite.solu").read_text()
    proved = [
        entry for entry in json.loads(Path("new/manifest.json").read_text())["instances"] if "proof_command" in entry
    ]
    assert [entry["proved_optimum"] - entry["upper_bound"] for entry in proved] == [0, 0, 0]


def best_lines(folder):
    lines = map(str.split, Path(folder, "suite.solu").read_text().splitlines())
    return [words for mark, *words in lines if mark == "=best="]


def test_a_folder_of_another_version_is_brought_up_to_date():
    earlier = campaigns.write_suite("set", ["easy"], version=1)
    entries = campaigns.write_suite("set", ["hard"])
    tiers = {recipe.name: recipe.tier for recipe in RECIPES[SUITE_VERSION]}
    assert {entry["name"] for entry in earlier} < {entry["name"] for entry in entries}
    assert all(entry["tier"] == tiers[entry["name"]] for entry in entries)


def test_an_unknown_tier_or_version_writes_nothing():
    with pytest.raises(InputError, match="no version 3 of the suite"):
        campaigns.write_suite("set", version=3)
    with pytest.raises(InputError, match="choose from easy, medium, hard"):
        campaigns.write_suite("set", ["harder"])
    assert not Path("set").exists()
