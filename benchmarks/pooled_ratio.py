"""Where `pooled` is hardest: the quicker of the two specialists, by the number of pools. Medians over five seeds."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

from measuring import heading, row

from fcrit import formats, generators
from fcrit.generators.pooled import hardest_pools

SIZE, LIMIT = 130, 20


def quickest(path: str) -> tuple[float, str]:
    best = LIMIT, "open"
    for method in "lattice", "tabu":
        command, started = [sys.executable, Path(__file__).with_name("specialists.py"), method, path], time.monotonic()
        with suppress(subprocess.TimeoutExpired):
            subprocess.run(command, timeout=best[0], stdout=subprocess.DEVNULL, check=True)
            best = time.monotonic() - started, method
    return best


if __name__ == "__main__":
    heading(f"pools for {SIZE} items", "seconds", "won by tabu search")
    with tempfile.TemporaryDirectory() as folder:
        for pools in range(hardest_pools(SIZE) - 9, hardest_pools(SIZE) + 13, 3):
            runs = []
            for seed in range(1, 6):
                formats.write(generators.generate("pooled", SIZE, seed, pools=pools).instance, f"{folder}/x.dimacs")
                runs.append(quickest(f"{folder}/x.dimacs"))
            row(pools, float(median(seconds for seconds, _ in runs)), sum(method == "tabu" for _, method in runs))
