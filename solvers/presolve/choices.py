"""Groups of which exactly one variable is 1. The rows between two groups are a table of the pairs that they allow.

The table's support clauses, "this choice implies one of its partners", say the same and propagate far better.
"""

import numpy as np

from fcrit.arrays import Ints
from fcrit.encoding.model import LinearModel
from fcrit.solvers.presolve.rows import Rows, only, row_hashes, with_at_least

_MAX_TABLE = 4_000_000
# The clauses may have this many times the terms of the rows that they replace.
_MAX_GROWTH = 30


def with_support_clauses(rows: Rows) -> LinearModel | None:
    """Replace the rows between groups by support clauses; None if no such row gains by that."""
    group, groups = choice_groups(rows)
    if len(groups) < 2:
        return None
    of_term = group[rows.variables]
    low = rows.reduce(np.minimum, of_term)
    high = rows.reduce(np.maximum, of_term)
    in_either = rows.reduce(np.logical_and, (of_term == low[rows.row]) | (of_term == high[rows.row]))
    between = in_either & (low >= 0) & (low < high)
    replaced = np.zeros(len(between), dtype=bool)
    clauses: list[Ints] = []
    group_pairs = np.column_stack([low, high])[between & ~rows.is_clause]
    for a, b in np.unique(group_pairs, axis=0).tolist():
        own = between & (low == a) & (high == b)
        first = groups[a]
        second = groups[b]
        if len(first) * len(second) > _MAX_TABLE:
            continue
        allowed = _table(only(rows.model, own), first, second)
        supports = _supports(allowed, first, second) + _supports(allowed.T, second, first)
        if sum(map(len, supports)) <= _MAX_GROWTH * rows.lengths[own].sum():
            replaced |= own
            clauses += supports
    if not replaced.any():
        return None
    literals = np.concatenate([np.empty(0, np.int64), *clauses])
    lengths = np.array(list(map(len, clauses)), dtype=int)
    return with_at_least(only(rows.model, ~replaced), literals, lengths, 1)


def choice_groups(rows: Rows) -> tuple[Ints, list[Ints]]:
    """Find the groups of which exactly one variable is 1. Returns each variable's group, or -1, and the groups."""
    group = np.full(len(rows.model.cost), -1)
    groups: list[Ints] = []
    is_at_most_one = rows.is_clique & (rows.reduce(np.maximum, rows.coefficients) < 0)
    if not is_at_most_one.any():
        return group, groups
    hashes = row_hashes(rows.model)
    at_most_one = {-int(hashes[row]): row for row in np.flatnonzero(is_at_most_one).tolist()}

    def members(row: int) -> Ints:
        return np.sort(rows.variables[rows.starts[row] : rows.starts[row] + rows.lengths[row]]).astype(np.int64)

    is_at_least_one = rows.is_clause & rows.is_positive
    for row in np.flatnonzero(is_at_least_one & np.isin(hashes, list(at_most_one))).tolist():
        variables = members(row)
        if np.array_equal(variables, members(at_most_one[hashes[row]])) and group[variables].max() < 0:
            group[variables] = len(groups)
            groups.append(variables)
    return group, groups


def _table(model: LinearModel, first: Ints, second: Ints) -> Ints:
    """Tell for each pair of choices, one from each group, whether all rows allow it."""
    allowed = np.ones((len(first), len(second)), dtype=bool)
    gains = (model.matrix[:, variables].toarray() for variables in (first, second))
    for from_first, from_second, need in zip(*gains, model.need, strict=True):
        allowed &= from_first[:, None] + from_second >= need
    return allowed


def _supports(allowed: Ints, choices: Ints, partners: Ints) -> list[Ints]:
    """Return, for each choice that excludes something, the clause that it implies one of its partners."""
    return [np.r_[2 * v + 1, 2 * partners[fits]] for v, fits in zip(choices, allowed, strict=True) if not fits.all()]
