"""The methods for large models, and the schedule that they get."""

import math
import random
import weakref
from fractions import Fraction
from itertools import count, islice, pairwise

import networkx as nx
import numpy as np
import oracle
import pytest
from scipy import sparse
from scipy.optimize import linprog
from small_models import random_models

from fcrit import Graph, Instance, generators
from fcrit.encoding.model import LinearModel, adjacency, linear_model
from fcrit.solvers import reference, solve
from fcrit.solvers.auto import pipeline, race, tuning
from fcrit.solvers.auto.portfolio import Portfolio
from fcrit.solvers.auto.width import looks_too_wide
from fcrit.solvers.engines import annealer, blocks, large_search, mip, near_bipartite
from fcrit.solvers.engines.greedy import greedy
from fcrit.solvers.engines.pdlp import Relaxation
from fcrit.solvers.engines.relaxation import bound_from
from fcrit.solvers.paper.elimination import best_plan
from fcrit.solvers.presolve import rounds
from fcrit.solvers.search import IMPOSSIBLE, Search


def cover_model(graph):
    ends = Graph.of(graph).edges.ravel()
    matrix = sparse.csr_array((np.ones_like(ends), (np.arange(len(ends)) // 2, ends)))
    return LinearModel(matrix, np.ones(len(ends) // 2, dtype=int), np.ones(matrix.shape[1], dtype=int))


def settled(model):
    relaxation = Relaxation(model)
    bounds = []
    while not relaxation.is_settled:
        bounds.append(relaxation.improve())
    return relaxation, max(bounds)


@pytest.fixture(scope="module")
def network():
    return Instance(nx.barabasi_albert_graph(2500, 3, 1), "majority")


def test_a_bound_is_that_of_exact_fractions():
    draw = random.Random(0)
    for model in random_models():
        prices = [Fraction(draw.randint(-3, 20), 8) for _ in model.need]
        weights = np.maximum(prices, 0)
        exact = weights @ model.need + np.minimum(model.cost - weights @ model.matrix.toarray(), 0).sum()
        assert bound_from(model, np.array(prices, dtype=float)) == math.ceil(exact)


@pytest.mark.parametrize("price", [1 - 1e-12, 1, 1 + 1e-12, 1e15, 1e300])
def test_no_price_proves_more_than_is_true(price):
    assert bound_from(cover_model(nx.path_graph(2)), np.array([price])) <= 1


@pytest.mark.parametrize(("rule", "process"), [("majority", "reversible"), (2, "reversible"), (2, "irreversible")])
def test_pdlp_reaches_the_bound_of_the_simplex_method(rule, process):
    model = linear_model(Instance(nx.barabasi_albert_graph(200, 3, 1), rule, process=process))
    value = linprog(model.cost, -model.matrix, -model.need, bounds=(0, 1)).fun
    assert settled(model)[1] == math.ceil(value - 1e-6)


def test_annealing_finds_the_optimum_of_nearly_every_small_model():
    missed = 0
    for model in random_models():
        solutions = oracle.model_solutions(model)
        search = Search(model.cost)
        start, _ = settled(model)
        runs = annealer.Annealer(model, search)
        for _ in range(3):
            list(runs.run(start, 200))
        assert search.best is None or tuple(search.best) in solutions
        missed += search.size != min((model.cost @ x for x in solutions), default=IMPOSSIBLE)
    assert missed <= 2


def test_annealing_comes_close_to_the_bound_on_a_network(network):
    model = linear_model(network)
    start, bound = settled(model)
    list(annealer.Annealer(model, search := Search(model.cost)).run(start, 500))
    assert network.is_critical(network.named(search.best))
    assert search.size <= 1.04 * bound < greedy(model, 0).sum()


def test_a_run_that_is_stopped_early_has_left_a_set(network):
    model = linear_model(network)
    steps = annealer.Annealer(model, search := Search(model.cost)).run(settled(model)[0], 200)
    list(islice(steps, 120))
    assert search.size < greedy(model, 0).sum()


def test_the_clock_sets_the_pace_of_a_run_with_a_deadline(monkeypatch):
    monkeypatch.setattr(annealer.time, "monotonic", count().__next__)
    pace = list(annealer._paced(5, deadline=100))
    assert [progress for progress, _ in pace] == [step / 100 for step in range(1, 100)]


@pytest.mark.parametrize("seconds", [3, 10, 30])
def test_the_last_run_ends_shortly_before_the_time_limit(monkeypatch, network, seconds):
    # Each reading of this clock takes a millisecond.
    clock = count()
    monkeypatch.setattr(annealer.time, "monotonic", lambda: next(clock) / 1000)
    monkeypatch.setattr(large_search, "_WALK_UP_TO", 0)
    monkeypatch.setattr(annealer, "_FIRST_PREVIEW", 2)
    ends = []
    monkeypatch.setattr(annealer.Annealer, "_finish", lambda *_: ends.append(next(clock) / 1000))
    monkeypatch.setattr(annealer.Annealer, "_sweep", lambda *_: None)
    model = linear_model(network)
    turns = large_search.LargeSearch(model, Search(model.cost, deadline=seconds))
    while next(clock) / 1000 < seconds:
        turns.advance()
    began, ended = max(pairwise(ends), key=lambda run: run[1] - run[0])
    assert began < seconds / 2
    assert 0.8 * seconds < ended < seconds


def test_a_seed_gives_the_same_large_search(network):
    model = linear_model(network)
    searches = [Search(model.cost, seed=seed) for seed in (1, 1, 2)]
    for search in searches:
        large_search.LargeSearch(model, search).advance()
    assert [np.array_equal(searches[0].best, search.best) for search in searches[1:]] == [True, False]


def test_blocks_prove_more_than_the_relaxation_on_clusters(monkeypatch):
    random.seed(0)
    monkeypatch.setattr(blocks, "PASSES", blocks.PASSES[:1])
    model = cover_model(nx.ring_of_cliques(12, 5))
    blocks.run(model, search := Search(model.cost))
    assert settled(model)[1] == 30
    assert 42 <= search.lower <= 48


@pytest.mark.parametrize("seed", range(4))
def test_blocks_never_pass_the_optimum_of_a_network(monkeypatch, seed):
    random.seed(seed)
    monkeypatch.setattr(blocks, "PASSES", [(4, 1), (12, 1)])
    instance = Instance(nx.powerlaw_cluster_graph(14, 2, 0.9, seed), [2, "majority"][seed % 2])
    blocks.run(model := linear_model(instance), search := Search(model.cost))
    assert 0 < search.lower <= oracle.optimum(instance)


def test_scips_model_is_freed_at_once():
    model = cover_model(nx.petersen_graph())
    mip.run(model, search := Search(model.cost))
    held = weakref.ref(search)
    del search
    assert held() is None


def test_a_set_and_a_bound_come_before_the_slow_rules(monkeypatch):
    monkeypatch.setattr(tuning, "EARLY_REPORT_FROM_TERMS", 100)
    monkeypatch.setattr(tuning, "PARTITION_UP_TO_EDGES", 0)
    monkeypatch.setattr(rounds, "with_covers_reduced", None)
    model = cover_model(nx.random_regular_graph(3, 100, 1))
    with pytest.raises(TypeError):
        pipeline.minimise(model, search := Search(model.cost))
    assert search.lower == 50
    assert search.size < 70


@pytest.mark.parametrize(("rule", "is_presolved"), [("majority", False), ("degree", True)])
def test_a_huge_model_is_presolved_only_if_the_rules_have_a_grip(monkeypatch, rule, is_presolved):
    monkeypatch.setattr(rounds, "HUGE_FROM_TERMS", 100)
    states = []
    instance = Instance(nx.random_regular_graph(8, 100, 1), rule, process="irreversible")
    rounds.presolve_for_optimum(linear_model(instance), halfway=states.append)
    assert bool(states) == is_presolved


def test_an_engine_with_a_delay_starts_no_process_before_it(monkeypatch):
    monkeypatch.setattr(race, "RunningSearch", None)
    model = cover_model(nx.petersen_graph())
    turns = []
    engines = [race.Engine("SCIP", mip.run, model, 1, delay=1000)]
    race.race(
        engines, [race.TurnTaker(lambda: turns.append(1), 0.1)], Search(model.cost, threads=2), lambda: turns[20:]
    )
    assert len(turns) == 21


def test_a_cover_too_large_for_clauses_is_left_to_the_colouring_search(monkeypatch):
    monkeypatch.setattr("fcrit.solvers.auto.tuning.RC2_UP_TO_NODES", 0)
    model = cover_model(nx.petersen_graph())
    portfolio = Portfolio(model, Search(model.cost))
    portfolio.race(portfolio.run_local_search, lambda: False)
    assert (portfolio.search.size, portfolio.search.lower) == (6, 6)


def test_a_cover_with_odd_cycles_everywhere_is_not_searched_for_them(monkeypatch):
    monkeypatch.setattr(near_bipartite, "_odd_cycles", None)
    model = cover_model(nx.triangular_lattice_graph(30, 40))
    near_bipartite.run(model.matrix.indices.reshape(-1, 2), search := Search(model.cost))
    assert search.best is None


def test_the_shares_of_a_cover_change_gradually_with_its_size():
    models = [cover_model(nx.gnp_random_graph(n, 0.03, 1)) for n in (320, 321, 380, 440)]
    shares = [Portfolio(model, Search(model.cost)).traits.shares.cover_search for model in models]
    assert shares == pytest.approx([1, 1, 0.5, 0.05], abs=0.03)


@pytest.mark.parametrize(
    ("graph", "is_wide"),
    [(nx.grid_2d_graph(8, 750), False), (nx.wheel_graph(6000), False), (nx.barabasi_albert_graph(6000, 3, 1), True)],
)
def test_a_glance_tells_a_wide_graph_from_a_narrow_one(graph, is_wide):
    assert looks_too_wide(adjacency(Graph.of(graph))) == is_wide


def test_the_irreversible_process_is_expected_to_take_longer_for_equal_tables():
    graph = nx.random_regular_graph(4, 34, 1)
    plans = [best_plan(Instance(graph, 1, process=name), None, 10**8, 10**9) for name in ("reversible", "irreversible")]
    assert plans[0].entries == plans[1].entries
    assert plans[1].seconds > 5 * plans[0].seconds


@pytest.mark.parametrize(("share", "status"), [(0.9, "infeasible"), (1.08, "feasible")])
def test_a_budget_on_a_network_is_decided_from_either_side(network, share, status):
    _, bound = settled(linear_model(network))
    assert solve(network, k=int(share * bound), threads=1).status == status


def test_local_search_anneals_a_large_instance_and_claims_no_more_than_counting():
    made = generators.generate("tight", 3000, 1)
    result = solve(made.instance, "local-search", k=2050)
    assert (result.status, result.lower_bound) == ("feasible", made.answer.optimum)


def test_reference_takes_threads(fcrit):
    assert len(reference("vertex-cover", nx.petersen_graph(), threads=1).solution) == 6
    fcrit("reference", "vertex-cover", "-", "--threads", 0, code=2)
