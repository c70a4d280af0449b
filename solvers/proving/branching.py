"""Depth-first search that proves each dead end.

To refute a node, the search assumes a literal and refutes that. The negation then holds at the node, and the search
goes on until the node itself has a conflict. Its clause, that not all its assumptions hold, follows by propagation.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fcrit.proofs.propagation import Propagator
from fcrit.solvers.proving.cuts import Cutter
from fcrit.solvers.proving.presolve import System
from fcrit.solvers.proving.relaxation import Floats, Relaxation

_TOLERANCE = 1e-6
# A column's record of gains is trusted after so many observations each way. Until then it is probed.
_RELIABLE_AFTER = 2
_MAX_PROBES = 10


class Solved(Exception):
    """The search has found a solution, so there is nothing to refute."""

    def __init__(self, ones: set[int]) -> None:
        super().__init__()
        self.ones = ones


@dataclass
class _Node:
    """An assumption, and what has been derived under it."""

    assumption: int
    trail_length: int
    share: float
    """Its part of the whole search, if each branch is taken for half of what is left."""
    helpers: list[int] = field(default_factory=list)
    """The numbers of the facts that are needed only until the node is refuted."""


def search(system: System, use_relaxation: bool, progress: Callable[[float], None]) -> None:
    """Search until the log raises Contradiction, or raise Solved. `progress` gets a guess at the share that is done."""
    log = system.log
    propagator = Propagator(system.variables)
    for row in (*system.rows, system.budget_row):
        propagator.watch(row.inequality)
    guide = _RelaxationGuide(system, propagator) if use_relaxation and system.rows else _ClauseGuide(system, propagator)
    path = [_Node(0, 0, share=1.0)]
    done = 0.0
    while True:
        node = path[-1]
        literal = 0 if propagator.finds_conflict() else guide.next_assumption(node.helpers)
        if literal is None:
            continue
        if literal:
            node.share /= 2
            path.append(_Node(literal, len(propagator.trail), node.share))
            propagator.assign(literal)
            continue

        clause = log.clause([-above.assumption for above in path[1:]])
        log.delete(node.helpers)
        path.pop()
        path[-1].helpers.append(clause)
        propagator.undo(node.trail_length)
        propagator.assign(-node.assumption)
        done += node.share
        progress(done)


class _ClauseGuide:
    """Chooses a literal from the row that is nearest to being violated."""

    def __init__(self, system: System, propagator: Propagator) -> None:
        self._is_true = propagator.is_true
        self._trail = propagator.trail
        self._rows = [(row.inequality.terms(), row.inequality.degree) for row in system.rows]
        # Groups of choices, of which one must be taken, come first, as a choice has the most consequences.
        choices = [(terms, degree) for terms, degree in self._rows if all(literal > 0 for _, literal in terms)]
        self._tiers = [choices, self._rows]

    def next_assumption(self, helpers: list[int]) -> int | None:
        """Return a literal to assume."""
        is_true = self._is_true
        for rows in self._tiers:
            options = [
                [literal for _, literal in terms if not is_true[literal] and not is_true[-literal]]
                for terms, degree in rows
                if sum(weight for weight, literal in terms if is_true[literal]) < degree
            ]
            if options:
                return min(options, key=len)[0]
        raise Solved({literal for literal in self._trail if literal > 0})


class _RelaxationGuide:
    """Refutes nodes by the linear relaxation, and branches on the column that is expected to raise its cost most."""

    def __init__(self, system: System, propagator: Propagator) -> None:
        self._system = system
        self._propagator = propagator
        self._fallback = _ClauseGuide(system, propagator)
        self._relaxation = Relaxation(system)
        Cutter(self._relaxation).strengthen()
        self._columns = np.full(system.variables + 1, -1)
        self._columns[self._relaxation.variables] = np.arange(len(self._relaxation.variables))
        # For fixing each column to 0 and to 1: the sum of the gains in cost per unit of change, and their number.
        self._gains = np.zeros((2, len(self._relaxation.variables)))
        self._observations = np.zeros_like(self._gains)
        self._last_branch: tuple[int, int, float, float] | None = None

    def next_assumption(self, helpers: list[int]) -> int | None:
        """Return a literal to assume; 0 if the node is refuted; None if literals were fixed, which need propagating."""
        relaxation = self._relaxation
        self._apply_assignment()
        cost = relaxation.solve()
        if self._last_branch is not None:
            self._observe(*self._last_branch, cost)
            self._last_branch = None

        is_over_budget = cost > self._system.budget + _TOLERANCE
        total = relaxation.best_sum(should_refute=is_over_budget)
        if total is not None and (total.slack < 0 or total.forced):
            helpers.append(self._system.log.add_up(total.numbers, total.multipliers))
            if total.slack < 0:
                return 0
            for literal in total.forced:
                self._propagator.assign(literal)
            return None
        if is_over_budget:
            # Rounding has lost the contradiction, so branching has to make it plainer.
            return self._fallback.next_assumption(helpers)
        return self._branch(relaxation.values(), cost) or self._fallback.next_assumption(helpers)

    def _apply_assignment(self) -> None:
        """Fix the relaxation's columns to the values that the current node gives them, and free the others."""
        literals = np.array(self._propagator.trail, dtype=np.int64)
        # The last place takes the variables that are in no row.
        lower = np.zeros(len(self._relaxation.variables) + 1, dtype=np.int64)
        upper = np.ones_like(lower)
        lower[self._columns[literals[literals > 0]]] = 1
        upper[self._columns[-literals[literals < 0]]] = 0
        self._relaxation.set_bounds(lower[:-1], upper[:-1])

    def _branch(self, values: Floats, cost: float) -> int:
        """Choose among the fractional columns. With none, the solution is whole, unless rounding errors say no."""
        relaxation = self._relaxation
        fractional = np.flatnonzero(np.abs(values - np.rint(values)) > _TOLERANCE)
        if not len(fractional):
            whole = np.rint(values).astype(np.int64)
            rows_hold = (relaxation.matrix @ whole >= relaxation.bounds).all()
            if rows_hold and relaxation.cost @ whole <= self._system.budget:
                raise Solved({relaxation.variables[column] for column in np.flatnonzero(whole).tolist()})
            return 0

        best_first = fractional[np.argsort(-self._scores(values)[fractional])]
        unreliable = best_first[self._observations[:, best_first].min(axis=0) < _RELIABLE_AFTER]
        for column in unreliable[:_MAX_PROBES].tolist():
            for value in 0, 1:
                probed = relaxation.probe(column, value)
                self._observe(column, value, values[column], cost, probed)
                if probed > self._system.budget + _TOLERANCE:
                    return self._literal(column, value)
        column = int(fractional[np.argmax(self._scores(values)[fractional])])
        value = int(self._observations[1, column] <= self._observations[0, column])
        self._last_branch = (column, value, values[column], cost)
        return self._literal(column, value)

    def _scores(self, values: Floats) -> Floats:
        """Multiply the gains that are expected in the two branches, which favours an even split."""
        average = self._gains.sum() / max(self._observations.sum(), 1)
        rates = np.where(self._observations > 0, self._gains / np.maximum(self._observations, 1), average)
        return (rates[0] + 1e-4) * values * (rates[1] + 1e-4) * (1 - values)

    def _observe(self, column: int, value: int, old_value: float, old_cost: float, new_cost: float) -> None:
        """Record how much the cost rose, for each unit of change, when a column was fixed to a value."""
        gain = min(new_cost, self._system.budget + 0.5) - old_cost
        self._gains[value, column] += max(gain, 0) / max(abs(value - old_value), 0.05)
        self._observations[value, column] += 1

    def _literal(self, column: int, value: int) -> int:
        variable = self._relaxation.variables[column]
        return variable if value else -variable
