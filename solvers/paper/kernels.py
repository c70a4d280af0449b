"""The paper's kernels for k + m(f) and k + Δ, and a bounded search tree on them."""

from collections.abc import Iterator

from fcrit.arrays import Mask, whole
from fcrit.errors import InputError, option
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process, never_settling
from fcrit.solvers.interface import Solver
from fcrit.solvers.search import Search


def kernel(instance: Instance, k: int | None = None) -> Instance:
    """Shrink an instance to an equivalent one with at most max(1, k·m(f)) vertices.

    Here m(f) is the largest threshold, which is at most Δ + 1 once thresholds above d(v) + 1 are lowered. The paper
    shows that a critical set has at least n/m(f) vertices (Lemma 19), which gives its kernels (Theorem 20). The result
    is the instance with its thresholds lowered if n ≤ k·m(f), and otherwise the smallest NO instance. It needs a
    budget, or `k`, and the reversible process.

    Examples
    --------
    >>> kernel(Instance(Graph(9, [(v, v + 1) for v in range(8)]), 2), k=4)
    <Instance: 1 vertex, 0 edges, threshold 1, budget 0>
    """
    budget = instance.budget if k is None else whole(k, "k")
    if budget is None:
        raise InputError("a kernel needs a budget; pass " + option("k"))
    if instance.process != Process.REVERSIBLE:
        raise InputError("the paper's kernels hold only for the reversible process; solve the instance as it is")
    thresholds = instance.needs.outside
    has_no_set = never_settling(instance.process, instance.thresholds).any()
    if has_no_set or instance.n > budget * int(thresholds.max(initial=0)):
        return Instance(Graph(1), 1, budget=0)
    return Instance(instance.graph, thresholds, budget)


def search(instance: Instance, search: Search) -> None:
    """Settle the search by a search tree on the kernel, for the budget or for each size in turn."""
    search.deepen(lambda k: _branch(kernel(instance, k)))


def _branch(instance: Instance) -> Mask | None:
    """Grow the set. A failing vertex is mended only by adding it or a neighbour, so branch on which comes first."""
    near = [frozenset(neighbours) for neighbours in instance.graph.neighbours()]
    needs = list(zip(instance.needs.outside.tolist(), instance.needs.inside.tolist(), strict=True))
    chosen: set[int] = set()
    banned: set[int] = set()

    def repairs() -> list[int] | None:
        """List the fewest vertices of which one must be added. Empty at a dead end, and None for a critical set."""
        assert instance.budget is not None
        room = instance.budget - len(chosen)
        fewest = None
        for v, (outside, inside) in enumerate(needs):
            chosen_neighbours = len(near[v] & chosen)
            lacking_if_in = inside - chosen_neighbours
            lacking = lacking_if_in if v in chosen else outside - chosen_neighbours
            if lacking <= 0:
                continue
            free = near[v] - chosen - banned
            reach = min(room, len(free))
            options = sorted(free) if lacking <= reach else []
            if v not in chosen and v not in banned and max(lacking_if_in, 0) <= min(room - 1, reach):
                options.insert(0, v)
            if fewest is None or len(options) < len(fewest):
                fewest = options
                if len(fewest) <= 1:
                    break
        return fewest

    def branches(options: list[int]) -> Iterator[bool]:
        """Add each option in turn, with the earlier ones banned, and yield while it is in the set."""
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
    processes=(Process.REVERSIBLE,),
)
