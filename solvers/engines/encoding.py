"""Any presolved rows as clauses. A row that is no clause becomes its decision diagram."""

import numpy as np

from fcrit.encoding.model import LinearModel
from fcrit.solvers.presolve.rows import Rows


def encoded_size(rows: Rows) -> int:
    """Return an upper bound on the number of nodes in the rows' diagrams."""
    return int((rows.lengths * np.minimum(rows.degree, rows.slack + 1)).sum())


def encoded(model: LinearModel) -> list[list[int]]:
    """Return the model's rows as clauses, in which variable i + 1 is the model's i-th."""
    rows = Rows(model)
    clauses: list[list[int]] = []
    used = len(model.cost)
    for (variables, coefficients), degree in zip(model.rows(), rows.degree.tolist(), strict=True):
        terms = [(abs(c), v + 1 if c > 0 else -v - 1) for v, c in zip(variables, coefficients, strict=True)]
        if degree == 1:
            clauses.append([literal for _, literal in terms])
        else:
            used = _add_diagram(clauses, sorted(terms, reverse=True), degree, used)
    return clauses


def _add_diagram(clauses: list[list[int]], terms: list[tuple[int, int]], degree: int, used: int) -> int:
    """Add the clauses of one row, whose terms are weights and literals. Returns the last variable used.

    The diagram has a layer of nodes for each term. A node is a new variable, which says that the terms from there on
    give at least a certain weight, its need.
    """
    weight_to_come = sum(weight for weight, _ in terms)
    used += 1
    clauses.append([used])
    layer = {degree: used}
    for weight, literal in terms:
        weight_to_come -= weight
        next_layer: dict[int, int] = {}
        for need, node in layer.items():
            # The later terms must give the rest of the need in any case, and all of it unless the literal is true.
            for later_need, unless in (need - weight, []), (need, [literal]):
                if later_need > weight_to_come:
                    clauses.append([-node, *unless])
                elif later_need > 0:
                    if later_need not in next_layer:
                        used += 1
                        next_layer[later_need] = used
                    clauses.append([-node, *unless, next_layer[later_need]])
        layer = next_layer
    return used
