"""SAT → Vertex Cover: an edge x, -x for each variable, and for each clause a clique joined to its literals.

A cover takes one end of each edge and all but one member of each clique. It needs no more exactly when it can leave out
of each clique a member whose literal it holds, that is, when the literals that it holds satisfy the formula. A literal
that is repeated counts once. An empty clause becomes an edge for which the budget allows nothing.
"""

from itertools import combinations
from typing import Any, Self

import numpy as np

from fcrit.arrays import Mask
from fcrit.errors import option
from fcrit.formula import Formula
from fcrit.graph import Graph
from fcrit.reductions.framework.problem import Record
from fcrit.reductions.framework.problems import SAT, VERTEX_COVER
from fcrit.reductions.framework.step import Added, Step, check_step_size


class SatAsCover(Step):
    """Position 2i is variable i + 1 and 2i + 1 its negation. The clauses' members follow."""

    name = "sat"
    source_problem = SAT
    target_problem = VERTEX_COVER
    source: Formula

    def __init__(self, source: Formula) -> None:
        remedy = "leave out unused variables, cut long clauses with new ones, or pass " + option("via", "opb")
        check_step_size("the formula's graph", *_graph_size(source), remedy)
        self._clauses = [list(map(_position, dict.fromkeys(clause))) for clause in source.clauses]
        budget = source.n + sum(len(clause) - 1 for clause in self._clauses if clause)
        super().__init__(source, None, size_map=None, budget=budget)
        names: list[Any] = [f"{sign}x{v}" for v in source.names for sign in ("", "-")]
        edges = [(2 * i, 2 * i + 1) for i in range(source.n)]
        for number, clause in enumerate(self._clauses, 1):
            members = range(len(names), len(names) + (len(clause) or 2))
            edges += combinations(members, 2)
            edges += zip(clause, members, strict=False)
            names += [Added(f"C{number}", f".{place + 1}") for place in range(len(members))]
        self.target = Graph(len(names), edges, names)

    @classmethod
    def restored(cls, source: Formula, k: int | None, record: Record) -> Self:
        return cls(source)

    def lift_packed(self, chosen: Mask) -> Mask:
        cover = np.column_stack([chosen, ~chosen]).ravel().tolist()
        for clause in self._clauses:
            left_out = next(literal for literal in clause if cover[literal])
            cover += [literal != left_out for literal in clause]
        return np.array(cover, dtype=bool)

    def extract_packed(self, state: Mask) -> Mask:
        return state[: 2 * self.source.n : 2]


def _graph_size(formula: Formula) -> tuple[int, int]:
    """Count the vertices and the edges of a formula's graph, without building it."""
    widths = [len(set(clause)) for clause in formula.clauses]
    vertices = 2 * formula.n + sum(width or 2 for width in widths)
    return vertices, formula.n + sum(width * (width + 1) // 2 or 1 for width in widths)


def _position(literal: int) -> int:
    """Return the position of the target's vertex for a signed literal."""
    of_variable = 2 * (abs(literal) - 1)
    return of_variable if literal > 0 else of_variable + 1
