"""Rows on disjoint variables each cost something, and those costs add up."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fcrit.arrays import Ints
from fcrit.encoding.model import LinearModel
from fcrit.solvers.presolve.rows import Rows, with_rows
from fcrit.solvers.presolve.state import Refuted


def disjoint_rows(rows: Rows) -> tuple[Ints, list[int]]:
    """Choose rows without common variables. Returns each variable's row, or -1, and the least cost of each."""
    model = rows.model
    best_gain = rows.reduce(np.maximum, rows.gain)
    candidates = np.flatnonzero((model.need > 0) & (best_gain > 0) & np.isfinite(best_gain))
    least = np.ceil(model.need[candidates] / best_gain[candidates] - 1e-6).astype(np.int64)
    occupied = rows.reduce(np.add, model.cost[rows.variables])[candidates]
    group = [-1] * len(model.cost)
    costs: list[int] = []
    starts = model.matrix.indptr.tolist()
    all_variables = rows.variables.tolist()
    order = np.argsort(-least / occupied, kind="stable")
    for row, cost in zip(candidates[order].tolist(), least[order].tolist(), strict=True):
        variables = all_variables[starts[row] : starts[row + 1]]
        if all(group[v] < 0 for v in variables):
            for v in variables:
                group[v] = len(costs)
            costs.append(cost)
    return np.array(group, dtype=np.int64), costs


def with_budget_shared_out(rows: Rows) -> LinearModel | None:
    """If disjoint rows use up the budget, each may cost no more than it must, and the other variables nothing.

    Every solution then costs just the budget, so the new model has neither costs nor a budget.
    """
    model = rows.model
    if model.budget is None:
        return None
    group, allowances = disjoint_rows(rows)
    if sum(allowances) > model.budget:
        raise Refuted
    if sum(allowances) < model.budget:
        return None
    group[group < 0] = len(allowances)
    spending = sparse.csr_array((model.cost, (group, np.arange(len(group)))), shape=(len(allowances) + 1, len(group)))
    limited = with_rows(model, -spending, -np.array([*allowances, 0]))
    return replace(limited, cost=np.zeros_like(model.cost), budget=None)
