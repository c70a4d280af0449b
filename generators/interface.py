"""What a family declares, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from random import Random
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.random import RandomState

from fcrit.answer import Answer
from fcrit.arrays import Ints
from fcrit.generators.certificates import Certificate
from fcrit.graph import Graph
from fcrit.instance import Instance
from fcrit.process import Process
from fcrit.reductions.framework.construction import Construction
from fcrit.reductions.framework.shuffled import shuffled_edges

Value = TypeVar("Value")


@dataclass(frozen=True)
class Generated:
    """What `generate` returns. It has a `reduction` if the family goes through one, which allows for the shuffle."""

    instance: Instance
    answer: Answer
    reduction: Construction | None = None


class FamilyOutput(NamedTuple):
    """What a family makes: the instance, a critical set if one is known, and the certificate of a lower bound."""

    instance: Instance
    solution: list[int] | None
    certificate: Certificate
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


def setting(default: Value, kind: type, metavar: str, help: str, draws: Sequence[object] = ()) -> Value:
    """Declare a field of a family's options. `draws` are the values that `fuzz` and `collect` choose from."""
    return field(default=default, metadata={"kind": kind, "metavar": metavar, "help": help, "draws": draws})


class Setting(NamedTuple):
    """One of a family's options, as the function, the help and the recorded command all take it."""

    name: str
    default: object
    kind: type
    metavar: str
    help: str
    draws: Sequence[object]

    @property
    def flag(self) -> str:
        """The option as the command line spells it."""
        return flag_for(self.name)


class Family(NamedTuple):
    """A kind of generated instance."""

    name: str
    make: Callable[[int, RandomState, bool, Process, Any], FamilyOutput]
    """Takes the size, the random source, whether to shuffle, the process and the options."""
    options: type
    """A dataclass whose fields are made by `setting`."""
    summary: str
    size: str
    """What --size counts."""
    sizes: range
    """Those that `fuzz` and `collect` may ask for. At the last, the instance has up to some 100,000 edges."""
    shortcut: str
    """What tells a YES from a NO without solving the instance; empty if nothing is known to."""
    has_twins: bool = False
    """Whether it sets its own budget, and has the option `answer`."""
    processes: tuple[Process, ...] = tuple(Process)
    """Those for which its construction and certificate hold."""
    is_given_away: Callable[[dict[str, Any]], bool] = lambda certificate: False
    """Tells from its certificate whether a draw has a shortcut that most do not."""

    @property
    def settings(self) -> list[Setting]:
        return [Setting(own.name, own.default, **own.metadata) for own in fields(self.options)]

    def drawn_options(self, random: Random) -> dict[str, Any]:
        """Choose a value for each option that has some to choose from."""
        return {own.name: random.choice(own.draws) for own in self.settings if own.draws}
