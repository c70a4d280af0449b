"""Literals that imply each other through two-literal clauses, and the derivations that show it."""

from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fcrit.solvers.proving.clauses import clause_from, implied_clauses, in_order
from fcrit.solvers.proving.log import Fact, Log


class Implications:
    """The graph in which the clause "a or b" is an arc from not a to b, and one from not b to a."""

    def __init__(self, variables: int, rows: list[Fact]) -> None:
        self._origins = implied_clauses(rows)
        self._consequences: dict[int, list[int]] = defaultdict(list)
        for one, other in self._origins:
            self._consequences[-one].append(other)
            self._consequences[-other].append(one)
        self._component = _strong_components(variables, list(self._origins))

    def are_equivalent(self, one: int, other: int) -> bool:
        """Tell whether two literals imply each other."""
        return self._component[one] == self._component[other]

    def representatives(self) -> dict[int, int]:
        """Map each variable that is equivalent to a lower one to the lowest such."""
        representatives = {}
        lowest_of_component: dict[int, int] = {}
        for variable in sorted(literal for literal in self._consequences if literal > 0):
            lowest = lowest_of_component.setdefault(self._component[variable], variable)
            if lowest != variable:
                representatives[variable] = lowest
        return representatives

    def derive_chains(self, log: Log, start: int) -> dict[tuple[int, int], Fact]:
        """Derive that `start` implies each literal equivalent to it. The keys are pairs of `start` and that literal."""
        chains: dict[tuple[int, int], Fact] = {}
        reached = [start]
        for premise in reached:
            for literal in self._consequences[premise]:
                is_new = literal != start and (start, literal) not in chains
                if is_new and self.are_equivalent(start, literal):
                    clause = in_order(-premise, literal)
                    derivation = clause_from(self._origins[clause], clause)
                    if premise != start:
                        derivation.add(chains[start, premise])
                    chains[start, literal] = log.derive(derivation)
                    reached.append(literal)
        return chains


def _strong_components(variables: int, clauses: list[tuple[int, int]]) -> list[int]:
    """Label the literals so that two have the same label exactly if they imply each other. Index it by literal."""
    size = 2 * variables + 1
    ones, others = np.array(clauses, dtype=np.int64).reshape(-1, 2).T
    premises = np.r_[-ones, -others] % size
    consequences = np.r_[others, ones] % size
    graph = sparse.csr_array((np.ones(len(premises), dtype=bool), (premises, consequences)), shape=(size, size))
    _, labels = connected_components(graph, connection="strong")
    return labels.tolist()
