"""Reasoning for a budget that disjoint rows use up, as in the targets of the Clique reduction.

Each of those rows may then cost no more than it must. Where that makes a group of which exactly one variable is 1, the
rows between two groups are replaced by clauses that say which choices go together.
"""

from collections import defaultdict
from fractions import Fraction
from math import ceil, prod
from typing import NamedTuple

from fcrit.solvers.proving.log import Derivation, Fact, Log
from fcrit.solvers.proving.presolve import System

_MAX_TABLE = 1_000_000


class _Group(NamedTuple):
    """Variables of which exactly one is 1."""

    variables: list[int]
    at_least_one: Fact
    at_most_one: Fact


def share_out_budget(system: System) -> bool:
    """If disjoint rows need the whole budget, add a limit on the cost of each. Returns whether they do."""
    chosen = _disjoint_rows(system)
    if not chosen or sum(least for least, _, _ in chosen) < system.budget:
        return False
    log = system.log
    minima = [log.derive(_least_cost(system, row, rate)) for _, row, rate in chosen]
    rest = Derivation(system.budget_row)
    for minimum in minima:
        rest.add(minimum)
    others_are_free = log.derive(rest)
    in_the_rows = log.derive(Derivation(system.budget_row).weaken(others_are_free.inequality.coefficients))
    system.rows += [others_are_free, *_cost_limits(log, in_the_rows, minima)]
    log.delete(minimum.number for minimum in minima)
    return True


def _disjoint_rows(system: System) -> list[tuple[int, Fact, Fraction]]:
    """Choose rows greedily, the dearest for their size first. Each has its least cost and its best gain per cost."""
    candidates = []
    for row in system.rows:
        gains = {v: coefficient for v, coefficient in row.inequality.coefficients.items() if coefficient > 0}
        if row.inequality.bound > 0 and all(map(system.cost, gains)):
            rate = max(Fraction(gain, system.cost(v)) for v, gain in gains.items())
            least = ceil(row.inequality.bound / rate)
            candidates.append((-least / sum(map(system.cost, gains)), row.number, least, row, rate, gains))
    used: set[int] = set()
    chosen = []
    for _, _, least, row, rate, gains in sorted(candidates):
        if used.isdisjoint(gains):
            used.update(gains)
            chosen.append((least, row, rate))
    return chosen


def _least_cost(system: System, row: Fact, rate: Fraction) -> Derivation:
    """Derive Σ cost·x ≥ least over the row's helpful variables, by raising each one's gain to the best rate."""
    coefficients = row.inequality.coefficients
    derivation = Derivation(row, rate.denominator).weaken(v for v, c in coefficients.items() if c < 0)
    for v, coefficient in coefficients.items():
        if coefficient > 0:
            derivation.add_axiom(v, rate.numerator * system.cost(v) - rate.denominator * coefficient)
    return derivation.divide(rate.numerator)


def _cost_limits(log: Log, joint_limit: Fact, minima: list[Fact]) -> list[Fact]:
    """Split a limit on several rows' cost into one for each. Halving keeps the proof's length near linear."""
    if len(minima) == 1:
        return [joint_limit]
    halves = (minima[: len(minima) // 2], minima[len(minima) // 2 :])
    limits = []
    for own, other in halves, halves[::-1]:
        derivation = Derivation(joint_limit)
        for minimum in other:
            derivation.add(minimum)
        limits += _cost_limits(log, log.derive(derivation), own)
    log.delete([joint_limit.number])
    return limits


def add_support_clauses(system: System) -> bool:
    """Replace the rows between two groups by what each choice in the smaller group allows in the other.

    Returns whether nothing but groups and such clauses is left, so that propagation alone makes a good search.
    """
    groups = _groups(system.rows)
    group_of = {variable: index for index, group in enumerate(groups) for variable in group.variables}
    between: dict[tuple[int, ...], list[Fact]] = defaultdict(list)
    kept = []
    has_other_rows = False
    for row in system.rows:
        touched = tuple(sorted({group_of.get(variable, -1) for variable in row.inequality.coefficients}))
        in_groups = -1 not in touched
        if in_groups and len(touched) == 2 and prod(len(groups[i].variables) for i in touched) <= _MAX_TABLE:
            between[touched].append(row)
        else:
            kept.append(row)
            if not in_groups or len(touched) > 1:
                has_other_rows = True
    for pair, rows in between.items():
        choices, partners = sorted((groups[index] for index in pair), key=lambda group: len(group.variables))
        for choice in choices.variables:
            kept += _supports(system.log, choice, choices, partners, rows)
        system.log.delete(row.number for row in rows)
    system.rows = kept
    return bool(between) and not has_other_rows


def _groups(rows: list[Fact]) -> list[_Group]:
    """Find disjoint groups that have both a row for at least one variable and a row for at most one."""
    at_most_one = {
        frozenset(row.inequality.coefficients): row
        for row in rows
        if row.inequality.bound == -1 and set(row.inequality.coefficients.values()) == {-1}
    }
    groups = []
    used: set[int] = set()
    for row in rows:
        variables = row.inequality.coefficients
        is_clause = row.inequality.bound == 1 and set(variables.values()) == {1}
        if is_clause and used.isdisjoint(variables) and (limit := at_most_one.get(frozenset(variables))):
            used.update(variables)
            groups.append(_Group(list(variables), row, limit))
    return groups


def _supports(log: Log, choice: int, choices: _Group, partners: _Group, rows: list[Fact]) -> list[Fact]:
    """Derive that a choice implies one of the partners that all the rows allow, and that it excludes the others."""
    exclusions = []
    for row in rows:
        coefficients = row.inequality.coefficients
        wanted = row.inequality.bound - coefficients.get(choice, 0)
        if all(coefficients.get(partner, 0) >= wanted for partner in partners.variables):
            continue
        # Shift the coefficients so that only the allowed partners have positive ones, and no choice has.
        derivation = Derivation(row)
        _subtract_from_each(derivation, partners, wanted - 1)
        _subtract_from_each(derivation, choices, max(coefficients.get(other, 0) for other in choices.variables))
        _as_clause(derivation, choice)
        exclusions.append(log.derive(derivation.add(partners.at_most_one)))
    if not exclusions:
        return []
    derivation = Derivation(partners.at_least_one)
    for exclusion in exclusions:
        derivation.add(exclusion)
    support = log.derive(_as_clause(derivation, choice))
    log.delete(exclusion.number for exclusion in exclusions)
    return [support, log.derive(Derivation(support).add(partners.at_most_one))]


def _subtract_from_each(derivation: Derivation, group: _Group, amount: int) -> None:
    """Lower the coefficient of each of the group's variables, and the bound, by any whole amount."""
    derivation.add(group.at_most_one if amount > 0 else group.at_least_one, abs(amount))


def _as_clause(derivation: Derivation, choice: int) -> Derivation:
    """Drop the negative terms other than the choice's. The degree is 1 then, so saturation leaves a clause."""
    coefficients = derivation.inequality.coefficients
    return derivation.weaken(v for v, c in coefficients.items() if c < 0 and v != choice).saturate()
