"""Local search on Model RB, and `auto` on large inputs. Takes the folder of public graphs."""

import tempfile
import time
from pathlib import Path

from measuring import FCRIT, graph_folder, heading, process, row

from fcrit import formats, generators, reductions, solvers
from fcrit.encoding.model import linear_model
from fcrit.solvers.engines.walker import Walker
from fcrit.solvers.presolve.rounds import presolve
from fcrit.solvers.search import Search

LIMIT = 30
SEEDS = 5


def steps_a_second(size: int) -> float:
    """Measure the rate of local search on a Model RB instance."""
    model = presolve(linear_model(generators.generate("model-rb", size, 1).instance)).model
    walker = Walker(model, Search(model.cost))
    walker.advance(1)
    started = time.perf_counter()
    while time.perf_counter() < started + 2:
        walker.advance(100_000)
    return walker.steps / (time.perf_counter() - started)


def local_search() -> None:
    """Print how long local search takes to reach the certified optimum, for each seed."""
    heading("instance", f"seconds to the optimum, by seed; – is over {LIMIT}", "steps a second")
    for size in 39, 40, 45:
        made = generators.generate("model-rb", size, 1)
        options = {"k": made.answer.optimum, "time_limit": LIMIT}
        results = [solvers.solve(made.instance, "local-search", seed=seed, **options) for seed in range(SEEDS)]
        times = ", ".join(f"{result.seconds:.1f}" if result.solution else "–" for result in results)
        row(f"model-rb-{size}", times, f"{round(steps_a_second(size), -3):,.0f}")


def large_inputs(johnson: Path) -> None:
    """Print the time of `solve` on instances with millions of edges."""
    heading("`fcrit solve`", "edges", "outcome", "seconds")
    with tempfile.TemporaryDirectory() as folder:
        for k in 4, 5:
            formats.write(reduction := reductions.clique(formats.read_graph(johnson), k), path := f"{folder}/x.dimacs")
            outcome = solvers.solve(reduction.instance).status
            row(
                f"johnson8-2-4, k = {k}", f"{reduction.m:,}", outcome, process(*FCRIT, "solve", path, repeats=1).seconds
            )
        formats.write(instance := generators.generate("random", 200_000, degree=10).instance, path)
        seconds = process(*FCRIT, "solve", path, "--time-limit", 5, "-o", f"{folder}/x.sol", repeats=1).seconds
        size = len(formats.read_solution(f"{folder}/x.sol", instance) or ())
        row("`random`, 200,000 vertices, `--time-limit 5`", f"{instance.m:,}", f"a set of {size:,}", seconds)


if __name__ == "__main__":
    graphs = graph_folder(["johnson8-2-4.clq"])
    local_search()
    large_inputs(graphs / "johnson8-2-4.clq")
