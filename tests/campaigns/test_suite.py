import hashlib
import json
import shutil
from collections import Counter
from pathlib import Path
from unittest.mock import patch

import oracle
import pytest
from filelock import FileLock
from support import ROOT

from fcrit import InputError, campaigns, formats, generators, solvers
from fcrit.campaigns.collecting.recipes import RECIPES, TIERS

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.fixture(scope="module")
def suite(tmp_path_factory, worker_id):
    """The tiers are written one after the other, and must add up. All workers share them."""
    own = tmp_path_factory.getbasetemp()
    folder = (own if worker_id == "master" else own.parent) / "whole-suite"
    # The bounds on the treewidth take most of the time, and are tested on small collections.
    without_widths = patch("fcrit.campaigns.collecting.folder.treewidth_bound", lambda graph: graph.n)
    with FileLock(folder.with_suffix(".lock")), without_widths:
        if not folder.exists():
            campaigns.write_suite(folder, ["hard"])
            campaigns.write_suite(folder, ["easy", "medium"])
    return folder


def entries_of(folder):
    return json.loads(Path(folder, "manifest.json").read_text())["instances"]


def solu_lines(folder):
    """Return each instance's mark, with its size if it has one."""
    lines = map(str.split, Path(folder, "suite.solu").read_text().splitlines())
    return {name: (mark, *map(int, size)) for mark, name, *size in lines}


def short_hash(data):
    return hashlib.sha256(data).hexdigest()[:12]


def test_the_instances_and_answers_are_pinned(suite):
    keys = "name", "tier", "digest", "budget", "optimum", "answer"
    facts = [[entry[key] for key in keys] for entry in entries_of(suite)]
    assert short_hash(json.dumps(facts).encode()) == "a5d4bbfb0a88"


def test_the_instances_of_version_2_keep_their_names_and_bytes(suite):
    earlier = json.loads((FIXTURES / "v2" / "suite-hashes.json").read_text())
    now = {entry["name"]: short_hash((suite / entry["file"]).read_bytes()) for entry in entries_of(suite)}
    assert earlier.items() <= now.items()


@pytest.mark.parametrize("tier", TIERS)
def test_each_tier_has_as_many_yes_as_no(suite, tier):
    with_budget = [entry for entry in entries_of(suite) if entry["tier"] == tier and entry["budget"] is not None]
    half = len(with_budget) / 2
    assert Counter(entry["answer"] for entry in with_budget) == {"yes": half, "no": half}


@pytest.mark.parametrize("tier", TIERS)
def test_each_tier_has_both_processes(suite, tier):
    processes = {entry["process"] for entry in entries_of(suite) if entry["tier"] == tier}
    assert processes == {"reversible", "irreversible"}


def test_each_best_set_is_critical_and_has_the_listed_size(suite):
    lines = solu_lines(suite)
    with_best_sets = [entry for entry in entries_of(suite) if lines[entry["name"]][0] == "=best="]
    assert len(with_best_sets) > 10
    for entry in with_best_sets:
        solution = formats.read_answer(suite / entry["answer_file"]).solution
        assert oracle.is_critical(formats.read(suite / entry["file"]), solution)
        assert lines[entry["name"]] == ("=best=", len(solution))


def test_each_optimum_that_rests_on_a_long_proof_has_a_set_of_that_size(suite):
    proved = [entry for entry in entries_of(suite) if "proof_command" in entry]
    assert [entry["proved_optimum"] - entry["upper_bound"] for entry in proved] == [0, 0, 0]


def test_the_easy_tier_is_solved_as_its_files_say(suite):
    lines = solu_lines(suite)
    easy = [entry for entry in entries_of(suite) if entry["tier"] == "easy"]
    assert len(easy) > 10
    for entry in easy:
        _, *size = lines[entry["name"]]
        assert [solvers.solve(formats.read(suite / entry["file"])).size] == (size or [None])


@pytest.fixture
def small_recipes(monkeypatch):
    small = [recipe for recipe in RECIPES if recipe.tier == "easy" and recipe.size <= 60 and recipe.family != "clique"]
    monkeypatch.setattr("fcrit.campaigns.collecting.suite.RECIPES", small)
    return small


def test_verify_accepts_a_suite_in_another_format(fcrit, small_recipes):
    fcrit("suite", "set", "--tier", "easy", "--to", "opb")
    answers = json.loads(fcrit("verify", "set", "--json").stdout)["answers"]
    assert answers == len(list(Path("set/instances").glob("*.opb"))) == len(small_recipes)


def test_a_folder_of_version_1_is_brought_up_to_date(small_recipes):
    shutil.copytree(FIXTURES / "v1", "set")
    formats.write(generators.generate("tight", 50, 1), "set/tight-50.dimacs")
    assert len(campaigns.write_suite("set", ["easy"])) == len(small_recipes)
    assert not Path("set/tight-50.dimacs").exists()
    assert Path("set/named.dimacs").exists()


def test_an_unknown_tier_writes_nothing():
    with pytest.raises(InputError, match="easy, medium, hard"):
        campaigns.write_suite("set", ["harder"])
    assert not Path("set").exists()


@pytest.fixture
def one_recipe(monkeypatch):
    monkeypatch.setattr("fcrit.campaigns.collecting.suite.RECIPES", RECIPES[:1])


@pytest.mark.usefixtures("one_recipe")
def test_a_readme_of_the_users_stays(fcrit):
    Path("README.md").write_text("# Mine\n")
    assert "left it as it is" in fcrit("suite", ".").stderr
    assert Path("README.md").read_text() == "# Mine\n"


@pytest.mark.usefixtures("one_recipe")
def test_verify_notices_a_false_line_in_the_list_of_optima(fcrit):
    fcrit("suite", "set")
    Path("set/suite.solu").write_text("=opt= tight-50 1\n")
    assert "suite.solu does not say" in fcrit("verify", "set", code=1).output
