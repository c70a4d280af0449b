"""Whatever fails during a search, what has been found is delivered."""

import json
import os
import signal
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import oracle
import psutil
import pytest
from support import FCRIT, TOWNS, wait_until

from fcrit import FcritError, InputWarning, Instance, formats, generators, solvers
from fcrit.encoding.model import linear_model
from fcrit.solvers import api, solve
from fcrit.solvers.auto import portfolio, race
from fcrit.solvers.engines import cpsat
from fcrit.solvers.interface import Solver
from fcrit.solvers.proving import proof_file
from fcrit.solvers.search import Search

PETERSEN = Instance(nx.petersen_graph(), "majority")


@pytest.fixture(autouse=True)
def faulty(monkeypatch):
    """The module of faulty methods, which workers can import too."""
    monkeypatch.syspath_prepend(Path(__file__).parent.parent / "fixtures")
    import faulty_methods

    return faulty_methods


def use_solver(monkeypatch, search):
    monkeypatch.setattr(api, "solver_named", lambda name: Solver(name, "", search))


def new_search():
    return Search(np.ones(PETERSEN.n, dtype=np.int64), threads=2)


@pytest.mark.parametrize("ending", ["find_then_raise", "find_then_die"])
def test_a_failed_search_delivers_its_best_set(monkeypatch, faulty, ending):
    use_solver(monkeypatch, getattr(faulty, ending))
    with pytest.warns(InputWarning):
        result = solve(PETERSEN)
    assert (result.status, result.size) == ("feasible", 9)
    assert oracle.is_critical(PETERSEN, result.solution)


def test_a_search_that_fails_at_once_shows_its_traceback(monkeypatch, faulty, fcrit):
    use_solver(monkeypatch, faulty.raise_at_once)
    formats.write(PETERSEN, "p.dimacs")
    message = fcrit("solve", "p.dimacs", code=2).stderr
    assert "please report this" in message
    assert "in raise_at_once" in message


@pytest.mark.parametrize("search", ["find_a_wrong_set", "prove_too_much"])
def test_a_wrong_answer_of_a_solver_is_never_returned(monkeypatch, faulty, search):
    use_solver(monkeypatch, getattr(faulty, search))
    with pytest.raises(FcritError, match="contradicted the process"):
        solve(PETERSEN)


@pytest.mark.parametrize("ending", ["raise_at_once", "die_at_once"])
def test_a_failed_prover_leaves_the_optimum_unproved(monkeypatch, faulty, ending):
    monkeypatch.setattr(proof_file, "_prove_and_check", getattr(faulty, ending))
    with pytest.warns(InputWarning):
        result = solve(PETERSEN, proof="p.pbp")
    assert (result.size, result.proved) == (8, False)
    assert not os.listdir()


def test_the_set_is_written_when_the_proof_is_too_large_for_the_disk(fcrit):
    fcrit("reduce", "vertex-cover", TOWNS, "-o", "t.dimacs")
    solving = [*FCRIT, "solve", "t.dimacs", "--proof", "t.pbp", "-o", "t.sol", "--json"]
    done = subprocess.run(["sh", "-c", 'ulimit -f 2; exec "$@"', "sh", *solving], capture_output=True, text=True)
    assert "cannot write it" in done.stderr
    assert json.loads(done.stdout)["proved"] is False
    assert len(formats.read_solution("t.sol", formats.read("t.dimacs"))) == 46


def test_the_set_is_written_when_the_search_is_killed():
    hard = generators.generate("pooled", 200, 1).instance
    formats.write(hard, "hard.dimacs")
    process = psutil.Popen([*FCRIT, "solve", "hard.dimacs", "--minimize", "-o", "best.sol"])
    wait_until(lambda: len(process.children(recursive=True)) > 1)
    process.children()[0].kill()
    assert process.wait() == 0
    assert oracle.is_critical(hard, formats.read_solution("best.sol", hard))


def test_the_race_goes_on_without_an_engine_that_raises(faulty):
    model = linear_model(PETERSEN)
    search = new_search()
    engines = [race.Engine("Faulty", faulty.raise_at_once, model, 1), race.Engine("Slow", faulty.slow_mip, model, 1)]
    with pytest.warns(InputWarning, match="without Faulty(.|\n)*in raise_at_once"):
        race.race(engines, [race.TurnTaker(lambda: None, 1e-9)], search, lambda: False)
    assert (search.size, search.lower) == (8, 8)


def test_the_short_runs_go_on_without_an_engine_that_raises(monkeypatch, faulty):
    monkeypatch.setattr(cpsat, "run", faulty.raise_at_once)
    monkeypatch.setattr(portfolio.tuning, "WITH_SHORT_CPSAT", tuple(portfolio.tuning.SHARES))
    search = new_search()
    search.budget = 8
    with pytest.warns(InputWarning, match="without CP-SAT"):
        portfolio.Portfolio(linear_model(PETERSEN), search).try_short_runs()
    assert search.size == 8


def test_scip_takes_the_largest_seed():
    made = generators.generate("pooled", 30, 0, answer="no")
    assert solve(made.instance, "mip", seed=2**31 - 1).status == "infeasible"


def test_an_interrupt_can_end_a_loop_of_searches(monkeypatch, faulty):
    use_solver(monkeypatch, faulty.find_then_wait)

    def interrupt(_, size):
        if size < PETERSEN.n:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt), solvers.stop_on_interrupt():
        solve(PETERSEN, progress=interrupt)
    assert solve(PETERSEN, progress=interrupt).interrupted


@pytest.mark.parametrize(("bound", "lower"), [(13.999999999999998, 14), (14.000000000000002, 14), (14.01, 15), (-3, 0)])
def test_a_bound_is_rounded_up_but_not_its_rounding_error(bound, lower):
    search = new_search()
    search.prove(bound)
    assert search.lower == lower
