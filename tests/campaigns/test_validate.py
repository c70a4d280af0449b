import json
import subprocess

import pytest
from support import program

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
