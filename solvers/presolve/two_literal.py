"""The two-literal clauses that rows imply, lifted to cliques. Literal 2v is variable v, 2v + 1 its negation."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from fcrit.arrays import Ints, Mask, pairs, ranks
from fcrit.model import LinearModel

# Only this many of a row's heaviest literals are paired with the others, which keeps the work linear.
_LEADERS = 3
_MAX_CLAUSES_TO_LIFT = 1_000_000


def two_literal_clauses(model: LinearModel, weights: Ints, slack: Ints) -> Ints:
    """Pairs of literals that together outweigh their row's slack, so that one of them must hold."""
    starts, lengths = model.matrix.indptr[:-1], np.diff(model.matrix.indptr)
    row, place = np.repeat(np.arange(len(lengths)), lengths), ranks(lengths)
    order = np.lexsort((-weights, row))
    weights, literals = weights[order], (2 * model.matrix.indices.astype(np.int64) + (model.matrix.data < 0))[order]
    # A long row in which any two literals form a clause is a clique already.
    lightest = weights[starts + lengths - 1]
    open_rows = (lengths <= _LEADERS + 1) | (2 * lightest <= slack)
    found = []
    for leader in range(_LEADERS):
        later = np.flatnonzero((place > leader) & open_rows[row])
        first = starts[row[later]] + leader
        heavy = weights[first] + weights[later] > slack[row[later]]
        found.append(pairs(literals[first[heavy]], literals[later[heavy]]))
    return np.vstack(found)


def clique_rows(model: LinearModel, weights: Ints, slack: Ints) -> tuple[Any, Ints, Mask]:
    """Rows saying that at most one literal of a clique of clauses is false, and the model's rows they replace."""
    clauses = two_literal_clauses(model, weights, slack)
    lifting = len(clauses) <= _MAX_CLAUSES_TO_LIFT
    cliques = sorted(set(_cliques(clauses))) if lifting else []
    sizes = np.array([len(clique) for clique in cliques], dtype=np.int64)
    literals = np.fromiter(chain.from_iterable(cliques), dtype=np.int64)
    row = np.repeat(np.arange(len(cliques)), sizes)
    matrix = sparse.csr_array((1 - 2 * (literals & 1), (row, literals >> 1)), shape=(len(cliques), len(model.cost)))
    need = sizes - 1 - np.bincount(row[literals & 1 == 1], minlength=len(cliques))
    starts = model.matrix.indptr
    is_clause = (np.diff(starts) == 2) & (slack == 1) & (weights[starts[:-1]] == 1) & (weights[starts[1:] - 1] == 1)
    return matrix, need, is_clause & lifting


def _cliques(clauses: Ints) -> Iterator[tuple[int, ...]]:
    """Maximal cliques that cover every clause: all those of a sparse part, a greedy choice in a dense one."""
    near: dict[int, set[int]] = defaultdict(set)
    for a, b in clauses.tolist():
        near[a].add(b)
        near[b].add(a)
    covered: dict[int, set[int]] = defaultdict(set)
    for a, b in ((u, v) for u in near for v in near[u] if u < v):
        common = near[a] & near[b]
        if len(common) > _LEADERS and b in covered[a]:
            continue
        for start in [[c] for c in common] if 0 < len(common) <= _LEADERS else [[]]:
            clique, candidates = [a, b, *start], common.intersection(*(near[c] for c in start))
            # Ranked once by connections among the candidates, so the core of a large clique comes first.
            for c in sorted(candidates, key=lambda c: -len(near[c] & common)):
                if c in candidates:
                    clique.append(c)
                    candidates &= near[c]
            for member in clique:
                covered[member].update(clique)
            yield tuple(sorted(clique))
