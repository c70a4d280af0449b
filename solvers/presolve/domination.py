"""The rules of Dominating Set, for rows that ask for one of their variables. They keep the optimum."""

import numpy as np

from fcrit.arrays import Ints, Mask
from fcrit.encoding.model import LinearModel, SparseMatrix
from fcrit.solvers.presolve.rows import Rows, only

_MAX_PAIRS = 20_000_000


def without_implied_rows(model: LinearModel) -> LinearModel:
    """Drop each such row that holds all the variables of another one."""
    demands = np.flatnonzero(_is_demand(Rows(model)))
    inner, outer = _contained(model.matrix[demands])
    lengths = np.diff(model.matrix.indptr)[demands]
    # Of two equal rows, the first stays.
    implied = outer[(lengths[inner] < lengths[outer]) | (inner < outer)]
    return only(model, np.setdiff1d(np.arange(len(model.need)), demands[implied]))


def dominated_variables(model: LinearModel) -> Mask:
    """Find the variables that can be 0, since another one that costs no more meets all their rows and harms none."""
    rows = Rows(model)
    n = len(model.cost)
    is_demand = _is_demand(rows)
    is_only_in_demands = np.bincount(rows.variables[~is_demand[rows.row]], minlength=n) == 0
    is_harmless = np.bincount(rows.variables[rows.coefficients < 0], minlength=n) == 0
    weaker, stronger = _contained(model.matrix[is_demand].T.tocsr())

    # The ranking is strict, so that two variables are never dropped for each other's sake.
    demands = np.bincount(rows.variables[is_demand[rows.row]], minlength=n)
    rank = np.argsort(np.lexsort((-model.cost, demands)))
    is_replaceable = is_only_in_demands[weaker] & is_harmless[stronger] & (model.cost[stronger] <= model.cost[weaker])
    return np.isin(np.arange(n), weaker[is_replaceable & (rank[weaker] < rank[stronger])])


def has_long_demands(model: LinearModel) -> bool:
    """Tell whether these rules are worth trying. Rows of two variables are left to the rules of Vertex Cover."""
    rows = Rows(model)
    return bool((_is_demand(rows) & (rows.lengths > 2)).any())


def _is_demand(rows: Rows) -> Mask:
    """Tell for each row whether it asks for any one of its variables."""
    return rows.is_clause & rows.is_positive


def _contained(sets: SparseMatrix) -> tuple[Ints, Ints]:
    """Return the pairs of rows of a 0/1 matrix of which the first is a subset of the second; none if that is slow."""
    if (np.bincount(sets.indices).astype(float) ** 2).sum() > _MAX_PAIRS:
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
    shared = (sets @ sets.T).tocoo()
    is_subset = (shared.data == np.diff(sets.indptr)[shared.row]) & (shared.row != shared.col)
    return shared.row[is_subset], shared.col[is_subset]
