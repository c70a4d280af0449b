"""Dominating Set → Hitting Set. A set dominates a graph exactly if it hits each vertex's closed neighbourhood."""

from typing import Any

import numpy as np

from fcrit.arrays import Mask
from fcrit.errors import SolutionError, shown
from fcrit.graph import AnyGraph, Graph
from fcrit.process import process_named
from fcrit.reductions.framework.claims import Claims
from fcrit.reductions.framework.construction import Construction, chained
from fcrit.reductions.framework.listing import ListedSource
from fcrit.reductions.framework.problem import Problem
from fcrit.reductions.framework.problems import named_edges
from fcrit.reductions.framework.step import SizeMap, Step
from fcrit.reductions.sources.hitting_set import HITTING_SET, HittingSetReduction, SetSystem


class DominatingSet(Problem):
    """Is there a set of at most k vertices in which every other vertex has a neighbour?"""

    name = "dominating-set"
    solution_noun = "dominating set"
    file_word = "ds"

    def is_solution(self, source: Graph, solution: set[Any], k: int | None) -> bool:
        touched_edges = (edge for edge in named_edges(source) if edge & solution)
        return solution.union(*touched_edges) == set(source.names)

    def check_packed(self, source: Graph, packed: Mask, k: int | None) -> None:
        dominated = packed.copy()
        dominated[source.edges[packed[source.edges].any(axis=1)]] = True
        if not dominated.all():
            vertex = shown(source.names[int(np.argmin(dominated))])
            raise SolutionError(f"the set is not a dominating set: vertex {vertex} has no neighbour in it")
        self._check_size(int(packed.sum()), k)


DOMINATING_SET = DominatingSet()


class ClosedNeighbourhoods(Step):
    """The vertices become the elements, and set i is the i-th vertex with its neighbours."""

    name = "dominating-set"
    source_problem = DOMINATING_SET
    target_problem = HITTING_SET
    claims = Claims(keeps_optimum=True)

    def __init__(self, source: Graph, k: int | None) -> None:
        vertices = np.arange(source.n)
        one_end, other_end = source.edges.T
        owners = np.r_[vertices, one_end, other_end]
        members = np.r_[vertices, other_end, one_end]
        self.target = SetSystem.of_arrays(source.names, source.n, owners, members)
        super().__init__(source, k, SizeMap(offset=0))

    def lift_packed(self, chosen: Mask) -> Mask:
        return chosen

    def extract_packed(self, state: Mask) -> Mask:
        return state


def dominating_set(graph: AnyGraph, k: int | None = None, *, process: str = "reversible") -> Construction:
    """Reduce the question whether a graph has a dominating set of at most k vertices, by way of Hitting Set.

    Parameters
    ----------
    graph : Graph, networkx graph or igraph graph
        The source.
    k : int, optional
        The size of the set. Without it, the target has no budget and the optimum carries over.
    process : {"reversible", "irreversible"}, default "reversible"
        The target's process.

    Examples
    --------
    >>> dominating_set(Graph(3, [(0, 1), (1, 2)]), k=1).size
    Size(vertices=10, edges=17, budget=5)
    """
    step = ClosedNeighbourhoods(Graph.of(graph), k)
    return chained([step, HittingSetReduction(step.target, step.budget, process_named(process))])


SOURCE = ListedSource(
    DOMINATING_SET,
    dominating_set,
    (ClosedNeighbourhoods,),
    summary="Dominating Set, through Hitting Set.",
    meaning_of_k="The dominating set's budget. Without it, the optimum carries over.",
)
