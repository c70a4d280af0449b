"""What a family declares, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fcrit.answer import Answer
from fcrit.arrays import Ints
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.shuffled import shuffled_edges


@dataclass(frozen=True)
class Generated:
    """What `generate` returns.

    Attributes
    ----------
    instance : Instance
        The instance.
    answer : Answer
        Its certified answer.
    reduction : Construction or None
        The reduction that made it, if the family goes through one. Its `lift` and `extract` allow for the shuffle.
    """

    instance: Instance
    answer: Answer
    reduction: Construction | None = None


class Draft(NamedTuple):
    """A family's product: the instance, a critical set if one is known, and the certificate of a lower bound."""

    instance: Instance
    solution: list[int] | None
    certificate: dict[str, Any]
    reduction: Construction | None = None


def numbered_graph(n: int, edges: Ints, random: np.random.RandomState, shuffle: bool) -> tuple[Graph, Ints]:
    """The graph on 1..n, and the name that each of the family's positions got."""
    new_positions = random.permutation(n) if shuffle else np.arange(n)
    edges = shuffled_edges(edges, new_positions, random) if shuffle else edges
    return Graph(n, edges, range(1, n + 1)), new_positions + 1


class Option(NamedTuple):
    """A keyword of a family's function, as the command line offers it. The function holds the default."""

    name: str
    kind: type
    metavar: str
    help: str

    @property
    def flag(self) -> str:
        return "-k" if self.name == "k" else "--" + self.name.replace("_", "-")


class Family(NamedTuple):
    """A kind of generated instance, with its options and their help."""

    name: str
    make: Callable[..., Draft]
    """Takes the size, the random source, whether to shuffle and the process, then its options as keywords."""
    summary: str
    size: str
    """What --size counts."""
    options: tuple[Option, ...]
    sets_budget: bool = False
    processes: tuple[Process, ...] = tuple(Process)
    """Those for which its construction and certificate hold."""

    @property
    def defaults(self) -> dict[str, Any]:
        return dict(self.make.__kwdefaults__ or {})
