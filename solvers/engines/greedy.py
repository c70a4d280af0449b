"""A first solution, in a few passes over the rows."""

import numpy as np

from fcrit.arrays import Mask, random_state
from fcrit.encoding.model import LinearModel

_MAX_ROUNDS = 30


def greedy(model: LinearModel, seed: int) -> Mask | None:
    """From all ones, clear what the rows can spare, the least useful first. None if all ones is no solution."""
    slack = model.matrix.sum(axis=1) - model.need
    if (slack < 0).any():
        return None
    worth = model.matrix.sum(axis=0) / np.maximum(model.cost, 1)
    order = np.lexsort((random_state(seed).random_sample(len(worth)), worth))
    terms = model.matrix.tocsc()[:, order].tocsr().tocoo()
    row = terms.row
    rank = terms.col
    coefficient = terms.data
    chosen, spare = np.ones((2, len(order)), dtype=bool)
    for _ in range(_MAX_ROUNDS):
        spare[rank[coefficient > slack[row]]] = False
        live = spare[rank]
        row = row[live]
        rank = rank[live]
        coefficient = coefficient[live]
        # A variable goes if each of its rows could spare all the earlier ones as well.
        loss = np.maximum(coefficient, 0)
        running = np.cumsum(loss)
        before_row = np.maximum.accumulate((running - loss) * (np.diff(row, prepend=-1) > 0))
        going = spare.copy()
        going[rank[running - before_row > slack[row]]] = False
        if not going.any():
            break
        chosen[going] = spare[going] = False
        np.subtract.at(slack, row[going[rank]], coefficient[going[rank]])
    return chosen[np.argsort(order)]
