"""Linear inequalities over 0/1 variables → f-Critical Set, for both processes.

Each row is first written as Σ weight·literal ≥ need, with positive weights. The target's vertices are, in this order:

    X, N    for a variable whose largest weight is w, a ring of 2w free vertices: in turn copies of x and of ¬x
    T       a tip of threshold 1 between each two consecutive copies of a ring; just one if w is 1
    R       a checker for each row, whose threshold is the need, joined to as many copies as each literal weighs
    A       the anchors, in the reversible process

A ring's tips need w vertices, and that many suffice only as all copies of x or all of ¬x. (If w is 1, the irreversible
process allows the tip itself, and either value will do.) The budget is the sum of all w, plus the anchors. So no
checker is in a critical set within it, and each one counts its row's left-hand side.
"""

from collections.abc import Iterator
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from fcrit.arrays import Ints, Mask, pairs, ranks, runs
from fcrit.errors import TooLargeError
from fcrit.formula import Formula, Variables
from fcrit.process import Process
from fcrit.reductions.framework.anchors import Anchored
from fcrit.reductions.framework.problem import check_room_for
from fcrit.reductions.framework.problems import SAT
from fcrit.vertices import MAX_VERTICES


class Terms(NamedTuple):
    """Rows Σ weight·literal ≥ need, with an entry for each term. Numbers beyond 64 bits are Python's, as objects."""

    rows: Ints
    literals: Ints
    """Signed, as in DIMACS."""
    weights: Ints
    needs: Ints
    """One for each row."""


def normalised(terms: Terms, variables: int) -> Terms:
    """Return equivalent rows whose weights are positive and as small as capping and dividing make them.

    Each row has each variable once. A row that always holds gets the need 0, and one that never can the need 1. Neither
    has any terms.
    """
    rows, literals, weights, needs = terms
    # A negated literal is 1 less its variable.
    is_negated = literals < 0
    needs = needs - _sums(rows[is_negated], weights[is_negated], len(needs))
    keys, places = np.unique(rows * (variables + 1) + np.abs(literals), return_inverse=True)
    coefficients = _sums(places, np.where(is_negated, -weights, weights), len(keys))
    rows, literals = np.divmod(keys, variables + 1)

    is_negative = coefficients < 0
    weights = np.abs(coefficients)
    literals = np.where(is_negative, -literals, literals)
    needs = np.maximum(needs + _sums(rows[is_negative], weights[is_negative], len(needs)), 0)

    # Capping may bring out a common divisor, and may hide one.
    weights, needs = _divided(rows, weights, needs)
    weights, needs = _divided(rows, np.minimum(weights, needs[rows]), needs)
    can_hold = _sums(rows, weights, len(needs)) >= needs
    is_kept = (weights > 0) & can_hold[rows]
    return Terms(rows[is_kept], literals[is_kept], weights[is_kept], np.where(can_hold, needs, 1))


def _divided(rows: Ints, weights: Ints, needs: Ints) -> tuple[Ints, Ints]:
    """Divide each row by the common divisor of its weights, and round its need up."""
    divisors = np.zeros_like(needs)
    np.gcd.at(divisors, rows, weights)
    divisors = np.maximum(divisors, 1)
    return weights // divisors[rows], -(-needs // divisors)


def _sums(groups: Ints, values: Ints, size: int) -> Ints:
    """Add up the values of each group exactly."""
    sums = np.zeros(size, dtype=values.dtype)
    np.add.at(sums, groups, values)
    return sums


class RingReduction(Anchored):
    """A reduction from a problem whose input a subclass has written as rows."""

    role_meanings = MappingProxyType({"X": "true", "N": "false", "T": "tip", "R": "row", "A": "anchor"})
    source: Variables

    def __init__(self, source: Variables, k: int | None, process: Process, terms: Terms) -> None:
        check_room_for(source.n)
        rows, literals, weights, needs = normalised(terms, source.n)
        widths = np.ones(source.n, dtype=weights.dtype)
        np.maximum.at(widths, np.abs(literals) - 1, weights)
        tips = np.where(widths > 1, 2 * widths, 1)
        self._row_numbers = np.flatnonzero(needs > 0)
        # The first copy of a literal has the most neighbours: its tips, and a checker for each of its terms.
        uses = np.bincount(2 * np.abs(literals) - 2 + (literals < 0), minlength=2 * source.n).reshape(-1, 2)
        most_neighbours = int((uses.max(axis=1) + np.where(widths > 1, 2, 1)).max(initial=0))
        anchors = self._lay_out(
            process,
            free=2 * int(widths.sum()),
            others=int(tips.sum()) + len(self._row_numbers),
            edges=2 * int(tips.sum()) + int(weights.sum()),
            most_neighbours=most_neighbours,
        )
        super().__init__(source, k, size_map=None, budget=int(widths.sum()) + anchors)
        self._largest_weight = int(widths.max(initial=1))
        if max(self.n, needs.max(initial=0)) > MAX_VERTICES:
            size = f"the target would have {self.n:,} vertices and {self.m:,} edges, which is past every limit"
            raise TooLargeError(size + self._why_so_large())
        self.other_routes = self._why_so_large

        self._widths = widths.astype(np.int64)
        self._first_copies = 2 * (np.cumsum(self._widths) - self._widths)
        self._tips = tips.astype(np.int64)
        self._first_tips = self._free + np.cumsum(self._tips) - self._tips
        self._first_checker = self._free + int(self._tips.sum())
        self._checkers = self._first_checker + np.searchsorted(self._row_numbers, rows)
        self._first_copy_of_term = self._first_copies[np.abs(literals) - 1] + (literals < 0)
        self._weights = weights.astype(np.int64)
        self._needs = needs[self._row_numbers].astype(np.int64)

    def _why_so_large(self) -> str:
        if self._largest_weight == 1:
            return ""
        return f"; a weight of w takes 4w vertices, and the largest is {self._largest_weight:,}, so use smaller ones"

    def _plain_edge_blocks(self) -> Iterator[Ints]:
        """Yield the tips' edges and then the checkers', each with its free end first."""
        tip = self._free
        for variables, places in runs(self._tips):
            following = (places + 1) % (2 * self._widths[variables])
            copies = self._first_copies[variables, None] + np.column_stack([places, following])
            yield pairs(copies, tip + np.arange(len(places))[:, None])
            tip += len(places)
        for terms, places in runs(self._weights):
            yield pairs(self._first_copy_of_term[terms] + 2 * places, self._checkers[terms])

    def _free_degrees(self) -> Ints:
        degrees = np.zeros(self._free, dtype=np.int64)
        for edges in self._plain_edge_blocks():
            np.add.at(degrees, edges[:, 0], 1)
        return degrees

    def _other_thresholds(self) -> Ints:
        return np.r_[np.ones(self._first_checker - self._free, dtype=np.int64), self._needs]

    def _plain_role(self, position: int) -> str:
        """Name a copy or a tip by its variable and its place in the ring, and a checker by its row."""
        if position >= self._first_checker:
            return f"R[{self._row_name(int(self._row_numbers[position - self._first_checker]))}]"
        if position >= self._free:
            variable = int(np.searchsorted(self._first_tips, position, side="right")) - 1
            return f"T[{variable + 1},{position - self._first_tips[variable] + 1}]"
        variable = int(np.searchsorted(self._first_copies, position, side="right")) - 1
        copy, is_negation = divmod(position - self._first_copies[variable], 2)
        return f"{'N' if is_negation else 'X'}[{variable + 1},{copy + 1}]"

    def _row_name(self, row: int) -> str:
        return str(row + 1)

    def lift_packed(self, chosen: Mask) -> Mask:
        is_negation = ranks(2 * self._widths) % 2 == 1
        return self._with_anchors(np.repeat(chosen, 2 * self._widths) != is_negation)

    def extract_packed(self, state: Mask) -> Mask:
        return state[self._first_copies]


class SatRings(RingReduction):
    """The rings for a formula's clauses: three vertices for each variable, and one for each clause."""

    name = "sat-via-opb"
    source_problem = SAT

    def __init__(self, source: Formula, k: int | None, process: Process) -> None:
        clauses = len(source.clauses)
        rows = np.repeat(np.arange(clauses), np.fromiter(map(len, source.clauses), np.int64, clauses))
        literals = np.fromiter(chain.from_iterable(source.clauses), np.int64, len(rows))
        terms = Terms(rows, literals, np.ones_like(literals), np.ones(clauses, dtype=np.int64))
        super().__init__(source, None, process, terms)
