"""The runs that place an instance in a tier, on one thread: python tiers.py DIR [JOBS].

Runs are logged in DIR, so it can resume.
A run gets 60 s. Once an instance is solved, the others get that time, and at least 8 s, or for `auto` 25 s. An instance
that all leave open is tried with two more seeds, and then by local search with the certified optimum as its budget.
"""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from measuring import FCRIT, heading, row

LIMIT = 60
LEAST = 8
SINGLE = "cpsat", "mip", "maxsat", "local-search", "treewidth"
SPECIALISTS = {
    "pooled": ("lattice", "tabu"),
    "planar-cover": ("kamis",),
    "model-rb": ("kamis",),
    "planarized": ("kamis",),
}
TO_TARGET = "local-search-to-target"
UNSEEDED = "maxsat", "treewidth", "kamis"
Run = dict[str, Any]


def run(folder: Path, entry: Run, solver: str, seed: int, limit: float) -> Run:
    """Make one run, unless its log is there from before, and return its outcome."""
    log = folder / "runs" / f"{entry['name']} {solver} {seed}.json"
    if not log.exists():
        path = folder / entry["file"]
        script = Path(__file__).with_name("kamis.py" if solver == "kamis" else "specialists.py")
        ours = solver in ("auto", *SINGLE, TO_TARGET)
        method = ("local-search", "-k", entry["optimum"]) if solver == TO_TARGET else (solver,)
        options = "--solver", *method, "--seed", seed, "--threads", 1, "--time-limit", limit, "--json"
        theirs = [sys.executable, script, *([path] if solver == "kamis" else [solver, path, seed])]
        command = [*FCRIT, "solve", path, *options] if ours else theirs
        started = time.monotonic()
        try:
            ended = subprocess.run(list(map(str, command)), capture_output=True, timeout=None if ours else limit)
            facts = json.loads(ended.stdout or "{}") if ours else {"reason": "failed" if ended.returncode else ""}
        except subprocess.TimeoutExpired:
            facts = {}
        log.write_text(json.dumps(facts | {"solved": facts.get("reason") == "", "wall": time.monotonic() - started}))
    return json.loads(log.read_text()) | {"name": solver, "seed": seed}


def measure(folder: Path, entry: Run) -> list[Run]:
    """Run the solvers that suit an instance, with up to three seeds."""
    runs: list[Run] = []
    # Without a budget, local search can prove nothing beyond the counting bound.
    hopeless = {"local-search"} if entry["budget"] is None or entry["answer"] == "no" else set()
    specialists = SPECIALISTS.get(entry["family"], ())
    if entry["answer"] == "no":
        specialists = specialists[:1]
    solvers = (*specialists, "auto", *SINGLE) if entry["family"] == "pooled" else ("auto", *SINGLE, *specialists)
    for seed in range(3):
        for solver in solvers if seed == 0 else [name for name in solvers if name not in (*UNSEEDED, *hopeless)]:
            best = min((done["wall"] for done in runs if done["solved"]), default=LIMIT)
            if seed and best < LIMIT:
                return runs
            limit = LEAST if solver in hopeless else min(LIMIT, max(LEAST, best))
            limit = max(limit, 25) if solver == "auto" else limit
            runs.append(run(folder, entry, solver, seed, limit))
    for seed in range(3 if entry["optimum"] and entry["budget"] is None else 0):
        if not any(done["solved"] for done in runs):
            runs.append(run(folder, entry, TO_TARGET, seed, LIMIT))
    return runs


def cells(entry: Run, runs: list[Run]) -> list[object]:
    """Return an instance's line of the table."""

    def best_time(*solvers: str) -> str:
        solved = [(done["seed"], done["wall"]) for done in runs if done["name"] in solvers and done["solved"]]
        if not solved:
            return "–" if solvers else ""
        seed, seconds = min(solved)
        return f"{seconds:.1f} (seed {seed})" if seed else f"{seconds:.1f}"

    lower = max(entry["lower_bound"], *(done.get("lower_bound", 0) for done in runs))
    upper = min((size for size in (entry["upper_bound"], *(done.get("size") for done in runs)) if size), default=0)
    known = f"{upper:,}" if lower == upper else f"{lower:,} to {upper:,}"
    found = next(done.get("size") for done in runs if done["name"] == "local-search")
    if entry["answer"]:
        walk = best_time("local-search")
    else:
        walk = f"{found:,}" if found == upper else f"**{found:,}**"
    if any(done["name"] == TO_TARGET and done["solved"] for done in runs):
        walk += f"; optimum in {best_time(TO_TARGET)}"
    times = [best_time(solver) for solver in SINGLE if solver != "local-search"]
    outside = best_time(*SPECIALISTS.get(entry["family"], ()))
    facts = [
        entry["tier"],
        entry["name"],
        f"{entry['vertices']:,}",
        (entry["answer"] or known).replace("yes", "YES").replace("no", "NO"),
    ]
    return [*facts, best_time("auto"), best_time(*SINGLE), *times, walk, outside]


if __name__ == "__main__":
    suite = Path(sys.argv[1])
    (suite / "runs").mkdir(exist_ok=True)
    entries = json.loads((suite / "manifest.json").read_text())["instances"]
    titles = (
        "`auto`",
        "best other solver",
        "`cpsat`",
        "`mip`",
        "`maxsat`",
        "`treewidth`",
        "`local-search`",
        "specialist",
    )
    heading("tier", "instance", "vertices", "answer", *titles)
    with ThreadPoolExecutor(int(sys.argv[2]) if sys.argv[2:] else 1) as pool:
        for entry, runs in zip(entries, pool.map(lambda entry: measure(suite, entry), entries), strict=True):
            row(*cells(entry, runs))
