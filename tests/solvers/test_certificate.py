"""`solve --certificate`, and the commands that read what it writes."""

import json
import math
from pathlib import Path

import networkx as nx
import oracle
import pytest
from hypothesis import given
from scipy.optimize import linprog
from support import PATH, TOWNS, file

from fcrit import Instance, campaigns, counting_bound, formats, generators
from fcrit.encoding.model import linear_model
from fcrit.solvers import Result, bound_certificate, running, solve
from fcrit.testing import instances


@pytest.mark.parametrize("process", ["reversible", "irreversible"])
@given(drawn=instances(8))
def test_the_certified_bounds_enclose_the_oracles_optimum(process, drawn):
    instance = Instance(drawn.graph, drawn.thresholds, drawn.budget, process=process)
    result = solve(instance, certificate="a.json")
    answer = formats.read_answer("a.json")
    generators.check_answer(instance, answer)
    optimum = oracle.optimum(instance.with_budget(None))
    assert result.certified_bound == answer.lower_bound
    if optimum is None:
        assert answer.solution is None
        return
    assert counting_bound(instance) <= answer.lower_bound <= optimum <= len(answer.solution)
    assert answer.answer is None or (answer.answer == "yes") == (optimum <= instance.budget)


def test_the_bound_is_the_relaxations_and_names_may_be_tuples():
    instance = Instance(nx.relabel_nodes(nx.barabasi_albert_graph(60, 3, 1), lambda v: (v, "x")), "majority")
    formats.write(instance, "x.dimacs")
    solve(instance, certificate="a.json")
    model = linear_model(instance)
    value = linprog(model.cost, -model.matrix, -model.need, bounds=(0, 1)).fun
    assert formats.verify("x.dimacs", "a.json").facts["lower_bound"] == math.ceil(value) > counting_bound(instance)


@pytest.fixture
def karate(fcrit):
    Path("d").mkdir()
    formats.write(Instance(nx.karate_club_graph(), 3), "d/k.dimacs")
    return fcrit("solve", "d/k.dimacs", "--certificate", "d/k.dimacs.answer.json").stdout


def test_both_bounds_are_said_if_the_solvers_is_higher(karate):
    answer = formats.read_answer("d/k.dimacs.answer.json")
    assert f"proves the lower bound {answer.lower_bound}; {len(answer.solution)} rests on the solver auto" in karate
    assert answer.optimum is None


def test_bench_catches_a_claim_that_the_answer_refutes(karate):
    everything = " ".join(map(str, range(1, 35)))
    liar = campaigns.External("liar", "dimacs", f"printf 's OPTIMUM FOUND\\nv {everything}\\n'")
    [row] = campaigns.bench("d", [liar], "r.csv")
    assert (row.status, row.rests_on) == ("wrong", "certificate")


def test_verify_refuses_a_bound_that_was_raised(fcrit, karate):
    content = json.loads(Path("d/k.dimacs.answer.json").read_text())
    content["lower_bound"] += 1
    fcrit("verify", "d/k.dimacs", file(json.dumps(content), "forged.json"), code=1)


def test_a_file_of_the_users_is_refused_before_the_search(fcrit, monkeypatch):
    monkeypatch.setattr("fcrit.solvers.solve", None)
    assert "would be lost" in fcrit("solve", PATH, "--certificate", file("mine\n", "a.json"), code=2).stderr


def test_a_plain_graph_gets_a_certificate_in_its_own_names(fcrit):
    fcrit("solve", TOWNS, "--threshold", 2, "--certificate", "a.json")
    assert fcrit("verify", TOWNS, "a.json", "--threshold", 2).stdout.startswith("valid")


@pytest.mark.parametrize("cause", [running.TIMED_OUT, running.INTERRUPTED])
def test_a_relaxation_that_is_cut_short_leaves_the_counting_bound(monkeypatch, cause):
    monkeypatch.setattr(bound_certificate.running, "run_until", lambda *_: running.Outcome(cause, 0.0))
    instance = Instance(nx.petersen_graph(), 2)
    result = solve(instance, "cpsat", certificate="a.json")
    assert result.certified_bound == counting_bound(instance)
    assert result.interrupted == (cause == running.INTERRUPTED)


@pytest.mark.parametrize(
    ("size", "bound", "said"), [(203, 200, ", optimality gap 1.50%"), (10**5 + 1, 10**5, ", optimality gap 0.01%")]
)
def test_the_gap_is_a_share_of_the_bound_and_never_reads_as_0(size, bound, said):
    assert said in str(Result("feasible", list(range(size)), bound, "auto", 0))
