"""What a family declares, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import RandomState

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


def numbered_graph(n: int, edges: Ints, random: RandomState, shuffle: bool) -> tuple[Graph, Ints]:
    """Return the graph on 1..n, and the name that each of the family's positions has got."""
    new_positions = np.arange(n)
    if shuffle:
        new_positions = random.permutation(n)
        edges = shuffled_edges(edges, new_positions, random)
    return Graph(n, edges, range(1, n + 1)), new_positions + 1


def flag_for(keyword: str) -> str:
    """Spell a keyword of `generate` as the flag that an answer's recorded command has for it."""
    return "-k" if keyword in ("k", "budget") else "--" + keyword.replace("_", "-")


class Option(NamedTuple):
    """A keyword of a family's function, as the command line offers it. The function holds the default."""

    name: str
    kind: type
    metavar: str
    help: str

    @property
    def flag(self) -> str:
        """The option as the command line spells it."""
        return flag_for(self.name)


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
        """The default of each option."""
        return dict(self.make.__kwdefaults__ or {})
