"""The interface of a reduction, and what the built-in ones share."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, cast, runtime_checkable

import numpy as np

from fcrit.arrays import Ints, Mask, spans
from fcrit.errors import InputError, TooLargeError
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.reductions.framework.step import Link, Record
from fcrit.stream import Stream
from fcrit.vertices import MAX_VERTICES

MAX_EDGES = 200_000_000


@runtime_checkable
class Reduction(Protocol):
    """What fcrit.testing needs of a reduction. A `size` attribute, if there is one, is checked too."""

    @property
    def instance(self) -> Instance:
        """The target."""

    def lift(self, solution: Iterable[Hashable], /) -> Collection[Hashable]:
        """A solution of the target, from one of the source."""

    def extract(self, solution: Iterable[Hashable], /) -> Collection[Hashable]:
        """A solution of the source, from any solution of the target."""


class Size(NamedTuple):
    vertices: int
    edges: int
    budget: int | None


class Construction(Stream, Link):
    """A reduction that numbers the target's vertices 1..n by arithmetic and yields its edges in blocks."""

    target_noun = "critical set"
    other_routes: Callable[[], str] = staticmethod(str)
    """What a refusal for size should add: the routes to a smaller target."""

    def __init__(self, size: Size) -> None:
        self.size = size
        self.n, self.m, self.budget = size
        self.names = range(1, self.n + 1)

    def __repr__(self) -> str:
        return f"<{self.name} reduction: {self.size}>"

    @cached_property
    def instance(self) -> Instance:
        """The whole target in memory. To write a large one, pass the reduction itself to formats.write."""
        self._check_room()
        edges = np.concatenate([np.empty((0, 2), np.int32), *(block.astype(np.int32) for block in self.edge_blocks())])
        return Instance(Graph(self.n, edges, self.names), self.thresholds, self.budget)

    @property
    def target(self) -> Instance:
        return self.instance

    @property
    def links(self) -> Sequence[Link]:
        """The reductions that this one is made of, from the source on."""
        return (self,)

    @property
    def unshuffled(self) -> "Construction":
        return self

    def then(self, following: Callable[[Instance], "Construction"]) -> "Construction":
        """This reduction followed by one of its target, as in `vertex_cover(graph, k).then(uniform)`."""
        return chained([*self.links, *following(self.instance).links])

    def lift(self, solution: Iterable[Hashable], /) -> list[int]:
        """The critical set that a solution of the source stands for. Raises SolutionError if it is none."""
        chosen = self.source.mask(solution)
        self._check_source(chosen)
        lifted = self.named(self._lift(chosen))
        self.check(lifted)
        return lifted

    def extract(self, solution: Iterable[Hashable], /) -> list[Any]:
        """The source's solution inside any critical set within the budget. Raises SolutionError for other sets."""
        state = self.mask(solution)
        self.check(self.named(state))
        chosen = self._extract(state)
        self._check_source(chosen)
        return self.source.named(chosen)

    def role(self, vertex: int) -> str:
        """A target vertex in the paper's notation. The first letter names its set."""
        return self._role(self.position(vertex))

    def roles(self) -> Iterator[str]:
        """Every target vertex's role, in order."""
        return map(self._role, range(self.n))

    def _check_room(self) -> None:
        if self.m > MAX_EDGES or self.n > MAX_VERTICES:
            cause = f"the target has {self.m:,} edges, and at most {MAX_EDGES:,} are built in memory"
            raise TooLargeError(f"{cause}; stream it with formats.write{self.other_routes()}")

    @abstractmethod
    def _role(self, position: int) -> str: ...


class Chain(Construction):
    """Several reductions as one. The last streams its target; those before it are held in memory."""

    def __init__(self, links: Sequence[Link]) -> None:
        first, last = links[0], links[-1]
        assert isinstance(last, Construction)
        for link, following in pairwise(links):
            if following.source is not link.target or following.k != link.budget:
                raise InputError(f"{following.name} must take the target of {link.name} as it is, with its budget")
        super().__init__(last.size)
        self._links, self._last = tuple(links), last
        self.name = ", ".join(link.name for link in links)
        self.solution_noun, self.source, self.k = first.solution_noun, first.source, first.k

    @property
    def links(self) -> Sequence[Link]:
        return self._links

    @cached_property
    def instance(self) -> Instance:
        self._check_room()
        return self._last.instance

    @property
    def unshuffled(self) -> Construction:
        return Chain([*self._links[:-1], self._last.unshuffled])

    def edge_blocks(self) -> Iterator[Ints]:
        return self._last.edge_blocks()

    def threshold_blocks(self) -> Iterator[Ints]:
        return self._last.threshold_blocks()

    def carried(self, size: int) -> int | None:
        return reduce(lambda size, link: None if size is None else link.carried(size), self._links, cast(Any, size))

    def refuted(self, budget: int) -> int | None:
        return reduce(lambda k, link: None if k is None else link.refuted(k), self._links[::-1], cast(Any, budget))

    def denial(self, k: int) -> str:
        return self._links[0].denial(k)

    def facts(self) -> Record:
        return {key: value for link in self._links for key, value in link.facts().items()}

    def _role(self, position: int) -> str:
        return self._last._role(position)

    def _check_source(self, chosen: Mask) -> None:
        self._links[0]._check_source(chosen)

    def _lift(self, chosen: Mask) -> Mask:
        return reduce(lambda chosen, link: link._lift(chosen), self._links, chosen)

    def _extract(self, state: Mask) -> Mask:
        return reduce(lambda state, link: link._extract(state), self._links[::-1], state)


def chained(links: Sequence[Link]) -> Construction:
    """A reduction alone stays what it is."""
    return links[0] if len(links) == 1 and isinstance(links[0], Construction) else Chain(links)


def constant_runs(*runs: tuple[int, int]) -> Iterator[Ints]:
    """Blocks of thresholds from (how many, threshold) pairs."""
    for length, threshold in runs:
        for span in spans(length):
            yield np.full(len(span), threshold, dtype=np.int64)
