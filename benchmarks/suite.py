"""The exact solvers on the easy and medium tiers, by `bench` and `report`: python suite.py DIR. It can resume."""

import json
import sys
from pathlib import Path

from measuring import heading, row

from fcrit import campaigns
from fcrit.campaigns.benchmarking import reports

SECONDS = 10
SOLVERS = ["auto", "cutting-planes", "cpsat", "mip", "maxsat", "treewidth"]

if __name__ == "__main__":
    suite = Path(sys.argv[1])
    results = suite / "results.csv"
    campaigns.bench(suite, SOLVERS, results, tiers=["easy", "medium"], time_limit=SECONDS)
    runs = reports.comparable_rows([results])
    runs += reports.virtual_best(runs)
    columns = [*SOLVERS, reports.VIRTUAL_BEST]
    cell = {(run.instance, run.solver): f"{run.seconds:.1f}" if run.solved else "–" for run in runs}

    heading("tier", "instance", "vertices", *(f"`{solver}`" for solver in SOLVERS), reports.VIRTUAL_BEST)
    for entry in json.loads((suite / "manifest.json").read_text())["instances"]:
        if entry["tier"] != "hard":
            row(
                entry["tier"], entry["name"], f"{entry['vertices']:,}", *(cell[entry["file"], name] for name in columns)
            )
    row("", "**solved**", "", *(sum(run.solved for run in runs if run.solver == name) for name in columns))
