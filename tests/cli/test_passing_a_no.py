"""A NO keeps its budget on its way through solve, extract, lift and verify."""

import json
from itertools import combinations, product
from pathlib import Path

import oracle
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from support import file

from fcrit import Graph, Instance, formats, reductions
from fcrit.answer import No
from fcrit.cli import main
from fcrit.reductions.framework.verdicts import extracted_no, lifted_no
from fcrit.solvers import solve

TRIANGLE = "a b\nb c\na c\n"


@pytest.fixture
def low_no(fcrit):
    """A satisfiable formula, and a true NO of its target for too low a budget."""
    fcrit("reduce", "sat", file("p cnf 1 1\n1 0\n", "f.cnf"), "-o", "f.dimacs")
    fcrit("solve", "f.dimacs", "-k", 3, "-o", "low.sol")


@pytest.fixture
def triangle_no(fcrit):
    """A triangle reduced with k = 2, and the true NO for k = 1 that the proof of its optimum gives."""
    fcrit("reduce", "vertex-cover", file(TRIANGLE, "t.txt"), "-k", 2, "-o", "t.dimacs")
    fcrit("solve", "t.dimacs", "--minimize", "--proof", "t.pbp")
    fcrit("extract", "t.dimacs.map.json", "t.pbp", "-o", "source.no")


def test_too_low_a_budget_is_written_as_unknown(fcrit, low_no):
    fcrit("extract", "f.dimacs.map.json", "low.sol", "-o", "out")
    assert Path("out").read_text() == "c fcrit solution\ns UNKNOWN\n"


def test_too_low_a_budget_is_reported_as_unknown(fcrit, low_no):
    assert json.loads(fcrit("extract", "f.dimacs.map.json", "low.sol", "--json").stdout)["status"] == "unknown"


def test_verify_says_that_a_low_no_leaves_the_budget_open(fcrit, low_no):
    assert fcrit("verify", "f.dimacs", "low.sol").stdout.startswith("UNKNOWN")


def test_a_lifted_no_keeps_its_own_k(fcrit, triangle_no):
    fcrit("lift", "t.dimacs.map.json", "source.no", "-o", "target.no")
    assert "no vertex cover of size at most 1" in fcrit("extract", "t.dimacs.map.json", "target.no").stdout


def test_a_lifted_no_keeps_its_basis(fcrit, triangle_no):
    fcrit("lift", "t.dimacs.map.json", "source.no", "-o", "target.no")
    assert "c infeasible by the checked proof t.pbp\n" in Path("target.no").read_text()


def test_extract_refuses_a_no_of_the_source(fcrit, triangle_no):
    assert "another instance" in fcrit("extract", "t.dimacs.map.json", "source.no", code=2).stderr


def test_lift_refuses_a_no_of_the_target(fcrit, triangle_no):
    fcrit("solve", "t.dimacs", "-k", 5, "-o", "target.no")
    assert "another input" in fcrit("lift", "t.dimacs.map.json", "target.no", code=2).stderr


def test_lift_refuses_the_complement_of_a_no(fcrit, triangle_no):
    assert "either problem" in fcrit("lift", "t.dimacs.map.json", "source.no", "--complement", code=2).stderr


def test_a_bare_no_is_for_the_maps_own_k(fcrit):
    fcrit("reduce", "vertex-cover", file(TRIANGLE, "t.txt"), "-k", 1, "-o", "t.dimacs")
    lifted = fcrit("lift", "t.dimacs.map.json", file("s UNSATISFIABLE\n"), "--json")
    assert json.loads(lifted.stdout)["budget"] == formats.read("t.dimacs").budget


@pytest.mark.parametrize("command", ["lift", "extract"])
def test_a_bare_no_says_nothing_through_a_map_without_k(fcrit, command):
    fcrit("reduce", "vertex-cover", file(TRIANGLE, "t.txt"), "-o", "t.dimacs")
    assert fcrit(command, "t.dimacs.map.json", file("s UNSATISFIABLE\n")).stdout.startswith("UNKNOWN")


@pytest.mark.parametrize(
    ("problem", "k", "refuted", "verdict"),
    [
        ("clique", 3, 3, "NO"),
        ("clique", 4, 3, "NO"),
        ("clique", 3, 4, "UNKNOWN"),
        ("uniform", 1, 1, "NO"),
        ("uniform", 0, 1, "NO"),
        ("uniform", 1, 0, "UNKNOWN"),
    ],
)
def test_a_target_built_for_one_k_takes_only_a_no_that_covers_it(fcrit, problem, k, refuted, verdict):
    formats.write(Instance(Graph(3, [(0, 1), (1, 2)]), [1, 2, 1]), "path.dimacs")
    fcrit("reduce", problem, "path.dimacs", "-k", k, "-o", "t.dimacs")
    lifted = fcrit("lift", "t.dimacs.map.json", file(f"c fcrit budget {refuted}\ns UNSATISFIABLE\n"))
    assert lifted.stdout.startswith(verdict)


@st.composite
def reductions_with_truth(draw):
    """Draw a reduction, and a function that tells by trying all sets whether its source is a NO for a k."""
    process = draw(st.sampled_from(["reversible", "irreversible"]))
    settings = {"process": process, "allow_nonplanar": True}
    kind = draw(st.sampled_from(["cover", "clique", "sat"]))
    if kind == "sat":
        clauses = draw(st.lists(st.lists(st.sampled_from([1, -1, 2, -2]), min_size=1, max_size=2), max_size=3))
        satisfiable = any(all(set(clause) & set(values) for clause in clauses) for values in product((1, -1), (2, -2)))
        return reductions.sat(reductions.Formula(clauses, 2), **settings), lambda _: not satisfiable
    graph = Graph(4, draw(st.lists(st.sampled_from(list(combinations(range(4), 2))), unique=True)))
    k = draw(st.none() | st.integers(0, 5))
    if kind == "cover":
        return reductions.vertex_cover(graph, k, **settings), lambda k: k < len(oracle.smallest_cover(graph))
    return reductions.clique(graph, k, via="cover", **settings), lambda k: k > len(oracle.largest_clique(graph))


@given(reductions_with_truth(), st.data())
def test_true_answers_stay_true_through_any_commands(drawn, data):
    reduction, source_is_no = drawn
    formats.write(reduction, "t.dimacs")
    formats.write_map(reduction, "map.json")
    optimum = solve(reduction.instance, minimize=True, threads=1).size
    budget = data.draw(st.integers(0, optimum + 1) | st.just(max(optimum - 1, 0)))
    CliRunner().invoke(main, ["solve", "t.dimacs", "-k", str(budget), "--threads", "1", "-o", "0.sol"])
    latest = "0.sol"
    steps = st.tuples(st.sampled_from(["extract", "lift"]), st.sampled_from(["sol", "json", "stdout"]))
    for number, (command, form) in enumerate(data.draw(st.lists(steps, min_size=3, max_size=6)), 1):
        output = f"{number}.{form}"
        result = CliRunner().invoke(main, [command, "map.json", latest, "--json", "-o", output], catch_exceptions=False)
        if result.exit_code:
            continue
        latest = file(result.stdout, output) if form == "stdout" else output
        facts = json.loads(result.stdout)
        if facts.get("status") == "infeasible" and command == "extract":
            assert source_is_no(facts["k"])
        elif facts.get("status") == "infeasible":
            assert not oracle.solutions(reduction.instance.with_budget(facts["budget"]), most=1)


def test_a_formulas_no_is_lifted(fcrit):
    fcrit("reduce", "sat", file("p cnf 1 2\n1 0\n-1 0\n"), "-o", "x.dimacs")
    assert fcrit("lift", "x.dimacs.map.json", file("s UNSATISFIABLE\n")).stdout.startswith("NO")


def test_a_formulas_no_has_no_budget():
    reduction = reductions.sat(formats.read_formula(file("p cnf 1 2\n1 0\n-1 0\n")))
    assert extracted_no(reduction, No(reduction.budget)).budget is None


def test_a_models_no_keeps_the_k_of_its_objective():
    reduction = reductions.opb(reductions.Inequalities([([(1, 1)], ">=", 1)], objective=[(1, 1)]), 0)
    assert extracted_no(reduction, No(reduction.budget)).budget == 0


@pytest.mark.parametrize(("k", "is_lifted"), [(None, True), (0, False)])
def test_only_a_no_without_k_refutes_a_model_that_was_reduced_without_one(k, is_lifted):
    reduction = reductions.opb(reductions.Inequalities([([(1, 1)], ">=", 1)]))
    assert (lifted_no(reduction, No(k)) is not None) == is_lifted
