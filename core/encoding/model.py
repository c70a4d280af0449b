"""The one linear model, from which every integer-programming and SAT encoding is made."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from fcrit.arrays import Ints
from fcrit.graph import Graph
from fcrit.instance import Instance, clamped_thresholds


@dataclass(frozen=True)
class LinearModel:
    """Minimise cost·x over 0/1 vectors with matrix·x ≥ need and, if there is a budget, cost·x ≤ budget."""

    matrix: Any
    need: Ints
    cost: Ints
    budget: int | None = None

    def rows(self) -> list[tuple[list[int], list[int]]]:
        """Each row's variables and coefficients."""
        starts, indices, data = (
            array.tolist() for array in (self.matrix.indptr, self.matrix.indices, self.matrix.data)
        )
        return [(indices[start:stop], data[start:stop]) for start, stop in pairwise(starts)]


def adjacency(graph: Graph) -> Any:
    from scipy import sparse

    u, v = graph.edges.T
    ones = np.ones(2 * graph.m, dtype=np.int64)
    return sparse.csr_array((ones, (np.r_[u, v], np.r_[v, u])), shape=(graph.n, graph.n))


def linear_model(instance: Instance) -> LinearModel:
    """Variable v and row v belong to vertex v: Σ_{u∈N(v)} x_u + (2f(v) - d(v) - 1)·x_v ≥ f(v).

    Outside the set that asks for f(v) neighbours in it, and inside for d(v) - f(v) + 1.
    """
    from scipy import sparse

    thresholds, degrees = clamped_thresholds(instance), instance.graph.degrees
    # No set survives a threshold of 0, so its row asks for more than all its terms can give.
    own = np.where(thresholds == 0, 1, 2 * thresholds - degrees - 1)
    need = np.where(thresholds == 0, degrees + 2, thresholds)
    everyone = np.arange(instance.n)
    matrix = adjacency(instance.graph) + sparse.csr_array((own, (everyone, everyone)), shape=(instance.n,) * 2)
    budget = None if instance.budget is None else min(instance.budget, instance.n)
    return LinearModel(matrix, need, np.ones(instance.n, dtype=np.int64), budget)
