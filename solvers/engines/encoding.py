"""Any presolved rows as clauses. A row that is no clause becomes its decision diagram."""

import numpy as np

from fcrit.encoding.model import LinearModel
from fcrit.solvers.presolve.rows import Rows


def encoded_size(rows: Rows) -> int:
    """The diagrams have no more nodes than this."""
    return int((rows.lengths * np.minimum(rows.degree, rows.slack + 1)).sum())


def encoded(model: LinearModel) -> list[list[int]]:
    """Variable i + 1 is the model's i-th."""
    rows = Rows(model)
    clauses = list[list[int]]()
    used = len(model.cost)
    for (variables, coefficients), degree in zip(model.rows(), rows.degree.tolist(), strict=True):
        terms = [(abs(c), v + 1 if c > 0 else -v - 1) for v, c in zip(variables, coefficients, strict=True)]
        if degree == 1:
            clauses.append([literal for _, literal in terms])
        else:
            used = _add_diagram(clauses, sorted(terms, reverse=True), degree, used)
    return clauses


def _add_diagram(clauses: list[list[int]], terms: list[tuple[int, int]], degree: int, used: int) -> int:
    """A node says that the terms still to come give at least so much. Returns the last variable used."""
    to_come = sum(weight for weight, _ in terms)
    nodes = {degree: (used := used + 1)}
    clauses.append([used])
    for weight, literal in terms:
        to_come -= weight
        following: dict[int, int] = {}
        for need, node in nodes.items():
            for left, unless in (need - weight, []), (need, [literal]):
                if left > to_come:
                    clauses.append([-node, *unless])
                elif left > 0:
                    if left not in following:
                        following[left] = used = used + 1
                    clauses.append([-node, *unless, following[left]])
        nodes = following
    return used
