"""Solvers for those who know the pooled family. Each reads the instance alone, and suits `fcrit bench --external`.

python specialists.py tabu|lattice INSTANCE [SEED]. `lattice` needs fpylll and cysignals.
"""

import sys
import time
from contextlib import suppress
from itertools import count

import numba
import numpy as np

from fcrit import Instance, formats
from fcrit.encoding.model import adjacency

_NODES_A_SECOND = 3e7
_UNPRUNED_UP_TO = 45


def system(instance: Instance) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, int]:
    """Return the anchors, the items, which items lie in each pool, how many each must hold, and how many in all."""
    matrix = adjacency(instance.graph).toarray()
    anchors = instance.thresholds > instance.graph.degrees
    items = matrix[anchors].any(axis=0)
    pools = ~anchors & ~items
    wanted = int(instance.budget or 0) - int(anchors.sum())
    return np.flatnonzero(anchors), np.flatnonzero(items), matrix[pools][:, items], instance.thresholds[pools], wanted


def tabu(pools: np.ndarray, needs: np.ndarray, wanted: int, seed: int) -> np.ndarray:
    """Swap one item a step, for the least squared residual."""
    order = np.random.RandomState(seed).permutation(pools.shape[1])
    residual = pools[:, order[:wanted]].sum(axis=1) - needs
    overlaps = (pools.T @ pools)[order][:, order]
    slopes = (residual @ pools)[order]
    _swaps(overlaps.astype(np.int16), slopes.astype(np.int16), int(residual @ residual), order, wanted, seed)
    return order[:wanted]


@numba.njit(cache=True)
def _swaps(overlaps: np.ndarray, slopes: np.ndarray, error: int, order: np.ndarray, wanted: int, seed: int) -> None:
    """Swap until the error is 0. The first `wanted` places hold the set, which makes the inner loop a plain run."""
    np.random.seed(seed)
    n = len(order)
    step = 0
    free_at = np.zeros(n, dtype=np.int64)
    entering = np.zeros(n - wanted, dtype=np.int16)
    while error:
        step += 1
        for j in range(wanted, n):
            entering[j - wanted] = slopes[j] + 10_000 * (free_at[j] > step)
        best = 30_000
        out = 0
        for i in range(wanted):
            if free_at[i] <= step:
                shared = overlaps[i, wanted:]
                least = np.int16(30_000)
                for j in range(n - wanted):
                    least = min(least, np.int16(entering[j] - shared[j]))
                if least - slopes[i] < best:
                    best = least - slopes[i]
                    out = i
        into = wanted + np.argmin(entering - overlaps[out, wanted:])
        error += 2 * (slopes[into] - slopes[out] + overlaps[out, out] - overlaps[out, into])
        for k in range(n):
            slopes[k] += overlaps[into, k] - overlaps[out, k]
        for k in range(n):
            overlaps[out, k], overlaps[into, k] = overlaps[into, k], overlaps[out, k]
        for k in range(n):
            overlaps[k, out], overlaps[k, into] = overlaps[k, into], overlaps[k, out]
        order[out], order[into] = order[into], order[out]
        slopes[out], slopes[into] = slopes[into], slopes[out]
        free_at[out] = step + 2 + np.random.randint(3)
        free_at[into] = step + 2 + np.random.randint(3)


def lattice(pools: np.ndarray, needs: np.ndarray, wanted: int, seed: int) -> np.ndarray:
    """Find a solution, in values of ±1, as a lattice's closest point: reduce by BKZ, enumerate, and repeat."""
    from fpylll import BKZ, FPLLL, GSO, LLL, Enumeration, EnumerationError, IntegerMatrix, Pruning
    from fpylll.algorithms.bkz2 import BKZReduction
    from fpylll.fplll.bkz_param import Strategy

    FPLLL.set_random_seed(seed)
    kernel, offset = _integer_solutions(pools, needs, seed)
    gso = GSO.Mat(IntegerMatrix.from_matrix(kernel.tolist(), int_type="long"))
    rank = len(kernel)
    across = offset - np.linalg.lstsq(kernel.T, offset)[0] @ kernel
    radius = len(offset) - across @ across + 0.5
    strategies = [Strategy(size) for size in range(21)]
    for size in range(21, rank + 1):
        linear = Pruning.PruningParams(1, [min(1, 1.1 - level / size) for level in range(size)], 1)
        preprocessing = [size - 20] if size >= 44 else []
        strategies.append(Strategy(size, preprocessing, [linear]))
    for turn in count():
        started = time.process_time()
        for size in 10, 20, 30, min(30 + turn // 2, 46):
            parameters = BKZ.Param(min(size, rank), strategies, max_loops=8, flags=BKZ.MAX_LOOPS | BKZ.GH_BND)
            BKZ.Reduction(gso, LLL.Reduction(gso), parameters)()
        gso.update_gso()
        # The enumeration may take about as long as the reduction and the choice of its bounds.
        nodes = _NODES_A_SECOND * (time.process_time() - started + 0.2)
        with suppress(EnumerationError, RuntimeError):
            bounds = None
            if rank > _UNPRUNED_UP_TO:
                bounds = Pruning.run(radius, nodes, [gso.r()], 0.9, flags=Pruning.GRADIENT).coefficients
            target = gso.from_canonical(offset.tolist())
            _, factors = Enumeration(gso).enumerate(0, rank, radius, 0, target, pruning=bounds)[0]
            signs = offset - np.rint(factors) @ np.array([list(row) for row in gso.B])
            if (np.abs(signs) == 1).all():
                return np.flatnonzero(signs > 0)
        BKZReduction(gso).randomize_block(0, rank, density=3)
    raise AssertionError


def _integer_solutions(pools: np.ndarray, needs: np.ndarray, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Write 2x - 1, for all whole solutions x, as a lattice and an offset. Heavy columns make LLL sort the two out."""
    from fpylll import LLL, IntegerMatrix

    n = pools.shape[1]
    last = np.r_[np.ones(n, dtype=int), 10**3, 10**6 * needs]
    rows = np.vstack([np.hstack([2 * np.eye(n, n + 1, dtype=int), 10**6 * pools.T]), last])
    reduced = LLL.reduction(IntegerMatrix.from_matrix(np.random.RandomState(seed).permutation(rows).tolist()))
    short = np.array([list(row)[: n + 1] for row in reduced if not any(list(row)[n + 1 :])])
    offsets = short[np.abs(short[:, n]) == 10**3]
    if not len(offsets):
        # So a NO twin falls at once, as it does to elimination modulo its prime.
        print("s UNSATISFIABLE")
        sys.exit()
    return short[short[:, n] == 0, :n], -np.sign(offsets[0, n]) * offsets[0, :n]


if __name__ == "__main__":
    method, path, seed = (*sys.argv[1:], "0")[:3]
    instance = formats.read(path)
    anchors, items, pools, needs, wanted = system(instance)
    found = {"tabu": tabu, "lattice": lattice}[method](pools, needs, wanted, int(seed))
    formats.write_solution([instance.names[v] for v in (*anchors, *items[found])], instance, "-")
