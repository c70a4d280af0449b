"""Every subset of many tiny graphs at once, in numpy."""

import numpy as np

from fcrit.arrays import Ints
from fcrit.process import Needs

MAX_VERTICES = 12


def smallest_sets(neighbours: Ints, needs: Needs) -> tuple[Ints, Ints]:
    """Return each graph's optimum and its number of smallest critical sets. The number is 0 if there is no set.

    All three arrays have a row for each graph and a column for each vertex. `neighbours` holds bit sets.
    """
    graphs, n = neighbours.shape
    subsets = np.arange(2**n)
    is_member = (subsets[:, None] >> np.arange(n)) & 1 == 1
    sizes = is_member.sum(axis=1).astype(np.int8)
    is_critical = np.ones((graphs, 2**n), dtype=bool)
    for vertex in range(n):
        # Few neighbourhoods are possible, so each is counted once for all graphs that have it.
        distinct, which = np.unique(neighbours[:, vertex], return_inverse=True)
        chosen_neighbours = sizes[distinct[:, None] & subsets][which]
        inside = needs.inside[:, vertex, None].astype(np.int8)
        outside = needs.outside[:, vertex, None].astype(np.int8)
        is_critical &= chosen_neighbours >= outside + (inside - outside) * is_member[:, vertex]
    critical_sizes = np.where(is_critical, sizes, np.int8(n + 1))
    optima = critical_sizes.min(axis=1)
    return optima, (is_critical & (critical_sizes == optima[:, None])).sum(axis=1)
