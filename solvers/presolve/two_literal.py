"""The two-literal clauses that rows imply: in place of a row that says no more, and lifted to cliques."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy import sparse

from fcrit.arrays import Ints, Mask, pairs, ranks
from fcrit.encoding.model import LinearModel
from fcrit.solvers.presolve.rows import Rows, only, with_at_least, without_repeats

# Only this many of a row's heaviest literals are paired with the others, which keeps the work linear.
_LEADERS = 3
# A clause with at most so many common partners gets a clique for each of them.
_FEW_PARTNERS = 3
_MAX_CLAUSES_TO_LIFT = 300_000
_MAX_PATHS = 100_000_000


def two_literal_clauses(rows: Rows) -> Ints:
    """Return the pairs of literals that together outweigh their row's slack, so that one of them must hold."""
    row = rows.row
    place = ranks(rows.lengths)
    heaviest_first = np.lexsort((-rows.weights, row))
    weights = rows.weights[heaviest_first]
    literals = rows.literals[heaviest_first]
    # A long row in which any two literals form a clause is a clique already.
    lightest = weights[rows.starts + rows.lengths - 1]
    open_rows = (rows.lengths <= _LEADERS + 1) | (2 * lightest <= rows.slack)
    found = []
    for leader in range(_LEADERS):
        later = np.flatnonzero((place > leader) & open_rows[row])
        first = rows.starts[row[later]] + leader
        heavy = weights[first] + weights[later] > rows.slack[row[later]]
        found.append(pairs(literals[first[heavy]], literals[later[heavy]]))
    return np.vstack(found)


def with_stars_as_clauses(rows: Rows) -> LinearModel:
    """Replace stars by their clauses, where those say as much.

    A star is a row whose heaviest literal, the hub, forces all its other literals, the rays, when it is false. That is
    one clause for each ray. A star may also ask for one ray when the hub is true. It is then replaced only if the new
    model still has a clause between two of its rays.
    """
    is_hub = (rows.weights == rows.heaviest[rows.row]) & (rows.weights > 1)
    one_hub = rows.reduce(np.add, is_hub.astype(np.int64)) == 1
    is_star = one_hub & (rows.slack == rows.heaviest) & (rows.degree <= rows.heaviest + 1)
    if not is_star.any():
        return rows.model
    hubs = rows.reduce(np.maximum, rows.literals * is_hub)
    is_ray = is_star[rows.row] & ~is_hub
    star_clauses = pairs(hubs[rows.row[is_ray]], rows.literals[is_ray])

    # Any other clause that a star implies is lost with the star, so it must not count.
    lasting_clauses = np.vstack([star_clauses, two_literal_clauses(Rows(only(rows.model, ~is_star)))])
    hub_suffices = rows.degree <= rows.heaviest
    is_replaced = is_star & (hub_suffices | _holds_a_clause(rows, is_ray, lasting_clauses))
    clauses = star_clauses[is_replaced[rows.row[is_ray]]]
    return with_at_least(only(rows.model, ~is_replaced), clauses.ravel(), np.full(len(clauses), 2), 1)


def _holds_a_clause(rows: Rows, terms: Mask, clauses: Ints) -> Mask:
    """Tell for each row whether two of its literals among `terms` form one of the `clauses`."""
    literal_count = 2 * len(rows.model.cost)
    ones = np.ones(len(clauses), dtype=bool)
    partners = sparse.csr_array((ones, tuple(clauses.T)), shape=(literal_count, literal_count))
    if np.diff(partners.indptr)[rows.literals[terms]].sum() > _MAX_PATHS:
        return np.zeros(len(rows.lengths), dtype=bool)
    places = (rows.row[terms], rows.literals[terms])
    held = sparse.csr_array((terms[terms], places), shape=(len(rows.lengths), literal_count))
    return (held @ partners).multiply(held).sum(axis=1) > 0


def with_cliques(model: LinearModel) -> LinearModel:
    """Replace the two-literal clauses by rows that each say that at most one literal of a clique is false."""
    rows = Rows(model)
    clauses = two_literal_clauses(rows)
    if len(clauses) > _MAX_CLAUSES_TO_LIFT:
        return model
    cliques = sorted(set(covering_cliques(clauses)))
    sizes = np.array(list(map(len, cliques)), dtype=np.int64)
    literals = np.fromiter(chain.from_iterable(cliques), dtype=np.int64)
    others = only(model, ~(rows.is_clause & (rows.lengths == 2)))
    return without_repeats(with_at_least(others, literals, sizes, sizes - 1))


def covering_cliques(clauses: Ints) -> Iterator[tuple[int, ...]]:
    """Yield maximal cliques that cover every clause: all those of a sparse part, and a greedy choice in a dense one."""
    partners: dict[int, set[int]] = defaultdict(set)
    for a, b in clauses.tolist():
        partners[a].add(b)
        partners[b].add(a)
    distinct_clauses = ((a, b) for a in partners for b in partners[a] if a < b)

    covered: dict[int, set[int]] = defaultdict(set)
    for a, b in distinct_clauses:
        common = partners[a] & partners[b]
        if len(common) > _FEW_PARTNERS and b in covered[a]:
            continue
        starts = [[c] for c in common] if 0 < len(common) <= _FEW_PARTNERS else [[]]
        for start in starts:
            clique = [a, b, *start]
            candidates = common.intersection(*(partners[c] for c in start))
            # Ranked once by connections among the candidates, so the core of a large clique comes first.
            for c in sorted(candidates, key=lambda c: -len(partners[c] & common)):
                if c in candidates:
                    clique.append(c)
                    candidates &= partners[c]
            for member in clique:
                covered[member].update(clique)
            yield tuple(sorted(clique))
