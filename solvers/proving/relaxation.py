"""The linear relaxation of the prover's rows, and the exact sums of rows that its dual values suggest."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fcrit.arrays import Ints
from fcrit.encoding.model import SparseMatrix
from fcrit.solvers.proving.log import Fact
from fcrit.solvers.proving.presolve import System

Floats = NDArray[np.float64]

# Dual values are multiplied by one of these and rounded. The small ones are often exact, and keep the proof short.
_SCALES = (12, 2520, 10**6, 10**8)


class RowSum(NamedTuple):
    """A sum of whole multiples of facts, and how it stands under the current bounds."""

    numbers: list[int]
    multipliers: list[int]
    slack: int
    """Negative if no values within the bounds satisfy it."""
    forced: list[int]
    """The literals without which it cannot hold."""


class Relaxation:
    """Minimise the cost over values between 0 and 1. Column i stands for `variables[i]`."""

    def __init__(self, system: System) -> None:
        from pyscipopt import LP

        self.system = system
        self.variables = sorted({v for row in system.rows for v in row.inequality.coefficients})
        self.column_of = {variable: column for column, variable in enumerate(self.variables)}
        self.cost = np.array(list(map(system.cost, self.variables)), dtype=np.int64)
        self.facts: list[Fact] = []
        self.matrix: SparseMatrix = sparse.csr_array((0, len(self.variables)), dtype=np.int64)
        self.bounds = np.zeros(0, dtype=np.int64)
        self.lower = np.zeros(len(self.variables), dtype=np.int64)
        self.upper = np.ones(len(self.variables), dtype=np.int64)
        self.is_infeasible = False
        self._lp = LP()
        columns = len(self.variables)
        self._lp.addCols([[]] * columns, self.cost.tolist(), [0] * columns, [1] * columns)
        self._transposed = self.matrix.T
        self._numbers = self.bounds

    def add(self, facts: list[Fact]) -> None:
        """Add rows."""
        rows = [[(self.column_of[v], c) for v, c in fact.inequality.coefficients.items()] for fact in facts]
        self._lp.addRows(rows, [fact.inequality.bound for fact in facts], [self._lp.infinity()] * len(facts))
        columns, coefficients = np.array([entry for row in rows for entry in row], dtype=np.int64).reshape(-1, 2).T
        starts = np.cumsum([0, *map(len, rows)])
        added = sparse.csr_array((coefficients, columns, starts), shape=(len(rows), len(self.variables)))
        self._set_rows(self.facts + facts, sparse.vstack([self.matrix, added], format="csr"))

    def remove(self, rows: Ints) -> list[Fact]:
        """Take out the rows at these places, and return them."""
        for row in sorted(rows.tolist(), reverse=True):
            self._lp.delRows(row, row)
        removed = [self.facts[row] for row in rows]
        kept = np.setdiff1d(np.arange(len(self.facts)), rows)
        self._set_rows([self.facts[row] for row in kept], self.matrix[kept])
        return removed

    def set_bounds(self, lower: Ints, upper: Ints) -> None:
        """Fix and free columns."""
        for column in np.flatnonzero((lower != self.lower) | (upper != self.upper)).tolist():
            self._lp.chgBound(column, lower[column], upper[column])
        self.lower = lower
        self.upper = upper

    def solve(self) -> float:
        """Return the least cost, which is infinite if there is no solution."""
        value = self._lp.solve()
        self.is_infeasible = not self._lp.isPrimalFeasible()
        return np.inf if self.is_infeasible else value

    def probe(self, column: int, value: int) -> float:
        """Return the least cost with one more column fixed. The solution at hand is lost."""
        self._lp.chgBound(column, value, value)
        cost = self.solve()
        self._lp.chgBound(column, 0, 1)
        return cost

    def values(self) -> Floats:
        """Return the last solution."""
        return np.array(self._lp.getPrimal())

    def best_sum(self, should_refute: bool) -> RowSum | None:
        """Round the last dual solution to whole multipliers. With `should_refute`, look for a violated sum."""
        duals = self._lp.getDualRay() if self.is_infeasible else self._lp.getDual()
        if duals is None:
            return None
        weights = np.maximum(duals, 0)
        if self.is_infeasible:
            weights /= max(weights.max(), 1e-30)
        # Larger multipliers could overflow, and would come from a solution that is not to be trusted.
        scales = [scale for scale in _SCALES if scale * weights.max() < 10**11]
        total = None
        for scale in scales if should_refute else scales[1:2]:
            total = self._sum(np.rint(scale * weights).astype(np.int64), 0 if self.is_infeasible else scale)
            if total.slack < 0:
                break
        return total

    def _sum(self, multipliers: Ints, budget_multiplier: int) -> RowSum:
        """Add up the rows and the budget's row in whole numbers, and see how the sum stands."""
        coefficients = self._transposed @ multipliers - budget_multiplier * self.cost
        bound = int(multipliers @ self.bounds) - budget_multiplier * self.system.budget
        slack = int(coefficients @ np.where(coefficients > 0, self.upper, self.lower)) - bound
        forced = []
        if slack >= 0:
            columns = np.flatnonzero((np.abs(coefficients) > slack) & (self.lower < self.upper)).tolist()
            forced = [self.variables[i] if coefficients[i] > 0 else -self.variables[i] for i in columns]
        used = np.flatnonzero(multipliers)
        numbers = self._numbers[used].tolist()
        factors = multipliers[used].tolist()
        if budget_multiplier:
            numbers.append(self.system.budget_row.number)
            factors.append(budget_multiplier)
        return RowSum(numbers, factors, slack, forced)

    def _set_rows(self, facts: list[Fact], matrix: SparseMatrix) -> None:
        self.facts = facts
        self.matrix = matrix
        self.bounds = np.array([fact.inequality.bound for fact in facts], dtype=np.int64)
        self._numbers = np.array([fact.number for fact in facts], dtype=np.int64)
        self._transposed = matrix.T.tocsr()
