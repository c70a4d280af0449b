"""A step whose target is an f-Critical Set instance: one of ours, a user's, or a chain that ends in either."""

import inspect
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fcrit.arrays import Ints, Mask, spans
from fcrit.decomposition import TreeDecomposition
from fcrit.errors import InputError, SolutionError, Text, TooLargeError, count, option
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions.framework.claims import Claims, claims_of, first_false_claim, is_in_class
from fcrit.reductions.framework.interface import Reduction, applied, check_source, decomposition_of, name_of
from fcrit.reductions.framework.kinds import KINDS, Solution
from fcrit.reductions.framework.loading import UsersCodeError, users_code
from fcrit.reductions.framework.problem import Input, Problem, Record
from fcrit.reductions.framework.problems import CRITICAL_SET, VERTEX_COVER
from fcrit.reductions.framework.step import SizeMap, Step
from fcrit.stream import Stream
from fcrit.system.machine import require_memory
from fcrit.vertices import MAX_VERTICES

if TYPE_CHECKING:
    import networkx

MAX_EDGES = 200_000_000
_BYTES_PER_ELEMENT = 24


class Size(NamedTuple):
    """The exact size of a reduction's target. It has a budget if the reduction was given a k."""

    vertices: int
    edges: int
    budget: int | None


class Construction(Stream, Step):
    """One of fcrit's reductions to f-Critical Set, applied to one input.

    It numbers the target's vertices 1..n by arithmetic. So it knows the target's size at once, and `formats.write` can
    write a target that would not fit into memory. `source` is the input, `k` the size that it asks about, and `name`
    that of the reduction or of its steps.

    Beyond what `Step` asks for, a subclass calls `set_size`, and writes `edge_blocks`, `threshold_blocks` and
    `role_at`.
    """

    target_problem = CRITICAL_SET
    role_meanings: Mapping[str, str] = {}
    """For a picture's legend: what the first letter of a role stands for."""
    other_routes: Callable[[], Text] = staticmethod(str)
    """Returns what a refusal for size should add: the routes to a smaller target."""

    def set_size(self, vertices: int, edges: int) -> None:
        """Declare the size of the target. A subclass calls this when it is made."""
        self.n = vertices
        self.m = edges
        self.names = range(1, vertices + 1)

    def __repr__(self) -> str:
        question = repr(self.source).strip("<>")
        if self.k is not None:
            question += f", k = {self.k}"
        facts = [count(self.n, "vertex"), count(self.m, "edge")]
        facts.append("no budget" if self.budget is None else f"budget {self.budget}")
        return f"<{self.name} reduction of {question} -> {', '.join(facts)}>"

    @property
    def size(self) -> Size:
        """The target's numbers of vertices and edges, and its budget."""
        return Size(self.n, self.m, self.budget)

    @cached_property
    def instance(self) -> Instance:
        """The whole target in memory. To write a large one, pass the reduction itself to `formats.write`."""
        self._check_room()
        no_edges = np.empty((0, 2), np.int32)
        edges = np.concatenate([no_edges, *(block.astype(np.int32) for block in self.edge_blocks())])
        return Instance(Graph(self.n, edges, self.names), self.thresholds, self.budget, self.process)

    @property
    def target(self) -> Instance:
        """The same as `instance`."""
        return self.instance

    @property
    def links(self) -> Sequence[Step]:
        """The steps that this reduction is made of, from the source on."""
        return (self,)

    @property
    def unshuffled(self) -> "Construction":
        """The same reduction with the target's vertices in the order of the construction."""
        return self

    def then(self, following: Callable[[Instance], Reduction]) -> "Construction":
        """Go on with a reduction of the target, ours or your own, as in `vertex_cover(graph, k).then(uniform)`."""
        remedy = "`then` would hand it an f-Critical Set instance, so call reductions.own(it, graph, k, planarize=True)"
        check_source(following, CRITICAL_SET, remedy)
        try:
            inspect.signature(following).bind(self.instance)
        except TypeError:
            raise InputError(f"{name_of(following)} takes more than an instance; {remedy}") from None
        made = following(self.instance)
        if not isinstance(made, Construction):
            made = OwnReduction(following, CRITICAL_SET, self.instance, self.budget)
        return chained([*self.links, *made.links])

    def lift(self, solution: Iterable[Hashable], /) -> list[int]:
        """Turn a solution of the source into a critical set within the budget. Both are checked.

        The solution is the source's vertices in a cover, clique or set, or the signed literals of an assignment. One
        that does not solve the source raises SolutionError.
        """
        chosen = self.source_problem.solution_form.packed(self.source, solution)
        self.source_problem.check_packed(self.source, chosen, self.k)
        state = self.lift_packed(chosen)
        self.check_mask(state)
        return self.named(state)

    def extract(self, solution: Iterable[Hashable], /) -> list[Any]:
        """Turn any critical set within the budget into a solution of the source. Both are checked.

        A set that is not critical, or over the budget, raises SolutionError.
        """
        state = self.mask(solution)
        self.check_mask(state)
        chosen = self.extract_packed(state)
        self.source_problem.check_packed(self.source, chosen, self.k)
        return self.source_problem.solution_form.unpacked(self.source, chosen)

    def role(self, vertex: int) -> str:
        """Give a vertex's name in the notation of the proof, such as "P[a,3]". The first letter names its kind."""
        return self.role_at(self.position(vertex))

    def roles(self) -> Iterator[str]:
        """List the `role` of each vertex of the target, in order."""
        return map(self.role_at, range(self.n))

    def to_networkx(self) -> "networkx.Graph":
        """Convert the target as `Instance.to_networkx` does, with the further node attribute `role`."""
        graph = self.instance.to_networkx()
        for vertex, role in zip(self.names, self.roles(), strict=True):
            graph.nodes[vertex]["role"] = role
        return graph

    def tree_decomposition(self) -> TreeDecomposition:
        """Give the decomposition that bounds the target's treewidth, for a Clique reduction or one of your own.

        For Clique its width is at most (5k² - k)/2 + 3, or 2k(k - 1) + 3 in the irreversible process.
        """
        raise InputError(NO_DECOMPOSITION)

    def check_mask(self, state: Mask) -> None:
        # Once the target is in memory, its edges need not be worked out again.
        if "instance" in vars(self):
            self.instance.check_mask(state)
        else:
            super().check_mask(state)

    def _check_room(self) -> None:
        """Refuse to build a target that is too large for memory."""
        if self.m > MAX_EDGES or self.n > MAX_VERTICES:
            cause = f"the target has {self.m:,} edges, and at most {MAX_EDGES:,} are built in memory"
            raise TooLargeError(f"{cause}; stream it with formats.write" + self.other_routes())
        size = f"the target has {self.n:,} vertices and {self.m:,} edges"
        require_memory(_BYTES_PER_ELEMENT * (self.n + self.m), size, "stream it with formats.write")

    @abstractmethod
    def role_at(self, position: int) -> str:
        """Return the role of the target's vertex at this position."""


NO_DECOMPOSITION = (
    "only a direct Clique reduction has a tree decomposition, or your own with a method tree_decomposition(); "
    "choose another format or route"
)


class Chain(Construction):
    """Several steps as one reduction. The last streams its target, and those before it are held in memory."""

    def __init__(self, links: Sequence[Step]) -> None:
        first = links[0]
        last = links[-1]
        assert isinstance(last, Construction)
        size_map: SizeMap | None = first.size_map
        for link, following in pairwise(links):
            if following.source is not link.target or following.k != link.budget:
                raise InputError(f"{following.name} must take the target of {link.name} as it is, with its budget")
            if size_map is None or following.size_map is None:
                size_map = None
            else:
                size_map = size_map.followed_by(following.size_map)
        self.source_problem = first.source_problem
        super().__init__(first.source, first.k, size_map, last.budget)
        self.set_size(last.n, last.m)
        self.name = ", ".join(link.name for link in links if not link.only_renumbers)
        self.budget = last.budget
        self.process: Process = last.process
        self.claims = Claims(keeps_optimum=all(link.claims.keeps_optimum for link in links))
        self.rests_on_users_code = any(link.rests_on_users_code for link in links)
        self._links = tuple(links)
        self._last = last

    @property
    def links(self) -> Sequence[Step]:
        return self._links

    @cached_property
    def instance(self) -> Instance:
        """The target, which is built when it is first asked for."""
        self._check_room()
        return self._last.instance

    @property
    def unshuffled(self) -> Construction:
        return chained(self._links[:-1]) if self._last.only_renumbers else self

    def tree_decomposition(self) -> TreeDecomposition:
        return self._last.tree_decomposition()

    def edge_blocks(self) -> Iterator[Ints]:
        return self._last.edge_blocks()

    def threshold_blocks(self) -> Iterator[Ints]:
        return self._last.threshold_blocks()

    def refuted_k(self, budget: int) -> int | None:
        for link in reversed(self._links):
            k = link.refuted_k(budget)
            if k is None:
                return None
            budget = k
        return budget

    def facts(self) -> Record:
        return {key: value for link in self._links for key, value in link.facts().items()}

    def role_at(self, position: int) -> str:
        return self._last.role_at(position)

    def lift_packed(self, chosen: Mask) -> Mask:
        for link in self._links:
            chosen = link.lift_packed(chosen)
        return chosen

    def extract_packed(self, state: Mask) -> Mask:
        for link in reversed(self._links):
            state = link.extract_packed(state)
        return state


class OwnReduction(Construction):
    """The step that stands for a user's reduction. It keeps the order of the target's vertices, and numbers them."""

    rests_on_users_code = True

    def __init__(self, function: Callable[..., Reduction], problem: Problem, source: Input, k: int | None) -> None:
        self.name = name_of(function)
        self.source_problem = problem
        if isinstance(source, Instance):
            (source,) = problem.reduction_arguments(source, k)[:1]
            k = source.budget if k is None else k
        lacking_k = " without " + option("k") if k is None and problem.goal is not None else ""
        with users_code(f"{self.name} fails" + lacking_k):
            if not is_in_class(claims_of(function), source):
                cause = f"the source is outside the class that {self.name} claims"
                steps = option("planarize", True) + " or " + option("max_degree") + " may bring it in"
                raise InputError(f"{cause}; " + steps if problem is VERTEX_COVER else cause)
            self._inner = applied(function, problem, source, k)
            self._target = self._inner.instance
        if self._target.budget is None and (k is not None or problem.goal is None):
            raise InputError(f"the target of {self.name} has no budget, so it asks no question; give it one")
        inner = self._inner
        self.claims = claims_of(function, None if isinstance(inner, Construction) else inner)
        with users_code(f"the claims of {self.name} fail"):
            false_claim = first_false_claim(self.claims, source, k, self._target)
        if false_claim:
            remedy = "`fcrit validate` looks for a small example"
            raise SolutionError(f"the target of {self.name} does not meet its claim {false_claim}; {remedy}")
        size_map = None
        if isinstance(inner, Construction) and inner.source is source and inner.k == k:
            # It only hands the question on to one of ours, whose optimum may carry over.
            size_map = inner.size_map if inner.source_problem is problem else None
        super().__init__(source, k, size_map, self._target.budget)
        self.set_size(self._target.n, self._target.m)
        self.process = self._target.process

    def edge_blocks(self) -> Iterator[Ints]:
        return self._target.edge_blocks()

    def threshold_blocks(self) -> Iterator[Ints]:
        return self._target.threshold_blocks()

    def tree_decomposition(self) -> TreeDecomposition:
        if not hasattr(self._inner, "tree_decomposition"):
            return super().tree_decomposition()
        with self._blamed("tree_decomposition"):
            named = decomposition_of(self._inner)
        bags = [sorted(self._target.position(name) + 1 for name in bag) for bag in named.bags]
        return TreeDecomposition(bags, named.edges)

    def record(self) -> Record:
        return {"own_problem": self.source_problem.name}

    def role_at(self, position: int) -> str:
        name = self._target.names[position]
        with users_code(f"{self.name} fails to give a role"):
            return str(self._inner.role(name) if hasattr(self._inner, "role") else name)

    def lift_packed(self, chosen: Solution) -> Mask:
        with self._blamed("lift"):
            lifted = self._inner.lift(self.source_problem.solution_form.unpacked(self.source, chosen))
            state = self._target.mask(KINDS["set"].as_defined(lifted))
            self._target.check_mask(state)
        return state

    def extract_packed(self, state: Mask) -> Solution:
        kind = self.source_problem.solution_form
        with self._blamed("extract"):
            packed = kind.packed(self.source, kind.as_defined(self._inner.extract(self._target.named(state))))
            self.source_problem.check_packed(self.source, packed, self.k)
        return packed

    @contextmanager
    def _blamed(self, mapping: str) -> Iterator[None]:
        """Show a fault of one of its methods, or of that method's result, as the user's."""
        try:
            with users_code(f"the {mapping} of {self.name} fails"):
                yield
        except UsersCodeError:
            raise
        except (SolutionError, InputError) as fault:
            raise type(fault)(f"the {mapping} of {self.name} is wrong: " + fault.message) from None


def chained(links: Sequence[Step]) -> Construction:
    """Return the steps as one reduction. A single one stays what it is."""
    if len(links) == 1 and isinstance(links[0], Construction):
        return links[0]
    return Chain(links)


def constant_runs(*runs: tuple[int, int]) -> Iterator[Ints]:
    """Yield blocks of thresholds, from pairs of a number of vertices and their threshold."""
    for length, threshold in runs:
        for span in spans(length):
            yield np.full(len(span), threshold, dtype=np.int64)
