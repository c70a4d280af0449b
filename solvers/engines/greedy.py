"""A first solution, in a few passes over the rows."""

import numpy as np

from fcrit.arrays import Ints, Mask, random_state
from fcrit.encoding.model import LinearModel

_MAX_ROUNDS = 30


def greedy(model: LinearModel, seed: int) -> Mask | None:
    """Start from all ones, and clear what the rows can spare. Returns None if all ones is no solution."""
    slack = model.matrix.sum(axis=1) - model.need
    if (slack < 0).any():
        return None
    # Variables are ranked from the least useful for their cost to the most, and the lower rank goes first.
    worth = model.matrix.sum(axis=0) / np.maximum(model.cost, 1)
    order = np.lexsort((random_state(seed).random_sample(len(worth)), worth))
    terms = model.matrix.tocsc()[:, order].tocsr().tocoo()
    row = terms.row
    rank = terms.col
    coefficient = terms.data

    chosen = np.ones(len(order), dtype=bool)
    is_candidate = np.ones(len(order), dtype=bool)
    for _ in range(_MAX_ROUNDS):
        is_candidate[rank[coefficient > slack[row]]] = False
        is_open_term = is_candidate[rank]
        row = row[is_open_term]
        rank = rank[is_open_term]
        coefficient = coefficient[is_open_term]
        # A variable goes if each of its rows could spare all the earlier candidates as well.
        loss_so_far = _running_totals(np.maximum(coefficient, 0), row)
        is_going = is_candidate.copy()
        is_going[rank[loss_so_far > slack[row]]] = False
        if not is_going.any():
            break
        chosen[is_going] = False
        is_candidate[is_going] = False
        is_lost_term = is_going[rank]
        np.subtract.at(slack, row[is_lost_term], coefficient[is_lost_term])
    return chosen[np.argsort(order)]


def _running_totals(values: Ints, row: Ints) -> Ints:
    """Add up values that are not negative, starting afresh wherever a new row begins."""
    totals = np.cumsum(values)
    starts_row = np.diff(row, prepend=-1) > 0
    before_row = np.maximum.accumulate(np.where(starts_row, totals - values, 0))
    return totals - before_row
