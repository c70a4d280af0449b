"""The paper's kernels for k + m(f) and k + Δ, and a bounded search tree on them."""

from collections.abc import Iterator

from fcrit.arrays import Mask, whole
from fcrit.errors import InputError
from fcrit.graph import Graph
from fcrit.instance import Instance, clamped_thresholds
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import Search


def kernel(instance: Instance, k: int | None = None) -> Instance:
    """An equivalent instance with at most max(1, k·m(f)) vertices, where m(f) ≤ Δ + 1.

    A critical set S has |S|·m(f) ≥ n. So the kernel is the instance itself, with thresholds clamped to d(v) + 1, when
    n ≤ k·m(f), and otherwise the smallest NO instance: one vertex and budget 0.

    >>> kernel(Instance(Graph(9, [(v, v + 1) for v in range(8)]), 2), k=4)
    <Instance: 1 vertex, 0 edges, budget 0>
    """
    budget = instance.budget if k is None else whole(k, "k")
    if budget is None:
        raise InputError("a kernel needs a budget; pass k")
    thresholds = clamped_thresholds(instance)
    if (thresholds == 0).any() or instance.n > budget * int(thresholds.max(initial=0)):
        return Instance(Graph(1), 1, budget=0)
    return Instance(instance.graph, thresholds, budget)


def search(instance: Instance, search: Search) -> None:
    search.deepen(lambda k: _branch(kernel(instance, k)))


def _branch(instance: Instance) -> Mask | None:
    """Grow the set. A failing vertex is mended only by adding it or a neighbour, so branch on which comes first."""
    near = [frozenset(neighbours) for neighbours in instance.graph.neighbours()]
    thresholds = instance.thresholds.tolist()
    chosen: set[int] = set()
    banned: set[int] = set()

    def repairs() -> list[int] | None:
        """The fewest vertices of which one must be added: empty at a dead end, None if the set is critical."""
        assert instance.budget is not None
        room, fewest = instance.budget - len(chosen), None
        for v, f in enumerate(thresholds):
            inside = len(near[v] & chosen)
            short_if_out, short_if_in = f - inside, len(near[v]) - f + 1 - inside
            if (short_if_in if v in chosen else short_if_out) <= 0:
                continue
            free = near[v] - chosen - banned
            reach = min(room, len(free))
            options = sorted(free) if (short_if_in if v in chosen else short_if_out) <= reach else []
            if v not in chosen and v not in banned and max(short_if_in, 0) <= min(room - 1, reach):
                options.insert(0, v)
            if fewest is None or len(options) < len(fewest):
                fewest = options
                if len(fewest) <= 1:
                    break
        return fewest

    def branches(options: list[int]) -> Iterator[bool]:
        for v in options:
            chosen.add(v)
            yield True
            chosen.remove(v)
            banned.add(v)
        banned.difference_update(options)

    stack = []
    while (options := repairs()) is not None:
        stack.append(branches(options))
        while not next(stack[-1], False):
            stack.pop()
            if not stack:
                return None
    return instance.mask(chosen)


SOLVER = Solver(
    name="kernel",
    summary="The paper's kernels and a bounded search tree; for a small budget and low thresholds.",
    search=search,
)
