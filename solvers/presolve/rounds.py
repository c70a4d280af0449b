"""Presolve: reasoning on the rows of the linear model that keeps every solution within the budget.

Nothing here depends on how the vertices are numbered or where the instance came from.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from fcrit.arrays import Ints, Mask, random_state
from fcrit.model import LinearModel
from fcrit.solvers.presolve.two_literal import clique_rows, two_literal_clauses

# Each round is a pass over all rows. Whatever a longer chain of consequences would fix is left to the solver.
MAX_ROUNDS = 100


class Refuted(Exception):
    """Nothing within the budget satisfies the rows."""


@dataclass(frozen=True)
class Presolved:
    model: LinearModel
    variable: Ints
    """For each original variable, the one of `model` that it equals, or -1 if it is fixed."""
    fixed_in: Mask
    offset: int = 0
    """The cost of the variables fixed to 1."""

    def expand(self, chosen: Mask) -> Mask:
        return self.fixed_in | np.r_[chosen, False][self.variable]

    def substitute(self, ones: Mask, zeros: Mask, labels: Ints | None = None) -> "Presolved":
        """Fix some variables, and merge those of the rest that share a label."""
        model, free = self.model, np.flatnonzero(~ones & ~zeros)
        spent = int(model.cost[ones].sum())
        if (ones & zeros).any() or (model.budget is not None and spent > model.budget):
            raise Refuted
        distinct, merged = np.unique(free if labels is None else labels[free], return_inverse=True)
        merge = sparse.csr_array((np.ones_like(free), (free, merged)), shape=(len(ones), len(distinct)))
        renamed = np.full(len(ones) + 1, -1)
        renamed[free] = merged
        smaller = LinearModel(
            model.matrix @ merge,
            model.need - model.matrix @ ones.astype(np.int64),
            merge.T @ model.cost,
            None if model.budget is None else model.budget - spent,
        )
        return Presolved(smaller, renamed[self.variable], self.expand(ones), self.offset + spent)


def presolve(model: LinearModel, fixed: tuple[Mask, Mask] | None = None) -> Presolved:
    """A smaller and tighter model with the same solutions, or Refuted. `fixed` sets some variables to 1 and to 0."""
    n = len(model.cost)
    state = Presolved(model, np.arange(n), np.zeros(n, dtype=bool))
    if fixed:
        state = state.substitute(*fixed)
    for _ in range(MAX_ROUNDS):
        state = replace(state, model=_tidied(state.model))
        rows = _Rows(state.model)
        ones, zeros = _forced(rows)
        labels = None
        if not (ones | zeros).any():
            ones, zeros, labels = _implied(len(ones), two_literal_clauses(state.model, rows.weights, rows.slack))
        if (ones | zeros).any() or labels is not None:
            state = state.substitute(ones, zeros, labels)
        elif tight := _with_equalities(rows):
            state = replace(state, model=tight)
        else:
            break
    rows = _Rows(_without_repeats(_tidied(state.model)))
    cliques, need, implied = clique_rows(rows.model, rows.weights, rows.slack)
    lifted = _with_rows(_only(rows.model, ~implied), cliques, need)
    return replace(state, model=_without_repeats(lifted))


class _Rows:
    """Rows seen as Σ weight·literal ≥ degree, where a negative coefficient stands for a negated variable."""

    def __init__(self, model: LinearModel) -> None:
        model.matrix.eliminate_zeros()
        self.model = model
        self.coefficients, self.variables = model.matrix.data, model.matrix.indices
        self.row = np.repeat(np.arange(len(model.need)), np.diff(model.matrix.indptr))
        self.weights = np.abs(self.coefficients)

    def reduce(self, operation: np.ufunc, values: Ints) -> Ints:
        """One result per row; 0 for an empty one."""
        starts = self.model.matrix.indptr
        filled = np.diff(starts) > 0
        results = np.zeros(len(filled), dtype=values.dtype)
        results[filled] = operation.reduceat(values, starts[:-1][filled])
        return results

    @cached_property
    def degree(self) -> Ints:
        return self.model.need - self.reduce(np.add, np.minimum(self.coefficients, 0))

    @cached_property
    def slack(self) -> Ints:
        """How much weight may be false."""
        return self.reduce(np.add, self.weights) - self.degree

    @cached_property
    def gain(self) -> Ints:
        """What each term gives its row per unit of cost."""
        return np.maximum(self.coefficients, 0) / self.model.cost[self.variables]


def _tidied(model: LinearModel) -> LinearModel:
    """Drop satisfied rows, cap each weight at its row's degree, and divide out common factors."""
    rows = _Rows(_only(model, _Rows(model).degree > 0))
    if (rows.slack < 0).any():
        raise Refuted
    weights = np.minimum(rows.weights, rows.degree[rows.row])
    factor = rows.reduce(np.gcd, weights)
    matrix = rows.model.matrix.copy()
    matrix.data = np.sign(rows.coefficients) * (weights // factor[rows.row])
    return replace(
        model, matrix=matrix, need=-(-rows.degree // factor) + rows.reduce(np.add, np.minimum(matrix.data, 0))
    )


def _forced(rows: _Rows) -> tuple[Mask, Mask]:
    """The variables that a single row, with the budget, forces to 1 and to 0."""
    model = rows.model
    needed = rows.weights > rows.slack[rows.row]
    ones, zeros = np.zeros((2, len(model.cost)), dtype=bool)
    if model.budget is not None:
        zeros |= model.cost > model.budget
        # With a term's literal false, the best the budget can buy from the other terms must still meet the need.
        best = rows.reduce(np.maximum, rows.gain)
        is_best = rows.gain == best[rows.row]
        only_best = is_best & (rows.reduce(np.add, is_best.astype(np.int64)) == 1)[rows.row]
        rate = np.where(only_best, rows.reduce(np.maximum, rows.gain * ~only_best)[rows.row], best[rows.row])
        negated = rows.coefficients < 0
        reach = rate * (model.budget - negated * model.cost[rows.variables]) + negated * rows.coefficients
        needed |= reach < model.need[rows.row] - 1e-3
    ones[rows.variables[needed & (rows.coefficients > 0)]] = True
    zeros[rows.variables[needed & (rows.coefficients < 0)]] = True
    return ones, zeros


def _implied(n: int, clauses: Ints) -> tuple[Mask, Mask, Ints | None]:
    """What the two-literal clauses force to 1 and to 0, or else labels for variables that imply each other.

    Literal 2v is variable v and 2v + 1 its negation.
    """
    a, b = clauses.T
    # (x or y) and (x or not y) give x.
    ordered = np.unique(np.r_[a * 2 * n + b, b * 2 * n + a])
    units = ordered[:-1][ordered[:-1] >> 1 == ordered[1:] >> 1] // (2 * n)
    tails, heads = np.r_[a ^ 1, b ^ 1, np.full(len(units), 2 * n)], np.r_[b, a, units]
    implications = sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(2 * n + 1, 2 * n + 1))
    true = np.zeros(2 * n + 1, dtype=bool)
    true[breadth_first_order(implications, 2 * n, return_predecessors=False)] = True
    labels = connected_components(implications, connection="strong")[1][:-1:2]
    merges = not len(units) and len(np.unique(labels)) < n
    return true[:-1:2], true[1::2], labels if merges else None


def _with_equalities(rows: _Rows) -> LinearModel | None:
    """If rows on disjoint variables use up the budget, each may cost no more than it must and the rest nothing."""
    model = rows.model
    if model.budget is None:
        return None
    candidates = np.flatnonzero(model.need > 0)
    least = np.ceil(model.need[candidates] / rows.reduce(np.maximum, rows.gain)[candidates] - 1e-6).astype(np.int64)
    occupied = rows.reduce(np.add, model.cost[rows.variables])[candidates]
    group = np.full(len(model.cost), -1)
    allowances: list[int] = []
    starts = model.matrix.indptr
    for i in np.argsort(-least / occupied, kind="stable").tolist():
        variables = rows.variables[starts[candidates[i]] : starts[candidates[i] + 1]]
        if group[variables].max() < 0:
            group[variables] = len(allowances)
            allowances.append(least[i])
    if sum(allowances) > model.budget:
        raise Refuted
    if sum(allowances) < model.budget:
        return None
    group[group < 0] = len(allowances)
    limits = sparse.csr_array((-model.cost, (group, np.arange(len(group)))), shape=(len(allowances) + 1, len(group)))
    # The new rows add up to the budget, which can therefore go.
    return replace(_with_rows(model, limits, -np.array([*allowances, 0])), budget=None)


def _without_repeats(model: LinearModel) -> LinearModel:
    """Of rows with the same terms, keep the one with the highest need. A hash collision would only loosen the model."""
    hashes = model.matrix @ random_state(0).randint(-(2**62), 2**62, len(model.cost), dtype=np.int64)
    order = np.lexsort((-model.need, hashes))
    return _only(model, np.sort(order[np.unique(hashes[order], return_index=True)[1]]))


def _only(model: LinearModel, rows: Ints) -> LinearModel:
    return replace(model, matrix=model.matrix[rows], need=model.need[rows])


def _with_rows(model: LinearModel, matrix: Any, need: Ints) -> LinearModel:
    return replace(model, matrix=sparse.vstack([model.matrix, matrix], format="csr"), need=np.r_[model.need, need])
