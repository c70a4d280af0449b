"""Every set in order of size: fcrit bench DIR --external mine dimacs "python own_solver.py {instance}" -o runs.csv"""

import sys
import time
from itertools import combinations
from pathlib import Path

rows = [line.split() for line in Path(sys.argv[1]).read_text().splitlines()]
threshold = {int(row[1]): int(row[2]) for row in rows if row[0] == "n"}
budget = next((int(row[3]) for row in rows if row[:3] == ["c", "fcrit", "budget"]), len(threshold))
near: dict[int, set[int]] = {v: set() for v in threshold}
for u, v in (map(int, row[1:]) for row in rows if row[0] == "e"):
    near[u].add(v)
    near[v].add(u)


def is_critical(ones: set[int]) -> bool:
    return all(
        f > 0 and (len(near[v] - ones) < f if v in ones else len(near[v] & ones) >= f) for v, f in threshold.items()
    )


started = time.perf_counter()
candidates = (set(chosen) for size in range(budget + 1) for chosen in combinations(threshold, size))
best = next(filter(is_critical, candidates), None)
print("c solving seconds", time.perf_counter() - started)  # Optional: the time without start-up and reading.
if best is None:
    print("s UNSATISFIABLE")  # A NO.
else:
    print("s OPTIMUM FOUND")  # For a set that is not proved smallest, say `s SATISFIABLE`.
    print("v", *(v if v in best else -v for v in threshold), 0)
