"""Real graphs through the steps: crossings, sizes and whole processes' times. Takes the folder of public graphs."""

import json
import subprocess
import tempfile
import time

from measuring import FCRIT, graph_folder, heading, row

CROSSED = "karate.gml", "dolphins.net", "igraph-lesmis.graphml", "vc-exact_005.gr"
CLIQUES = {"johnson8-2-4": 4, "hamming6-4": 4, "MANN_a9": 16, "johnson8-4-4": 14, "C125.9": 34, "brock200_2": 12}
CLIQUES |= {"p_hat300-1": 8}


def timed(*words: object) -> tuple[dict, float]:
    started = time.perf_counter()
    printed = subprocess.check_output([*FCRIT, *map(str, words), "--json"], stderr=subprocess.DEVNULL)
    return json.loads(printed), time.perf_counter() - started


if __name__ == "__main__":
    graphs = graph_folder([*CROSSED, *(f"{name}.clq" for name in CLIQUES)])
    with tempfile.TemporaryDirectory() as folder:
        target = f"{folder}/x.dimacs"
        heading("`--planarize`", "crossings", "target's vertices", "seconds")
        for name in CROSSED:
            facts, seconds = timed("reduce", "vertex-cover", graphs / name, "--planarize", "-o", target)
            row(name.partition(".")[0], f"{facts['crossings']:,}", f"{facts['vertices']:,}", seconds)
        heading("Clique", "k", "edges by the paper", "edges `--via cover`", "`reduce` (s)", "`solve` (s)")
        for name, k in CLIQUES.items():
            words = "reduce", "clique", graphs / f"{name}.clq", "-k", k
            facts, seconds = timed(*words, "--via", "cover", "-o", target)
            result, solving = timed("solve", target, "--time-limit", 60)
            edges = (f"{size['edges']:,}" for size in (timed(*words, "--dry-run")[0], facts))
            row(name, k, *edges, seconds, solving if result["status"] == "feasible" else "open")
