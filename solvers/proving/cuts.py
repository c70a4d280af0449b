"""Cutting planes: inequalities that every solution satisfies, but the relaxation's current solution does not."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fcrit.arrays import Mask, random_state
from fcrit.solvers.presolve.two_literal import covering_cliques
from fcrit.solvers.proving.clauses import Cliques, implied_clauses, large_cliques
from fcrit.solvers.proving.log import Derivation, Fact
from fcrit.solvers.proving.relaxation import Floats, Relaxation

_TOLERANCE = 1e-6
_LEAST_VIOLATION = 0.02
_MAX_CLAUSES_FOR_CLIQUES = 300_000
# Gaussian elimination works on a dense matrix of at most so many rows.
_MAX_PARITY_ROWS = 6000
_MAX_ROUNDS = 200
# Cutting stops when so many rounds in a row have closed less than this share of the gap to the budget.
_PATIENT_ROUNDS = 5
_LEAST_PROGRESS = 0.03


class Cutter:
    """Adds cuts of three kinds to a relaxation: cliques, weakened rows and zero-half cuts."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._log = relaxation.system.log
        self._rows = relaxation.system.rows
        self._random = random_state(0)
        self._lasting = len(self._rows)
        """So many of the relaxation's first rows are never removed."""
        relaxation.add(self._rows)
        self._add_cliques()

    def strengthen(self) -> None:
        """Add cuts in rounds, until they refute the budget or no longer help."""
        relaxation = self._relaxation
        budget = relaxation.system.budget
        bounds: list[float] = []
        for _ in range(_MAX_ROUNDS):
            bounds.append(relaxation.solve())
            if bounds[-1] > budget + 1e-4:
                return
            values = relaxation.values()
            slacks = relaxation.matrix @ values - relaxation.bounds
            cuts = []
            earlier = bounds[-1 - _PATIENT_ROUNDS] if len(bounds) > _PATIENT_ROUNDS else -np.inf
            if bounds[-1] - earlier > _LEAST_PROGRESS * (budget - bounds[-1]) + _TOLERANCE:
                cuts = list(self._weakened_rows(values)) or list(self._zero_half_cuts(values, slacks))
            idle = np.flatnonzero(slacks[self._lasting :] > 0.1) + self._lasting
            self._log.delete(fact.number for fact in relaxation.remove(idle))
            if not cuts:
                return
            relaxation.add(cuts)

    def _add_cliques(self) -> None:
        """Add the cliques of two-literal clauses: all if they are few, and else the most violated ones, in rounds."""
        relaxation = self._relaxation
        origins = implied_clauses(self._rows)
        if not 0 < len(origins) <= _MAX_CLAUSES_FOR_CLIQUES:
            return
        deriver = Cliques(self._log, origins)
        clause_rows = {pair for pair, row in origins.items() if len(row.inequality.coefficients) == 2}
        found = set(covering_cliques(np.array(list(origins)))) - clause_rows
        are_few = len(found) <= 4 * len(relaxation.variables)
        if not are_few:
            found |= set(large_cliques(origins))
        cliques = sorted(found, key=lambda clique: (-len(clique), clique))
        chosen = cliques if are_few else _disjoint(cliques)
        while chosen:
            relaxation.add([deriver.derived(list(clique)) for clique in chosen])
            self._lasting = len(relaxation.facts)
            if are_few or relaxation.solve() > relaxation.system.budget + 1e-4:
                return
            falsity = (1 - self._literal_values(relaxation.values())).tolist()
            excess = {clique: sum(falsity[literal] for literal in clique) - 1 for clique in cliques}
            violated = [clique for clique in cliques if excess[clique] > _LEAST_VIOLATION]
            chosen = _disjoint(sorted(violated, key=excess.__getitem__, reverse=True))

    def _literal_values(self, values: Floats) -> Floats:
        """Return an array that is indexed by literal."""
        of_literals = np.zeros(2 * self._relaxation.system.variables + 1)
        variables = np.array(self._relaxation.variables)
        of_literals[variables] = values
        of_literals[-variables] = 1 - values
        return of_literals

    def _weakened_rows(self, values: Floats) -> Iterator[Fact]:
        """Drop a row's literals that are nearest to 1. The degree falls, and saturation lowers the heaviest weight."""
        value_of = self._literal_values(values).tolist()
        for row in self._rows:
            (hub_weight, hub), *others = sorted(row.inequality.terms(), reverse=True)
            if hub_weight == 1 or not _TOLERANCE < value_of[hub] < 1 - _TOLERANCE:
                continue
            others.sort(key=lambda term: -value_of[term[1]])
            degree = row.inequality.degree
            activity = sum(weight * value_of[literal] for weight, literal in others)
            best_violation = _LEAST_VIOLATION
            best_count = 0
            for count, (weight, literal) in enumerate(others, 1):
                degree -= weight
                activity -= weight * value_of[literal]
                violation = degree - activity - min(hub_weight, degree) * value_of[hub]
                if degree > 0 and violation > best_violation:
                    best_violation = violation
                    best_count = count
            if best_count:
                dropped = (abs(literal) for _, literal in others[:best_count])
                yield self._log.derive(Derivation(row).weaken(dropped).saturate())

    def _zero_half_cuts(self, values: Floats, slacks: Floats) -> Iterator[Fact]:
        """Add up rows so that all coefficients are even and the bound is odd. Halving then rounds the bound up.

        An odd coefficient is made even with the variable's nearer bound, at the price of its distance from it. The cut
        is violated if those prices and the rows' slacks add up to less than 1.
        """
        relaxation = self._relaxation
        nearest = np.rint(values).astype(np.int64)
        prices = np.abs(values - nearest)
        lengths = np.diff(relaxation.matrix.indptr)
        # Tight and short rows come first, as they make the best pivots. Chance gives each round other cuts.
        rank = 1000 * slacks + lengths * self._random.uniform(1, 2, len(lengths))
        rows = np.argsort(rank)
        rows = rows[slacks[rows] < 0.9][:_MAX_PARITY_ROWS]
        columns = np.flatnonzero(prices > _TOLERANCE)
        columns = columns[np.argsort(-prices[columns] + self._random.uniform(0, 0.3, len(columns)))]
        if not len(rows) or not 0 < len(columns) <= _MAX_PARITY_ROWS:
            return

        matrix = relaxation.matrix[rows]
        odd_bounds = (relaxation.bounds[rows] - matrix @ nearest) % 2
        odd_terms = (matrix[:, columns].toarray() % 2).astype(bool)
        members = _odd_combinations(odd_terms, odd_bounds == 1, prices[columns], slacks[rows])
        combinations = sparse.csr_array(members).astype(np.int64)
        sums = combinations @ matrix
        sums.eliminate_zeros()
        odd = sums.copy()
        odd.data %= 2
        violations = (1 - odd @ prices - combinations @ slacks[rows]) / 2
        efficacy = violations / np.sqrt(sums.multiply(sums).sum(axis=1) + 1)
        longest = max(len(values) // 4, 40)
        good = np.flatnonzero((violations > _LEAST_VIOLATION) & (np.diff(sums.indptr) <= longest))
        for index in good[np.argsort(-efficacy[good])][: max(len(values) // 10, 20)]:
            first, *rest = (relaxation.facts[row] for row in rows[members[index]])
            derivation = Derivation(first)
            for fact in rest:
                derivation.add(fact)
            for variable, coefficient in list(derivation.inequality.coefficients.items()):
                if coefficient % 2:
                    derivation.add_axiom(-variable if nearest[relaxation.column_of[variable]] else variable)
            yield self._log.derive(derivation.divide(2))


def _odd_combinations(odd_terms: Mask, odd_bounds: Mask, prices: Floats, slacks: Floats) -> Mask:
    """Eliminate the columns modulo 2, the dearest first. Return sets of rows whose sum is odd and may be violated."""
    rows, columns = odd_terms.shape
    # Each row of the table holds its odd terms and then its members, eight to a byte.
    terms = np.packbits(odd_terms, axis=1)
    table = np.hstack([terms, np.packbits(np.eye(rows, dtype=bool), axis=1)])
    # The lightest row makes the best pivot, since short sums of tight rows give the strongest cuts.
    heaviness = 1000 * slacks + odd_terms.sum(axis=1) + 10 * np.arange(rows) / rows
    is_unused = np.ones(rows, dtype=bool)
    for column in range(columns):
        holders = np.flatnonzero((table[:, column // 8] & (128 >> column % 8) > 0) & is_unused)
        if not len(holders):
            continue
        pivot = holders[np.argmin(heaviness[holders])]
        others = holders[holders != pivot]
        is_unused[pivot] = False
        table[others] ^= table[pivot]
        odd_bounds[others] ^= odd_bounds[pivot]
        heaviness[others] += heaviness[pivot]
    odd = table[odd_bounds]
    left_terms = np.unpackbits(odd[:, : terms.shape[1]], axis=1, count=columns).view(bool)
    members = np.unpackbits(odd[:, terms.shape[1] :], axis=1, count=rows).view(bool)
    loose = np.flatnonzero(slacks > _TOLERANCE)
    return members[left_terms @ prices + members[:, loose] @ slacks[loose] < 1 - 2 * _LEAST_VIOLATION]


def _disjoint(cliques: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """Take each clique that shares no literal with one taken before it."""
    used: set[int] = set()
    chosen = []
    for clique in cliques:
        if used.isdisjoint(clique):
            used.update(clique)
            chosen.append(clique)
    return chosen
