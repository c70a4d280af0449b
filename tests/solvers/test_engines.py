"""Each engine alone on random rows, and the portfolio where its shortcuts are closed."""

import gc
import warnings
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import oracle
import psutil
import pytest
from hypothesis import given, settings
from small_models import random_models

from fcrit import Graph, Instance, TooLargeError, formats, generators, reductions
from fcrit.encoding.model import linear_model
from fcrit.solvers import reference, solve
from fcrit.solvers.auto import pipeline, portfolio, race
from fcrit.solvers.engines import buckets, cpsat, maxsat, mip, partition, relaxation, small_cover
from fcrit.solvers.engines.bits import adjacency_matrix
from fcrit.solvers.engines.greedy import greedy
from fcrit.solvers.engines.walker import Walker
from fcrit.solvers.search import IMPOSSIBLE, Search
from fcrit.testing import graphs

ENGINES = {
    "buckets": lambda model, search: buckets.run(model, search, buckets.narrow_order(model, 9, 10**6).variables),
    "cpsat": cpsat.run,
    "maxsat": maxsat.run,
    "mip": mip.run,
    "relaxation": relaxation.run,
    "walk": lambda model, search: Walker(model, search).advance(300_000),
}


@pytest.mark.parametrize("name", ENGINES)
def test_each_engine_against_all_vectors(name):
    seen = Counter()
    for model in random_models():
        solutions = oracle.model_solutions(model)
        optimum = min((model.cost @ x for x in solutions), default=IMPOSSIBLE)
        ENGINES[name](model, search := Search(model.cost))
        assert search.lower <= optimum <= search.size
        assert search.best is None or tuple(search.best) in solutions
        assert name in ("walk", "relaxation") or search.lower == optimum
        assert name == "relaxation" or search.size == optimum
        seen[bool(solutions)] += 1
    assert min(seen[True], seen[False]) >= 10


@pytest.mark.parametrize("run", [cpsat.run, mip.run])
def test_a_ceiling_cuts_off_just_what_lies_above_it(run):
    for model in random_models():
        if solutions := oracle.model_solutions(model):
            optimum = int(min(model.cost @ x for x in solutions))
            run(replace(model, budget=optimum), at := Search(model.cost))
            assert at.lower == at.size == optimum
            if optimum:
                run(replace(model, budget=optimum - 1), below := Search(model.cost))
                assert below.lower >= optimum


@pytest.mark.parametrize("seed", range(5))
def test_the_first_set_is_critical_and_no_triviality(seed):
    instance = generators.generate("random", 300, seed, model="gnp", threshold="random").instance
    chosen = instance.named(greedy(linear_model(instance), seed))
    assert oracle.is_critical(instance, chosen)
    assert len(chosen) < 0.85 * instance.n


def test_a_walk_gets_going_on_a_model_larger_than_its_slice():
    made = generators.generate("model-rb", 8, 1)
    model = linear_model(made.instance)
    walker = Walker(model, search := Search(model.cost))
    for _ in range(5000):
        walker.advance(model.matrix.nnz // 2)
    assert walker.steps > 0
    assert search.size == made.answer.optimum


def test_the_relaxation_finds_a_tight_set():
    made = generators.generate("tight", 300, 1)
    relaxation.run(model := linear_model(made.instance), search := Search(model.cost))
    assert search.lower == search.size == made.answer.optimum


@pytest.fixture
def no_shortcuts(monkeypatch):
    monkeypatch.setattr(portfolio.tuning, "QUICK_TABLES", (0, 0))
    monkeypatch.setattr(portfolio.Portfolio, "try_short_runs", lambda self: None)


@pytest.mark.usefixtures("no_shortcuts")
@pytest.mark.parametrize("threads", [1, 2])
def test_the_race_settles_parts_under_one_budget(threads):
    parts = [Instance(nx.petersen_graph(), 2), Instance(nx.octahedral_graph(), "degree")]
    optimum = sum(map(oracle.optimum, parts))
    model = linear_model(Instance(nx.disjoint_union_all(part.to_networkx() for part in parts)))
    for budget in None, optimum, optimum - 1:
        pipeline.minimise(replace(model, budget=budget), search := Search(model.cost, budget, threads=threads))
        assert search.settled
        assert search.lower <= optimum <= search.size
        assert budget == optimum - 1 or search.size == optimum


@pytest.mark.usefixtures("no_shortcuts")
@pytest.mark.parametrize(("threads", "memory", "most"), [(1, 10**11, 1), (2, 10**11, 2), (2, 0, 1)])
def test_the_race_keeps_to_its_threads_and_memory(threads, memory, most, monkeypatch):
    monkeypatch.setattr(race, "available_memory", lambda: memory)
    monkeypatch.setattr(race.tuning, "ENTRY_SECONDS", 0)
    monkeypatch.setattr(race.tuning, "OPENING_TURN_SECONDS", 0)
    model = linear_model(reductions.vertex_cover(nx.random_regular_graph(6, 300, 1), allow_nonplanar=True).instance)
    part, awake = pipeline.SplitModel(model, Search(model.cost, threads=threads)).parts[0], []
    runs = []
    monkeypatch.setattr(race.RunningSearch, "__init__", recording(race.RunningSearch.__init__, runs))

    def over():
        awake.append(sum(run.worker.tree.is_running and not run.worker.tree.is_paused for run in runs))
        return len(awake) > 60

    part.race(lambda: race.time.sleep(0.01), over)
    assert max(awake) == most
    assert not any(psutil.pid_exists(run.worker.tree.root.pid) for run in runs)


def recording(method, objects):
    return lambda self, *arguments, **more: (objects.append(self), method(self, *arguments, **more))[1]


def test_a_race_that_loses_its_engines_says_what_became_of_each():
    model = linear_model(Instance(nx.petersen_graph(), 2))
    engines = [race.Engine("relaxation", relaxation.run, model, 1, restarts=False)]
    with pytest.raises(TooLargeError, match="no exact engine is left: relaxation ended without an answer"):
        race.race(engines, [race.TurnTaker(lambda: None, 0.1)], Search(model.cost), lambda: False)


def cover_search(graph, budget, kind=small_cover.CoverSearch):
    search = Search(np.ones(graph.n, dtype=np.int64), budget)
    turns = kind(adjacency_matrix(graph.n, graph.edges), search)
    while not search.settled:
        turns.advance()
    assert search.best is None or search.best[graph.edges].any(axis=1).all()
    return search


@settings(max_examples=100)
@given(graphs(10, min_vertices=1))
def test_the_cover_search_decides_each_side_of_the_optimum(graph):
    optimum = len(oracle.smallest_cover(graph))
    assert cover_search(graph, None).size == cover_search(graph, optimum).size == optimum
    assert optimum == 0 or cover_search(graph, optimum - 1).lower == optimum


@pytest.mark.parametrize(("n", "degree"), [(40, 5), (63, 4), (64, 7), (65, 12), (70, 30), (130, 60)])
def test_the_cover_search_agrees_with_cliquer_where_its_bounds_matter(monkeypatch, n, degree):
    # A turn of one node stops the search wherever it can be stopped.
    monkeypatch.setattr(small_cover, "_NODES_TIMES_VERTICES", n)
    for seed in range(6):
        graph = Graph.of(nx.gnp_random_graph(n, degree / n, seed))
        search = cover_search(graph, None)
        assert search.lower == search.size
        assert oracle.is_cover(graph, graph.named(search.best))
        assert not graph.to_igraph().complementer(loops=False).cliques(min=n - search.size + 1, max_results=1)


@pytest.mark.parametrize(("name", "optimum"), [("vc-exact_035.gr", 133), ("vc-exact_059.gr", 137)])
def test_a_contests_small_cover_is_settled(shared, name, optimum):
    with warnings.catch_warnings(action="ignore"):
        reduction = reductions.vertex_cover(formats.read_graph(shared / name), allow_nonplanar=True)
    result = solve(reduction.instance, threads=1)
    assert (result.status, len(reduction.extract(result.solution))) == ("optimal", optimum)


def test_the_engine_whose_bound_is_rising_gets_more_time_until_it_stalls():
    model = linear_model(Instance(nx.petersen_graph(), 2))
    runner = race._Runner(race.Engine("any", relaxation.run, model, 1), Search(model.cost), threads=1)
    runner._cutoff = runner.seconds = 4
    runner._share(Search(model.cost, lower=3))
    assert runner.time_share > 1
    runner.seconds = 40
    assert runner.time_share == 1


def test_scip_reports_no_bound_when_its_open_nodes_are_freed():
    instance = Instance(nx.random_regular_graph(6, 40, 0), "majority")
    optimum = solve(instance, "cpsat").size
    model = linear_model(instance.with_budget(optimum + 2))
    search = Search(model.cost, model.budget)
    mip.run(model, search, minimise=False)
    gc.collect()
    assert search.lower <= optimum < search.size


@settings(max_examples=100)
@given(graphs(10, min_vertices=1))
def test_the_colouring_search_decides_each_side_of_the_optimum(graph):
    optimum = len(oracle.smallest_cover(graph))
    kind = small_cover.ColouringSearch
    assert cover_search(graph, None, kind).size == cover_search(graph, optimum, kind).size == optimum
    assert optimum == 0 or cover_search(graph, optimum - 1, kind).lower == optimum


@pytest.mark.parametrize(("n", "density"), [(30, 0.1), (45, 0.2), (63, 0.3), (64, 0.22), (65, 0.5), (130, 0.45)])
def test_the_colouring_search_agrees_with_cliquer_where_its_bounds_matter(monkeypatch, n, density):
    monkeypatch.setattr(small_cover, "_COLOURING_NODES", 3)
    for seed in range(12):
        graph = Graph.of(nx.gnp_random_graph(n, density, seed))
        optimum = n - graph.to_igraph().complementer(loops=False).clique_number()
        # With the optimum as its budget, a search fails if it prunes one node too many.
        assert cover_search(graph, optimum, small_cover.ColouringSearch).size == optimum
        assert cover_search(graph, None, small_cover.ColouringSearch).lower == optimum


@settings(max_examples=100)
@given(graphs(10).filter(lambda graph: graph.m))
def test_the_partition_into_cliques_decides_each_side_of_the_optimum(graph):
    optimum = len(oracle.smallest_cover(graph))
    for budget in None, optimum, optimum - 1:
        search = Search(np.ones(graph.n, dtype=np.int64), budget)
        partition.run(graph.edges, search, seconds=60)
        assert search.settled
        assert search.lower <= optimum <= search.size
        assert search.best is None or oracle.is_cover(graph, graph.named(search.best))


@pytest.mark.parametrize("gadgets", [None, "small"])
@pytest.mark.parametrize("odd_cycles", [0, 2, 30])
def test_a_large_cover_near_its_partition_or_far_from_it(gadgets, odd_cycles):
    ring = nx.cartesian_product(nx.complete_graph(3), nx.cycle_graph(340))
    graph = nx.disjoint_union_all([ring, *[nx.cycle_graph(5)] * odd_cycles])
    optimum = 2 * 340 + 3 * odd_cycles
    for k, status in (None, "optimal"), (optimum, "feasible"), (optimum - 1, "infeasible"):
        reduction = reductions.vertex_cover(graph, k, allow_nonplanar=True, gadgets=gadgets)
        result = solve(reduction)
        assert result.status == status
        assert result.solution is None or len(reduction.extract(result.solution)) == optimum


@pytest.mark.parametrize(("n", "density"), [(1, 0), (30, 0), (200, 0.05), (200, 0.3), (90, 0.6), (60, 0.95), (50, 1)])
def test_the_reference_finds_a_largest_clique_at_any_density(n, density):
    graph = Graph.of(nx.disjoint_union(nx.path_graph(4), nx.gnp_random_graph(n, density, 1)))
    found = reference("clique", graph)
    assert oracle.is_clique(graph, found.solution)
    assert len(found.solution) == found.bound == graph.to_igraph().clique_number()


@pytest.mark.parametrize("seconds", [0, 0.002, 0.005, 0.01, 0.02, 0.05])
def test_a_partition_that_runs_out_of_time_claims_no_false_bound(seconds):
    graph = Graph.of(nx.disjoint_union_all([nx.cycle_graph(101)] * 10))
    search = Search(np.ones(graph.n, dtype=np.int64))
    partition.run(graph.edges, search, seconds)
    assert 400 <= search.lower <= 510 <= search.size
