"""The default: presolve, split into components, and pick a solver for each."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fcrit.arrays import Ints, Mask
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.model import LinearModel, adjacency, linear_model
from fcrit.solvers.engines import local_search
from fcrit.solvers.paper import treewidth
from fcrit.solvers.paper.elimination import best_plan
from fcrit.solvers.presolve.rounds import Presolved, Refuted, presolve
from fcrit.solvers.search import IMPOSSIBLE, Search

_ENUMERATE_UP_TO = 10
_TABLES_FROM = 200
_WALK_FROM, _WALK_STEPS = 2_000, 30_000


def search(instance: Instance, search: Search) -> None:
    if search.settled:
        return
    try:
        small = presolve(model := linear_model(instance))
        decided, chosen = _solve_narrow_components(instance, small)
        if decided.any():
            small = presolve(model, (chosen, decided & ~chosen))
        solve_parts(small, search)
    except Refuted:
        search.prove(IMPOSSIBLE)


def _solve_narrow_components(instance: Instance, small: Presolved) -> tuple[Mask, Mask]:
    """The vertices of the graph's components that presolve left large but tables solve cheaply, and their best set."""
    decided, chosen = np.zeros((2, instance.n), dtype=bool)
    if len(small.model.cost) < _TABLES_FROM:
        return decided, chosen
    matrix = adjacency(instance.graph)
    for members in _groups(connected_components(matrix, directed=False)[1]):
        if len(members) < _TABLES_FROM or len(np.unique(small.variable[members])) < max(
            _TABLES_FROM, len(members) / 20
        ):
            continue
        component = Instance(Graph(len(members), _edges(matrix[members][:, members])), instance.thresholds[members])
        plan = best_plan(component, None, largest=200_000, entries=min(5_000 * len(members), treewidth.MAX_ENTRIES))
        if plan.complete:
            decided[members], chosen[members] = True, treewidth.follow(component, plan)
    return decided, chosen


def solve_parts(small: Presolved, search: Search) -> None:
    """Minimise the parts from small to large. The last one gets what is left of the budget."""
    state = np.zeros(len(small.model.cost), dtype=bool)
    parts = sorted(_parts(small.model), key=lambda part: len(part[0]))
    lower, unsolved = small.offset, len(parts)
    search.prove(lower)

    def tracked(variables: Ints, model: LinearModel) -> Search:
        """A search whose reports add up to reports on the whole."""
        known = Search(model.cost)

        def changed(part: Search) -> None:
            nonlocal lower, unsolved
            if part.best is not None and part.size < known.size:
                unsolved -= known.best is None
                state[variables] = known.best = part.best
                known.size = part.size
                if not unsolved and len(variables) > _ENUMERATE_UP_TO:
                    search.found(small.expand(state))
            lower, known.lower = lower + part.lower - known.lower, part.lower
            search.prove(lower)

        return Search(model.cost, seed=search.seed, threads=search.threads, changed=changed)

    searches = [(model, tracked(variables, model)) for variables, model in parts]
    # A set for every part first, so that there is one for the whole if time runs out.
    for model, part in searches:
        if len(model.cost) <= _ENUMERATE_UP_TO:
            _enumerate(model, part)
        else:
            local_search.improve(model, part, steps=0)
    for model, part in searches:
        if search.settled:
            return
        if not part.settled:
            from fcrit.solvers.engines import cpsat  # Slow to import, and often not needed.

            if part is searches[-1][1] and small.model.budget is not None:
                part.budget = small.model.budget - (lower - small.offset - part.lower)
            parameters = _cpsat_parameters(model, search.threads)
            if parameters and len(model.cost) >= _WALK_FROM:
                # Core-guided search raises the bound and finds no set before the last one.
                local_search.improve(model, part, _WALK_STEPS)
            if not part.settled:
                cpsat.run(replace(model, budget=part.budget), part, parameters=parameters)
    if not unsolved:
        search.found(small.expand(state))


def _cpsat_parameters(model: LinearModel, threads: int) -> str:
    """Core-guided search is by far the best where most rows are cliques; from 8 workers on, CP-SAT runs it anyway."""
    lengths = np.diff(model.matrix.indptr)
    is_clique = (model.matrix.sum(axis=1) == lengths) & (model.need == lengths - 1)
    if is_clique.mean() < 0.5 or threads >= 8:
        return ""
    if threads == 1:
        return "optimize_with_core: true linearization_level: 0"
    return 'subsolvers: ["max_lp", "core"] num_full_subsolvers: 2'


def _parts(model: LinearModel) -> Iterator[tuple[Ints, LinearModel]]:
    """The groups of variables that rows connect, each with its rows. A variable in no row stays 0."""
    rows = len(model.need)
    if not rows:
        return
    incidence = sparse.block_array([[None, model.matrix], [model.matrix.T, None]])
    for members in _groups(connected_components(incidence, directed=False)[1]):
        own_rows, variables = members[members < rows], members[members >= rows] - rows
        if len(own_rows):
            block = model.matrix[own_rows]
            columns = np.searchsorted(variables, block.indices)
            matrix = sparse.csr_array((block.data, columns, block.indptr), shape=(len(own_rows), len(variables)))
            yield variables, LinearModel(matrix, model.need[own_rows], model.cost[variables])


def _enumerate(model: LinearModel, search: Search) -> None:
    n = len(model.cost)
    candidates = np.arange(2**n) >> np.arange(n)[:, None] & 1
    solutions = candidates[:, (model.matrix @ candidates >= model.need[:, None]).all(axis=0)]
    if not solutions.size:
        raise Refuted
    search.found(solutions[:, np.argmin(model.cost @ solutions)] == 1)
    search.prove(search.size)


def _groups(labels: Ints) -> list[Ints]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _edges(matrix: sparse.csr_array) -> Ints:
    return np.column_stack(sparse.triu(matrix).nonzero())
