"""The checks have teeth: each deliberate fault must be caught on some small graph."""

import networkx as nx
import numpy as np
import pytest

from fcrit import Graph, Instance, reductions
from fcrit.campaigns.validation.checks import Checker
from fcrit.campaigns.validation.subjects import Case, subject_named
from fcrit.reductions import from_vertex_cover, routes
from fcrit.reductions.planar import embedding
from fcrit.testing import Counterexample, check_reduction, clique_question, cover_question, critical_set_question

ROUTES = {name: subject_named(name, None, "reversible", None) for name in ("vertex-cover", "clique", "uniform")}
GRAPHS = [Graph.of(graph) for graph in nx.graph_atlas_g()[:8]]
BUILT_IN = {
    "vertex-cover": (reductions.vertex_cover, cover_question),
    "clique": (reductions.clique, clique_question),
    "uniform": (reductions.uniform, lambda source, k: critical_set_question(source)),
}


class Altered:
    """A reduction with another budget, or other thresholds for one role. It promises no size."""

    def __init__(self, reduction, budget=0, role="", threshold=0):
        shifts = [threshold * (letter[0] == role) for letter in reduction.roles()]
        thresholds = reduction.thresholds + np.array(shifts, dtype=int)
        self.instance = Instance(reduction.instance.graph, thresholds, max(reduction.budget + budget, 0))
        self.lift, self.extract = reduction.lift, reduction.extract


def check_all(name, **fault):
    reduce, question = BUILT_IN[name]
    for graph in GRAPHS:
        for source, k, *_ in ROUTES[name].cases(graph):
            if k is not None:
                check_reduction(Altered(reduce(source, k), **fault), question(source, k))


@pytest.mark.parametrize("name", BUILT_IN)
def test_without_a_fault_nothing_is_caught(name):
    check_all(name)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        *((name, {"budget": -1}) for name in BUILT_IN),
        ("vertex-cover", {"budget": 1}),
        ("uniform", {"budget": 1}),
        *(("vertex-cover", {"role": role, "threshold": by}) for role, by in [("P", 1), ("F", 1), ("F", -1), ("Q", -1)]),
        *(("clique", {"role": role, "threshold": 1}) for role in "uyab"),
        ("clique", {"role": "U", "threshold": -1}),
        ("clique", {"role": "Y", "threshold": -1}),
        ("uniform", {"role": "V", "threshold": -1}),
        ("uniform", {"role": "V", "threshold": 1}),
    ],
    ids=str,
)
def test_an_off_by_one_is_caught(name, fault):
    with pytest.raises(Counterexample):
        check_all(name, **fault)


def test_a_clique_budget_one_too_high_is_caught_by_the_formula(monkeypatch):
    monkeypatch.setattr(
        routes, "CliqueReduction", lambda graph, k: _with_budget(reductions.CliqueReduction(graph, k), 1)
    )
    with pytest.raises(Counterexample, match="formulas"):
        ROUTES["clique"].check(Checker(), Case(GRAPHS[3], 2))


def test_adjacency_order_in_place_of_the_embedding_is_caught(monkeypatch):
    almost_k5 = Graph(5, [(u, v) for u in range(5) for v in range(u) if (u, v) != (4, 3)])
    ROUTES["vertex-cover"].check(Checker(), Case(almost_k5, None))
    monkeypatch.setattr(from_vertex_cover, "best_rotation", embedding.adjacency_rotation)
    with pytest.raises(Counterexample, match="not planar"):
        ROUTES["vertex-cover"].check(Checker(), Case(almost_k5, None))


def test_a_wrong_extraction_is_caught():
    reduction = Altered(reductions.vertex_cover(GRAPHS[3], 1))
    reduction.extract = lambda solution: []
    with pytest.raises(Counterexample, match="does not solve the source"):
        check_reduction(reduction, cover_question(GRAPHS[3], 1))


def _with_budget(reduction, more):
    reduction.budget += more
    return reduction
