import json
import shlex
import signal
import subprocess
import sys
import threading

import networkx as nx
import oracle
import psutil
import pytest
from support import FCRIT, TOWNS, has_ended, wait_until

from fcrit import Graph, formats, generators, reductions
from fcrit.encoding.model import linear_model
from fcrit.solvers import NAMES, solve
from fcrit.solvers.engines.greedy import greedy
from fcrit.system.processes import interrupts_postponed

HARD = generators.generate("pooled", 200, 1)


@pytest.mark.parametrize("solver", [name for name in NAMES if name != "treewidth"])
def test_running_out_of_time_is_never_a_no(solver):
    result = solve(HARD.instance, solver, k=HARD.answer.optimum, time_limit=0.7)
    assert result.status == "unknown"
    assert result.lower_bound <= HARD.answer.optimum
    assert "time limit" in result.reason


def test_at_the_limit_the_best_set_so_far_is_kept():
    result = solve(HARD.instance, minimize=True, time_limit=0)
    assert result.status == "feasible"
    assert oracle.is_critical(HARD.instance, result.solution)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_so_far_and_leaves_no_process(number):
    formats.write(HARD.instance, "hard.dimacs")
    process = psutil.Popen(
        [*FCRIT, "solve", "hard.dimacs", "--minimize", "--json", "-o", "best.sol"], stdout=subprocess.PIPE
    )
    wait_until(lambda: len(process.children(recursive=True)) > 1)
    children = process.children(recursive=True)
    process.send_signal(number)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"], result["reason"]) == (0, "feasible", "interrupted")
    assert oracle.is_critical(HARD.instance, formats.read_solution("best.sol", HARD.instance))
    wait_until(lambda: all(map(has_ended, children)), 10)


@pytest.mark.parametrize("function", ["minimum_vertex_cover", "maximum_clique"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_reference_answer_in_the_api(function, number):
    density = 0.9 if "clique" in function else 0.05
    script = (
        f"import networkx; from fcrit import solvers; solvers.{function}(networkx.gnp_random_graph(400, {density}, 1))"
    )
    process = psutil.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    wait_until(lambda: any(child.cpu_times().user > 1 for child in process.children()))
    children = process.children(recursive=True)
    process.send_signal(number)
    assert process.wait(20) == -number
    wait_until(lambda: all(map(has_ended, children)), 10)


@pytest.mark.parametrize(("problem", "density"), [("vertex-cover", 0.05), ("clique", 0.9)])
def test_reference_gives_its_best_at_the_limit(fcrit, problem, density):
    formats.write(graph := Graph(400, list(nx.gnp_random_graph(400, density, 1).edges), range(1, 401)), "g.gr")
    result = fcrit("reference", problem, "g.gr", "--time-limit", 1, "--json")
    facts = json.loads(result.stdout)
    assert (oracle.is_clique if problem == "clique" else oracle.is_cover)(graph, facts["solution"])
    assert not facts["optimal"]
    assert "not proved optimal" in result.stderr


def test_a_postponed_interrupt_is_not_lost():
    def receive():
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.raise_signal(signal.SIGINT)

    events = []
    before = signal.signal(signal.SIGINT, lambda *_: events.append("interrupt"))
    try:
        with interrupts_postponed():
            other = threading.Thread(target=receive)
            other.start()
            other.join()
            events.append("work")
    finally:
        signal.signal(signal.SIGINT, before)
    assert events == ["work", "interrupt"]


def test_a_search_outlives_the_shell_that_started_it():
    formats.write(HARD.instance, "hard.dimacs")
    command = shlex.join([*FCRIT, "solve", "hard.dimacs", "--threads", "1", "--time-limit", "60", "--json"])
    shell = psutil.Popen(
        ["sh", "-c", f"{command} & read line"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0
    )
    wait_until(lambda: len(shell.children(recursive=True)) > 3)
    solver, _, *engines = shell.children(recursive=True)
    wait_until(lambda: any(engine.status() == psutil.STATUS_STOPPED for engine in engines))
    shell.stdin.close()
    shell.wait()
    spent = sum(engine.cpu_times().user for engine in engines)
    wait_until(lambda: sum(engine.cpu_times().user for engine in engines) > spent + 0.3, 20)
    solver.terminate()
    assert json.loads(shell.stdout.read())["reason"].startswith("interrupted")


@pytest.mark.parametrize("solver", ["cpsat", "mip", "maxsat"])
def test_a_baseline_that_runs_out_of_time_is_no_worse_than_greedy(solver):
    greedy_size = greedy(linear_model(HARD.instance), 0).sum()
    assert solve(HARD.instance, solver, minimize=True, time_limit=0).size == greedy_size < HARD.instance.n


def test_a_tiny_instance_loads_no_engine():
    script = "import sys; from fcrit.cli import main; main(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    formats.write(reductions.vertex_cover(formats.read_graph(TOWNS)), "towns.dimacs")
    loaded = subprocess.check_output([sys.executable, "-c", script, "solve", "towns.dimacs"], text=True).split()
    assert "optimal:" in loaded
    assert not {"scipy", "numba", "ortools"}.intersection(loaded)
