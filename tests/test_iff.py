"""The paper's three equivalences, in both directions and with both mappings.

The judge is `oracle`, which knows only the definitions and shares no code with fcrit. The second half plants errors in
the constructions, to show that these tests can fail.
"""

from types import SimpleNamespace

import networkx as nx
import oracle
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fcrit import Graph, Instance, SolutionError
from fcrit.reductions import clique, uniform, vertex_cover
from fcrit.testing import graphs, instances


def assert_iff(reduction, source_solutions):
    """The source has a solution if and only if the target has a critical set within its budget."""
    target = reduction.instance

    # Only if: a solution of the source lifts to one of the target, and comes back as it was.
    for solution in source_solutions[:3] + source_solutions[3:][-3:]:
        lifted = reduction.lift(solution)
        assert oracle.is_critical(target, lifted)
        assert len(lifted) <= target.budget
        assert set(reduction.extract(lifted)) == solution

    # If: a solution of the target, found without the source, gives one of the source.
    found = oracle.solutions(target, 1)
    assert bool(found) == bool(source_solutions)
    for critical_set in found:
        assert set(reduction.extract(critical_set)) in source_solutions


def assert_defined_by(reduction, budget, thresholds):
    """The target has this budget, and these thresholds by the first letter of each vertex's role."""
    target = reduction.instance
    assert target.budget == budget
    assert target.thresholds.tolist() == [thresholds[role[0]] for role in reduction.roles()]


# Theorem 1: G has a vertex cover of at most k vertices iff the target has a critical set of at most nL - m + kL.


def covers(graph, k):
    return [chosen for chosen in oracle.subsets(graph.names) if len(chosen) <= k and oracle.is_cover(graph, chosen)]


def assert_theorem_1(reduction, graph, k):
    assert_iff(reduction, covers(graph, k))
    length = max([1, *(2 * len(near) - 1 for near in oracle.neighbours(graph).values())])
    assert_defined_by(reduction, graph.n * length - graph.m + k * length, {"P": 1, "F": 2, "Q": 2})


@given(graphs(7))
def test_vertex_cover_is_a_yes_at_the_optimum_and_a_no_below(graph):
    optimum = len(oracle.smallest_cover(graph))
    for k in range(max(optimum - 1, 0), optimum + 2):
        assert_theorem_1(vertex_cover(graph, k, allow_nonplanar=True), graph, k)


@given(graphs(4))
def test_vertex_cover_has_one_critical_set_for_each_cover(graph):
    reduction = vertex_cover(graph)
    extracted = sorted(reduction.extract(found) for found in oracle.solutions(reduction.instance, 1000))
    assert extracted == sorted(map(sorted, covers(graph, graph.n)))


# Theorem 3: G has a clique of k vertices iff the target has a critical set of at most k²q + k + 1, where q = 2n.


def cliques(graph, k):
    return [chosen for chosen in oracle.subsets(graph.names) if len(chosen) == k and oracle.is_clique(graph, chosen)]


def assert_theorem_3(reduction, graph, k):
    assert_iff(reduction, cliques(graph, k))
    q = 2 * graph.n
    of_z = len(oracle.neighbours(reduction.instance.graph)[reduction.instance.n]) + 1
    thresholds = {"U": k + 1, "Y": 3, "u": q, "y": 2 * q, "a": q, "b": q, "W": 1, "Z": of_z}
    assert_defined_by(reduction, k * k * q + k + 1, thresholds)


@settings(max_examples=12)
@given(graphs(6, min_vertices=1).filter(lambda graph: len(oracle.largest_clique(graph)) <= 3))
@example(Graph.of(nx.cycle_graph(6)))
@example(Graph.of(nx.complete_bipartite_graph(3, 3)))
@example(Graph.of(nx.wheel_graph(6)))
def test_clique_is_a_yes_at_the_optimum_and_a_no_above(graph):
    optimum = len(oracle.largest_clique(graph))
    for k in optimum, optimum + 1:
        assert_theorem_3(clique(graph, k), graph, k)


@pytest.mark.parametrize(("graph", "k"), [(nx.empty_graph(1), 1), (nx.empty_graph(3), 1), (nx.path_graph(3), 2)])
def test_clique_has_one_critical_set_for_each_order_of_a_clique(graph, k):
    reduction = clique(graph, k)
    extracted = sorted(reduction.extract(found) for found in oracle.solutions(reduction.instance, 1000))
    assert extracted == sorted(map(sorted, k * cliques(Graph.of(graph), k)))


# Theorem 7: an instance has a critical set of at most k vertices iff the uniform one has, with its added leaves.


def critical_sets(source, k):
    return [chosen for chosen in oracle.critical_sets(source) if len(chosen) <= k]


def assert_theorem_7(reduction, source, k):
    assert_iff(reduction, critical_sets(source, k))
    near = oracle.neighbours(reduction.instance.graph)
    added_leaves = sum(len(near[vertex]) == 1 for vertex in near if vertex > source.n)
    assert_defined_by(reduction, k + added_leaves, dict.fromkeys("VPWMQ", max([1, *source.thresholds])))


@given(instances(4))
def test_uniform_is_a_yes_at_the_optimum_and_a_no_below(source):
    optimum = oracle.optimum(source)
    for k in range(max(optimum - 1, 0), optimum + 1):
        assert_theorem_7(uniform(source, k), source, k)


@settings(max_examples=25)
@given(instances(3), st.integers(0, 3))
def test_uniform_loses_no_critical_set_and_adds_none(source, k):
    reduction = uniform(source, k)
    extracted = {frozenset(reduction.extract(found)) for found in oracle.solutions(reduction.instance, 5000)}
    assert extracted == set(map(frozenset, critical_sets(source, k)))


# FamilyOutput errors.

PATH = Graph(3, [(0, 1), (1, 2)], "abc")
EDGE = Graph(2, [(0, 1)])
THEOREMS = {
    "vertex-cover": (vertex_cover, assert_theorem_1, PATH, 1, "PFQ"),
    "clique": (clique, assert_theorem_3, EDGE, 2, "UYuyabWZ"),
    "uniform": (uniform, assert_theorem_7, Instance(PATH, [1, 2, 1]), 2, "VPWMQ"),
}


def planted(reduction, edges=None, thresholds=None, budget=None):
    """The reduction with another target, and the same mappings."""
    right = reduction.instance
    thresholds = right.thresholds.tolist() if thresholds is None else thresholds
    graph = Graph(len(thresholds), right.graph.edges if edges is None else edges, range(1, len(thresholds) + 1))
    target = Instance(graph, thresholds, right.budget if budget is None else budget)
    return SimpleNamespace(instance=target, lift=reduction.lift, extract=reduction.extract, roles=reduction.roles)


def caught():
    return pytest.raises((AssertionError, SolutionError))


@pytest.mark.parametrize("name", THEOREMS)
def test_a_target_without_an_error_passes(name):
    reduce, assert_theorem, source, k, _ = THEOREMS[name]
    assert_theorem(planted(reduce(source, k)), source, k)


@pytest.mark.parametrize("error", [-1, 1])
@pytest.mark.parametrize("name", THEOREMS)
def test_a_budget_that_is_off_by_one_is_caught(name, error):
    reduce, assert_theorem, source, k, _ = THEOREMS[name]
    reduction = reduce(source, k)
    with caught():
        assert_theorem(planted(reduction, budget=reduction.budget + error), source, k)


@pytest.mark.parametrize("error", [-1, 1])
@pytest.mark.parametrize(("name", "letter"), [(name, letter) for name, own in THEOREMS.items() for letter in own[-1]])
def test_a_threshold_that_is_off_by_one_is_caught(name, letter, error):
    """Some keep the answer, such as a higher threshold on a leaf. Only the paper's definition rules those out."""
    reduce, assert_theorem, source, k, _ = THEOREMS[name]
    reduction = reduce(source, k)
    by_role = zip(reduction.roles(), reduction.instance.thresholds.tolist(), strict=True)
    thresholds = [threshold + error * (role[0] == letter) for role, threshold in by_role]
    with caught():
        assert_theorem(planted(reduction, thresholds=thresholds), source, k)


def test_the_papers_two_edges_at_the_end_of_a_path_are_caught():
    reduction = vertex_cover(PATH, 1)
    place = {role: position for position, role in enumerate(reduction.roles())}
    edges = reduction.instance.graph.edges.tolist()
    [moved] = [edge for edge in edges if place["P[b,3]"] in edge and {place["F[a,b]"], place["F[b,c]"]} & set(edge)]
    moved[moved.index(place["P[b,3]"])] = place["P[b,1]"]
    new_leaf = [place["P[b,3]"], reduction.n]
    wrong = planted(reduction, [*edges, new_leaf], [*reduction.instance.thresholds.tolist(), 2])
    assert not oracle.solutions(wrong.instance, 1)
    with caught():
        assert_iff(wrong, covers(PATH, 1))


def test_the_papers_hub_without_an_edge_to_w_is_caught():
    source = Graph(1)
    reduction = clique(source, 1)
    roles = list(reduction.roles())
    edges = [edge for edge in reduction.instance.graph.edges if {roles[end][0] for end in edge} != {"u", "W"}]
    found = oracle.solutions(planted(reduction, edges).instance, 1000)
    assert any(roles.index("u^1") + 1 in critical_set for critical_set in found)
    with caught():
        list(map(reduction.extract, found))


def test_the_papers_budget_with_the_leaves_of_the_source_is_caught():
    source = Instance(EDGE, 2)
    with caught():
        assert_iff(planted(uniform(source, 1), budget=3), critical_sets(source, 1))
