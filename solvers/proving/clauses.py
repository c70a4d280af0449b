"""The two-literal clauses that single rows imply, and the cliques that they form."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fcrit.solvers.proving.log import Derivation, Fact, Log

Clause = tuple[int, int]

# Only this many of a row's heaviest literals are paired with the others, which keeps the work linear.
_LEADERS = 3
# A row that says "at most one is false" implies a clause for each pair. Beyond this length they are not listed.
_LONGEST_CLIQUE = 4


def implied_clauses(rows: Iterable[Fact]) -> dict[Clause, Fact]:
    """Map each pair of literals that together outweigh a row's slack, in order, to the shortest such row."""
    origins: dict[Clause, Fact] = {}
    for row in sorted(rows, key=lambda row: len(row.inequality.coefficients)):
        terms = sorted(row.inequality.terms(), reverse=True)
        slack = row.inequality.slack
        if len(terms) > _LONGEST_CLIQUE and 2 * terms[-1][0] > slack:
            continue
        for place, (leading_weight, leader) in enumerate(terms[:_LEADERS]):
            for weight, literal in terms[place + 1 :]:
                if leading_weight + weight <= slack:
                    break
                origins.setdefault(in_order(leader, literal), row)
    return origins


def in_order(one: int, other: int) -> Clause:
    """Return the clause of two literals in the form that `implied_clauses` uses."""
    return (one, other) if one < other else (other, one)


def large_cliques(clauses: Iterable[Clause]) -> Iterator[tuple[int, ...]]:
    """Grow a clique of three or more from each literal, by always adding the one that leaves the most candidates."""
    partners: dict[int, set[int]] = defaultdict(set)
    for one, other in clauses:
        partners[one].add(other)
        partners[other].add(one)
    for start, own_partners in partners.items():
        clique = [start]
        candidates = set(own_partners)
        while candidates:
            _, best = max((len(partners[literal] & candidates), literal) for literal in candidates)
            clique.append(best)
            candidates &= partners[best]
        if len(clique) > 2:
            yield tuple(sorted(clique))


def clause_from(row: Fact, clause: Clause) -> Derivation:
    """Derive a clause from the row that implies it."""
    coefficients = row.inequality.coefficients
    kept = {abs(literal) for literal in clause}
    return Derivation(row).weaken(coefficients.keys() - kept).divide(max(abs(coefficients[v]) for v in kept))


class Cliques:
    """Derives, for literals of which each two form a clause, that at most one of them is false."""

    def __init__(self, log: Log, origins: dict[Clause, Fact]) -> None:
        self._log = log
        self._origins = origins
        self._clauses: dict[Clause, Fact] = {}

    def derived(self, literals: list[int]) -> Fact:
        """Add one literal at a time: the clique so far, times its size less 1, plus the new clauses, over its size."""
        first_clause = self._clause(literals[0], literals[1])
        if len(literals) == 2:
            return first_clause
        derivation = Derivation(first_clause)
        for size in range(2, len(literals)):
            derivation.multiply(size - 1)
            for earlier in literals[:size]:
                derivation.add(self._clause(earlier, literals[size]))
            derivation.divide(size)
        return self._log.derive(derivation)

    def _clause(self, one: int, other: int) -> Fact:
        """Return a two-literal clause as a fact, which is derived the first time that it is needed."""
        clause = in_order(one, other)
        if clause not in self._clauses:
            row = self._origins[clause]
            is_the_clause = len(row.inequality.coefficients) == 2 and row.inequality.degree == 1
            self._clauses[clause] = row if is_the_clause else self._log.derive(clause_from(row, clause))
        return self._clauses[clause]
