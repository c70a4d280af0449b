"""The instances that a solver is tried on. They grow with their number, and aim at where solvers go wrong."""

from collections.abc import Callable
from itertools import combinations
from random import Random
from typing import NamedTuple

from fcrit import generators
from fcrit.errors import InputError, without_notes
from fcrit.generators.families import named
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process, never_settling
from fcrit.reductions import table
from fcrit.solvers.small.by_parts import smallest_set
from fcrit.thresholds import MAX_THRESHOLD

_MOST_SETS = 1 << 18
# Where a set is known, a short try must do.
_MOST_SETS_IF_KNOWN = 1 << 12
_SECONDS_FOR_THE_SOLVER = 2


class Solved(NamedTuple):
    """An instance on the vertices 1..n, with the best critical set known; None if there is no set at all."""

    instance: Instance
    best: list[int] | None


def solved(instance: Instance, known: list[int] | None = None) -> Solved:
    """Try all sets of each part. Where a part is too large for that, take the `known` set, or ask our solver."""
    if never_settling(instance.process, instance.thresholds).any():
        return Solved(instance, None)
    smallest = smallest_set(instance, _MOST_SETS if known is None else _MOST_SETS_IF_KNOWN)
    best = known if smallest is None else instance.named(smallest)
    if best is None:
        from fcrit.solvers import solve

        best = solve(instance, minimize=True, time_limit=_SECONDS_FOR_THE_SOLVER, threads=1).solution
    assert best is not None
    assert instance.is_critical(best)
    return Solved(instance, best)


Edges = list[tuple[int, int]]

_LARGEST_PLAIN = 16
# The graphs gain a vertex every so many samples, until they reach that size.
_SAMPLES_PER_VERTEX = 10
_FIRST_SPECIAL = 60
_SHARE_PAST_A_WORD = 0.08
_SHARE_CONSTRUCTED = 0.03
_AROUND_WORD_SIZES = (31, 32, 33, 34, 40, 63, 64, 65, 66, 72, 130)


def sample(seed: int, number: int, process: Process, format: str) -> Solved:
    """Make the sample with this number. It depends on nothing but the arguments."""
    random = Random(f"{seed} {number}")
    lot = random.random() if number >= _FIRST_SPECIAL else 1
    largest = min(2 + number // _SAMPLES_PER_VERTEX, _LARGEST_PLAIN)
    if format == "ds":
        return _domination(random, largest, is_past_a_word=lot < _SHARE_PAST_A_WORD)
    made = None
    if lot < _SHARE_PAST_A_WORD:
        made = solved(_past_a_word(random, process))
    elif lot < _SHARE_PAST_A_WORD + _SHARE_CONSTRUCTED:
        made = _constructed(random, process)
    if made is None:
        n = max(random.randint(0, largest), random.randint(0, largest))
        graph = _numbered(random, n, _edges(random, n))
        made = solved(Instance(graph, _thresholds(random, graph, process), process=process))
    return made._replace(instance=made.instance.with_budget(_budget(random, made, needs_one=format == "cnf")))


def _budget(random: Random, made: Solved, needs_one: bool) -> int | None:
    """Choose no budget, 0, the optimum, one to either side of it, or more than all vertices."""
    if not needs_one and random.random() < 0.45:
        return None
    optimum = made.instance.n if made.best is None else len(made.best)
    budgets = [0, optimum - 1, optimum, optimum + 1, made.instance.n + 1, MAX_THRESHOLD]
    return max(random.choices(budgets, weights=[2, 6, 12, 2, 1, 0.3])[0], 0)


def _edges(random: Random, n: int) -> Edges:
    return random.choices(list(_SHAPES), weights=list(_SHAPES.values()))[0](random, n) if n > 1 else []


def _at_random(random: Random, n: int) -> Edges:
    density = random.choice([1 / n, 2 / n, 3 / n, 0.3, 0.5, 0.8, 1])
    return [pair for pair in combinations(range(n), 2) if random.random() < density]


def _tree(random: Random, n: int) -> Edges:
    return [(random.randrange(vertex), vertex) for vertex in range(1, n)]


def _cycle(random: Random, n: int) -> Edges:
    return [(vertex, (vertex + 1) % n) for vertex in range(n - random.randint(0, 1))]


def _with_a_hub(random: Random, n: int) -> Edges:
    return _edges(random, n - 1) + [(vertex, n - 1) for vertex in range(n - 1)]


def _with_a_twin(random: Random, n: int) -> Edges:
    """Give the last vertex the neighbours of the first, and perhaps the first itself."""
    edges = _edges(random, n - 1)
    copied = [(u + v, n - 1) for u, v in edges if 0 in (u, v)]
    return edges + copied + [(0, n - 1)] * random.randint(0, 1)


def _in_two_parts(random: Random, n: int) -> Edges:
    split = random.randint(1, n - 1)
    return _edges(random, split) + [(split + u, split + v) for u, v in _edges(random, n - split)]


_SHAPES: dict[Callable[[Random, int], Edges], float] = {
    _at_random: 8,
    _tree: 1,
    _cycle: 1,
    _with_a_hub: 1,
    _with_a_twin: 2,
    _in_two_parts: 2,
}


def _numbered(random: Random, n: int, edges: Edges) -> Graph:
    """Make the graph, with its vertices in a random order."""
    place = random.sample(range(n), n)
    return Graph(n, [(place[u], place[v]) for u, v in edges], range(1, n + 1))


def _thresholds(random: Random, graph: Graph, process: Process) -> list[int]:
    """Give all vertices one rule, or each its own. A reversible 0 leaves no set at all, so it is rare."""
    rules: list[Callable[[int], int]] = [
        lambda degree: random.randint(1, max(degree, 1)),
        lambda degree: random.randint(1, degree + 1),
        lambda degree: degree // 2 + 1,
        lambda degree: max(degree, 1),
        lambda _: 1,
        lambda _: 2,
    ]
    mixed = [*rules, lambda degree: degree + random.choice([1, 2, 9, 300, 70_000]), lambda _: MAX_THRESHOLD]
    if process == Process.IRREVERSIBLE or random.random() < 0.15:
        mixed.append(lambda _: 0)
    in_use = mixed if random.random() < 0.35 else random.choices(rules, weights=[4, 2, 2, 1, 1, 1])
    return [random.choice(in_use)(degree) for degree in graph.degrees.tolist()]


def _past_a_word(random: Random, process: Process) -> Instance:
    """Hide a small instance among vertices that are in every critical set, so that it is large and still easy."""
    n = random.choice(_AROUND_WORD_SIZES)
    core = random.randint(2, 9)
    edges = _edges(random, core) + [(random.randrange(vertex), vertex) for vertex in range(core, n)]
    if random.random() < 0.3:
        edges += [(0, vertex) for vertex in range(core, n)]
    degrees = Graph(n, edges).degrees.tolist()
    thresholds = [random.randint(1, max(degree, 1)) for degree in degrees[:core]]
    thresholds += [degree + 1 for degree in degrees[core:]]
    order = random.choice([random.sample(range(n), n), list(range(n))[::-1]])
    graph = Graph(n, [(order.index(u), order.index(v)) for u, v in edges], range(1, n + 1))
    return Instance(graph, [thresholds[vertex] for vertex in order], process=process)


def _domination(random: Random, largest: int, is_past_a_word: bool) -> Solved:
    """Make the one kind of instance that PACE's format holds. Isolated vertices make it large and keep it easy."""
    core = random.randint(0, largest)
    n = random.choice(_AROUND_WORD_SIZES) if is_past_a_word else core
    return solved(Instance(_numbered(random, n, _edges(random, core)), 1, process=Process.IRREVERSIBLE))


def _constructed(random: Random, process: Process) -> Solved | None:
    """Make a small member of a family, or the target of a reduction. None if the draw does not suit the process."""
    try:
        with without_notes():
            if random.random() < 0.5:
                return _reduced(random, process)
            family = named(random.choice(generators.FAMILIES))
            options = family.drawn_options(random)
            made = generators.generate(family.name, family.sizes[0], random.getrandbits(31), process=process, **options)
    except InputError:
        return None
    return solved(made.instance, made.answer.solution or list(range(1, made.instance.n + 1)))


def _reduced(random: Random, process: Process) -> Solved:
    """Reduce a small input of any problem, and lift a best solution of it."""
    n = random.randint(1, 4)
    graph = Graph(n, _edges(random, n), range(1, n + 1))
    listed = random.choice([listed for listed in table.SOURCES if process in listed.processes])
    problem = listed.problem
    source = random.choice(list(problem.small_inputs(graph)))
    k = 1 if listed.needs_k else None
    route = {"via": random.choice([None, listed.via[0]])} if listed.via else {}
    reduction = listed.reduce(*problem.reduction_arguments(source, k), process=process, **route)
    lifts = (reduction.lift(solution) for solution in problem.solutions(reduction.source, k))
    return solved(reduction.instance, min(lifts, key=len, default=list(range(1, reduction.n + 1))))
