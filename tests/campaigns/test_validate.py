import json
import multiprocessing
import shutil
import subprocess
import sys

import pytest
from support import ROOT, file, program

from fcrit import campaigns, formats, reductions
from fcrit.campaigns.validation import exhaustive
from fcrit.reductions import VertexCoverReduction


@pytest.mark.parametrize(("name", "size", "graphs"), [("vertex-cover", 5, 53), ("clique", 4, 19), ("uniform", 3, 8)])
def test_the_reductions_hold_on_the_atlas(name, size, graphs, fcrit):
    outcome = json.loads(fcrit("validate", name, "--max-vertices", size, "--json").stdout)
    assert (outcome["graphs"], outcome["counterexamples"], outcome["undecided"]) == (graphs, 0, 0)
    assert outcome["checked"] > 2 * graphs


@pytest.mark.parametrize("name", ["loops", "max-degree", "planarize", "independent-set", "clique-via-cover", "sat"])
def test_the_chains_hold_on_the_atlas(name):
    outcome = campaigns.validate(name, 5, jobs=1)
    assert (outcome.graphs, outcome.counterexamples, outcome.undecided) == (53, [], 0) and outcome.checked >= 106


def test_graphs_from_geng(fcrit):
    trees = subprocess.check_output([program("nauty-geng"), "-q", "-c", "8", "7:7"])
    assert "69 cases checked on 23 graphs" in fcrit("validate", "vertex-cover", "--graphs", "-", stdin=trees).stdout


def test_beyond_the_atlas_it_asks_for_graphs(fcrit):
    assert "--graphs" in fcrit("validate", "clique", "--max-vertices", 8, code=2).stderr


def test_an_undecided_case_is_no_pass():
    outcome = campaigns.validate("clique", 2, time_limit=0, jobs=1)
    assert outcome.undecided >= 4 and outcome.checked + outcome.undecided == 8


def test_a_counterexample_is_saved(monkeypatch, fcrit):
    monkeypatch.setattr(exhaustive, "unordered", lambda work, tasks, *_: map(work, tasks))
    monkeypatch.setattr(reductions, "vertex_cover", lambda graph, k, **_: VertexCoverReduction(graph, k and k + 1))
    outcome = json.loads(fcrit("validate", "vertex-cover", "--max-vertices", 2, "--json", code=1).stdout)
    (saved,) = outcome["saved"]
    assert saved["file"].endswith("-k1.gr") and formats.read_graph(saved["file"]).m == outcome["counterexamples"] == 1


@pytest.mark.parametrize("words", [("--time-limit", 0), ("--graphs", "-")])
def test_a_check_of_nothing_is_no_pass(fcrit, words):
    assert "no pass" in fcrit("validate", "clique", "--max-vertices", 2, *words, code=3, stdin="").stderr


def test_the_example_of_a_users_reduction(fcrit):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    result = fcrit("validate", "own_reduction:reduce", "--source", "vertex-cover", "--max-vertices", 4)
    assert "33 cases checked on 19 graphs, 0 counter-examples" in result.stdout
    subprocess.run([sys.executable, "-m", "pytest", "-q", "test_own_reduction.py"], check=True, capture_output=True)


@pytest.mark.parametrize(
    ("source", "body", "fault", "shown"),
    [
        ("vertex-cover", "reductions.vertex_cover(source, k + 1)", "a NO instance", "Graph(2, [(0, 1)]); k = 0"),
        ("clique", "1 / 0", "ZeroDivisionError: division by zero (mine.py, line 3)", "Graph(0, []); k = 1"),
        ("instance", "source", "result is of type Instance, without", "Instance(Graph(0, []), [], budget=0); k = 0"),
    ],
)
def test_a_users_counterexample_is_ready_to_paste(fcrit, source, body, fault, shown):
    file(f"from fcrit import reductions\ndef f(source, k=None):\n    return {body}\n", "mine.py")
    result = fcrit("validate", "mine.py:f", "--source", source, "--max-vertices", 2, "--jobs", 1, code=1)
    assert fault in result.stdout and f"  source = {shown}\n" in result.stdout


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["mine:f"], "--source"),
        (["mine:g", "--source", "clique"], "no function 'g'"),
        (["nowhere:f", "--source", "clique"], "No module named 'nowhere'"),
        (["broken:f", "--source", "clique"], "SyntaxError"),
        (["clique", "--source", "clique"], "leave it out"),
    ],
)
def test_a_reduction_that_cannot_be_had(fcrit, words, fault):
    file("def f(): pass", "mine.py"), file("def (", "broken.py")
    assert fault in fcrit("validate", *words, "--max-vertices", 2, code=2).stderr


def test_a_script_needs_no_guard():
    script = file("from fcrit import campaigns\nprint(campaigns.validate('clique', 1).graphs)\n", "script.py")
    assert subprocess.check_output([sys.executable, script], text=True) == "2\n"


def test_validate_runs_inside_a_pool_of_the_callers():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(campaigns.validate, ("clique", 1)).graphs == 2
