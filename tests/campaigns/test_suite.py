import hashlib
import json
from pathlib import Path

import pytest

from fcrit import InputError, campaigns, formats, generators, solvers
from fcrit.campaigns.benchmarking.recipes import RECIPES, SUITE_VERSION

PINNED = {1: "e5374099c20c"}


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
                assert mark == "=best=" and entry["lower_bound"] <= result.size <= int(best)


def test_the_whole_suite_is_pinned_and_tiers_add_up():
    campaigns.write_suite("set", ["hard"])
    entries = campaigns.write_suite("set", ["easy", "medium"])
    assert [entry["name"] for entry in entries] == [recipe.name for recipe in RECIPES]
    facts = [[entry[key] for key in ("name", "tier", "digest", "budget", "optimum", "answer")] for entry in entries]
    assert hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:12] == PINNED[SUITE_VERSION]


def test_an_unknown_tier_writes_nothing():
    with pytest.raises(InputError, match="choose from easy, medium, hard"):
        campaigns.write_suite("set", ["harder"])
    assert not Path("set").exists()
